//! Builds a lab from a scenario off to the side, so that the one on screen is untouched until the new one is whole.

use crate::{pacer::for_a_slice, pool::lab_options};
use durascope::{
    Error, Lab, Options, Profile,
    internal::{Cause, Script},
};

const OPENING: &str = ".conf appendonly yes\n.child duration 8s\n.start\n.sample\n.wait 10ms\nSAVE\n.wait 1200ms";

fn fresh_options() -> Options {
    lab_options().profile(Profile::Textbook).keep_history()
}

/// A new lab, with sample data in memory and on the disk.
pub fn opening(profile: Profile) -> Lab {
    let mut lab = Lab::new(fresh_options().profile(profile));
    lab.run_scenario(OPENING).expect("the opening scenario runs");
    lab
}

/// A lab and the lines that it has yet to run.
pub struct Replay {
    pub lab: Lab,
    script: Script,
    /// Why the first line that could not run did not.
    pub first_error: Option<Error>,
}

impl Replay {
    /// `profile` overrides the one that the script names.
    pub fn new(mut script: Script, profile: Option<Profile>) -> Replay {
        let options = script.take_header(fresh_options());
        let lab = Lab::new(Options { profile: profile.unwrap_or(options.profile), ..options });
        Replay { lab, script, first_error: None }
    }

    /// Runs lines for one slice of time. Returns whether any are left.
    pub fn run_slice(&mut self) -> bool {
        for_a_slice(|| {
            if self.lab.settle_large_report() {
                return true;
            }
            // A refused start is part of the story, and the page shows it.
            if let Err(error) = self.lab.step_script(&mut self.script)
                && !matches!(error.cause, Cause::RefusedToStart { .. } | Cause::NoReply { .. })
            {
                self.first_error.get_or_insert(error);
            }
            self.script.replies.clear();
            !self.script.is_done()
        });
        !self.script.is_done()
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        self.script.progress(&self.lab)
    }
}
