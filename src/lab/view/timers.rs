//! Each thing that `serverCron` waits for: how far along it is, and why it has or has not fired.

use std::time::Duration;

use serde::Serialize;

use crate::{
    Lab,
    os::{MILLISECOND, Micros, SECOND},
    server::{
        Server,
        aof::{self, AofState, rewrite::RewriteCause},
        config::{Fsync, SavePoint},
        event::Job,
    },
};

/// There may be any number of save points. The view has the first few.
const MAX_SAVE_POINTS: usize = 8;
/// Waits are rounded up to this, so that the view does not change with every microsecond.
const WAIT_PRECISION: Micros = 10 * MILLISECOND;

/// Why a timer has or has not fired.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::IntoStaticStr, strum::VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Why {
    /// `save ""`: there are no automatic snapshots.
    NoSavePoints,
    /// A save point lacks changes.
    #[non_exhaustive]
    NeedsChanges {
        /// How many there have been.
        dirty: u64,
        /// How many it asks for.
        changes: u64,
        /// How many seconds it asks for.
        seconds: i64,
    },
    /// A save point has its changes, and lacks time.
    #[non_exhaustive]
    NeedsTime {
        /// How many changes there have been.
        dirty: u64,
        /// How many seconds are left.
        left: i64,
        /// How many seconds it asks for.
        seconds: i64,
    },
    /// The last try failed, and the next has to wait.
    #[non_exhaustive]
    Retries {
        /// How many seconds are left.
        left: i64,
    },
    /// It is due, but there is one child at a time.
    WaitsForChild,
    /// It fires at the next tick.
    Due,
    /// The AOF is off.
    AofOff,
    /// Nothing has been written since the last fsync.
    AllSynced,
    /// `everysec` waits for the next second.
    #[non_exhaustive]
    NextSecond {
        /// In microseconds, until the tick that starts the fsync.
        wait: Micros,
    },
    /// The background thread is in an fsync.
    #[non_exhaustive]
    Syncing {
        /// In microseconds, until it is over.
        wait: Micros,
    },
    /// `always` needs no timer.
    EveryWrite,
    /// `no` never syncs.
    LeftToKernel,
    /// `no-appendfsync-on-rewrite` holds fsyncs back while there is a child.
    Suspended,
    /// `auto-aof-rewrite-percentage` is 0.
    NeverRewrites,
    /// A rewrite waits for the cron, whatever the file's size.
    Scheduled,
    /// The rewrite that this timer started is running.
    Rewriting,
    /// A rewrite is running, but this timer did not start it.
    ManualRewrite,
    /// The AOF has been switched on, and waits for its first rewrite.
    FirstRewrite,
    /// The AOF is too small to be worth a rewrite.
    #[non_exhaustive]
    TooSmall {
        /// Its size in bytes.
        size: u64,
        /// `auto-aof-rewrite-min-size`.
        least: u64,
    },
    /// The AOF has not grown enough.
    #[non_exhaustive]
    NeedsGrowth {
        /// How much it has, in percent.
        growth: i64,
        /// `auto-aof-rewrite-percentage`.
        percentage: i64,
        /// Its size in bytes after the last rewrite.
        base: u64,
    },
}

/// What a timer starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimerKind {
    /// A BGSAVE, at one save point. `None` stands for there being no save points.
    Save(Option<SavePoint>),
    /// An fsync of the AOF.
    Fsync,
    /// An AOF rewrite.
    Rewrite,
}

/// One thing that the cron waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timer {
    /// What it starts.
    pub kind: TimerKind,
    /// How far along it is, from 0 to 100. With two conditions, it is as far as the lesser.
    pub percent: u8,
    /// Why it has or has not fired.
    pub why: Why,
}

fn percent(part: f64, whole: f64) -> u8 {
    if whole <= 0.0 { 100 } else { (100.0 * part / whole).clamp(0.0, 100.0) as u8 }
}

fn save_timer(server: &Server, point: SavePoint) -> Timer {
    let SavePoint { seconds, changes } = point;
    let dirty = server.rdb().dirty();
    let now_s = server.host().now_s();
    let elapsed_s = now_s - server.rdb().lastsave_s();
    let why = match server.rdb().save_point_due_s(point).map(|due_s| due_s - now_s) {
        None => Why::NeedsChanges { dirty, changes, seconds },
        Some(left @ 1..) if elapsed_s > seconds => Why::Retries { left },
        Some(left @ 1..) => Why::NeedsTime { dirty, left, seconds },
        Some(_) if server.child().is_some() => Why::WaitsForChild,
        Some(_) => Why::Due,
    };
    let of_changes = percent(dirty as f64, changes as f64);
    let of_time = percent(elapsed_s as f64, seconds as f64 + 1.0);
    Timer { kind: TimerKind::Save(Some(point)), percent: of_changes.min(of_time), why }
}

fn fsync_timer(server: &Server) -> Timer {
    let aof = server.aof();
    let now = server.host().now();
    let wait_until = |time: Micros| ((time - now).max(0) + WAIT_PRECISION - 1) / WAIT_PRECISION * WAIT_PRECISION;
    let why = match server.config().appendfsync {
        _ if aof.file().is_none() => Why::AofOff,
        _ if aof.is_fsync_in_progress(now) => Why::Syncing { wait: wait_until(aof.fsync_done_at()) },
        Fsync::No => Why::LeftToKernel,
        _ if aof::is_fsync_suspended(server) => Why::Suspended,
        Fsync::Always => Why::EveryWrite,
        Fsync::Everysec if !aof.has_unsynced_writes() => Why::AllSynced,
        Fsync::Everysec => {
            let next_second = (aof.last_fsync_s() + 1) * SECOND;
            Why::NextSecond { wait: wait_until(server.cron().tick_from(next_second.max(now))) }
        }
    };
    let percent = match why {
        Why::Syncing { .. } | Why::EveryWrite => 100,
        Why::NextSecond { wait } => percent((SECOND - wait) as f64, SECOND as f64),
        _ => 0,
    };
    Timer { kind: TimerKind::Fsync, percent, why }
}

fn rewrite_timer(server: &Server) -> Timer {
    let aof = server.aof();
    let size = aof.current_size();
    let growth = aof.growth_percent();
    let percentage = server.config().auto_aof_rewrite_percentage.0;
    let least = server.config().auto_aof_rewrite_min_size.0;
    let is_rewriting = server.child_job() == Some(Job::Aof);
    let backoff_left_s = aof.rewrites().retry_at_s().map_or(0, |retry_at_s| retry_at_s - server.host().now_s());
    let why = match aof.state() {
        _ if is_rewriting && aof.rewrites().cause() == RewriteCause::Growth => Why::Rewriting,
        AofState::WaitRewrite => Why::FirstRewrite,
        _ if is_rewriting => Why::ManualRewrite,
        _ if aof.rewrites().is_scheduled() => Why::Scheduled,
        AofState::Off => Why::AofOff,
        _ if percentage == 0 => Why::NeverRewrites,
        _ if size <= least => Why::TooSmall { size, least },
        _ if growth < percentage => Why::NeedsGrowth { growth, percentage, base: aof.base_size() },
        _ if server.child().is_some() => Why::WaitsForChild,
        _ if backoff_left_s > 0 => Why::Retries { left: backoff_left_s },
        _ => Why::Due,
    };
    let percent = match why {
        Why::AofOff | Why::NeverRewrites | Why::ManualRewrite | Why::FirstRewrite | Why::Scheduled => 0,
        Why::Rewriting => 100,
        _ => percent(size as f64, least as f64).min(percent(growth as f64, percentage as f64)),
    };
    Timer { kind: TimerKind::Rewrite, percent, why }
}

impl Lab {
    /// What `serverCron` waits for: the first eight save points, the AOF's fsync, and its automatic rewrite.
    pub fn timers(&self) -> Vec<Timer> {
        let server = self.master();
        let points = server.config().save.iter().take(MAX_SAVE_POINTS);
        let mut timers: Vec<Timer> = points.map(|&point| save_timer(server, point)).collect();
        if timers.is_empty() {
            timers.push(Timer { kind: TimerKind::Save(None), percent: 0, why: Why::NoSavePoints });
        }
        timers.push(fsync_timer(server));
        timers.push(rewrite_timer(server));
        timers
    }

    /// The time between two ticks of `serverCron`.
    pub fn tick_period(&self) -> Duration {
        Duration::from_micros(self.master().cron().period() as u64)
    }

    /// How long it is until the next tick of `serverCron`.
    pub fn until_next_tick(&self) -> Duration {
        until_tick_from(self.master(), self.master().host().now())
    }

    /// How long it is until the tick that starts the next automatic snapshot, if the changes so far will bring one.
    pub fn until_next_save_point(&self) -> Option<Duration> {
        let server = self.master();
        let due_s = server.config().save.iter().filter_map(|&point| server.rdb().save_point_due_s(point)).min()?;
        server.is_running().then(|| until_tick_from(server, due_s * SECOND))
    }
}

#[doc(hidden)]
impl Lab {
    /// The whole seconds since the last snapshot, as a save point counts them.
    pub fn seconds_since_save(&self) -> i64 {
        self.master().host().now_s() - self.master().rdb().lastsave_s()
    }
}

/// How long it is until the first tick that is neither before `time` nor in the past.
fn until_tick_from(server: &Server, time: Micros) -> Duration {
    let now = server.host().now();
    Duration::from_micros((server.cron().tick_from(time.max(now)) - now) as u64)
}
