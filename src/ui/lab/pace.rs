//! When the lab stands still so that a step can be read, and when it hurries because the user has gone on.

use durascope::internal::{Micros, Script, trail::Pace};

/// From this speed up the lab rests on nothing.
const BLUR_SPEED: f64 = 10.0;
/// The most real time that one turn counts, so that a tab that was in the background does not make up for lost time.
pub const MAX_TURN_MS: f64 = 100.0;
/// The simulated time that passes before a command that was typed during a rest. The clock stood still, but no person
/// types within the microseconds, or the one fsync, that it stood still for.
pub const TYPING_TIME: Micros = 20_000;

/// Whether [`TYPING_TIME`] has to pass before the next command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Typing {
    Paid,
    Owed,
    PassingUntil(Micros),
}

/// How long the lab rests on a step, in real time at normal speed.
fn rest_ms(pace: Pace) -> f64 {
    match pace {
        Pace::NoRest => 0.0,
        Pace::SavedBatch => 15.0,
        Pace::LoadedBatch => 60.0,
        // A chip needs this long for its flight.
        Pace::Brief => 400.0,
        Pace::Decisive => 2000.0,
    }
}

/// The rest that the lab is in, and the lines that it is not to rest on.
#[derive(Default)]
pub struct Rest {
    /// How much longer the lab stands still, in real time at normal speed.
    left_ms: f64,
    /// While earlier lines are being finished at once: how many lines have been typed after them.
    lines_typed_since: Option<usize>,
}

impl Rest {
    /// Whether the lab is standing still.
    pub fn is_resting(&self) -> bool {
        self.left_ms > 0.0
    }

    /// Stands still for a step that has just been taken.
    pub fn begin(&mut self, pace: Pace, speed: f64) {
        if speed < BLUR_SPEED {
            self.left_ms += rest_ms(pace);
        }
    }

    /// Stands still for a caption.
    pub fn begin_reading(&mut self, reading_ms: f64) {
        self.left_ms += reading_ms;
    }

    /// Lets real time pass. The more lines are waiting, the sooner a rest is over. In a hurry it may go below zero, which
    /// pays for the next few rests within this turn.
    pub fn begin_turn(&mut self, elapsed_ms: f64, speed: f64, backlog: usize) {
        let hurry = speed * (1.0 + backlog as f64).powi(2);
        let max_credit_ms = MAX_TURN_MS * (hurry - 1.0).max(0.0);
        self.left_ms = (self.left_ms - elapsed_ms * hurry).max(-max_credit_ms);
    }

    /// Drops any time that the turn has not used.
    pub fn end_turn(&mut self) {
        self.left_ms = self.left_ms.max(0.0);
    }

    /// Ends the rest, and takes none until only the last `new_lines` lines of the script are left.
    pub fn finish_all_but(&mut self, new_lines: usize) {
        self.left_ms = 0.0;
        self.lines_typed_since = Some(new_lines);
    }

    /// Whether the script is still at lines that the user has left behind.
    pub fn is_finishing(&mut self, script: &Script) -> bool {
        self.lines_typed_since = self.lines_typed_since.filter(|&lines| script.backlog() >= lines && !script.is_done());
        self.lines_typed_since.is_some()
    }
}
