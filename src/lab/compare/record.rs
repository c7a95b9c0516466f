//! Watches a lab from the first write of the workload to the crash, and keeps what the plots show.

use std::ops::Range;

use crate::{
    os::{MILLISECOND, Micros, memory::PAGE_SIZE},
    server::{
        Server,
        event::{Event, EventData, EventKind, Lane},
        recovery::{Crash, DiskAfter},
    },
};

/// A timeline has at most this many points, each of which covers at least this long.
const MAX_POINTS: u64 = 400;
const MIN_INTERVAL: Micros = MILLISECOND;

/// Something that is measured in every run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Plot {
    /// Acknowledged writes that the crash would lose, if it came now.
    AtRisk,
    /// The microseconds from a write's arrival to its reply.
    Latency,
    /// The bytes written to files since the workload began.
    Written,
    /// The size of all the files on the disk.
    Files,
    /// The bytes of memory copied on write since the fork.
    Copied,
    /// All the memory that is needed besides one copy of the data: copied pages, pages that are new since the fork, and
    /// the buffers of both processes.
    Extra,
    /// The parent's `aof_buf` and rewrite buffer; for incremental snapshots, the set of changed keys.
    Buffers,
    /// How long the restart took. It is the one plot that is not over time, and so must come last.
    Recovery,
}

/// How many plots are over time.
const SERIES: usize = Plot::Recovery as usize;

/// The highest value of each measure in each interval, so that no spike falls between two points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timeline {
    /// From the start of the workload to the crash.
    pub duration: Micros,
    /// The time that one point covers.
    pub interval: Micros,
    /// The points, by [`Plot`].
    series: [Vec<u64>; SERIES],
    /// From each fork until its child ended.
    pub children: Vec<Range<Micros>>,
    /// How many commands were answered with an error before they could run.
    pub refused: u64,
}

impl Timeline {
    /// The index of the point that ends with the crash.
    pub fn last_point(&self) -> usize {
        ((self.duration - 1) / self.interval) as usize
    }

    /// The end of the point's interval.
    pub fn time_of(&self, point: usize) -> Micros {
        let end = (point as Micros + 1) * self.interval;
        end.min(self.duration)
    }

    /// The value at a point, if one was measured. There is no latency where no reply was sent.
    pub fn at(&self, plot: Plot, point: usize) -> Option<u64> {
        let value = *self.points(plot).get(point)?;
        if plot == Plot::Latency && value == 0 {
            return None;
        }
        Some(value)
    }

    /// All the values of a plot. There are none if it is not over time, or was not measured.
    pub fn points(&self, plot: Plot) -> &[u64] {
        self.series.get(plot as usize).map_or(&[], Vec::as_slice)
    }

    /// The highest value of a plot, if it has any.
    pub fn peak(&self, plot: Plot) -> Option<u64> {
        self.points(plot).iter().copied().max()
    }

    /// Makes a plot count as not measured.
    pub(super) fn forget(&mut self, plot: Plot) {
        self.series[plot as usize].clear();
    }
}

/// The first of 1, 2, 5, 10, 20… that is not less than `least`.
pub fn round_step(least: u64) -> u64 {
    let power_of_ten = 10u64.pow(least.max(1).ilog10());
    for digit in [1, 2, 5] {
        let step = digit * power_of_ten;
        if step >= least {
            return step;
        }
    }
    10 * power_of_ten
}

/// What has left the rewrite buffer, and is in the pipe or in the child. The child holds it until it exits.
fn piped_bytes(server: &Server) -> usize {
    if server.running_child().is_none() {
        return 0;
    }
    let buffer = server.aof().rewrite_buffer();
    buffer.in_pipe().len() + buffer.in_child().len()
}

/// Fills a [`Timeline`] as the workload runs.
pub(super) struct Recorder {
    timeline: Timeline,
    /// The kind of crash that writes are at risk from.
    crash: Crash,
    /// The time, and the bytes that the server had written, when the workload began.
    began_at: Micros,
    written_before: u64,
    /// The value that each measure has now, by [`Plot`]. It fills the intervals in which nothing happens.
    levels: [u64; SERIES],
    /// How many writes would survive, and how many were answered. Both count from the first.
    safe_writes: u64,
    acknowledged_writes: u64,
}

impl Recorder {
    /// Starts now, for a workload that will end in `crash` after `duration`.
    pub(super) fn new(server: &Server, duration: Micros, crash: Crash) -> Recorder {
        let shortest_interval = (duration as u64).div_ceil(MAX_POINTS).max(MIN_INTERVAL as u64);
        let interval = round_step(shortest_interval) as Micros;
        let mut levels = [0; SERIES];
        levels[Plot::Files as usize] = server.host().disk().used_bytes();
        Recorder {
            timeline: Timeline { duration, interval, ..Timeline::default() },
            crash,
            began_at: server.host().now(),
            written_before: server.host().bytes_written(),
            levels,
            safe_writes: 0,
            acknowledged_writes: 0,
        }
    }

    /// The time since the workload began. It stops at the crash.
    pub(super) fn elapsed(&self, server: &Server) -> Micros {
        (server.host().now() - self.began_at).min(self.timeline.duration)
    }

    /// The bytes that the server has written since the workload began.
    pub(super) fn written(&self, server: &Server) -> u64 {
        server.host().bytes_written() - self.written_before
    }

    /// How many writes would survive the crash, counting from the first.
    pub(super) fn safe_writes(&self) -> u64 {
        self.safe_writes
    }

    /// Records that a measure has this value from now on.
    pub(super) fn set(&mut self, server: &Server, plot: Plot, value: u64) {
        let whole_intervals = (self.elapsed(server) / self.timeline.interval) as usize;
        let point = whole_intervals.min(self.timeline.last_point());
        let series = &mut self.timeline.series[plot as usize];
        let level = &mut self.levels[plot as usize];
        series.resize(point + 1, *level);
        series[point] = series[point].max(value);
        // A latency belongs to its instant alone.
        *level = if plot == Plot::Latency { 0 } else { value };
    }

    /// Records what an event means for the children, and for the writes at risk.
    pub(super) fn note(&mut self, server: &Server, event: &Event) {
        let now = self.elapsed(server);
        match event.kind() {
            // Until it is seen to end, a child lasts to the crash.
            EventKind::Fork => self.timeline.children.push(now..self.timeline.duration),
            EventKind::ChildExit | EventKind::ChildKilled => {
                if let Some(child) = self.timeline.children.last_mut() {
                    child.end = now;
                }
            }
            EventKind::Reply => {
                self.acknowledged_writes = server.host().ledger().last_write();
                self.record_writes_at_risk(server);
            }
            EventKind::Reject => self.timeline.refused += 1,
            // A save sends thousands of ranges of its temporary file on, and none of them makes a write safe.
            EventKind::Writeback if matches!(event.data, EventData::Writeback { requested: true, .. }) => {}
            // The page cache outlives a killed process but not a power cut, and a child writes only temporary files.
            EventKind::Write if self.crash == Crash::Kill && event.lane == Lane::Main => self.count_safe_writes(server),
            EventKind::Synced | EventKind::Writeback | EventKind::JournalCommit | EventKind::Rename => {
                self.count_safe_writes(server);
            }
            _ => {}
        }
    }

    /// Asks what the crash would leave, after an event that may have made more writes safe.
    fn count_safe_writes(&mut self, server: &Server) {
        let lost_writes = DiskAfter::new(server.host(), self.crash).lost_writes().count();
        self.safe_writes = server.host().ledger().last_write() - lost_writes;
        self.record_writes_at_risk(server);
    }

    fn record_writes_at_risk(&mut self, server: &Server) {
        // A write can be safe before it is answered.
        let at_risk = self.acknowledged_writes.saturating_sub(self.safe_writes);
        self.set(server, Plot::AtRisk, at_risk);
    }

    /// Records memory and files, as the server has them.
    pub(super) fn read_gauges(&mut self, server: &Server) {
        let aof = server.aof();
        let buffered = aof.buf().len() + aof.rewrite_buffer().in_parent().len();
        self.set(server, Plot::Buffers, buffered as u64);
        let memory = &server.store().heap.memory;
        self.set(server, Plot::Copied, memory.copied_bytes());
        let added = memory.added() * PAGE_SIZE;
        self.set(server, Plot::Extra, memory.copied_bytes() + (added + buffered + piped_bytes(server)) as u64);
        self.set(server, Plot::Written, self.written(server));
        self.set(server, Plot::Files, server.host().disk().used_bytes());
    }

    /// The timeline, with each measure kept at its last value until the crash.
    pub(super) fn finish(mut self) -> Timeline {
        let points = self.timeline.last_point() + 1;
        for (series, level) in self.timeline.series.iter_mut().zip(self.levels) {
            series.resize(points, level);
        }
        self.timeline
    }
}
