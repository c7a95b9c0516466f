//! A lab for a caller that has real connections and a real clock, and wants only replies: `durascope serve`.
//!
//! It drives the server directly, so it keeps no console, no history and no events.

use std::time::Duration;

use super::Lab;
use crate::{
    os::Micros,
    server::{
        client::{Args, ClientId, Output},
        event::EventData,
    },
};

/// What a run of steps did that matters outside the simulation.
#[derive(Default)]
pub struct LiveEffects {
    /// Whether any file was created, written, cut, renamed or deleted.
    pub changed_files: bool,
    /// The files for which an fsync was asked.
    pub fsynced: Vec<String>,
    /// The status with which the server ended, if it did.
    pub exit_status: Option<u8>,
    /// The replies and messages that are ready to leave.
    pub output: Vec<Output>,
}

/// A running server whose clock is moved from outside.
pub struct LiveLab {
    lab: Lab,
}

impl LiveLab {
    /// Starts the server of a lab that has never run one. It loads its data at the first
    /// [`run_until`](Self::run_until).
    pub fn start(mut lab: Lab) -> LiveLab {
        lab.world.master.start();
        LiveLab { lab }
    }

    /// The lab, for its files and its log.
    pub fn lab(&self) -> &Lab {
        &self.lab
    }

    /// Accepts a connection.
    pub fn connect(&mut self, client: ClientId) {
        self.lab.world.master.connect(client);
    }

    /// Forgets a connection.
    pub fn disconnect(&mut self, client: ClientId) {
        self.lab.world.master.disconnect(client);
    }

    /// A request arrives. Its reply will carry `tag`.
    pub fn send(&mut self, client: ClientId, args: Args, tag: u64) {
        self.lab.world.master.send(client, args, tag);
    }

    /// When the next step is due, since the lab began. `None` if only a request can bring one.
    pub fn next_step_at(&self) -> Option<Duration> {
        self.lab.next_step().map(|step| step.time)
    }

    /// Takes every step that is due when `elapsed` has passed since the lab began.
    pub fn run_until(&mut self, elapsed: Duration) -> LiveEffects {
        let server = &mut self.lab.world.master;
        let time = server.host().epoch() + elapsed.as_micros() as Micros;
        let mut effects = LiveEffects::default();
        while server.next_step_at().is_some_and(|due| due <= time) {
            server.step();
            for event in server.take_events() {
                effects.note(event.data);
            }
        }
        server.advance_to(time);
        effects.output = server.take_output();
        effects
    }
}

impl LiveEffects {
    fn note(&mut self, event: EventData) {
        use EventData::{Create, Exit, Fsync, Rename, Truncate, Unlink, Write};
        match event {
            Create { .. } | Write { .. } | Truncate { .. } | Rename { .. } | Unlink { .. } => self.changed_files = true,
            Fsync { file, .. } => self.fsynced.push(file),
            Exit { status } => self.exit_status = Some(status),
            _ => {}
        }
    }
}
