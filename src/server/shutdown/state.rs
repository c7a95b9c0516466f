//! What the server remembers of a shutdown: `shutdown_asap`, `shutdown_flags` and `shutdown_mstime`.

use super::ShutdownFlags;
use crate::os::Micros;

/// Who has to be told if a shutdown fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Cause {
    /// The client whose SHUTDOWN is running.
    #[default]
    Command,
    /// Only the log.
    Signal,
    /// The clients that were blocked while it waited for the replica.
    EndOfWait,
}

/// The state of shutting down. The default is that nobody has asked for it.
#[derive(Clone, Debug, Default)]
pub struct Shutdown {
    is_signalled: bool,
    flags: ShutdownFlags,
    cause: Cause,
    waits_until: Option<Micros>,
}

impl Shutdown {
    /// Whether SIGTERM has arrived.
    pub fn is_signalled(&self) -> bool {
        self.is_signalled
    }

    /// Whether it waits for the replica. Writes are paused meanwhile.
    pub fn is_waiting(&self) -> bool {
        self.waits_until.is_some()
    }

    /// When it gives up on the replica, if it waits for one.
    pub fn waits_until(&self) -> Option<Micros> {
        self.waits_until
    }

    pub(super) fn flags(&self) -> ShutdownFlags {
        self.flags
    }

    pub(super) fn cause(&self) -> Cause {
        self.cause
    }

    pub(super) fn note_signal(&mut self) {
        self.is_signalled = true;
    }

    pub(super) fn begin(&mut self, flags: ShutdownFlags, cause: Cause) {
        self.flags = flags;
        self.cause = cause;
    }

    pub(super) fn begin_waiting(&mut self, until: Micros) {
        self.waits_until = Some(until);
    }

    pub(super) fn end_waiting(&mut self) {
        self.waits_until = None;
        self.cause = Cause::EndOfWait;
    }

    pub(super) fn cancel(&mut self) {
        *self = Shutdown::default();
    }
}
