//! Lessons that are not ours: from a link, from beside the site, or from the teacher's page.
//!
//! A guest is always named by the address, so a reload finds it again and its text is stored nowhere. It is examined
//! before it is played. `intake` takes what is dropped or pasted, `shelf` fetches what lies beside the site, and
//! `kept` keeps what the learner does in a guest apart from our course.

pub mod intake;
pub mod kept;
pub mod shelf;

use std::{cell::RefCell, collections::HashMap};

use durascope::course::{
    lesson::Lesson,
    own::{Mistake, Report, link},
};
use leptos::{prelude::*, task::spawn_local_scoped_with_cancellation};
use sha2::{Digest, Sha256};

use super::{
    resume::ResumedLesson,
    teach::{self, Mistakes, examine},
};
use crate::{
    i18n::{live, t},
    route,
};

/// How many hex digits of a text's checksum its id has.
const ID_DIGITS: usize = 16;

thread_local! {
    /// By id and text. The player takes a lesson that lasts for ever, so each is kept once and not at every opening.
    static ADMITTED: RefCell<HashMap<(String, String), &'static Lesson>> = RefCell::default();
}

/// Where a guest's text is.
#[derive(Clone, PartialEq)]
pub enum Origin {
    /// `#/lessons?lesson=PAYLOAD`
    Link(String),
    /// `#/lessons?file=NAME`
    Shelf(String),
    /// `#/lessons?draft`: in the teacher's editor.
    Draft,
}

impl Origin {
    /// The guest that the address names, if any. Tracked.
    pub fn in_address() -> Option<Origin> {
        if let Some(payload) = route::param("lesson") {
            return Some(Origin::Link(payload));
        }
        if let Some(name) = route::param("file") {
            return Some(Origin::Shelf(name));
        }
        route::param("draft").map(|_| Origin::Draft)
    }

    /// The route that opens it.
    pub fn route(&self) -> String {
        match self {
            Origin::Link(payload) => format!("{}?lesson={payload}", route::LESSONS),
            Origin::Shelf(name) => format!("{}?file={}", route::LESSONS, js_sys::encode_uri_component(name)),
            Origin::Draft => format!("{}?draft", route::LESSONS),
        }
    }

    async fn text(&self) -> Result<String, Mistake> {
        match self {
            Origin::Link(payload) => link::unpack(payload).map_err(Mistake::from),
            Origin::Shelf(name) => shelf::fetch_lesson(name).await,
            Origin::Draft => Ok(teach::draft_text()),
        }
    }

    /// What the learner's progress and place go by. It has a colon, which none of our ids can have.
    fn id_of(&self, text: &str) -> String {
        match self {
            Origin::Shelf(name) => shelf::id_of(name),
            Origin::Link(_) | Origin::Draft => {
                let checksum = format!("{:x}", Sha256::digest(text));
                format!("{}{}", kept::PREFIX, &checksum[..ID_DIGITS])
            }
        }
    }
}

/// Whether a lesson is a teacher's own, and so no part of our course.
pub fn is_guest(lesson: &Lesson) -> bool {
    lesson.id.contains(':')
}

/// How far the opening of a guest has got.
#[derive(Clone)]
enum Stage {
    Examining,
    /// With the lesson, if its mistakes do not keep it from being played.
    Faulty {
        mistakes: Vec<Mistake>,
        lesson: Option<&'static Lesson>,
    },
    Playing(&'static Lesson),
}

/// A guest, once it has been found sound; or else its mistakes.
#[component]
pub fn Guest(origin: Origin) -> impl IntoView {
    let stage = RwSignal::new(Stage::Examining);
    let text = StoredValue::new(None::<String>);
    let is_draft = origin == Origin::Draft;
    spawn_local_scoped_with_cancellation(async move {
        let next = match origin.text().await {
            Ok(found) => {
                text.set_value(Some(found.clone()));
                let report = examine(&found).await;
                stage_after(report, origin.id_of(&found), found, is_draft)
            }
            Err(mistake) => Stage::Faulty { mistakes: vec![mistake], lesson: None },
        };
        stage.set(next);
    });
    move || match stage.get() {
        Stage::Examining => view! { <Examining /> }.into_any(),
        Stage::Faulty { mistakes, lesson } => view! { <Refusal mistakes lesson stage text is_draft /> }.into_any(),
        Stage::Playing(lesson) => view! {
            <div class="guest">
                <p class="guest-banner small" data-guest>
                    <span>{move || if is_draft { t!("guest-banner-draft") } else { t!("guest-banner") }}</span>
                    <EditButton class="link" text is_draft />
                </p>
                <ResumedLesson lesson />
            </div>
        }
        .into_any(),
    }
}

fn stage_after(report: Report, id: String, text: String, is_draft: bool) -> Stage {
    let lesson = report.lesson.map(|lesson| admit(lesson, id, text));
    match lesson {
        // The teacher has just seen the mistakes in the editor.
        Some(lesson) if report.mistakes.is_empty() || is_draft => Stage::Playing(lesson),
        _ => Stage::Faulty { mistakes: report.mistakes, lesson },
    }
}

fn admit(mut lesson: Lesson, id: String, text: String) -> &'static Lesson {
    lesson.id = id.clone();
    ADMITTED.with_borrow_mut(|admitted| *admitted.entry((id, text)).or_insert_with(|| Box::leak(Box::new(lesson))))
}

/// What stands in for a guest while its solution is played.
#[component]
fn Examining() -> impl IntoView {
    view! {
        <div class="page stack" data-course="fetching">
            <div class="loading-bar"></div>
            <p class="muted" role="status">{live("guest-examining")}</p>
        </div>
    }
}

/// Why a guest is not played, and what can be done about it.
#[component]
fn Refusal(
    mistakes: Vec<Mistake>,
    lesson: Option<&'static Lesson>,
    stage: RwSignal<Stage>,
    text: StoredValue<Option<String>>,
    is_draft: bool,
) -> impl IntoView {
    intake::take_any_file();
    let title = if lesson.is_some() { "guest-faulty" } else { "guest-refused" };
    let play_button = lesson.map(|lesson| {
        let play = move |_| stage.set(Stage::Playing(lesson));
        view! { <button class="button primary" data-action="play-anyway" on:click=play>{live("guest-anyway")}</button> }
    });
    let has_text = text.read_value().is_some();
    view! {
        <div class="page stack guest-refusal" data-guest-refusal>
            <h1>{live(title)}</h1>
            <p class="muted">{live("guest-refused-about")}</p>
            <div class="card" role="alert"><Mistakes mistakes /></div>
            <div class="row">
                {play_button}
                {has_text.then(|| view! { <EditButton class="button" text is_draft /> })}
                <a class="button" href=route::LESSONS>{live("guest-to-course")}</a>
            </div>
        </div>
    }
}

/// Takes the guest's text to the teacher's page.
#[component]
fn EditButton(class: &'static str, text: StoredValue<Option<String>>, is_draft: bool) -> impl IntoView {
    let edit = move |_| teach::edit(text.get_value().unwrap_or_default());
    let label = if is_draft { "guest-back-to-editor" } else { "guest-edit" };
    view! { <button class=class data-action="edit-lesson" on:click=edit>{live(label)}</button> }
}
