//! Who waits for what, while the AOF's `write` is stuck or the process has been told to stop.

use super::activity::Kind;
use crate::{
    Lab, Obstacle,
    os::{Micros, disk::Cause},
};

/// The main thread is inside the `write` of `aof_buf`, and serves nobody.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WriteStall {
    /// What the write waits for.
    pub behind: Obstacle,
    /// How much longer it will.
    pub time_left: Micros,
    /// How many commands have arrived meanwhile, and wait for the main thread in their turn.
    pub waiting_commands: usize,
}

#[doc(hidden)]
impl Lab {
    /// `None` unless the write is stuck at this moment.
    pub fn write_stall(&self) -> Option<WriteStall> {
        let server = self.master();
        let time_left = self.activity().newest(Kind::WriteStall)?.end? - self.position().time();
        if time_left <= 0 || server.aof().buf().is_empty() {
            return None;
        }
        let (cause, _) = server.host().disk().obstacle_to_write(server.aof().file()?)?;
        Some(WriteStall {
            behind: if cause == Cause::Fsync { Obstacle::Fsync } else { Obstacle::Writeback },
            time_left,
            waiting_commands: server.clients().unread_requests(),
        })
    }

    /// What is left of the grace of a `.term`. `None` unless the server has had SIGTERM, and still runs.
    pub fn grace_left(&self) -> Option<Micros> {
        let host = self.master().host();
        Some(host.kill_at()? - host.now())
    }
}
