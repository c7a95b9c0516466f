//! The timeline's record. It merges events as they come, so that a busy second takes no more room than a quiet one.

use std::collections::VecDeque;

use strum::{EnumCount, IntoEnumIterator};

use crate::{
    os::{MILLISECOND, Micros},
    server::event::{Event, EventData, Job, Lane},
};

const BARS_KEPT: usize = 400;
/// Commands and page copies that begin within this of a bar's start join it.
const BUCKET: Micros = 50 * MILLISECOND;

/// In drawing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, strum::EnumIter, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    /// From a command's arrival to its reply.
    Wait,
    Load,
    Busy,
    Save,
    MainFsync,
    Command,
    PageCopy,
    HugePageCopy,
    HandOff,
    Fork,
    BackgroundFsync,
    RdbChild,
    AofChild,
    ChildFsync,
    /// After a crash, or an exit because of an error.
    Down,
    /// After a SHUTDOWN.
    ShutDown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    pub start: Micros,
    /// `None` while it lasts.
    pub end: Option<Micros>,
    pub count: u64,
    /// Of a wait, the longest. Of the rest, the time that the lane was busy.
    pub cost: Micros,
}

#[derive(Clone, Debug, Default)]
pub struct Activity([VecDeque<Bar>; Kind::COUNT]);

impl Activity {
    pub fn note(&mut self, event: &Event) {
        let (start, duration) = (event.time, event.duration);
        match (event.lane, &event.data) {
            (Lane::Replica, _) => {}
            (_, &EventData::Reply { count, wait }) => self.add(Kind::Wait, start - wait, wait, count as u64),
            (_, EventData::Execute { .. } | EventData::Reject { .. } | EventData::Queue { .. }) => {
                self.add(Kind::Command, start, duration, 1)
            }
            (_, &EventData::PageFault { pages, .. }) => {
                let kind = if event.copied_huge_pages() { Kind::HugePageCopy } else { Kind::PageCopy };
                self.add(kind, start, duration, pages as u64);
            }
            (_, EventData::Busy {}) => self.add(Kind::Busy, start, duration, 1),
            (_, EventData::LoadKeys { .. } | EventData::Replay { .. }) => self.add(Kind::Load, start, duration, 1),
            (_, EventData::HandOff { .. }) => self.add(Kind::HandOff, start, duration, 1),
            (Lane::Main, EventData::SaveKeys { .. }) => self.add(Kind::Save, start, duration, 1),
            (lane, EventData::Fsync { .. } | EventData::FsyncDirectory { .. }) => {
                let kind = match lane {
                    Lane::Main => Kind::MainFsync,
                    Lane::Child => Kind::ChildFsync,
                    _ => Kind::BackgroundFsync,
                };
                self.add(kind, start, duration, 1);
            }
            (_, &EventData::Fork { job, .. }) => {
                self.add(Kind::Fork, start, duration, 1);
                self.open(if job == Job::Rdb { Kind::RdbChild } else { Kind::AofChild }, start + duration);
            }
            (_, EventData::ChildExit { .. } | EventData::ChildKilled { .. } | EventData::Start { .. }) => {
                self.close(start)
            }
            (_, EventData::Kill {} | EventData::PowerCut {} | EventData::Exit { .. }) => {
                self.cut_short(start);
                self.close(start);
                let was_asked_to = event.data == EventData::Exit { status: 0 };
                self.open(if was_asked_to { Kind::ShutDown } else { Kind::Down }, start);
            }
            _ => {}
        }
    }

    fn push(&mut self, kind: Kind, bar: Bar) {
        let bars = &mut self.0[kind as usize];
        if bars.len() == BARS_KEPT {
            bars.pop_front();
        }
        bars.push_back(bar);
    }

    fn add(&mut self, kind: Kind, start: Micros, cost: Micros, count: u64) {
        let joins = |last: &&mut Bar| match kind {
            Kind::Wait | Kind::Command | Kind::PageCopy | Kind::HugePageCopy | Kind::MainFsync => {
                start - last.start < BUCKET
            }
            _ => last.end.is_some_and(|end| start - end < MILLISECOND),
        };
        match self.0[kind as usize].back_mut().filter(joins) {
            Some(last) => {
                (last.end, last.count) = (last.end.max(Some(start + cost)), last.count + count);
                last.cost = if kind == Kind::Wait { last.cost.max(cost) } else { last.cost + cost };
            }
            None => self.push(kind, Bar { start, end: Some(start + cost), count, cost }),
        }
    }

    fn open(&mut self, kind: Kind, start: Micros) {
        self.push(kind, Bar { start, end: None, count: 1, cost: 0 });
    }

    fn cut_short(&mut self, time: Micros) {
        for bar in self.0.iter_mut().filter_map(VecDeque::back_mut).filter(|bar| bar.end > Some(time)) {
            bar.end = None;
        }
    }

    fn close(&mut self, time: Micros) {
        for bar in self.0.iter_mut().filter_map(VecDeque::back_mut).filter(|bar| bar.end.is_none()) {
            (bar.end, bar.cost) = (Some(time), (time - bar.start).max(0));
        }
    }

    /// The bars that touch the time from `from` to `to`.
    pub fn between(&self, from: Micros, to: Micros) -> impl Iterator<Item = (Kind, Bar)> {
        let all = Kind::iter().flat_map(|kind| self.0[kind as usize].iter().map(move |&bar| (kind, bar)));
        all.filter(move |(_, bar)| bar.start <= to && bar.end.is_none_or(|end| end >= from))
    }
}
