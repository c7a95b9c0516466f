//! The subjects that the stage can show, one for each figure, and which of them the action is in.

use leptos::prelude::*;
use strum::IntoEnumIterator;

use super::panel::{Framed, Panel, Shown};
use crate::lab::figures::{
    BytesFigure, EventLoopFigure, MemoryFigure, Part, RewriteFigure, TimelineFigure, TimersFigure, WritePathFigure,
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
    Loop,
    Memory,
    Rewrite,
    Timers,
    Files,
    Timeline,
}

impl Subject {
    /// Where the latest step of a trail is best seen. `None` if it is not worth turning away from anything.
    pub fn of_action(lab: &Lab) -> Option<Subject> {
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

    /// The subject that a panel is all or part of.
    pub fn of_panel(panel: Panel) -> Option<Subject> {
        match panel {
            Panel::Console => None,
            Panel::AofBuf | Panel::Disk => Some(Subject::Write),
            Panel::RewriteBuf => Some(Subject::Rewrite),
            Panel::Memory => Some(Subject::Memory),
            Panel::Cron => Some(Subject::Timers),
            Panel::Bytes => Some(Subject::Files),
            Panel::Timeline => Some(Subject::Timeline),
        }
    }

    /// The subjects of a workbench that has these panels. The event loop is in none, and comes only with all.
    pub fn all_in(shown: Shown) -> Vec<Subject> {
        let is_asked_for =
            |subject| Panel::iter().any(|panel| shown.has(panel) && Subject::of_panel(panel) == Some(subject));
        Subject::iter().filter(|&subject| shown.has_all() || is_asked_for(subject)).collect()
    }

    /// Its figure on a card, with `corner` at the top right.
    pub fn card(self, shown: Shown, corner: Children) -> AnyView {
        let framed =
            |panel: Panel, figure: Children| view! { <Framed panel class="card">{figure()}</Framed> }.into_any();
        match self {
            Subject::Write if !shown.has(Panel::Disk) => framed(
                Panel::AofBuf,
                Box::new(|| view! { <WritePathFigure part=Part::AofBuf children=corner /> }.into_any()),
            ),
            Subject::Write if !shown.has(Panel::AofBuf) => framed(
                Panel::Disk,
                Box::new(|| view! { <WritePathFigure part=Part::Storage children=corner /> }.into_any()),
            ),
            // The whole path names its two panels itself.
            Subject::Write => {
                view! { <div class="card"><WritePathFigure part=Part::Whole children=corner /></div> }.into_any()
            }
            Subject::Loop => view! { <div class="card"><EventLoopFigure children=corner /></div> }.into_any(),
            Subject::Memory => {
                framed(Panel::Memory, Box::new(|| view! { <MemoryFigure children=corner /> }.into_any()))
            }
            Subject::Rewrite => {
                framed(Panel::RewriteBuf, Box::new(|| view! { <RewriteFigure children=corner /> }.into_any()))
            }
            Subject::Timers => framed(Panel::Cron, Box::new(|| view! { <TimersFigure children=corner /> }.into_any())),
            Subject::Files => framed(Panel::Bytes, Box::new(|| view! { <BytesFigure children=corner /> }.into_any())),
            // The panel of that name is the bar with the controls.
            Subject::Timeline => view! { <div class="card"><TimelineFigure children=corner /></div> }.into_any(),
        }
    }
}
