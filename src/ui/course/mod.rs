//! Lessons, puzzles and claims.

mod bookmark;
mod card;
mod claims;
mod contents;
mod record;
mod resume;
mod run;

use leptos::prelude::*;

use super::{
    i18n::{self, Language},
    markup::verbatim,
    reactive::{Memo, on_change},
    route, units,
};
use durascope::course::{Course, probe::Reading};

#[component]
pub fn CoursePage() -> impl IntoView {
    let course = Course::built_in();
    course.problems.iter().for_each(super::notice::error);
    record::load();
    let lesson = Memo::new(move |_| route::lesson().filter(|id| course.lesson(id).is_some()));
    on_change(move || lesson.track(), || window().scroll_to_with_x_and_y(0.0, 0.0));
    move || match lesson.get().and_then(|id| course.lesson(&id)) {
        Some(lesson) => view! { <resume::ResumedLesson lesson /> }.into_any(),
        None => view! { <contents::Contents /> }.into_any(),
    }
}

fn link(id: &str) -> String {
    format!("{}/{id}", route::LESSONS)
}

/// Tracked. A teacher's own lesson may be in English only.
fn in_language<T>(english: &'static T, chinese: &'static Option<T>) -> &'static T {
    chinese.as_ref().filter(|_| i18n::language() == Language::Chinese).unwrap_or(english)
}

/// As markup.
fn reading_text(reading: &Reading) -> String {
    match reading {
        Reading::Nothing => "–".to_owned(),
        Reading::Count(count) => units::count(*count),
        Reading::Bytes(bytes) => units::bytes(*bytes),
        Reading::Micros(micros) => units::duration(*micros),
        Reading::Text(text) => format!("`{}`", verbatim(text)),
    }
}
