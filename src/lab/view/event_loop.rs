//! Where the main thread is in its event loop, what holds it there, and who waits for it.

use std::time::Duration;

use super::activity::Kind;
use crate::{
    Lab,
    os::{MILLISECOND, Micros},
    server::{Status, step::Step},
};

/// Shorter work than this does not count as holding the loop up.
const MIN_HOLD_UP: Micros = MILLISECOND;

/// A part of the event loop. They follow each other in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Phase {
    /// Between two turns, until a request comes or the timer is due.
    Sleep,
    /// Reading requests and running them.
    Commands,
    /// `serverCron`, if it is due.
    Cron,
    /// `flushAppendOnlyFile`.
    Flush,
    /// Sending the replies.
    Reply,
}

/// Why the main thread cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum HoldUp {
    /// It waits for an fsync of its own.
    Fsync,
    /// Its `write` waits for an fsync or a writeback of the same file.
    Write,
    /// It writes a snapshot itself.
    Save,
    /// It is inside `fork`.
    Fork,
    /// The kernel copies or finds pages for it.
    Pages,
    /// It does anything else that takes long.
    Work,
}

/// The event loop of the server's main thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EventLoopView {
    /// Where it is. `None` unless a server is running and has loaded its data.
    pub phase: Option<Phase>,
    /// Why it is stuck there, if it is.
    pub hold_up: Option<HoldUp>,
    /// How long the step that it is in still takes. A SAVE is many steps.
    pub time_left: Duration,
    /// How many commands have arrived and not yet begun.
    pub commands_to_run: usize,
    /// How many have run, and their replies have not yet been sent.
    pub replies_to_send: usize,
}

impl Phase {
    fn of(step: Option<Step>) -> Phase {
        match step {
            None => Phase::Sleep,
            Some(Step::ServerCron) => Phase::Cron,
            Some(Step::FlushAppendOnlyFile) => Phase::Flush,
            Some(Step::HandleClientsWithPendingWrites) => Phase::Reply,
            Some(_) => Phase::Commands,
        }
    }
}

impl Lab {
    /// The event loop. It is asleep between commands, so [`step`](Lab::step) through one to see it turn.
    pub fn event_loop(&self) -> EventLoopView {
        let server = self.master();
        let is_ready = server.status() == Status::Ready;
        let time_left = if is_ready { (server.main_thread_free_at() - server.host().now()).max(0) } else { 0 };
        EventLoopView {
            phase: is_ready.then(|| Phase::of(server.loop_step())),
            hold_up: self.hold_up(time_left),
            time_left: Duration::from_micros(time_left as u64),
            commands_to_run: server.clients().requests_to_run(),
            replies_to_send: server.clients().replies_to_send(),
        }
    }

    fn hold_up(&self, time_left: Micros) -> Option<HoldUp> {
        let now = self.position().time();
        let is_in = |kind| self.activity().newest(kind).is_some_and(|bar| bar.end.is_none_or(|end| end > now));
        if time_left == 0 {
            None
        } else if is_in(Kind::WriteStall) {
            Some(HoldUp::Write)
        } else if is_in(Kind::MainFsync) {
            Some(HoldUp::Fsync)
        } else if is_in(Kind::Save) {
            Some(HoldUp::Save)
        } else if time_left < MIN_HOLD_UP {
            None
        } else if is_in(Kind::Fork) {
            Some(HoldUp::Fork)
        } else if [Kind::PageCopy, Kind::HugePageCopy, Kind::Grow].into_iter().any(is_in) {
            Some(HoldUp::Pages)
        } else {
            Some(HoldUp::Work)
        }
    }
}
