//! A phone has room for one part of the machine at a time. This chooses which, and follows the action.
//!
//! All the panels stay mounted, and phone.css shows those of the chosen subject. A wider screen ignores the choice.

use leptos::prelude::*;
use strum::IntoEnumIterator;

use super::Session;
use crate::{
    i18n::{live, t},
    on_change::on_change,
};
use durascope::{
    EventKind, Lab,
    internal::trail::{Fact, Spot},
};

/// What the stage can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Subject {
    Write,
    Memory,
    Rewrite,
    Timers,
    Files,
    Timeline,
}

impl Subject {
    /// Where the latest step of a trail is best seen. `None` if it is not worth turning away from anything.
    fn of_action(lab: &Lab) -> Option<Subject> {
        if !lab.is_running() {
            // The crash report, and the way to start again, are where the memory was.
            return Some(Subject::Memory);
        }
        let step = lab.trails()?.latest()?;
        let of_writes = if lab.rewrite().is_rewriting { Subject::Rewrite } else { Subject::Write };
        match (step.fact, step.spot()) {
            (Fact::Plain, _) if matches!(step.event.kind(), EventKind::Execute | EventKind::Reap) => None,
            (Fact::AnsweredLate { .. }, _) => None,
            (Fact::AnsweredInMemory { .. }, _) => Some(of_writes),
            (Fact::Swapped, _) | (_, Spot::RewriteBuf) => Some(Subject::Rewrite),
            (_, Spot::Memory) => Some(Subject::Memory),
            (_, Spot::Cron) => Some(Subject::Timers),
            (_, Spot::AofBuf | Spot::PageCache | Spot::Disk) => Some(of_writes),
        }
    }
}

/// Which subject is on the stage.
#[derive(Clone, Copy)]
pub struct Stage {
    /// Where the action last was.
    action: Memo<Subject>,
    /// What the user has turned to instead. It stays until they turn to where the action is.
    chosen: RwSignal<Option<Subject>>,
}

impl Stage {
    /// A stage that follows the action in `session`.
    pub fn new(session: Session) -> Stage {
        let action = Memo::new(move |last: Option<&Subject>| {
            let subject = session.with(Subject::of_action);
            subject.or(last.copied()).unwrap_or(Subject::Write)
        });
        let chosen = RwSignal::new(None);
        // A file's card opens its bytes. So does a load, but that is not the user's choice.
        let show_files = move || {
            if session.peek(|lab| lab.process().loading.is_none()) {
                chosen.set(Some(Subject::Files));
            }
        };
        on_change(move || session.tab.track(), show_files);
        Stage { action, chosen }
    }

    /// Tracked.
    pub fn subject(self) -> Subject {
        self.chosen.get().unwrap_or(self.action.get())
    }

    fn turn_to(self, subject: Subject) {
        let is_action = subject == self.action.get_untracked();
        self.chosen.set(if is_action { None } else { Some(subject) });
    }
}

/// A tab for each subject. A dot marks the one with the action, while another is shown.
#[component]
pub fn StageTabs(stage: Stage) -> impl IntoView {
    let tab = move |subject: Subject| {
        let name: &str = subject.into();
        let is_shown = move || stage.subject() == subject;
        let has_unseen_action = move || stage.action.get() == subject && !is_shown();
        view! {
            <button
                data-subject=name
                class:has-action=has_unseen_action
                aria-pressed=move || is_shown().to_string()
                on:click=move |_| stage.turn_to(subject)
            >
                {move || t!(format!("subject-{name}"))}
            </button>
        }
    };
    view! {
        <div class="tabs stage-tabs" role="group" aria-label=live("subjects-label")>
            {Subject::iter().map(tab).collect_view()}
        </div>
    }
}
