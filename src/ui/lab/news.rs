//! What the player has to tell the session. It piles up over many steps, so that the page is redrawn once for them all.

use durascope::{
    Error, Event, EventData,
    internal::{ClockJump, Micros},
};

/// What has happened since the page last looked.
#[derive(Default)]
pub struct News {
    /// Something other than the clock has changed.
    pub moved: bool,
    /// The clock is due to be redrawn.
    pub ticked: bool,
    /// The user's latest write.
    pub write: Option<UserWrite>,
    /// The `.wait` lines that have ended.
    pub waits: Vec<EndedWait>,
    /// Why lines could not run.
    pub errors: Vec<Error>,
    /// A step has moved the clock far.
    pub clock_jump: Option<ClockJump>,
    /// The lab has no memory for another step.
    pub is_full: bool,
    /// A scenario that was being watched has come to the step at which it was shared.
    pub should_pause: bool,
}

/// A write that the user made, rather than the workload.
#[derive(Clone, Copy)]
pub struct UserWrite {
    pub number: u64,
    /// Whether it made the kernel copy a page.
    pub copied_page: bool,
}

impl UserWrite {
    /// The write that an event tells of. Writes are numbered from 1, and an event of none has 0.
    pub fn of(event: &Event) -> Option<UserWrite> {
        match *event.data() {
            EventData::Execute { write, .. } if write > 0 => Some(UserWrite { number: write, copied_page: false }),
            EventData::PageFault { write, .. } if write > 0 => Some(UserWrite { number: write, copied_page: true }),
            _ => None,
        }
    }
}

/// A `.wait` line that has come to its end.
pub struct EndedWait {
    /// How many of the console's exchanges came before it.
    pub after: u64,
    pub length: Micros,
}
