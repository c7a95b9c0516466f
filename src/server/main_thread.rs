//! The main thread's call stack, kept as data.
//!
//! In Redis, `rdbSave` is a C function that runs from its first line to its last. We must be able to stop half-way, to
//! show the machine, copy it or crash it. So a function that takes time is a list of [`Step`]s, and this stack
//! remembers how far each list has got. A step has three ways to steer it: [`call`](MainThread::call) another list,
//! [`repeat`](MainThread::repeat) itself, or [`return_early`](MainThread::return_early) from its own list.

use super::{event_loop::EVENT_LOOP, profile::ProfileSpec, step::Step};
use crate::os::Micros;

/// A list of steps that has been called and has not yet returned.
#[derive(Clone)]
struct Frame {
    steps: &'static [Step],
    /// How many of them have been taken or passed over.
    done: usize,
}

impl Frame {
    /// The place of the next step, passing over those that this version of Redis does not have.
    fn next(&self, spec: &ProfileSpec) -> Option<usize> {
        (self.done..self.steps.len()).find(|&index| self.steps[index].exists_in(spec))
    }
}

/// What the main thread has yet to do before it waits for events again.
#[derive(Clone)]
pub struct MainThread {
    spec: &'static ProfileSpec,
    /// The last frame runs first. Between steps, each has a step left.
    stack: Vec<Frame>,
    /// The place in the stack of the step that is running.
    running: Option<usize>,
    free_at: Micros,
    /// The step of the event loop that it took last. Whatever it has done since, that step called.
    loop_step: Option<Step>,
}

impl MainThread {
    /// A thread with nothing to do.
    pub fn new(spec: &'static ProfileSpec, now: Micros) -> MainThread {
        MainThread { spec, stack: Vec::new(), running: None, free_at: now, loop_step: None }
    }

    /// Whether it is between two turns of the event loop.
    pub fn is_idle(&self) -> bool {
        self.stack.is_empty()
    }

    /// When the step that it took last is over.
    pub fn free_at(&self) -> Micros {
        self.free_at
    }

    /// The step of the event loop that it is in at `now`. `None` while it sleeps, and before the loop's first turn.
    pub fn loop_step(&self, now: Micros) -> Option<Step> {
        let is_asleep = self.is_idle() && self.free_at < now;
        self.loop_step.filter(|_| !is_asleep)
    }

    /// The step that it will take next. If it is idle, that is the first of a new turn of the event loop.
    pub fn next_step(&self) -> Step {
        match self.stack.last() {
            Some(frame) => frame.steps[frame.next(self.spec).expect("a frame on the stack has a step left")],
            None => EVENT_LOOP[0],
        }
    }

    /// Takes the next step off the stack, for the caller to run.
    pub fn begin_step(&mut self) -> Step {
        assert!(self.running.is_none(), "steps do not nest");
        if self.is_idle() {
            self.call(EVENT_LOOP);
        }
        let top = self.stack.len() - 1;
        let frame = &mut self.stack[top];
        let index = frame.next(self.spec).expect("a frame on the stack has a step left");
        frame.done = index + 1;
        self.running = Some(top);
        let step = frame.steps[index];
        if top == 0 && EVENT_LOOP.contains(&step) {
            self.loop_step = Some(step);
        }
        step
    }

    /// The running step keeps the thread busy until `free_at`.
    pub fn end_step(&mut self, free_at: Micros) {
        self.running = None;
        self.free_at = free_at;
        self.stack.retain(|frame| frame.next(self.spec).is_some());
    }

    /// Runs `steps` after the running step, and after any lists that it has called already.
    pub fn call(&mut self, steps: &'static [Step]) {
        let just_above_caller = self.running.map_or(0, |caller| caller + 1);
        self.stack.insert(just_above_caller, Frame { steps, done: 0 });
    }

    /// Takes the running step once more, when the lists that it has called are over.
    pub fn repeat(&mut self) {
        self.running_frame().done -= 1;
    }

    /// Leaves out the rest of the list that the running step is in, as after an error.
    pub fn return_early(&mut self) {
        let frame = self.running_frame();
        frame.done = frame.steps.len();
    }

    fn running_frame(&mut self) -> &mut Frame {
        &mut self.stack[self.running.expect("only a running step steers the stack")]
    }
}

#[cfg(test)]
mod tests {
    use super::{Step::*, *};
    use crate::Profile;

    /// The steps that follow from `first`, if `steer` is what each of them does.
    fn steps_of(profile: Profile, first: &'static [Step], mut steer: impl FnMut(&mut MainThread, Step)) -> Vec<Step> {
        let mut main = MainThread::new(profile.spec(), 0);
        let mut taken = Vec::new();
        main.call(first);
        while !main.is_idle() {
            let foretold = main.next_step();
            let step = main.begin_step();
            assert_eq!(step, foretold);
            steer(&mut main, step);
            main.end_step(0);
            taken.push(step);
        }
        taken
    }

    #[test]
    fn called_lists_run_in_order_before_the_caller_repeats_or_goes_on() {
        let mut repeats = 1;
        let taken = steps_of(Profile::V6_2, &[ProcessCommand, ServerCron], |main, step| {
            if step == ProcessCommand && repeats > 0 {
                repeats -= 1;
                main.repeat();
                main.call(&[HandlePageFaults]);
                main.call(&[FinishCommand]);
            }
        });
        assert_eq!(taken, [ProcessCommand, HandlePageFaults, FinishCommand, ProcessCommand, ServerCron]);
    }

    #[test]
    fn returning_early_leaves_only_the_running_list() {
        let taken = steps_of(Profile::V6_2, &[ProcessCommand, ServerCron], |main, step| match step {
            ProcessCommand => main.call(&[CreateTempFile, RdbSaveRio]),
            CreateTempFile => main.return_early(),
            _ => {}
        });
        assert_eq!(taken, [ProcessCommand, CreateTempFile, ServerCron]);
    }

    #[test]
    fn only_a_release_with_a_pipe_serves_it() {
        let has_pipe_step = |profile| steps_of(profile, EVENT_LOOP, |_, _| {}).contains(&AofChildWriteDiffData);
        assert_eq!([Profile::Textbook, Profile::V6_2, Profile::V7_0].map(has_pipe_step), [false, true, false]);
    }
}
