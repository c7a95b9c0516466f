//! The timeline's record: what each lane was doing, and when, as bars; and how many writes were at risk.
//!
//! It takes bounded room however long the lab runs. Old bars of a frequent kind are merged, and of the other kinds only
//! the newest few hundred are kept. A lab that keeps no history has no timeline, and remembers one bar of each kind.

mod bar;
mod firing;
mod risk;
mod thinned;

use strum::EnumCount;

pub(crate) use self::thinned::{Merge, merge_by_grain};
pub use self::{
    bar::{Bar, Kind},
    firing::Fired,
    risk::{Risk, RiskStep},
};
use self::{firing::Firing, thinned::Thinned};
use crate::{
    Lab,
    lab::report::CrashReport,
    os::{MILLISECOND, Micros},
    server::{
        Server,
        client::{ClientId, Output},
        event::{Event, EventData, Job, Lane},
    },
};

/// Of a kind that is not frequent, only this many of the newest bars are kept.
const MAX_RARE_BARS: usize = 400;
/// The steps of one piece of work, such as a SAVE, begin within this of each other's end.
pub const MAX_GAP: Micros = MILLISECOND;
/// The connection that the console begins on.
const FIRST_CLIENT: ClientId = ClientId(1);

/// What has happened in a lab, by kind and over time.
#[derive(Clone, Debug, Default)]
pub struct Activity {
    keeps_past: bool,
    /// By [`Kind`].
    bars: [Thinned<Bar>; Kind::COUNT],
    risk: Risk,
    firing: Firing,
}

impl Activity {
    /// The record of a lab in which nothing has happened.
    pub(crate) fn new(keeps_past: bool) -> Activity {
        Activity { keeps_past, ..Activity::default() }
    }

    /// The bars of a kind, oldest first.
    pub fn bars(&self, kind: Kind) -> &[Bar] {
        &self.bars[kind as usize].entries
    }

    /// The latest bar of a kind.
    pub fn newest(&self, kind: Kind) -> Option<Bar> {
        self.bars(kind).last().copied()
    }

    /// The writes at risk.
    pub fn risk(&self) -> &Risk {
        &self.risk
    }

    /// The condition of `serverCron` that has fired, until its child is gone.
    pub fn fired(&self) -> Option<Fired> {
        self.firing.fired
    }

    /// Something other than a command has been done to the machine.
    pub(crate) fn note_intervention(&mut self) {
        self.risk.forget_files();
    }

    /// Adds the waits that end with these replies of the master's.
    pub(crate) fn note_replies(&mut self, master: &Server, replies: &[Output]) {
        if !self.keeps_past || replies.is_empty() {
            return;
        }
        // A published message answers no request.
        let answered = replies.iter().filter(|reply| reply.tag.is_some());
        for bar in waits(master, answered.map(|reply| (reply.client, reply.sent_at))) {
            self.add(bar);
        }
    }

    /// Adds the events of one step or action. `report` is on the last time that the master's process ended.
    pub(crate) fn note(&mut self, master: &Server, events: &[Event], report: Option<&CrashReport>) {
        for event in events {
            if event.lane != Lane::Replica {
                self.firing.note(&event.data);
                self.note_process(event, report);
            }
            if let Some(kind) = kind_of(event) {
                let count = if let EventData::PageFault { pages, .. } = event.data { pages as u64 } else { 1 };
                self.add(Bar::lasting(kind, event.time, event.duration, count));
            }
        }
        if self.keeps_past {
            self.risk.follow(master, events, master.host().now() - master.host().epoch());
        }
    }

    /// Opens and closes the bars whose end is not known at their start: a child's life, and the downtime.
    fn note_process(&mut self, event: &Event, report: Option<&CrashReport>) {
        let time = event.time;
        match event.data {
            EventData::Fork { job: Job::Rdb, .. } => self.open(Kind::RdbChild, time + event.duration),
            EventData::Fork { job: Job::Aof, .. } => self.open(Kind::AofChild, time + event.duration),
            EventData::ChildExit { .. } | EventData::ChildKilled { .. } | EventData::Start { .. } => {
                self.close_bars(time, |bar| bar.end.is_none());
            }
            EventData::Exit { status: 0 } => self.stop_server(Kind::ShutDown, time),
            EventData::Exit { .. } => self.stop_server(Kind::Down, time),
            EventData::Kill {} => self.crash(Kind::Kill, time, report),
            EventData::PowerCut {} => self.crash(Kind::PowerCut, time, report),
            _ => {}
        }
    }

    /// Adds something whose end is known, to the newest bar of its kind if it is the next step of the same work.
    fn add(&mut self, bar: Bar) {
        let is_next_step = |newest: &Bar| newest.end.is_some_and(|end| bar.start - end < MAX_GAP);
        match self.bars[bar.kind as usize].entries.last_mut() {
            Some(newest) if !bar.kind.is_frequent() && is_next_step(newest) => newest.merge(&bar),
            _ => self.push(bar),
        }
    }

    fn open(&mut self, kind: Kind, start: Micros) {
        self.push(Bar { kind, start, end: None, count: 1, cost: 0 });
    }

    fn push(&mut self, bar: Bar) {
        let bars = &mut self.bars[bar.kind as usize];
        if self.keeps_past && bar.kind.is_frequent() {
            bars.push(bar);
            return;
        }
        let max_bars = if self.keeps_past { MAX_RARE_BARS } else { 1 };
        if bars.entries.len() == max_bars {
            bars.entries.remove(0);
        }
        bars.entries.push(bar);
    }

    fn crash(&mut self, kind: Kind, time: Micros, report: Option<&CrashReport>) {
        let lost = report.map_or(0, |report| report.loss().acknowledged());
        self.stop_server(Kind::Down, time);
        self.push(Bar::lasting(kind, time, 0, lost));
    }

    /// Ends all that is under way, even what was due to end later, and opens a bar of `kind` for the downtime.
    fn stop_server(&mut self, kind: Kind, time: Micros) {
        self.close_bars(time, |bar| bar.outlasts(time));
        self.open(kind, time);
    }

    /// Only the newest bar of a kind can still be under way.
    fn close_bars(&mut self, time: Micros, is_to_close: impl Fn(&Bar) -> bool) {
        for bar in self.bars.iter_mut().filter_map(|bars| bars.entries.last_mut()) {
            if is_to_close(bar) {
                bar.close(time);
            }
        }
    }
}

/// The kind of bar that an event is by itself, if the timeline shows it.
fn kind_of(event: &Event) -> Option<Kind> {
    use EventData::*;
    Some(match (event.lane, &event.data) {
        (Lane::Replica, FullSync { .. }) => Kind::FullSync,
        (Lane::Replica, LoadKeys { .. }) => Kind::ReplicaLoad,
        (Lane::Replica, Execute { .. }) => Kind::ReplicaCommand,
        (Lane::Replica, _) => return None,
        (_, Execute { .. } | Reject { .. } | Queue { .. }) => Kind::Command,
        (_, PageFault { .. }) if event.copied_huge_pages() => Kind::HugePageCopy,
        (_, PageFault { .. }) => Kind::PageCopy,
        (_, Grow { .. }) => Kind::Grow,
        (_, Busy {}) => Kind::Busy,
        (_, LoadKeys { .. } | Replay { .. }) => Kind::Load,
        (_, HandOff { .. }) => Kind::HandOff,
        (_, Fork { .. }) => Kind::Fork,
        (_, Writeback { requested: false, .. }) => Kind::Writeback,
        (Lane::Main, WriteStall { .. }) => Kind::WriteStall,
        (Lane::Main, SaveKeys { .. } | WriteBallast { .. } | SyncFileRange { .. }) => Kind::Save,
        (Lane::Main, Fsync { .. } | FsyncDirectory { .. }) => Kind::MainFsync,
        (Lane::Child, Fsync { .. } | FsyncDirectory { .. }) => Kind::ChildFsync,
        (_, Fsync { .. } | FsyncDirectory { .. }) => Kind::BackgroundFsync,
        _ => return None,
    })
}

/// The waits until now of requests, each given by its client and its Unix time: a bar for the first client's, and one
/// for all others'.
fn waits(master: &Server, requests: impl Iterator<Item = (ClientId, Micros)>) -> impl Iterator<Item = Bar> {
    let host = master.host();
    let mut own: Option<Bar> = None;
    let mut others: Option<Bar> = None;
    for (client, sent_at) in requests {
        let kind = if client == FIRST_CLIENT { Kind::Wait } else { Kind::OthersWait };
        let wait = Bar::lasting(kind, sent_at - host.epoch(), host.now() - sent_at, 1);
        match if kind == Kind::Wait { &mut own } else { &mut others } {
            Some(bar) => bar.merge(&wait),
            none => *none = Some(wait),
        }
    }
    own.into_iter().chain(others)
}

#[doc(hidden)]
impl Lab {
    /// The waits that have not ended, which the record does not have yet.
    pub fn open_waits(&self) -> impl Iterator<Item = Bar> {
        waits(self.master(), self.master().clients().unanswered()).map(|bar| Bar { end: None, ..bar })
    }
}
