//! Empties the machines' outboxes after each action and each step.
//!
//! A server only leaves its replies, events and messages in its host. From there, replies go to the console, events to
//! the world's records, and the master's messages onto the link to the replica.

use super::{Moment, World};
use crate::{
    lab::{
        console::Connection,
        report::Ending,
        trail::{Owner, Scene},
        workload::BACKGROUND,
    },
    server::{
        event::{Event, EventKind, Lane},
        replication::MASTER,
    },
};

/// A step that moves many keys counts as this many small ones when checkpoints are spaced.
const BULK_STEP_WORK: u64 = 200;

/// What has just changed the world.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trigger {
    Action,
    Step,
}

impl World {
    /// Takes what the machines have to report, and passes their messages on.
    pub(super) fn collect(&mut self, trigger: Trigger) {
        let running_tag = self.note_running_request();
        let first_reply = self.output.len();
        self.collect_master_output();
        let replies = first_reply..self.output.len();

        let mut events = self.collect_master_events();
        events.append(&mut self.collect_from_replica());
        if let Some(trails) = &mut self.trails {
            // An action is the console's last exchange, and a tag is one more than its exchange's index.
            let tag = if trigger == Trigger::Action { Some(self.console.exchanges.total()) } else { running_tag };
            trails.follow(&Scene {
                position: self.position,
                server: &self.master,
                console: &self.console,
                acting: tag.and_then(|tag| tag.checked_sub(1)).map(Owner::Line),
                events: &events,
                replies: &self.output[replies],
            });
        }
        self.activity.note(&self.master, &events, self.report.as_deref());
        for event in events {
            if is_bulk_step(&event) {
                self.work += BULK_STEP_WORK;
            }
            self.console.note_event(&event);
            self.rewrites.note(&event, &self.master);
            self.moments.push(Moment { position: self.position, event });
        }
    }

    /// Tells the console which writes its running request has made. Returns that request's tag, if there is one.
    fn note_running_request(&mut self) -> Option<u64> {
        let request = self.master.clients().running().filter(|request| request.client() != BACKGROUND)?;
        let writes = request.first_write()..self.master.host().ledger().next_write();
        if !writes.is_empty() {
            self.console.note_writes(request.tag(), writes);
        }
        Some(request.tag())
    }

    /// Hands the master's replies to their clients.
    fn collect_master_output(&mut self) {
        let outputs = self.master.take_output();
        self.activity.note_replies(&self.master, &outputs);
        for output in outputs {
            if output.client != BACKGROUND {
                self.console.note_reply(Connection::Master(output.client.0 as u8), &output);
                self.output.push(output);
            } else if let Some(waits) = &mut self.waits {
                waits.push(self.master.host().now() - output.sent_at);
            }
        }
    }

    /// Returns the master's events, after bringing the crash report up to date with them.
    fn collect_master_events(&mut self) -> Vec<Event> {
        let events = self.master.take_events();
        for event in &events {
            if let Some(ending) = Ending::of(&event.data) {
                self.console.note_master_ended();
                self.write_report(ending);
            }
        }
        if self.last_process.is_some() && events.iter().any(is_start_or_ready) {
            self.note_start();
        }
        events
    }

    /// Feeds the link, hands the replica's replies to the console, and returns the replica's events.
    fn collect_from_replica(&mut self) -> Vec<Event> {
        let Some(replica) = &mut self.replica else { return Vec::new() };
        replica.listen(&mut self.master);
        // Only the master gets a report, so what a dead replica leaves behind is dropped.
        replica.server.take_remains();
        for output in replica.server.take_output() {
            if output.client != MASTER {
                self.console.note_reply(Connection::Replica, &output);
                self.output.push(output);
            }
        }
        let mut events = replica.server.take_events();
        for event in &mut events {
            event.lane = Lane::Replica;
        }
        events
    }
}

fn is_start_or_ready(event: &Event) -> bool {
    matches!(event.kind(), EventKind::Start | EventKind::Ready)
}

fn is_bulk_step(event: &Event) -> bool {
    matches!(event.kind(), EventKind::SaveKeys | EventKind::LoadKeys | EventKind::Replay | EventKind::Busy)
}
