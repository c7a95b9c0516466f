//! The teacher's page, at `#/teach`: a lesson's text, and beside it what playing its solution has shown.
//!
//! `draft` stores the text, `editor` is the box that it is typed in, `findings` draws the report, `actions` has the
//! buttons, and `reference` lists the words that a file may use. The examining itself is the library's.

mod actions;
mod draft;
mod editor;
mod findings;
mod reference;

use std::{sync::Arc, time::Duration};

use durascope::{
    Options,
    course::own::{self, Flaw, Report, draft::Outline},
};
use leptos::{html, prelude::*, task::spawn_local_scoped_with_cancellation};

use self::{actions::Actions, editor::Editor, findings::Findings, reference::Reference};
pub use self::{draft::text as draft_text, findings::Mistakes};
use super::guest::intake;
use crate::{
    i18n::{self, live, t, with_words},
    markup, notice,
    pacer::{Pacer, real_ms, sleep},
    route, storage,
};

/// How long the teacher must have stopped typing before the text is examined.
const TYPING_PAUSE: Duration = Duration::from_millis(500);
/// Set for the tab while the draft is being examined. If it is set on arrival, that brought the page down.
const EXAMINING_KEY: &str = "teach-examining";

/// Puts a text in the editor and goes there. The draft that it replaces can be brought back.
pub fn edit(text: String) {
    draft::replace(text);
    route::navigate(route::TEACH);
}

/// Whether the glossary has this term.
pub fn is_term(id: &str) -> bool {
    untrack(|| with_words(|words| words.terms().iter().any(|term| term == id)))
}

/// Reads a lesson and plays its solution, and lets the page draw meanwhile.
pub async fn examine(text: &str) -> Report {
    own::examine(text, &is_term, options(), pace()).await
}

fn options() -> Options {
    Options::new().start_about(js_sys::Date::now() as u64)
}

/// Rests when a rest is due, and gives the time worked so far. A tab in the background rests long and works little.
fn pace() -> impl AsyncFnMut() -> Duration {
    let mut pacer = Pacer::new();
    let mut worked_ms = 0.0;
    let mut last_ms = real_ms();
    async move || {
        let now_ms = real_ms();
        worked_ms += now_ms - last_ms;
        last_ms = now_ms;
        if pacer.is_due() {
            pacer.rest().await;
            last_ms = real_ms();
        }
        Duration::from_secs_f64(worked_ms / 1000.0)
    }
}

/// "Make a lesson from this lab": writes a first draft from its scenario, and opens that in the editor.
///
/// The lab's first `opening` actions are those of every new lab. `scenario` is `None` if it is far too long.
pub async fn edit_from_lab(scenario: Option<String>, opening: usize) {
    let working = untrack(|| t!("teach-drafting"));
    notice::lasting_info(&working);
    let drafted = first_draft(scenario, opening).await;
    notice::dismiss(&working);
    match drafted {
        Ok(text) => edit(text),
        Err(flaw) => untrack(|| {
            let cause = with_words(|words| markup::plain(&flaw.say(words)));
            notice::error(t!("teach-not-drafted", cause));
        }),
    }
}

async fn first_draft(scenario: Option<String>, opening: usize) -> Result<String, Flaw> {
    let scenario = scenario.ok_or(Flaw::too_large())?;
    let outline = Outline::of(&scenario, opening, options(), pace()).await?;
    let text = untrack(|| with_words(|words| outline.write(words, language_key())));
    own::check_size(text.len())?;
    Ok(text)
}

/// What a lesson's file calls the current language.
fn language_key() -> &'static str {
    if i18n::language().tag() == "zh-CN" { "zh" } else { "en" }
}

/// What is known of the draft.
#[derive(Clone, Copy)]
struct Examination {
    /// The latest report. It stays on the page while the next is made.
    report: RwSignal<Option<Arc<Report>>>,
    /// Whether that report is of the text as it stands.
    is_current: RwSignal<bool>,
    /// Whether nothing is examined until the teacher asks, because the last try brought the page down.
    is_held: RwSignal<bool>,
}

impl Examination {
    /// Examines the draft at once, and again whenever the teacher stops typing.
    fn follow_draft() -> Examination {
        let examination = Examination {
            report: RwSignal::new(None),
            is_current: RwSignal::new(false),
            is_held: RwSignal::new(storage::get_for_tab(EXAMINING_KEY).is_some()),
        };
        // Each run of the effect cancels the task of the one before.
        Effect::new(move |earlier_run: Option<()>| {
            let text = draft::tracked_text();
            examination.is_current.set(false);
            if examination.is_held.get() {
                return;
            }
            let pause = if earlier_run.is_some() { TYPING_PAUSE } else { Duration::ZERO };
            on_cleanup(|| storage::set_for_tab(EXAMINING_KEY, None));
            spawn_local_scoped_with_cancellation(async move {
                sleep(pause).await;
                storage::set_for_tab(EXAMINING_KEY, Some("yes"));
                let report = examine(&text).await;
                storage::set_for_tab(EXAMINING_KEY, None);
                examination.report.set(Some(Arc::new(report)));
                examination.is_current.set(true);
            });
        });
        // A page that still hears this has not gone down.
        let leaving = window_event_listener(leptos::ev::pagehide, move |_| {
            if !examination.is_held.get_untracked() && !crate::panic::has_failed() {
                storage::set_for_tab(EXAMINING_KEY, None);
            }
        });
        on_cleanup(move || leaving.remove());
        examination
    }

    /// Whether the draft, as it stands, is known to be playable. Tracked.
    fn is_playable(self) -> bool {
        self.is_current.get() && self.report.read().as_ref().is_some_and(|report| report.lesson.is_some())
    }

    /// The lines that have a mistake. Tracked.
    fn faulty_lines(self) -> Vec<usize> {
        let report = self.report.read();
        report.iter().flat_map(|report| &report.mistakes).filter_map(|mistake| mistake.line).collect()
    }
}

/// The page at `#/teach`.
#[component]
pub fn TeachPage() -> impl IntoView {
    draft::load();
    draft::follow_other_tabs();
    intake::take_any_file();
    let examination = Examination::follow_draft();
    let input = NodeRef::<html::Textarea>::new();
    let go_to = Callback::new(move |line| editor::go_to(input, line));
    let faulty_lines = Memo::new(move |_| examination.faulty_lines());
    let storage_warning = || {
        let key = draft::warning()?;
        Some(view! { <p class="callout tone-warning" role="alert" data-draft-warning>{live(key)}</p> })
    };
    view! {
        <div class="teach">
            <header class="teach-head">
                <div>
                    <h1>{live("teach-title")}</h1>
                    <p class="muted">{live("teach-lead")}</p>
                </div>
                <Actions examination />
                {storage_warning}
            </header>
            <Editor input faulty_lines />
            <div class="teach-side stack">
                <Findings examination go_to />
                <Reference />
            </div>
        </div>
    }
}
