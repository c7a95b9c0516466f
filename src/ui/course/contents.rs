//! The list of lessons, puzzles and claims, with the learner's progress in them.

use durascope::course::{Course, lesson::Lesson, progress::Standing};
use leptos::prelude::*;

use super::{
    claims::Claims,
    guest::{intake, is_guest, shelf::Shelf},
    in_language, link, record,
};
use crate::{
    i18n::{live, t},
    rich::Rich,
    route,
};

/// Part of the page rather than an image of its own, so that it takes the theme's colours.
const PICTURE: &str = include_str!("../../../www/course/picture.svg");

/// The number of the short lesson that comes before the first.
const WARM_UP: u32 = 0;

/// What a lesson is called beside its title, such as "Lesson 3". Tracks the language.
pub fn label(lesson: &Lesson) -> String {
    if is_guest(lesson) {
        t!("label-guest")
    } else if lesson.is_puzzle {
        t!("label-puzzle", number = lesson.number)
    } else if lesson.number == WARM_UP {
        t!("label-warm-up")
    } else {
        t!("label-lesson", number = lesson.number)
    }
}

/// A chip that says how a lesson was finished, if it was. Tracks the progress and the language.
pub fn standing(lesson: &Lesson) -> Option<impl IntoView + use<>> {
    let standing = record::standing(&lesson.id)?;
    let class = if standing == Standing::Understood { "chip push tone-success" } else { "chip push tone-warning" };
    let name: &str = standing.into();
    Some(view! { <span class=class>{t!(format!("standing-{name}"))}</span> })
}

fn is_understood(lesson: &Lesson) -> bool {
    record::standing(&lesson.id) == Some(Standing::Understood)
}

/// The first lesson that has never been finished, or else the first that has not been understood.
fn next_lesson(course: &Course) -> Option<&Lesson> {
    let unfinished = course.playable().find(|lesson| record::standing(&lesson.id).is_none());
    unfinished.or_else(|| course.playable().find(|lesson| !is_understood(lesson)))
}

/// The front page of the course.
#[component]
pub fn Contents(course: &'static Course) -> impl IntoView {
    intake::take_any_file();
    let unknown_id_warning = move || {
        let id = route::lesson().filter(|id| !course.contains(id))?;
        Some(view! { <p class="callout tone-warning" role="alert">{t!("course-unknown", id)}</p> })
    };
    let start_button = move || {
        let next = next_lesson(course)?;
        let text = if next.number == WARM_UP { t!("course-start") } else { t!("course-continue", label = label(next)) };
        Some(view! { <a class="button primary large" href=link(&next.address())>{text}</a> })
    };
    view! {
        <div class="page course">
            {unknown_id_warning}
            <header class="course-hero">
                <div class="stack">
                    <h1>{live("course-title")}</h1>
                    <p class="lead"><Rich text=live("course-lead") /></p>
                    <div class="row">
                        {start_button}
                        <a class="button quiet" href=route::TEACH>{live("teach-write")}</a>
                    </div>
                </div>
                <div class="course-picture" aria-hidden="true" inner_html=PICTURE />
                <ProgressCard course />
            </header>
            <Shelf />
            <Part name="lessons"><Tiles lessons=&course.lessons /></Part>
            <Part name="puzzles"><Tiles lessons=&course.puzzles /></Part>
            <Part name="claims"><Claims claims=&course.claims /></Part>
            <Invitation />
        </div>
    }
}

/// Leads a teacher to their page, and a learner to the file that they were given.
#[component]
fn Invitation() -> impl IntoView {
    view! {
        <section class="card roomy teach-invitation">
            <div>
                <h2>{live("teach-invitation")}</h2>
                <p class="muted">{live("teach-invitation.about")}</p>
            </div>
            <div class="row">
                <a class="button primary" href=route::TEACH>{live("teach-write")}</a>
                <intake::Picker />
            </div>
        </section>
    }
}

/// How many lessons are understood and finished, and the buttons that carry that to another browser.
#[component]
fn ProgressCard(course: &'static Course) -> impl IntoView {
    let total = course.playable().count();
    let understood = move || course.playable().filter(|lesson| is_understood(lesson)).count();
    let finished = move || course.playable().filter(|lesson| record::standing(&lesson.id).is_some()).count();
    let cell = |lesson: &'static Lesson| {
        let standing = move || record::standing(&lesson.id).map(<&str>::from);
        view! { <span data-standing=standing /> }
    };
    view! {
        <div class="card row course-progress">
            <div class="row course-tally">
                <strong>{move || t!("progress-count", understood = understood(), finished = finished(), total)}</strong>
                <span class="course-cells" aria-hidden="true">{course.playable().map(cell).collect_view()}</span>
            </div>
            <p class="muted small">{live("progress-rule")}" "{live("progress-kept")}</p>
            <record::Transfer />
        </div>
    }
}

/// A section of the list, headed by the message `course-<name>`.
#[component]
pub(super) fn Part(name: &'static str, children: Children) -> impl IntoView {
    view! {
        <section class="stack" data-part=name>
            <h2>{move || t!(format!("course-{name}"))}</h2>
            <p class="muted">{move || t!(format!("course-{name}.about"))}</p>
            {children()}
        </section>
    }
}

/// A grid of lessons or of puzzles.
#[component]
fn Tiles(lessons: &'static [Lesson]) -> impl IntoView {
    let tiles = lessons.iter().map(|lesson| view! { <Tile lesson href=link(&lesson.address()) /> });
    view! { <ol class="lesson-tiles">{tiles.collect_view()}</ol> }
}

/// The link to one lesson.
#[component]
pub(super) fn Tile(lesson: &'static Lesson, href: String) -> impl IntoView {
    let topic: &str = lesson.topic.into();
    let heading = move || in_language(&lesson.en, &lesson.zh);
    view! {
        <li>
            <a class="card tile" href=href data-lesson=lesson.id.as_str() data-topic=topic>
                <code aria-hidden="true">{lesson.motif.as_str()}</code>
                <span class="row">
                    <span class="eyebrow">{move || label(lesson)}</span>
                    {move || standing(lesson)}
                </span>
                <h3>{move || heading().title.as_str()}</h3>
                <span class="muted">{move || heading().summary.as_str()}</span>
            </a>
        </li>
    }
}
