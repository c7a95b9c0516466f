//! Rebuilds a learner's stored machine a step at a time, so that the page can draw meanwhile, or give up.
//!
//! No state of the engine is stored. The engine is deterministic, so running the machine's scenario again leads to it.

use super::{
    attempt::Attempt,
    place::{Machine, Setback, StoredPosition},
    probe::Since,
    step_script,
};
use crate::{Lab, Options, Position, lab::script::Script, os::SECOND};

/// How many steps past its end a rebuilt machine is tried.
const TRIAL_STEPS: usize = 100;

/// A stored machine on its way back.
pub struct Replay {
    machine: Machine,
    lab: Lab,
    /// What is left of the machine's scenario.
    script: Script,
}

impl Replay {
    /// Begins on a new lab. The machine's scenario overrules `options`. Fails if the scenario cannot be read.
    pub fn new(machine: Machine, options: Options) -> Result<Replay, Setback> {
        let script = Script::parse(&machine.scenario).map_err(|_| Setback::NoReplay)?;
        let lab = Lab::new(options.keep_history());
        Ok(Replay { machine, lab, script })
    }

    /// Takes one step, and returns whether there are more.
    pub fn step(&mut self) -> Result<bool, Setback> {
        step_script(&mut self.lab, &mut self.script).map_err(|_| Setback::NoReplay)?;
        // Nobody reads the replies, and they would pile up.
        self.script.replies.clear();
        Ok(!self.script.is_done())
    }

    /// How much of the scenario has run, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.script.progress(&self.lab)
    }

    /// Runs a copy of the machine a little further. If what it was about to do brings the engine down, that happens
    /// here, where the page is ready for it, and not each time that the lesson opens.
    pub fn try_ahead(&self) {
        self.lab.try_ahead(TRIAL_STEPS, SECOND);
    }

    /// The lab and the attempt as they were left. Fails if the scenario did not lead there.
    pub fn finish(self) -> Result<(Lab, Attempt), Setback> {
        let end = self.lab.position();
        if end.actions() != self.machine.position().actions() {
            return Err(Setback::NoReplay);
        }
        // A later release may end a moment earlier, and an attempt gives up the goals that lie in the future.
        let not_after_end = |stored: StoredPosition| Position::from(stored).min(end);
        // Counted again rather than stored, since a later release may report more events for the same scenario.
        let mut at_start = self.lab.clone();
        at_start.seek(not_after_end(self.machine.began));
        let mut since = Since::now(&at_start);
        since.trial = self.machine.trial.map(not_after_end);
        let attempt = Attempt {
            began: not_after_end(self.machine.began),
            since,
            reached: self.machine.reached.into_iter().map(not_after_end).collect(),
            findings: self.machine.findings,
            detour: None,
        };
        Ok((self.lab, attempt))
    }
}
