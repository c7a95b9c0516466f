//! What is beside the console: the whole machine where there is room for it, and otherwise one subject at a time.
//!
//! On a phone that subject follows the action. On a larger screen the user gives a figure the stage, to present it.
//! A lesson may guide the stage, which then has only the subjects of its step.

use leptos::prelude::*;

use super::{
    panel::{Focus, Panel, Shown},
    subject::Subject,
};
use crate::{figure::LiveFigure, lab::Session, measure::Size, on_change::on_change};

/// The least room for the whole machine, in rem of the window.
const MIN_OVERVIEW_WIDTH: f64 = 68.0;
const MIN_OVERVIEW_HEIGHT: f64 = 35.0;
/// The least room for each of the figures that an embed shows together, in rem.
const MIN_TILE_WIDTH: f64 = 20.0;
const MIN_TILE_HEIGHT: f64 = 13.0;

/// What is on the stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scene {
    /// The whole machine.
    Overview,
    /// All the figures that an embed has asked for, in this many columns.
    Tiles(usize),
    /// The two figures of a lesson's step.
    Pair(Subject, Subject),
    /// One figure.
    One(Subject),
}

/// The stage's state. It is in the context of every panel.
#[derive(Clone, Copy)]
pub struct Stage {
    pub shown: Shown,
    /// The subjects that a lesson has chosen. Empty if it has chosen none, or there is no lesson.
    guide: Memo<Vec<Subject>>,
    /// Where the action last was.
    pub action: Memo<Subject>,
    /// What shows everything at once, if there is room for that.
    pub whole: Memo<Option<Scene>>,
    /// What the user has turned to.
    chosen: RwSignal<Option<Subject>>,
    /// The figure that has the stage to itself.
    pub figure: RwSignal<Option<LiveFigure>>,
}

impl Stage {
    /// A stage of size `room`, in a window of size `window`.
    pub fn new(
        session: Session,
        shown: Shown,
        focus: Focus,
        guide: Signal<Vec<Subject>>,
        window: ReadSignal<Size>,
        room: ReadSignal<Size>,
    ) -> Stage {
        let guide = Memo::new(move |_| guide.get());
        let whole = Memo::new(move |_| match guide.read()[..] {
            [] if shown.has_all() => overview_in(window.get()),
            [] => tiles_in(room.get(), shown),
            [first, second] => overview_in(window.get()).map(|_| Scene::Pair(first, second)),
            _ => None,
        });
        let action = follow_action(session, shown, focus, guide);
        let stage = Stage { shown, guide, action, whole, chosen: RwSignal::new(None), figure: RwSignal::new(None) };

        // A file's name opens its bytes. So does a load, but that is not the user's choice.
        let show_files = move || {
            let is_loading = session.peek(|lab| lab.process().loading.is_some());
            if stage.subject().is_some() && stage.subjects().contains(&Subject::Files) && !is_loading {
                stage.chosen.set(Some(Subject::Files));
            }
        };
        on_change(move || session.tab.track(), show_files);
        // A lesson's next step is about something else.
        let focus = Memo::new(move |_| focus.0.get());
        on_change(move || _ = focus.read(), move || stage.close());
        on_change(move || _ = guide.read(), move || stage.close());
        stage
    }

    /// Whether a lesson has chosen its subjects. Tracked.
    pub fn is_guided(self) -> bool {
        !self.guide.read().is_empty()
    }

    /// All that it can show. Tracked.
    pub fn subjects(self) -> Vec<Subject> {
        if self.is_guided() { self.guide.get() } else { Subject::all_in(self.shown) }
    }

    /// Tracked.
    pub fn scene(self) -> Scene {
        let chosen = self.chosen.get().map(Scene::One);
        chosen.or(self.whole.get()).unwrap_or_else(|| Scene::One(self.action.get()))
    }

    /// The subject that has the stage to itself, if one has. Tracked.
    pub fn subject(self) -> Option<Subject> {
        if let Scene::One(subject) = self.scene() { Some(subject) } else { None }
    }

    /// Whether the figure of `subject` is on the stage, alone or as a tile. Tracked.
    pub fn shows(self, subject: Subject) -> bool {
        match self.scene() {
            Scene::Overview => false,
            Scene::Tiles(_) => tiled_subjects(self.shown).contains(&subject),
            Scene::Pair(first, second) => subject == first || subject == second,
            Scene::One(shown) => shown == subject,
        }
    }

    /// Gives `subject` the stage. Where the stage follows the action, turning to the action has it follow again.
    pub fn turn_to(self, subject: Subject) {
        let rejoins_action = self.whole.get_untracked().is_none() && subject == self.action.get_untracked();
        self.chosen.set(if rejoins_action { None } else { Some(subject) });
    }

    /// Goes back to the whole machine, or to the action.
    pub fn close(self) {
        self.chosen.set(None);
    }
}

fn overview_in(window: Size) -> Option<Scene> {
    let has_room = window.width >= MIN_OVERVIEW_WIDTH * window.rem && window.height >= MIN_OVERVIEW_HEIGHT * window.rem;
    has_room.then_some(Scene::Overview)
}

/// The subjects that get a tile. The timeline is in the bar already, and needs one only if it is alone.
pub fn tiled_subjects(shown: Shown) -> Vec<Subject> {
    let mut subjects = Subject::all_in(shown);
    if subjects.len() > 1 {
        subjects.retain(|&subject| subject != Subject::Timeline);
    }
    subjects
}

fn tiles_in(room: Size, shown: Shown) -> Option<Scene> {
    let count = tiled_subjects(shown).len();
    let max_columns = ((room.width / (MIN_TILE_WIDTH * room.rem)) as usize).max(1);
    let rows = count.div_ceil(max_columns).max(1);
    let has_room = rows == 1 || room.height >= rows as f64 * MIN_TILE_HEIGHT * room.rem;
    has_room.then_some(Scene::Tiles(count.div_ceil(rows)))
}

/// Where the action last was: among a lesson's subjects, or else those in focus, or else all that there are.
fn follow_action(session: Session, shown: Shown, Focus(focus): Focus, guide: Memo<Vec<Subject>>) -> Memo<Subject> {
    Memo::new(move |last: Option<&Subject>| {
        let in_focus: Vec<Subject> = focus.get().into_iter().filter_map(Subject::of_panel).collect();
        let chosen = [guide.get(), in_focus].into_iter().find(|subjects| !subjects.is_empty());
        let candidates = chosen.unwrap_or_else(|| Subject::all_in(shown));
        let latest = session.with(Subject::of_action);
        // A server that is down has to be started again, whatever is in focus. A lesson has the console for that.
        let is_down = guide.read().is_empty() && shown.has(Panel::Memory) && !session.peek(durascope::Lab::is_running);
        let is_candidate = |subject: &Subject| is_down || candidates.contains(subject);
        let subject = latest.filter(is_candidate).or(last.copied().filter(is_candidate));
        subject.or(candidates.first().copied()).unwrap_or(Subject::Write)
    })
}
