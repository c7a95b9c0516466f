//! The append-only file: its state, and switching it on and off.

mod flush;
mod multi_part;
mod rewrite;

pub use rewrite::{Diff, Handshake, finished_name};

use super::{
    After, Server,
    event::{Job, Lane},
    host::DIRECTORY,
    ledger::{Buffer, Version},
    profile::HandOff,
};
use crate::{
    format::manifest::Manifest,
    os::{Micros, disk::Inode},
    store::keyspace::Db,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AofState {
    #[default]
    Off,
    /// Switched on, but there is no whole file until the first rewrite ends.
    WaitRewrite,
    On,
}

/// What Redis can do to a file as it cuts off an unfinished tail. It does not notice; the ledger has to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A MULTI is left without its EXEC, so what is appended joins that transaction.
    OpenMulti,
    /// The preamble went too, so the file builds on this empty version and not on what was loaded.
    NoPreamble(Version),
}

#[derive(Clone, Debug, Default)]
pub struct Aof {
    pub state: AofState,
    pub file: Option<Inode>,
    /// `aof_buf`.
    pub buf: Buffer,
    pub selected_db: Option<Db>,
    pub stamped_s: i64,
    pub current_size: u64,
    pub base_size: u64,
    pub flaw: Option<(Inode, Flaw)>,

    /// Something was written since the last fsync was asked for.
    pub unsynced: bool,
    pub last_fsync_s: i64,
    pub fsync_done_at: Micros,
    pub postponed_since_s: Option<i64>,
    pub delayed_fsync: u64,
    pub write_failed: bool,
    last_error_log_s: i64,

    pub diff: Diff,
    pub manifest: Manifest,
    /// The highest sequence number of an incr file so far.
    incr_seq: i64,
    pub rewrite_scheduled: bool,
    /// The latest rewrite was started by the cron, because the file had grown.
    pub rewrite_is_automatic: bool,
    pub rewrite_failed: bool,
    pub consecutive_failures: u64,
    /// 7.0 backs off after failures: until when, and for how many minutes last time.
    pub next_rewrite_s: i64,
    backoff_minutes: i64,
    pub last_duration_s: i64,
    pub last_cow_bytes: u64,
}

impl Aof {
    pub fn new(now_s: i64) -> Aof {
        Aof { last_fsync_s: now_s, last_duration_s: -1, ..Aof::default() }
    }
}

impl Server {
    pub(super) fn is_multi_part(&self) -> bool {
        self.spec.hand_off == HandOff::Manifest
    }

    /// `startAppendOnly`. Memory may hold anything by now, so the file has to begin with a rewrite.
    pub(super) fn start_append_only(&mut self, after: After) {
        if !self.is_multi_part() {
            let name = self.config.appendfilename.0.clone();
            match self.host.open(&name) {
                Ok(file) => self.aof.file = Some(file),
                Err(error) => {
                    let place = format!("{name} (in server root dir {DIRECTORY})");
                    self.warn(format!(
                        "Redis needs to enable the AOF but can't open the append only file {place}: {error}"
                    ));
                    return after(self, false);
                }
            }
        }
        (self.aof.state, self.aof.last_fsync_s, self.aof.write_failed) =
            (AofState::WaitRewrite, self.host.now_s(), false);
        let reason = match self.child_job() {
            Some(Job::Rdb) => Some("but there is already another background operation"),
            _ if self.in_exec() && self.is_multi_part() => Some("during a transaction"),
            _ => None,
        };
        if let Some(reason) = reason {
            self.aof.rewrite_scheduled = true;
            self.warn(format!("AOF was enabled {reason}. An AOF background was scheduled to start when possible."));
            return after(self, true);
        }
        if self.child.is_some() {
            self.warn("AOF was enabled but there is already an AOF rewriting in background. Stopping background AOF and starting a rewrite now.");
            self.kill_append_only_child();
        }
        self.then(|server| {
            server.rewrite_append_only_file_background(|server, started| {
                if !started {
                    (server.aof.state, server.aof.file) = (AofState::Off, None);
                    server.warn("Redis needs to enable the AOF but can't trigger a background AOF rewrite operation. Check the above logs for more info about the error.");
                }
            });
        });
        self.then(move |server| after(server, server.aof.state != AofState::Off));
    }

    /// `stopAppendOnly`. The files stay.
    pub(super) fn stop_append_only(&mut self) {
        self.flush_append_only_file(true);
        self.then(|server| server.aof.file.into_iter().for_each(|file| server.host.fsync(Lane::Main, file)));
        self.then(|server| {
            server.kill_append_only_child();
            let aof = &mut server.aof;
            (aof.state, aof.file, aof.selected_db) = (AofState::Off, None, None);
            (aof.buf, aof.unsynced, aof.postponed_since_s, aof.rewrite_scheduled) = Default::default();
        });
    }
}
