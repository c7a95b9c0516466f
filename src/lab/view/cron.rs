//! Each of the cron's timers: how far along it is, and why it has or has not fired.

use serde::Serialize;

use crate::{
    Lab,
    os::{Micros, SECOND},
    server::{
        Server,
        aof::AofState,
        config::{Fsync, SavePoint},
        event::Job,
    },
};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, strum::IntoStaticStr, strum::VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
pub enum Why {
    NoSavePoints {},
    NeedsChanges {
        dirty: u64,
        changes: u64,
        seconds: i64,
    },
    NeedsTime {
        dirty: u64,
        left: i64,
        seconds: i64,
    },
    Retries {
        left: i64,
    },
    WaitsForChild {},
    Due {},
    AofOff {},
    AllSynced {},
    NextSecond {
        wait: Micros,
    },
    Syncing {
        wait: Micros,
    },
    EveryWrite {},
    LeftToKernel {},
    Suspended {},
    NeverRewrites {},
    Scheduled {},
    Rewriting {},
    /// A rewrite is running, but this timer did not start it.
    ManualRewrite {},
    FirstRewrite {},
    TooSmall {
        size: u64,
        least: u64,
    },
    NeedsGrowth {
        growth: i64,
        percentage: i64,
        base: u64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Timer {
    Save(Option<SavePoint>),
    Fsync,
    Rewrite,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gauge {
    pub timer: Timer,
    /// In hundredths.
    pub progress: u8,
    pub why: Why,
}

fn share(part: f64, whole: f64) -> u8 {
    if whole <= 0.0 { 100 } else { (100.0 * part / whole).clamp(0.0, 100.0) as u8 }
}

/// A save point needs both of its conditions, so it is as far along as the lesser.
fn save_gauge(server: &Server, point: SavePoint) -> Gauge {
    let (SavePoint { seconds, changes }, dirty, now_s) = (point, server.dirty, server.host.now_s());
    let elapsed = now_s - server.rdb.lastsave_s;
    let why = match server.save_point_due_s(point).map(|due| due - now_s) {
        None => Why::NeedsChanges { dirty, changes, seconds },
        Some(left @ 1..) if elapsed > seconds => Why::Retries { left },
        Some(left @ 1..) => Why::NeedsTime { dirty, left, seconds },
        Some(_) if server.child.is_some() => Why::WaitsForChild {},
        Some(_) => Why::Due {},
    };
    let progress = share(dirty as f64, changes as f64).min(share(elapsed as f64, seconds as f64 + 1.0));
    Gauge { timer: Timer::Save(Some(point)), progress, why }
}

fn fsync_gauge(server: &Server) -> Gauge {
    const SHOWN_STEP: Micros = 10_000;
    let (now, aof) = (server.host.now, &server.aof);
    let rounded = |wait: Micros| (wait.max(0) + SHOWN_STEP - 1) / SHOWN_STEP * SHOWN_STEP;
    let (progress, why) = match server.config.appendfsync {
        _ if aof.file.is_none() => (0, Why::AofOff {}),
        _ if server.fsync_in_flight() => (100, Why::Syncing { wait: rounded(aof.fsync_done_at - now) }),
        Fsync::No => (0, Why::LeftToKernel {}),
        _ if server.fsync_is_suspended() => (0, Why::Suspended {}),
        Fsync::Always => (100, Why::EveryWrite {}),
        Fsync::Everysec if !aof.unsynced => (0, Why::AllSynced {}),
        Fsync::Everysec => {
            let wait = rounded(server.cron.tick_from(((aof.last_fsync_s + 1) * SECOND).max(now)) - now);
            (share((SECOND - wait) as f64, SECOND as f64), Why::NextSecond { wait })
        }
    };
    Gauge { timer: Timer::Fsync, progress, why }
}

fn rewrite_gauge(server: &Server) -> Gauge {
    let (aof, growth) = (&server.aof, server.aof_growth());
    let (percentage, least) = (server.config.auto_aof_rewrite_percentage.0, server.config.auto_aof_rewrite_min_size.0);
    let is_rewriting = server.child_job() == Some(Job::Aof);
    let why = match aof.state {
        _ if is_rewriting && aof.rewrite_is_automatic => Why::Rewriting {},
        AofState::WaitRewrite => Why::FirstRewrite {},
        _ if is_rewriting => Why::ManualRewrite {},
        _ if aof.rewrite_scheduled => Why::Scheduled {},
        AofState::Off => Why::AofOff {},
        _ if percentage == 0 => Why::NeverRewrites {},
        _ if aof.current_size <= least => Why::TooSmall { size: aof.current_size, least },
        _ if growth < percentage => Why::NeedsGrowth { growth, percentage, base: aof.base_size },
        _ if server.child.is_some() => Why::WaitsForChild {},
        _ if aof.next_rewrite_s > server.host.now_s() => {
            Why::Retries { left: aof.next_rewrite_s - server.host.now_s() }
        }
        _ => Why::Due {},
    };
    let progress = match why {
        Why::AofOff {} | Why::NeverRewrites {} | Why::ManualRewrite {} | Why::FirstRewrite {} | Why::Scheduled {} => 0,
        Why::Rewriting {} => 100,
        _ => share(aof.current_size as f64, least as f64).min(share(growth as f64, percentage as f64)),
    };
    Gauge { timer: Timer::Rewrite, progress, why }
}

impl Lab {
    pub(crate) fn gauges(&self) -> Vec<Gauge> {
        const MAX_SAVE_POINTS: usize = 8;
        let server = &self.world.master;
        let none = server.config.save.is_empty().then_some(Gauge {
            timer: Timer::Save(None),
            progress: 0,
            why: Why::NoSavePoints {},
        });
        let saves = server.config.save.iter().take(MAX_SAVE_POINTS).map(|&point| save_gauge(server, point));
        saves.chain(none).chain([fsync_gauge(server), rewrite_gauge(server)]).collect()
    }

    pub(crate) fn until_next_tick(&self) -> Micros {
        self.world.master.cron.tick_from(self.world.now()) - self.world.now()
    }

    /// How long until the tick that starts the next automatic snapshot, if the changes so far will bring one.
    pub(crate) fn until_next_save_point(&self) -> Option<Micros> {
        let server = &self.world.master;
        let due_s = server.config.save.iter().filter_map(|&point| server.save_point_due_s(point)).min()?;
        server.is_running().then(|| server.cron.tick_from((due_s * SECOND).max(server.host.now)) - server.host.now)
    }
}
