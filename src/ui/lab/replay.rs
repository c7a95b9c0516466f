//! Builds a lab from a scenario off to the side, so that the one on screen is untouched until the new one is whole.

use crate::{pacer::for_a_slice, pool::lab_options};
use durascope::{
    Error, Lab, Options, Profile,
    internal::{Action, Cause, Script},
};

/// What has happened in a new lab before the visitor sees it. Its child is slow enough to be watched.
const OPENING: &str = "\
.conf appendonly yes
.child duration 8s
.start
.sample
.wait 10ms
SAVE
.wait 1200ms";

/// The actions that [`OPENING`] comes to.
const OPENING_ACTIONS: [&str; 5] = [".conf appendonly yes", ".child duration 8s", ".boot", ".sample", ".send SAVE"];

/// How many of a lab's first actions are those that every new lab has. 0 if it began otherwise.
pub fn opening_length(lab: &Lab) -> usize {
    let Some(history) = lab.history() else { return 0 };
    let mut actions = history.actions().map(|(_, action)| action);
    // A file is not written out just to be compared.
    let is_same =
        |line: &&str| actions.next().is_some_and(|next| !matches!(next, Action::File(..)) && next.to_string() == *line);
    if OPENING_ACTIONS.iter().all(is_same) { OPENING_ACTIONS.len() } else { 0 }
}

/// The options of a lab whose scenario names none.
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
    /// A replay that has run nothing yet. `profile` overrides the one that the script names.
    pub fn new(mut script: Script, profile: Option<Profile>) -> Replay {
        let mut options = script.take_header(fresh_options());
        if let Some(profile) = profile {
            options = options.profile(profile);
        }
        Replay { lab: Lab::new(options), script, first_error: None }
    }

    /// Runs lines for one slice of time. Returns whether any are left.
    pub fn run_slice(&mut self) -> bool {
        for_a_slice(|| {
            let has_worked_on_report = self.lab.settle_large_report();
            if has_worked_on_report {
                return true;
            }
            self.step();
            !self.script.is_done()
        });
        !self.script.is_done()
    }

    fn step(&mut self) {
        if let Err(error) = self.lab.step_script(&mut self.script) {
            // A server that refuses to start, or ends without a reply, is part of the story, and the page shows it.
            let is_part_of_story = matches!(error.cause(), Cause::RefusedToStart { .. } | Cause::NoReply { .. });
            if !is_part_of_story && self.first_error.is_none() {
                self.first_error = Some(error);
            }
        }
        self.script.replies.clear();
    }

    /// How much of the script has run, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.script.progress(&self.lab)
    }
}
