//! A step goes to the next thing that happens, however far off that is. On an idle machine it can be years,
//! in which keys expire and save points pass, so the user has to be told.

use std::fmt;

use crate::os::{Micros, SECOND};

/// Less than this is no surprise: it is the pace of Redis's own timers.
const MIN_JUMP: Micros = SECOND;
/// Each unit that a jump is shown in, with its seconds, longest first.
const UNITS: [(&str, i64); 4] = [("d", 86_400), ("h", 3600), ("m", 60), ("s", 1)];

/// How far stepping has moved the clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClockJump {
    /// How much simulated time has passed.
    pub length: Micros,
    /// The line of the scenario that stepped.
    pub line: Option<usize>,
}

impl ClockJump {
    /// The jump from one time to another. `None` if the clock has moved too little to mention.
    pub fn between(from: Micros, to: Micros, line: Option<usize>) -> Option<ClockJump> {
        let length = to - from;
        if length >= MIN_JUMP { Some(ClockJump { length, line }) } else { None }
    }
}

/// To the nearest second: `line 3: .step moved the clock by 1d 2h 5s`.
impl fmt::Display for ClockJump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, ".step moved the clock by")?;
        let mut seconds = (self.length + SECOND / 2) / SECOND;
        for (unit, unit_seconds) in UNITS {
            if seconds >= unit_seconds {
                write!(f, " {}{unit}", seconds / unit_seconds)?;
            }
            seconds %= unit_seconds;
        }
        Ok(())
    }
}
