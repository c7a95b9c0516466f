//! Watches a lab from the first write of the workload to the crash.

use std::ops::Range;

use crate::{
    os::{MILLISECOND, Micros},
    server::{
        Server,
        event::{EventKind, Lane},
        recovery::{Crash, DiskAfter},
    },
};

const MAX_POINTS: Micros = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Plot {
    /// Acknowledged writes that the crash would lose, if it came now.
    AtRisk,
    Latency,
    Written,
    Files,
    Copied,
    /// `aof_buf` and the rewrite buffer; for incremental snapshots, the set of changed keys.
    Buffers,
    /// The one that is not over time.
    Recovery,
}

const SERIES: usize = Plot::Recovery as usize;

/// The highest value of each measure in each interval, so that no spike falls between two points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timeline {
    /// From the start of the workload to the crash.
    pub duration: Micros,
    pub interval: Micros,
    series: [Vec<u64>; SERIES],
    /// From each fork until its child ended.
    pub children: Vec<Range<Micros>>,
}

impl Timeline {
    pub fn last_point(&self) -> usize {
        ((self.duration - 1) / self.interval) as usize
    }

    /// The end of the point's interval.
    pub fn time_of(&self, point: usize) -> Micros {
        ((point as Micros + 1) * self.interval).min(self.duration)
    }

    /// There is no latency where no reply was sent.
    pub fn at(&self, plot: Plot, point: usize) -> Option<u64> {
        self.points(plot).get(point).copied().filter(|&value| value > 0 || plot != Plot::Latency)
    }

    pub fn points(&self, plot: Plot) -> &[u64] {
        self.series.get(plot as usize).map_or(&[], Vec::as_slice)
    }

    pub fn peak(&self, plot: Plot) -> Option<u64> {
        self.points(plot).iter().copied().max()
    }

    pub(super) fn forget(&mut self, plot: Plot) {
        self.series[plot as usize].clear();
    }
}

/// The first of 1, 2, 5, 10, 20… that is not less than `least`.
pub fn round_step(least: u64) -> u64 {
    let power = 10u64.pow(least.max(1).ilog10());
    [1, 2, 5].map(|digit| digit * power).into_iter().find(|&step| step >= least).unwrap_or(10 * power)
}

pub struct Recorder {
    timeline: Timeline,
    crash: Crash,
    began_at: Micros,
    written_before: u64,
    levels: [u64; SERIES],
    /// How many writes would survive, and how many were answered. Both count from the first.
    safe: u64,
    acknowledged: u64,
}

impl Recorder {
    pub fn new(server: &Server, duration: Micros, crash: Crash) -> Recorder {
        let interval = round_step(((duration + MAX_POINTS - 1) / MAX_POINTS).max(MILLISECOND) as u64) as Micros;
        let mut recorder = Recorder {
            timeline: Timeline { duration, interval, ..Timeline::default() },
            crash,
            began_at: server.host.now(),
            written_before: server.host.bytes_written(),
            levels: [0; SERIES],
            safe: 0,
            acknowledged: 0,
        };
        recorder.levels[Plot::Files as usize] = file_bytes(server);
        recorder
    }

    pub fn elapsed(&self, server: &Server) -> Micros {
        (server.host.now() - self.began_at).min(self.timeline.duration)
    }

    pub fn safe_writes(&self) -> u64 {
        self.safe
    }

    /// The measure has this value from now on.
    pub fn set(&mut self, server: &Server, plot: Plot, value: u64) {
        let point = ((self.elapsed(server) / self.timeline.interval) as usize).min(self.timeline.last_point());
        let (series, level) = (&mut self.timeline.series[plot as usize], &mut self.levels[plot as usize]);
        series.resize(point + 1, *level);
        series[point] = series[point].max(value);
        // A latency belongs to its instant alone.
        *level = if plot == Plot::Latency { 0 } else { value };
    }

    /// Writes at risk, and the children.
    pub fn note(&mut self, server: &Server, kind: EventKind, lane: Lane) {
        use EventKind::{ChildExit, ChildKilled, Fork, JournalCommit, Rename, Reply, Synced, Write, Writeback};
        let (now, children) = (self.elapsed(server), &mut self.timeline.children);
        let writes = server.host.ledger.last_write();
        match kind {
            Fork => return children.push(now..self.timeline.duration),
            ChildExit | ChildKilled => return children.last_mut().into_iter().for_each(|child| child.end = now),
            Reply => self.acknowledged = writes,
            Write if self.crash != Crash::Kill || lane != Lane::Main => return,
            Write | Synced | Writeback | JournalCommit | Rename => {
                self.safe = writes - DiskAfter::new(&server.host, self.crash).lost_writes().count();
            }
            _ => return,
        }
        self.set(server, Plot::AtRisk, self.acknowledged.saturating_sub(self.safe));
    }

    /// Memory and files, as the server has them.
    pub fn read_gauges(&mut self, server: &Server) {
        let aof = server.aof();
        let buffered = aof.buf().len() + aof.rewrite_buffer().in_parent().len();
        self.set(server, Plot::Buffers, buffered as u64);
        self.set(server, Plot::Copied, server.store().heap.memory.copied_bytes());
        self.set(server, Plot::Written, self.written(server));
        self.set(server, Plot::Files, file_bytes(server));
    }

    pub fn finish(mut self) -> Timeline {
        let points = self.timeline.last_point() + 1;
        self.timeline.series.iter_mut().zip(self.levels).for_each(|(series, level)| series.resize(points, level));
        self.timeline
    }

    /// What the server has written since the workload began.
    pub fn written(&self, server: &Server) -> u64 {
        server.host.bytes_written() - self.written_before
    }
}

fn file_bytes(server: &Server) -> u64 {
    let disk = &server.host.disk;
    disk.names().map(|(_, inode)| disk.size(inode) as u64).sum()
}
