//! How many writes were at risk, over time: their clients had been told that they succeeded, and a power cut would have
//! lost them.

use super::thinned::{Merge, Thinned};
use crate::{
    os::Micros,
    server::{
        Server, Status,
        event::{Event, EventData, Lane},
        ledger::{NO_WRITE, Writes},
        recovery::{Crash, DiskAfter},
    },
};

/// A change in the number of writes at risk, or several that came close together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RiskStep {
    /// When the first change came.
    pub start: Micros,
    /// When the last did.
    pub end: Micros,
    /// The highest number between the two.
    pub peak: u64,
    /// The lowest number since that.
    pub low: u64,
    /// The number from `end` until the next step.
    pub count: u64,
}

impl Merge for RiskStep {
    fn start(&self) -> Micros {
        self.start
    }

    fn merge(&mut self, later: &RiskStep) {
        let low = if later.peak >= self.peak { later.low } else { self.low.min(later.low) };
        *self = RiskStep { start: self.start, peak: self.peak.max(later.peak), low, ..*later };
    }
}

/// The number of writes at risk at every time so far.
#[derive(Clone, Debug, Default)]
pub struct Risk {
    steps: Thinned<RiskStep>,
    /// The writes that a restart would bring back after a power cut. `None` if the files have to be looked at again.
    safe: Option<Writes>,
    /// When the number last rose from 0, or fell and left some writes behind.
    rose_at: Option<Micros>,
}

impl Risk {
    /// Oldest first. Before the first, no write was at risk.
    pub fn steps(&self) -> &[RiskStep] {
        &self.steps.entries
    }

    /// How many writes are at risk at present.
    pub fn count(&self) -> u64 {
        self.steps().last().map_or(0, |step| step.count)
    }

    /// Since when the latest writes to be at risk have been piling up.
    pub fn rose_at(&self) -> Option<Micros> {
        self.rose_at
    }

    /// The files or redis.conf may have been changed from outside, which no event reports.
    pub(super) fn forget_files(&mut self) {
        self.safe = None;
    }

    /// Counts again, if the events of a step at `time` can have changed the number.
    pub(super) fn follow(&mut self, server: &Server, events: &[Event], time: Micros) {
        if events.iter().any(may_change_what_is_safe) {
            self.forget_files();
        }
        let has_replied = events.iter().any(|event| matches!(event.data, EventData::Reply { .. }));
        if self.safe.is_some() && !has_replied {
            return;
        }
        let count = self.count_in(server);
        if count == self.count() {
            return;
        }
        let is_new_stretch = self.count() == 0 || (0 < count && count < self.count());
        if is_new_stretch {
            self.rose_at = Some(time);
        }
        self.steps.push(RiskStep { start: time, end: time, peak: count, low: count, count });
    }

    fn count_in(&mut self, server: &Server) -> u64 {
        let host = server.host();
        let safe = self.safe.get_or_insert_with(|| {
            let disk = DiskAfter::new(host, Crash::PowerCut);
            disk.writes_in(&disk.files_to_load(host.read_conf()))
        });
        let at_risk = host.ledger().live().without(safe).without(&host.ledger().unanswered());
        if server.status() == Status::Ready {
            return at_risk.count();
        }
        // What went with the last process is past being at risk.
        at_risk.without(&DiskAfter::new(host, Crash::Kill).lost_writes()).count()
    }
}

/// Looking at the files costs more than a command does, so the events of a write's way to the page cache are spared it.
fn may_change_what_is_safe(event: &Event) -> bool {
    use EventData::*;
    match event.data {
        _ if event.lane == Lane::Replica => false,
        // It may be a CONFIG REWRITE, after which a restart reads other files.
        Execute { write, .. } => write == NO_WRITE,
        PageFault { .. } | Grow { .. } | Feed { .. } | Write { .. } | Fsync { .. } | Reply { .. } => false,
        PipeWrite { .. } | PipeRead { .. } => false,
        _ => true,
    }
}
