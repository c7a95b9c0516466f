//! The state of a lesson that is being played.

use leptos::prelude::*;

use super::record;
use crate::{
    lab::{Session, Tab},
    notice,
    pool::lab_options,
    reactive::effect,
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

#[derive(Clone, Copy)]
pub struct Run {
    pub lesson: &'static Lesson,
    pub session: Session,
    pub index: RwSignal<usize>,
    pub phase: RwSignal<Phase>,
    pub attempt: RwSignal<Attempt>,
    /// The choices made in this step, counted from 1. A puzzle takes guesses until one is right.
    pub chosen: RwSignal<Vec<usize>>,
    pub hinted: RwSignal<bool>,
    /// For each step, whether "show me" did it.
    pub shown: RwSignal<Vec<bool>>,
    /// While "show me" plays: how many goals it has typed the lines of.
    typed: RwSignal<usize>,
    /// Counts the learner's answers and changes of machine, which tell a tab in use from an idle one.
    pub moves: RwSignal<u32>,
    /// Counts the times that the learner has started over.
    pub restarts: RwSignal<u32>,
}

impl Run {
    /// Begins at `marks`, on the learner's own machine if there is one, and otherwise on a fresh one for that step.
    pub fn new(lesson: &'static Lesson, marks: Marks, own: Option<(Lab, Attempt)>) -> Run {
        let lab = Lab::new(lab_options());
        let run = Run {
            lesson,
            index: RwSignal::new(marks.step),
            phase: RwSignal::new(marks.phase),
            attempt: RwSignal::new(Attempt::begin(&lab)),
            session: Session::new(lab),
            chosen: RwSignal::new(marks.chosen),
            hinted: RwSignal::new(marks.hinted),
            shown: RwSignal::new(marks.shown.clone()),
            typed: RwSignal::new(0),
            moves: RwSignal::new(0),
            restarts: RwSignal::new(0),
        };
        match own {
            Some((lab, attempt)) => {
                run.stage(marks.step, Ok(lab), true);
                run.attempt.set(attempt);
            }
            None => run.stage_afresh(marks.step),
        }
        // Staging a machine takes it that "show me" has not begun.
        run.shown.set(marks.shown);
        run.typed.set(marks.typed);
        effect(move || {
            run.phase.track();
            run.session.with_clock(|_| ());
            untrack(|| run.follow());
        });
        run
    }

    /// Tracked.
    pub fn step(self) -> &'static Step {
        &self.lesson.steps[self.index.get()]
    }

    pub fn is_last(self) -> bool {
        self.index.get() + 1 == self.lesson.steps.len()
    }

    pub fn is_shown(self) -> bool {
        self.shown.read()[self.index.get()]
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

    fn follow(self) {
        let (step, mut attempt) = (self.step(), self.attempt.get());
        self.session.peek(|lab| attempt.observe(step, lab));
        let reached = attempt.goals_reached();
        self.attempt.maybe_update(|old| std::mem::replace(old, attempt) != *old);
        if self.phase.get() != Phase::Act || self.session.is_busy() {
            return;
        }
        match step.goals.get(reached) {
            Some(goal) if self.is_shown() && self.typed.get() <= reached => {
                self.typed.set(reached + 1);
                self.session.submit(&goal.run.join("\n"));
            }
            Some(_) => {}
            None => self.finish_step(),
        }
    }

    fn finish_step(self) {
        self.phase.set(Phase::Explain);
        if self.is_last() {
            let helped = self.shown.read().contains(&true);
            record::record(&self.lesson.id, if helped { Standing::Shown } else { Standing::Solved });
        }
    }

    pub fn choose(self, choice: usize) {
        *self.moves.write() += 1;
        self.chosen.write().push(choice);
        if !self.lesson.is_puzzle || choice == self.step().answer {
            self.phase.set(Phase::Act);
        }
    }

    /// Puts a step's machine on the bench, with no goal reached.
    fn stage(self, index: usize, lab: Result<Lab, Error>, is_own: bool) {
        let lab = match lab {
            Ok(lab) => lab,
            Err(error) => return notice::error(format!("{}: {error}", self.lesson.id)),
        };
        let (step, session) = (&self.lesson.steps[index], self.session);
        *self.moves.write() += 1;
        self.index.set(index);
        self.attempt.set(Attempt::begin(&lab));
        self.shown.write()[index] = false;
        self.typed.set(0);
        if !is_own {
            session.backstage.set(lab.world.console.exchanges.total);
        }
        session.replace(lab);
        session.playing.set(true);
        session.suggestions.set(step.suggest.clone());
        match step.tab.as_deref() {
            None => {}
            Some("log") => session.tab.set(Tab::Log),
            Some("keys") => session.tab.set(Tab::Keys),
            Some("saved-now") => session.tab.set(Tab::SavedNow),
            Some(file) => session.tab.set(Tab::File(file.to_owned())),
        }
    }

    fn stage_afresh(self, index: usize) {
        self.stage(index, self.lesson.lab_at(index, &lab_options().keep_history()), false);
    }

    fn ask(self) {
        self.chosen.set(Vec::new());
        self.hinted.set(false);
        self.phase.set(Phase::Ask);
    }

    /// Goes back to the first step. What the learner has earned stays in their progress.
    pub fn start_over(self) {
        *self.restarts.write() += 1;
        self.shown.write().fill(false);
        self.stage_afresh(0);
        self.ask();
    }

    pub fn next(self) {
        let index = self.index.get() + 1;
        let lab = self.lesson.carry_on(index, self.session.peek(Lab::clone), &lab_options().keep_history());
        self.stage(index, lab, !self.lesson.steps[index].has_own_machine());
        self.ask();
    }

    /// Starts the step's machine afresh. An answer that was given stands.
    pub fn reset(self) {
        self.stage_afresh(self.index.get());
        if self.phase.get() == Phase::Explain {
            self.phase.set(Phase::Act);
        }
    }

    /// From a fresh machine, since the solution may not work from wherever the learner has got to.
    pub fn show(self) {
        self.reset();
        self.shown.write()[self.index.get()] = true;
        self.phase.set(Phase::Act);
    }
}
