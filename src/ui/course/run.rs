//! The state of a lesson that is being played, and what the learner's buttons do to it.
//!
//! Each step goes from [`Phase::Ask`] to [`Phase::Act`] when the question is answered, and on to [`Phase::Explain`]
//! when the lab meets its goals. `card` draws a run, and `bookmark` stores it.

use leptos::prelude::*;

use super::record;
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
        progress::Standing,
    },
};

/// A lesson that is being played: a small `Copy` handle to its signals.
#[derive(Clone, Copy)]
pub struct Run {
    /// The lesson or puzzle.
    pub lesson: &'static Lesson,
    /// The lab that the learner works in.
    pub session: Session,
    /// The current step, counted from 0.
    pub index: RwSignal<usize>,
    /// How far that step has got.
    pub phase: RwSignal<Phase>,
    /// Which of its goals have been reached.
    pub attempt: RwSignal<Attempt>,
    /// The choices made in this step, counted from 1. A puzzle takes guesses until one is right.
    pub chosen: RwSignal<Vec<usize>>,
    /// Whether the hint is open.
    pub hinted: RwSignal<bool>,
    /// For each step, whether "show me" did it.
    shown: RwSignal<Vec<bool>>,
    /// While "show me" plays: how many goals it has typed the lines of.
    typed: RwSignal<usize>,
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
        let run = Run {
            lesson,
            index: RwSignal::new(marks.step),
            phase: RwSignal::new(marks.phase),
            attempt: RwSignal::new(Attempt::begin(&placeholder)),
            session: Session::new(placeholder),
            chosen: RwSignal::new(marks.chosen),
            hinted: RwSignal::new(marks.hinted),
            shown: RwSignal::new(marks.shown.clone()),
            typed: RwSignal::new(0),
            moves: RwSignal::new(0),
            restarts: RwSignal::new(0),
        };
        match restored {
            Some(Restored { lab, attempt }) => {
                run.stage(marks.step, lab, Author::Learner);
                run.attempt.set(attempt);
            }
            None => run.stage_afresh(marks.step),
        }
        // Staging a machine takes it that "show me" has not begun.
        run.shown.set(marks.shown);
        run.typed.set(marks.typed);
        Effect::new(move || {
            run.phase.track();
            // Time alone can reach a goal, so the clock is tracked too.
            run.session.with_clock(|_| ());
            untrack(|| run.follow_lab());
        });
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
        self.shown.read()[self.index.get()]
    }

    /// Whether "show me" did any step of the lesson. Tracked.
    pub fn is_any_step_shown(self) -> bool {
        self.shown.read().contains(&true)
    }

    /// What the card shows. Tracked.
    pub fn marks(self) -> Marks {
        Marks {
            step: self.index.get(),
            phase: self.phase.get(),
            chosen: self.chosen.get(),
            hinted: self.hinted.get(),
            shown: self.shown.get(),
            typed: self.typed.get(),
            ..Marks::new(self.lesson)
        }
    }

    /// All that is needed to come back to this moment.
    pub fn place(self) -> Place {
        let marks = self.marks();
        // Lines that wait their turn are not in the lab's scenario, and "show me" could not finish without them.
        if marks.is_showing() && self.session.is_busy() {
            return Place::new(self.lesson, marks, None);
        }
        let mut machine = self.session.peek(|lab| Machine::of(lab, &self.attempt.read()));
        if let Some(machine) = &mut machine {
            machine.backstage = self.session.backstage.get();
            machine.paused = !self.session.playing.get();
        }
        Place::new(self.lesson, marks, machine)
    }

    /// Answers the question with a choice, counted from 1. Any prediction will do, but a diagnosis must be right.
    pub fn choose(self, choice: usize) {
        *self.moves.write() += 1;
        self.chosen.write().push(choice);
        if !self.lesson.is_puzzle || Some(choice) == self.step().answer {
            self.phase.set(Phase::Act);
        }
    }

    /// Goes on to the next step, on the learner's own machine if the step can be done on it.
    pub fn next(self) {
        let index = self.index.get() + 1;
        let own_lab = self.session.peek(Lab::clone);
        let author = if self.lesson.steps[index].has_own_machine() { Author::Lesson } else { Author::Learner };
        match self.lesson.carry_on(index, own_lab, &lab_options().keep_history()) {
            Ok(lab) => self.stage(index, lab, author),
            Err(error) => self.report_failed_setup(&error),
        }
        self.open_question();
    }

    /// Starts the step's machine afresh. An answer that was given stands.
    pub fn reset(self) {
        self.stage_afresh(self.index.get());
        if self.phase.get() == Phase::Explain {
            self.phase.set(Phase::Act);
        }
    }

    /// "Show me": plays the step's solution. It starts from a fresh machine, since the solution may not work from
    /// wherever the learner has got to.
    pub fn show(self) {
        self.reset();
        self.shown.write()[self.index.get()] = true;
        self.phase.set(Phase::Act);
    }

    /// Goes back to the first step. What the learner has earned stays in their progress.
    pub fn start_over(self) {
        *self.restarts.write() += 1;
        self.shown.write().fill(false);
        self.stage_afresh(0);
        self.open_question();
    }

    /// Catches up with the lab: ends the step if its goals are reached, or else lets "show me" type the next one.
    fn follow_lab(self) {
        let reached = self.check_goals();
        if self.phase.get() != Phase::Act || self.session.is_busy() {
            return;
        }
        let Some(next_goal) = self.step().goals.get(reached) else {
            self.finish_step();
            return;
        };
        if self.is_shown() && self.typed.get() <= reached {
            self.typed.set(reached + 1);
            self.session.submit(&next_goal.solution());
        }
    }

    /// Brings the attempt up to date, and returns how many goals it has reached.
    fn check_goals(self) -> usize {
        let step = self.step();
        let mut attempt = self.attempt.get();
        self.session.peek(|lab| attempt.observe(step, lab));
        let reached = attempt.goals_reached();
        // This runs at every tick of the clock, and setting the signal would wake its readers each time.
        let has_changed = attempt != *self.attempt.read();
        if has_changed {
            self.attempt.set(attempt);
        }
        reached
    }

    fn finish_step(self) {
        self.phase.set(Phase::Explain);
        if self.is_last() {
            let standing = if self.is_any_step_shown() { Standing::Finished } else { Standing::Understood };
            record::record(&self.lesson.id, standing);
        }
    }

    fn open_question(self) {
        self.chosen.set(Vec::new());
        self.hinted.set(false);
        self.phase.set(Phase::Ask);
    }

    /// Stages the machine that the lesson's own solution would have led to.
    fn stage_afresh(self, index: usize) {
        match self.lesson.lab_at(index, &lab_options().keep_history()) {
            Ok(lab) => self.stage(index, lab, Author::Lesson),
            Err(error) => self.report_failed_setup(&error),
        }
    }

    /// Makes the step of that index the current one and puts its machine on the workbench, with no goal reached.
    fn stage(self, index: usize, lab: Lab, author: Author) {
        *self.moves.write() += 1;
        self.index.set(index);
        self.attempt.set(Attempt::begin(&lab));
        self.shown.write()[index] = false;
        self.typed.set(0);

        let step = &self.lesson.steps[index];
        let session = self.session;
        if author == Author::Lesson {
            session.backstage.set(lab.exchange_count());
        }
        session.replace(lab);
        session.playing.set(true);
        session.suggestions.set(step.suggest.clone());
        if let Some(name) = &step.tab {
            session.tab.set(tab_named(name));
        }
    }

    fn report_failed_setup(self, error: &Error) {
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
