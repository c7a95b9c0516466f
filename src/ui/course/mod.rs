//! The pages of the lessons, puzzles and claims. Their files are fetched when one of these pages is first opened.

mod bookmark;
mod card;
mod claims;
mod contents;
mod guest;
mod record;
mod resume;
mod run;
mod teach;

use durascope::course::{Course, probe::Reading};
use leptos::{prelude::*, task::spawn_local};

use self::guest::{Guest, Origin};
pub use self::{
    guest::intake,
    teach::{TeachPage, edit_from_lab},
};
use super::{
    i18n::{self, live},
    markup::verbatim,
    notice,
    on_change::on_change,
    route,
    text_files::{self, FetchError},
    units,
};

/// How far the fetching of the course has got.
#[derive(Clone)]
enum Loading {
    Fetching,
    Failed(FetchError),
    Ready,
}

/// The page of every lessons route. It fetches the course if this visit has not yet done so.
#[component]
pub fn CoursePage() -> impl IntoView {
    let loading = RwSignal::new(Loading::Ready);
    let fetch = move || {
        loading.set(Loading::Fetching);
        spawn_local(async move {
            let outcome = match fetch_course().await {
                Ok(()) => Loading::Ready,
                Err(error) => Loading::Failed(error),
            };
            // The signal is gone if the learner has left the page.
            loading.try_set(outcome);
        });
    };
    if !Course::is_installed() {
        fetch();
    }

    move || match loading.get() {
        Loading::Fetching => view! { <FetchingMessage /> }.into_any(),
        Loading::Failed(error) => view! { <FailureMessage error retry=fetch /> }.into_any(),
        Loading::Ready => view! { <LessonOrContents course=Course::installed() /> }.into_any(),
    }
}

async fn fetch_course() -> Result<(), FetchError> {
    let files = text_files::fetch_folder("course/").await?;
    Course::parse(&files).install();
    Ok(())
}

/// What stands in for the course while it is on its way.
#[component]
fn FetchingMessage() -> impl IntoView {
    view! {
        <div class="page stack" data-course="fetching">
            <div class="loading-bar"></div>
            <p class="muted" role="status">{live("course-fetching")}</p>
        </div>
    }
}

/// Says which file did not arrive, and offers to try again.
#[component]
fn FailureMessage(error: FetchError, retry: impl Fn() + 'static) -> impl IntoView {
    view! {
        <div class="page stack" data-course="failed">
            <div class="callout tone-danger stack" role="alert">
                <p>{live("course-failed")}</p>
                <p class="small" lang="en">{error.to_string()}</p>
            </div>
            <p><button class="button primary" on:click=move |_| retry()>{live("course-retry")}</button></p>
        </div>
    }
}

/// The lesson that the address names, ours or a teacher's, or else the list of them all.
#[component]
fn LessonOrContents(course: &'static Course) -> impl IntoView {
    for problem in &course.problems {
        notice::error(problem);
    }
    record::load();

    // A memo, so that the list stays mounted when the address moves to one of its claims.
    let lesson_id = Memo::new(move |_| route::lesson().filter(|id| course.lesson(id).is_some()));
    let guest = Memo::new(|_| Origin::in_address());
    on_change(move || _ = (lesson_id.get(), guest.get()), || window().scroll_to_with_x_and_y(0.0, 0.0));
    move || {
        if let Some(origin) = guest.get() {
            return view! { <Guest origin /> }.into_any();
        }
        match lesson_id.get().and_then(|id| course.lesson(&id)) {
            Some(lesson) => view! { <resume::ResumedLesson lesson /> }.into_any(),
            None => view! { <contents::Contents course /> }.into_any(),
        }
    }
}

/// The route of the lesson, puzzle or claim with this id.
fn link(id: &str) -> String {
    format!("{}/{id}", route::LESSONS)
}

/// The one of a lesson's texts that is in the current language, which it tracks. English stands in for a missing one,
/// as a teacher's own lesson may have no other.
fn in_language<T>(english: &'static T, chinese: &'static Option<T>) -> &'static T {
    match chinese {
        Some(chinese) if i18n::language().tag() == "zh-CN" => chinese,
        _ => english,
    }
}

/// What a probe read, as markup.
fn reading_text(reading: &Reading) -> String {
    match reading {
        Reading::Nothing => "–".to_owned(),
        Reading::Count(count) => units::count(*count),
        Reading::Bytes(bytes) => units::bytes(*bytes),
        Reading::Micros(micros) => units::duration(*micros),
        Reading::Text(text) => format!("`{}`", verbatim(text)),
    }
}
