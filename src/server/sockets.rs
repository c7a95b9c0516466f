//! For a caller that has real connections and a real clock, and wants only replies.

use super::{
    Server,
    client::{ClientId, Output},
    event::{EventData, EventKind},
};
use crate::os::Micros;

/// What a run of steps did that matters outside the simulation.
#[derive(Default)]
pub struct Effects {
    /// Whether any file was created, written, cut, renamed or deleted.
    pub changed_files: bool,
    /// The files for which an fsync was asked.
    pub fsynced: Vec<String>,
    /// The status with which the server ended, if it did.
    pub exit_status: Option<u8>,
}

impl Server {
    /// Accepts a connection.
    pub fn connect(&mut self, client: ClientId) {
        self.clients.entry(client).or_default();
    }

    /// Takes every step that is due by `time`, and boils its events down to their effects.
    pub fn run_until(&mut self, time: Micros) -> Effects {
        let mut effects = Effects::default();
        while self.next_step_at().is_some_and(|at| at <= time) {
            self.step();
            for event in self.host.events.drain(..) {
                use EventKind::{Create, Fsync, Rename, Truncate, Unlink, Write};
                match event.kind() {
                    Create | Write | Truncate | Rename | Unlink => effects.changed_files = true,
                    Fsync => effects.fsynced.extend(event.file()),
                    _ => {}
                }
                if let EventData::Exit { status } = event.data {
                    effects.exit_status = Some(status);
                }
            }
        }
        self.host.now = self.host.now.max(time);
        effects
    }

    /// The replies and messages that are ready to leave.
    pub fn take_output(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.host.output)
    }
}
