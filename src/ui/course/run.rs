//! The state of a lesson that is being played, and what the learner's buttons do to it.
//!
//! Each step goes from [`Phase::Ask`] to [`Phase::Act`] when the question is answered, and on to [`Phase::Explain`]
//! when the lab meets its goals. `following` keeps a run up with its lab, `lookout` watches for detours, `card` draws
//! it, and `bookmark` stores it.

mod following;
mod lookout;

use leptos::prelude::*;

use crate::{
    lab::{Session, Tab},
    notice,
    pool::lab_options,
};
use durascope::{
    Error, Lab,
    course::{
        attempt::Attempt,
        lesson::{Lesson, Step},
        place::{Machine, Marks, Phase, Place},
        rehearsal::Outlook,
    },
};

/// A lesson that is being played: a small `Copy` handle to its signals.
#[derive(Clone, Copy)]
pub struct Run {
    /// The lesson or puzzle.
    pub lesson: &'static Lesson,
    /// The lab that the learner works in.
    pub session: Session,
    /// What the learner has chosen and asked for.
    pub marks: RwSignal<Marks>,
    /// The current step, counted from 0.
    pub index: Memo<usize>,
    /// How far that step has got.
    pub phase: Memo<Phase>,
    /// Which of its goals have been reached.
    pub attempt: RwSignal<Attempt>,
    /// Whether they can still be, as the latest rehearsal found. `None` while that is not known.
    pub outlook: RwSignal<Option<Outlook>>,
    /// The lab as it was at the last goal. The one on screen goes back and forth while the explanation is read.
    ending: StoredValue<Option<Lab>>,
    /// Counts the learner's answers and changes of machine, which tell a tab in use from an idle one.
    pub moves: RwSignal<u32>,
    /// Counts the times that the learner has started over.
    pub restarts: RwSignal<u32>,
}

/// A learner's machine that has been brought back from storage, and how far they had got in it.
pub struct Restored {
    /// The machine as it was left.
    pub lab: Lab,
    /// The goals that were reached in it.
    pub attempt: Attempt,
}

/// Whose commands are in the console of a machine that is put on the workbench.
#[derive(Clone, Copy, PartialEq)]
enum Author {
    /// They set the scene, and showing all of them could give a puzzle away.
    Lesson,
    /// The machine carries on from the learner's own work.
    Learner,
}

impl Run {
    /// Begins at `marks`, on the learner's own machine if there is one, and otherwise on a fresh one for that step.
    pub fn new(lesson: &'static Lesson, marks: Marks, restored: Option<Restored>) -> Run {
        let placeholder = Lab::new(lab_options());
        let marks = RwSignal::new(marks);
        let run = Run {
            lesson,
            marks,
            index: Memo::new(move |_| marks.read().step),
            phase: Memo::new(move |_| marks.read().phase),
            attempt: RwSignal::new(Attempt::begin(&placeholder)),
            session: Session::new(placeholder),
            outlook: RwSignal::new(None),
            ending: StoredValue::new(None),
            moves: RwSignal::new(0),
            restarts: RwSignal::new(0),
        };
        run.session.hides_backstage_commands.set(lesson.hides_setup());
        untrack(|| match restored {
            Some(Restored { lab, attempt }) => {
                run.stage(lab, Author::Learner);
                run.attempt.set(attempt);
            }
            None => run.stage_afresh(),
        });
        run.follow();
        lookout::keep(run);
        run
    }

    /// The current step. Tracked.
    pub fn step(self) -> &'static Step {
        &self.lesson.steps[self.index.get()]
    }

    /// Whether the current step is the lesson's last. Tracked.
    pub fn is_last(self) -> bool {
        self.index.get() + 1 == self.lesson.steps.len()
    }

    /// Whether "show me" did the current step, or is doing it. Tracked.
    pub fn is_shown(self) -> bool {
        self.marks.with(|marks| marks.shown[marks.step])
    }

    /// The latest choice in this step, counted from 1. Tracked.
    pub fn chosen(self) -> Option<usize> {
        self.marks.read().chosen.last().copied()
    }

    /// All that is needed to come back to this moment.
    pub fn place(self) -> Place {
        let marks = self.marks.get();
        // Lines that wait their turn are not in the lab's scenario, and "show me" could not finish without them.
        if marks.is_showing() && self.session.is_busy() {
            return Place::new(self.lesson, marks, None);
        }
        let mut machine = self.with_own_lab(|lab| Machine::of(lab, &self.attempt.read()));
        if let Some(machine) = &mut machine {
            machine.backstage = self.session.backstage.get();
            machine.paused = !self.session.playing.get();
        }
        Place::new(self.lesson, marks, machine)
    }

    /// Answers the question with a choice, counted from 1.
    pub fn choose(self, choice: usize) {
        *self.moves.write() += 1;
        self.marks.write().choose(self.lesson, choice);
    }

    /// Goes on to the next step, on the learner's own machine if the step can be done on it.
    pub fn next(self) {
        let index = self.index.get() + 1;
        let own_lab = self.with_own_lab(Lab::clone);
        self.marks.write().open_step(self.lesson, index);
        // A fresh machine may stand in for the learner's, and in a puzzle its lines must stay hidden.
        let is_new = self.step().has_own_machine() || self.lesson.hides_setup();
        match self.lesson.carry_on(index, own_lab, &lab_options().keep_history()) {
            Ok(lab) => self.stage(lab, if is_new { Author::Lesson } else { Author::Learner }),
            Err(error) => self.report_failed_setup(&error),
        }
    }

    /// Starts the step's machine afresh. An answer that was given stands.
    pub fn reset(self) {
        self.marks.write().retry();
        self.stage_afresh();
    }

    /// "Show me": plays the step's solution. It starts from a fresh machine, since the solution may not work from
    /// wherever the learner has got to.
    pub fn show(self) {
        self.marks.write().show(self.lesson);
        self.stage_afresh();
    }

    /// Goes back to the first step. What the learner has earned stays in their progress.
    pub fn start_over(self) {
        *self.restarts.write() += 1;
        self.marks.set(Marks::new(self.lesson));
        self.stage_afresh();
    }

    /// Puts the learner's work to the step's test, and pauses where that ends.
    pub fn run_trial(self) {
        self.alter(|attempt, lab| attempt.run_trial(self.step(), lab));
        self.session.seek(self.session.peek(Lab::position));
    }

    /// Takes back the detour that the learner is on.
    pub fn go_back(self) {
        let outlook = self.outlook.get().unwrap_or(Outlook::Open);
        let Some(position) = self.attempt.read().way_back(&outlook) else { return };
        self.alter(|attempt, lab| attempt.go_back(self.step(), lab, position));
    }

    /// Changes the lab and the attempt together, at once and unwatched.
    fn alter(self, change: impl FnOnce(&mut Attempt, &mut Lab)) {
        let mut lab = self.session.peek(Lab::clone);
        let mut attempt = self.attempt.get();
        change(&mut attempt, &mut lab);
        *self.moves.write() += 1;
        self.attempt.set(attempt);
        self.outlook.set(None);
        self.session.switch_to(lab);
        self.session.playing.set(true);
    }

    /// Reads the lab as the learner's work has left it, wherever they are looking.
    pub fn with_own_lab<T>(self, read: impl FnOnce(&Lab) -> T) -> T {
        match &*self.ending.read_value() {
            Some(lab) => read(lab),
            None => self.session.peek(read),
        }
    }

    /// Stages the machine that the lesson's own solution would have led to.
    fn stage_afresh(self) {
        match self.lesson.lab_at(self.index.get(), &lab_options().keep_history()) {
            Ok(lab) => self.stage(lab, Author::Lesson),
            Err(error) => self.report_failed_setup(&error),
        }
    }

    /// Puts the current step's machine on the workbench, with no goal reached.
    fn stage(self, lab: Lab, author: Author) {
        *self.moves.write() += 1;
        self.attempt.set(Attempt::begin(&lab));
        self.outlook.set(None);
        self.ending.set_value(None);

        let session = self.session;
        if author == Author::Lesson {
            session.backstage.set(lab.exchange_count());
        }
        session.replace(lab);
        session.playing.set(true);
        self.set_what_is_told();
        if let Some(tab) = self.step().tab.as_deref().map(tab_named)
            && tab != session.tab.get()
        {
            session.tab.set(tab);
        }
    }

    /// Says why the step has no machine of its own, and begins it on the one that is on screen.
    fn report_failed_setup(self, error: &Error) {
        self.stage(self.session.peek(Lab::clone), Author::Learner);
        notice::error(format!("{}: {error}", self.lesson.id));
    }
}

/// The tab that a lesson's file means by a name.
fn tab_named(name: &str) -> Tab {
    match name {
        "log" => Tab::Log,
        "keys" => Tab::Keys,
        "saved-now" => Tab::SavedNow,
        file => Tab::File(file.to_owned()),
    }
}
