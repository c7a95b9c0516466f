//! The list of lessons, puzzles and claims.

use leptos::prelude::*;

use super::{claims::Claims, in_language, link, record};
use crate::{
    i18n::{live, t},
    rich::Rich,
    route,
};
use durascope::course::{Course, lesson::Lesson, progress::Standing};

/// Tracked.
pub fn label(lesson: &Lesson) -> String {
    match lesson.number {
        number if lesson.is_puzzle => t!("label-puzzle", number),
        0 => t!("label-warm-up"),
        number => t!("label-lesson", number),
    }
}

/// Tracked.
pub fn standing(lesson: &Lesson) -> Option<impl IntoView + use<>> {
    let standing = record::standing(&lesson.id)?;
    let class = if standing == Standing::Solved { "chip push tone-success" } else { "chip push tone-warning" };
    Some(view! { <span class=class>{t!(format!("standing-{}", <&str>::from(standing)))}</span> })
}

fn is_solved(lesson: &&Lesson) -> bool {
    record::standing(&lesson.id) == Some(Standing::Solved)
}

#[component]
pub fn Contents() -> impl IntoView {
    let course = Course::built_in();
    let (solved, total) = (move || course.playable().filter(is_solved).count(), course.playable().count());
    let start = move || {
        let untried = course.playable().find(|lesson| record::standing(&lesson.id).is_none());
        let next = untried.or_else(|| course.playable().find(|lesson| !is_solved(lesson)))?;
        let text = if next.number == 0 { t!("course-start") } else { t!("course-continue", label = label(next)) };
        Some(view! { <a class="button primary large" href=link(&next.id)>{text}</a> })
    };
    let unknown = move || {
        let id = route::lesson().filter(|id| course.claim(id).is_none() && course.lesson(id).is_none())?;
        Some(view! { <p class="callout tone-warning" role="alert">{t!("course-unknown", id)}</p> })
    };
    view! {
        <div class="page course">
            {unknown}
            <header class="course-hero">
                <div class="stack">
                    <h1>{live("course-title")}</h1>
                    <p class="lead"><Rich text=live("course-lead") /></p>
                    <div class="row">{start}</div>
                </div>
                <div class="course-picture" aria-hidden="true" inner_html=include_str!("../../../www/course/picture.svg") />
                <div class="card row course-progress">
                    <label class="row">
                        <strong>{move || t!("progress-count", solved = solved(), total)}</strong>
                        <progress class="tone-success" max=total value=solved />
                    </label>
                    <p class="muted small">{live("progress-kept")}</p>
                    <record::Transfer />
                </div>
            </header>
            <Part name="lessons"><Tiles lessons=&course.lessons /></Part>
            <Part name="puzzles"><Tiles lessons=&course.puzzles /></Part>
            <Part name="claims"><Claims /></Part>
        </div>
    }
}

#[component]
fn Part(name: &'static str, children: Children) -> impl IntoView {
    view! {
        <section class="stack" data-part=name>
            <h2>{move || t!(format!("course-{name}"))}</h2>
            <p class="muted">{move || t!(format!("course-{name}.about"))}</p>
            {children()}
        </section>
    }
}

#[component]
fn Tiles(lessons: &'static [Lesson]) -> impl IntoView {
    let tile = |lesson: &'static Lesson| {
        let topic: &str = lesson.topic.into();
        let heading = move || in_language(&lesson.en, &lesson.zh);
        view! {
            <li>
                <a class="card tile" href=link(&lesson.id) data-lesson=&lesson.id[..] data-topic=topic>
                    <code aria-hidden="true">{&lesson.motif[..]}</code>
                    <span class="row"><span class="eyebrow">{move || label(lesson)}</span>{move || standing(lesson)}</span>
                    <h3>{move || &heading().title[..]}</h3>
                    <span class="muted">{move || &heading().summary[..]}</span>
                </a>
            </li>
        }
    };
    view! { <ol class="tiles">{lessons.iter().map(tile).collect_view()}</ol> }
}
