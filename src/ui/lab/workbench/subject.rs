//! The subjects that the stage can show, one for each figure, and which of them the action is in.

use std::sync::Arc;

use leptos::prelude::*;
use strum::IntoEnumIterator;

use super::panel::{Framed, Panel, Shown};
use crate::lab::figures::{
    BytesFigure, EventLoopFigure, MemoryFigure, Part, RewriteFigure, TimelineFigure, TimersFigure, WritePathFigure,
};
use durascope::{
    EventKind, Lab,
    course::lesson::Figure,
    internal::trail::{Fact, Spot, Trail},
};

/// What the stage can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr, strum::EnumIter)]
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

impl From<Figure> for Subject {
    fn from(figure: Figure) -> Subject {
        match figure {
            Figure::Write => Subject::Write,
            Figure::Loop => Subject::Loop,
            Figure::Memory => Subject::Memory,
            Figure::Rewrite => Subject::Rewrite,
            Figure::Timers => Subject::Timers,
            Figure::Files => Subject::Files,
            Figure::Timeline => Subject::Timeline,
        }
    }
}

impl Subject {
    /// Where the latest step of a trail is best seen. `None` if it is not worth turning away from anything.
    pub fn of_action(lab: &Lab) -> Option<Subject> {
        if !lab.is_running() {
            // The crash report, and the way to start again, are where the memory was.
            return Some(Subject::Memory);
        }
        let trails = lab.trails()?;
        let step = trails.latest()?;
        let begun_by_save_point = |trail: &Arc<Trail>| {
            let has_save_point = trail.steps.iter().any(|step| step.event.kind() == EventKind::SavePoint);
            has_save_point && trail.steps.iter().any(|own| Arc::ptr_eq(own, step))
        };
        if step.spot() == Spot::Memory && trails.iter().any(begun_by_save_point) {
            // Nobody typed anything, so the timer that has fired is all that explains the child.
            return Some(Subject::Timers);
        }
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
        let figure = move || self.figure(shown, corner);
        match self.panel(shown) {
            Some(panel) => view! { <Framed panel class="card">{figure()}</Framed> }.into_any(),
            None => view! { <div class="card">{figure()}</div> }.into_any(),
        }
    }

    fn figure(self, shown: Shown, children: Children) -> AnyView {
        match self {
            Subject::Write => view! { <WritePathFigure part=part_of_write_path(shown) children /> }.into_any(),
            Subject::Loop => view! { <EventLoopFigure children /> }.into_any(),
            Subject::Memory => view! { <MemoryFigure children /> }.into_any(),
            Subject::Rewrite => view! { <RewriteFigure children /> }.into_any(),
            Subject::Timers => view! { <TimersFigure children /> }.into_any(),
            Subject::Files => view! { <BytesFigure children /> }.into_any(),
            Subject::Timeline => view! { <TimelineFigure children /> }.into_any(),
        }
    }

    /// The panel that its card is. The whole write path names its two itself, and the timeline's is the bottom bar.
    fn panel(self, shown: Shown) -> Option<Panel> {
        match self {
            Subject::Write => match part_of_write_path(shown) {
                Part::Whole => None,
                Part::AofBuf => Some(Panel::AofBuf),
                Part::Storage => Some(Panel::Disk),
            },
            Subject::Memory => Some(Panel::Memory),
            Subject::Rewrite => Some(Panel::RewriteBuf),
            Subject::Timers => Some(Panel::Cron),
            Subject::Files => Some(Panel::Bytes),
            Subject::Loop | Subject::Timeline => None,
        }
    }
}

fn part_of_write_path(shown: Shown) -> Part {
    match (shown.has(Panel::AofBuf), shown.has(Panel::Disk)) {
        (true, true) => Part::Whole,
        (true, false) => Part::AofBuf,
        (false, _) => Part::Storage,
    }
}
