//! The timeline's record: what each lane was doing, and when, as bars.
//!
//! It merges events as they come, so that a busy second takes no more room than a quiet one. The replica is left out.

use std::collections::VecDeque;

use strum::{EnumCount, IntoEnumIterator};

use crate::{
    os::{MILLISECOND, Micros},
    server::event::{Event, EventData, Job, Lane},
};

/// Only this many of the newest bars of each kind are kept.
const MAX_BARS: usize = 400;
/// Frequent things, such as commands and page copies, join a bar if they begin within this of its start.
const BUCKET: Micros = 50 * MILLISECOND;
/// Other things join a bar if they begin within this of its end.
const MAX_GAP: Micros = MILLISECOND;

/// What a bar stands for, in drawing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, strum::EnumIter, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    /// From a command's arrival to its reply.
    Wait,
    /// The server loads a snapshot or replays an AOF.
    Load,
    /// The main thread is held up by DEBUG SLEEP or DEBUG POPULATE.
    Busy,
    /// The main thread writes a snapshot itself, as in SAVE.
    Save,
    /// The main thread waits for an fsync.
    MainFsync,
    /// The main thread's `write` waits for an fsync or a writeback of the same file.
    WriteStall,
    /// The main thread runs, refuses or queues a command.
    Command,
    /// The kernel copies a page that the parent shared with its child.
    PageCopy,
    /// The kernel copies a huge page that the parent shared with its child.
    HugePageCopy,
    /// The main thread touches many new pages, or moves a large value.
    Grow,
    /// The parent appends what is left in the rewrite buffer to the new AOF.
    HandOff,
    /// The main thread is inside `fork`.
    Fork,
    /// A background thread waits for an fsync.
    BackgroundFsync,
    /// The life of a child that writes a snapshot.
    RdbChild,
    /// The life of a child that rewrites the AOF.
    AofChild,
    /// The child waits for an fsync.
    ChildFsync,
    /// No server runs, after a crash or an exit because of an error.
    Down,
    /// No server runs, after a SHUTDOWN.
    ShutDown,
}

impl Kind {
    fn of_fsync(lane: Lane) -> Kind {
        match lane {
            Lane::Main => Kind::MainFsync,
            Lane::Child => Kind::ChildFsync,
            _ => Kind::BackgroundFsync,
        }
    }

    /// Whether it can happen for every command.
    fn is_frequent(self) -> bool {
        matches!(self, Kind::Wait | Kind::Command | Kind::PageCopy | Kind::HugePageCopy | Kind::MainFsync)
    }
}

/// A stretch of time in which one kind of thing happened, once or many times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    /// When the first of them began.
    pub start: Micros,
    /// When the last of them ended. `None` while it lasts.
    pub end: Option<Micros>,
    /// How many events it stands for; or how many replies, or pages.
    pub count: u64,
    /// Of a wait, the longest. Of the rest, the time that the lane was busy.
    pub cost: Micros,
}

impl Bar {
    /// Whether something of this bar's `kind` that begins at `start` is near enough to be merged into it.
    fn can_take(&self, kind: Kind, start: Micros) -> bool {
        if kind.is_frequent() {
            return start - self.start < BUCKET;
        }
        self.end.is_some_and(|end| start - end < MAX_GAP)
    }

    fn touches(&self, from: Micros, to: Micros) -> bool {
        self.start <= to && self.end.is_none_or(|end| end >= from)
    }
}

/// The recent bars of every kind.
#[derive(Clone, Debug, Default)]
pub struct Activity {
    /// By [`Kind`], oldest first.
    bars: [VecDeque<Bar>; Kind::COUNT],
}

impl Activity {
    /// The bars that touch the time from `from` to `to`, in drawing order.
    pub fn between(&self, from: Micros, to: Micros) -> impl Iterator<Item = (Kind, Bar)> {
        let all = Kind::iter().flat_map(|kind| self.bars[kind as usize].iter().map(move |&bar| (kind, bar)));
        all.filter(move |(_, bar)| bar.touches(from, to))
    }

    /// The latest bar of a kind.
    pub(super) fn newest(&self, kind: Kind) -> Option<Bar> {
        self.bars[kind as usize].back().copied()
    }

    /// Adds an event, if it is of a sort that the timeline shows.
    pub(crate) fn note(&mut self, event: &Event) {
        if event.lane == Lane::Replica {
            return;
        }
        match event.data {
            EventData::Reply { count, wait } => self.add(Kind::Wait, event.time - wait, wait, count as u64),
            EventData::Execute { .. } | EventData::Reject { .. } | EventData::Queue { .. } => {
                self.add_event(Kind::Command, event);
            }
            EventData::PageFault { pages, .. } => {
                let kind = if event.copied_huge_pages() { Kind::HugePageCopy } else { Kind::PageCopy };
                self.add(kind, event.time, event.duration, pages as u64);
            }
            EventData::Grow { .. } => self.add_event(Kind::Grow, event),
            EventData::WriteStall { .. } if event.lane == Lane::Main => self.add_event(Kind::WriteStall, event),
            EventData::Busy {} => self.add_event(Kind::Busy, event),
            EventData::LoadKeys { .. } | EventData::Replay { .. } => self.add_event(Kind::Load, event),
            EventData::HandOff { .. } => self.add_event(Kind::HandOff, event),
            EventData::SaveKeys { .. } | EventData::WriteBallast { .. } | EventData::SyncFileRange { .. }
                if event.lane == Lane::Main =>
            {
                self.add_event(Kind::Save, event);
            }
            EventData::Fsync { .. } | EventData::FsyncDirectory { .. } => {
                self.add_event(Kind::of_fsync(event.lane), event);
            }
            EventData::Fork { job, .. } => {
                self.add_event(Kind::Fork, event);
                let child = if job == Job::Rdb { Kind::RdbChild } else { Kind::AofChild };
                self.open(child, event.time + event.duration);
            }
            EventData::ChildExit { .. } | EventData::ChildKilled { .. } | EventData::Start { .. } => {
                self.close_open_bars(event.time);
            }
            EventData::Exit { status: 0 } => self.stop_server(Kind::ShutDown, event.time),
            EventData::Kill {} | EventData::PowerCut {} | EventData::Exit { .. } => {
                self.stop_server(Kind::Down, event.time);
            }
            _ => {}
        }
    }

    /// Adds an event that counts once, and costs as long as it lasts.
    fn add_event(&mut self, kind: Kind, event: &Event) {
        self.add(kind, event.time, event.duration, 1);
    }

    /// Adds something whose end is known, to the newest bar of its kind if it can.
    fn add(&mut self, kind: Kind, start: Micros, cost: Micros, count: u64) {
        let end = Some(start + cost);
        match self.bars[kind as usize].back_mut() {
            Some(newest) if newest.can_take(kind, start) => {
                newest.end = newest.end.max(end);
                newest.count += count;
                // Clients wait side by side, so their waits do not add up.
                newest.cost = if kind == Kind::Wait { newest.cost.max(cost) } else { newest.cost + cost };
            }
            _ => self.push(kind, Bar { start, end, count, cost }),
        }
    }

    /// Begins a bar whose end is not yet known.
    fn open(&mut self, kind: Kind, start: Micros) {
        self.push(kind, Bar { start, end: None, count: 1, cost: 0 });
    }

    fn push(&mut self, kind: Kind, bar: Bar) {
        let bars = &mut self.bars[kind as usize];
        if bars.len() == MAX_BARS {
            bars.pop_front();
        }
        bars.push_back(bar);
    }

    /// Ends all that is under way, even what was due to end later, and opens a bar of `kind` for the downtime.
    fn stop_server(&mut self, kind: Kind, time: Micros) {
        for bar in self.newest_bars() {
            if bar.end.is_none_or(|end| end > time) {
                close(bar, time);
            }
        }
        self.open(kind, time);
    }

    /// Ends a child's life, or the downtime. Nothing else is left open, and never both at once.
    fn close_open_bars(&mut self, time: Micros) {
        for bar in self.newest_bars() {
            if bar.end.is_none() {
                close(bar, time);
            }
        }
    }

    /// The newest bar of each kind.
    fn newest_bars(&mut self) -> impl Iterator<Item = &mut Bar> {
        self.bars.iter_mut().filter_map(VecDeque::back_mut)
    }
}

/// Ends a bar at `time`. That can be before its start: a child's begins only when `fork` returns.
fn close(bar: &mut Bar, time: Micros) {
    bar.end = Some(time);
    bar.cost = (time - bar.start).max(0);
}
