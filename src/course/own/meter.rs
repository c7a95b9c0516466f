//! Runs a stranger's lines a step at a time, and stops them when they have cost too much.
//!
//! The player runs a step's set-up, and the solutions that lead up to it, in one go. So the limits are on all that is
//! done to one machine: within them, the page is never held up for long.

use std::time::Duration;

use super::Flaw;
use crate::{
    Lab, Options,
    course::{MAX_STEPS, step_script},
    lab::{
        budget::Pool,
        error::Cause,
        script::Script,
        text::{self, Entry},
    },
};

/// The most memory that a lesson's machines may hold.
pub const MAX_MEMORY_BYTES: u64 = 256 << 20;
/// The most real time for one machine, since a single step can be a large piece of work.
const MAX_MACHINE_TIME: Duration = Duration::from_secs(3);
/// The most real time for a whole lesson.
const MAX_LESSON_TIME: Duration = Duration::from_secs(30);

/// Why some lines did not run to their end.
pub struct Halt {
    /// Which of them, counted from 1.
    pub line: usize,
    pub flaw: Flaw,
}

/// What has been spent on a machine.
#[derive(Clone, Copy, Default)]
pub struct Spent {
    steps: u64,
    time: Duration,
}

/// Counts the work. `P` is called after every step: it lets the page draw, and gives the real time worked so far.
pub struct Meter<P> {
    pace: P,
    options: Options,
    worked: Duration,
    /// On the present machine. Whoever goes back to a copy of it puts back what had been spent by then.
    pub spent: Spent,
}

impl<P: AsyncFnMut() -> Duration> Meter<P> {
    pub fn new(options: Options, pace: P) -> Meter<P> {
        let options = options.keep_history().within(&Pool::new(MAX_MEMORY_BYTES));
        Meter { pace, options, worked: Duration::ZERO, spent: Spent::default() }
    }

    /// A lab on which nothing has been spent.
    pub fn new_machine(&mut self) -> Lab {
        self.spent = Spent::default();
        Lab::new(self.options.clone())
    }

    /// Runs scenario lines, as [`play`](crate::course::play) does.
    pub async fn play(&mut self, lab: &mut Lab, lines: &str) -> Result<(), Halt> {
        let mut script = Script::default();
        for Entry { number, line, .. } in text::read(lines) {
            let halt = |flaw| Halt { line: number, flaw };
            script.push(Some(number), line.map_err(|cause| halt(Flaw::Refused { cause }))?);
            while !script.is_done() {
                step_script(lab, &mut script).map_err(|error| halt(flaw_of(error.cause)))?;
                // Nobody reads the replies, and they would pile up.
                script.replies.clear();
                self.count().await.map_err(halt)?;
            }
        }
        Ok(())
    }

    /// Whether the time for the whole lesson is used up.
    pub fn is_out_of_time(&self) -> bool {
        self.worked > MAX_LESSON_TIME
    }

    /// Counts one piece of work, and fails if that was one too many.
    async fn count(&mut self) -> Result<(), Flaw> {
        let worked = (self.pace)().await;
        self.spent.time += worked.saturating_sub(self.worked);
        self.spent.steps += 1;
        self.worked = worked;
        if self.spent.steps > MAX_STEPS {
            Err(Flaw::TooMuchWork { most: MAX_STEPS })
        } else if self.spent.time > MAX_MACHINE_TIME {
            Err(Flaw::TooSlow { seconds: MAX_MACHINE_TIME.as_secs() })
        } else if self.is_out_of_time() {
            Err(Flaw::TooSlow { seconds: MAX_LESSON_TIME.as_secs() })
        } else {
            Ok(())
        }
    }
}

/// The lab's own words for its limits are about the limits of a visitor's lab, which are far higher.
fn flaw_of(cause: Cause) -> Flaw {
    match cause {
        Cause::MemoryFull { .. } | Cause::NoMemoryForLine { .. } => {
            Flaw::TooMuchMemory { most_bytes: MAX_MEMORY_BYTES }
        }
        Cause::TooMuchWork { .. } | Cause::TooBusy { .. } => Flaw::TooMuchWork { most: MAX_STEPS },
        cause => Flaw::Refused { cause },
    }
}
