//! `flushAppendOnlyFile`: from `aof_buf` to the page cache, and from there as the policy says.
//! Every policy writes at once. They differ only in the fsync.

use crate::server::{
    Server,
    config::Fsync,
    event::{EventData, Lane},
    host::ENOSPC,
    profile::Release,
};

/// Whole seconds are compared, so the real wait is between one and two.
const MAX_POSTPONED_S: i64 = 2;
const ERROR_LOG_INTERVAL_S: i64 = 30;

impl Server {
    pub fn fsync_in_flight(&self) -> bool {
        self.host.now < self.aof.fsync_done_at
    }

    /// `no-appendfsync-on-rewrite` holds for any child, whatever its name says.
    pub fn fsync_is_suspended(&self) -> bool {
        self.config.no_appendfsync_on_rewrite && self.child.is_some()
    }

    /// Whether an fsync will come without another write. Under `always`, 6.2 waits for one.
    pub fn owes_fsync(&self) -> bool {
        let catches_up = match self.config.appendfsync {
            Fsync::Everysec => true,
            Fsync::Always => self.release() == Release::V7_0,
            Fsync::No => false,
        };
        catches_up && self.aof.unsynced && !self.fsync_is_suspended()
    }

    pub(in crate::server) fn flush_append_only_file(&mut self, force: bool) {
        let Some(file) = self.aof.file else { return };
        let (policy, now_s) = (self.config.appendfsync, self.host.now_s());
        if self.aof.buf.bytes.is_empty() {
            if self.owes_fsync() && (policy == Fsync::Always || !self.fsync_in_flight()) {
                self.sync_by_policy();
            }
            return;
        }

        // A write to a file that is being synced may block, so it is put off. The replies are not.
        if policy == Fsync::Everysec && !force && self.fsync_in_flight() {
            let Some(since_s) = self.aof.postponed_since_s else {
                self.aof.postponed_since_s = Some(now_s);
                return self.host.emit(Lane::Main, EventData::Postpone { bytes: self.aof.buf.bytes.len() });
            };
            if now_s - since_s < MAX_POSTPONED_S {
                return;
            }
            self.aof.delayed_fsync += 1;
            self.host.emit(Lane::Main, EventData::DelayedFsync { count: self.aof.delayed_fsync });
            self.notice(
                "Asynchronous AOF fsync is taking too long (disk is busy?). Writing the AOF buffer without waiting \
                 for fsync to complete, this may slow down Redis.",
            );
        }
        self.aof.postponed_since_s = None;

        let (size, count) = (self.host.disk.size(file), self.aof.buf.bytes.len());
        if let Err(written) = self.host.write_commands(Lane::Main, file, &self.aof.buf, 0..count) {
            self.host.truncate(file, size);
            return self.aof_write_failed(written, count);
        }
        if std::mem::take(&mut self.aof.write_failed) {
            self.warn("AOF write error looks solved, Redis can write again.");
        }
        self.aof.current_size += count as u64;
        (self.aof.buf, self.aof.unsynced) = (Default::default(), true);
        self.then(move |server| match server.fsync_is_suspended() {
            true if policy != Fsync::No => server.host.emit(Lane::Main, EventData::SkipFsync {}),
            _ => server.sync_by_policy(),
        });
    }

    fn sync_by_policy(&mut self) {
        let now_s = self.host.now_s();
        let due = match self.config.appendfsync {
            Fsync::Always => true,
            Fsync::Everysec => now_s > self.aof.last_fsync_s,
            Fsync::No => false,
        };
        if due {
            self.aof.last_fsync_s = now_s;
            if self.config.appendfsync == Fsync::Always || !self.fsync_in_flight() {
                self.aof.file.into_iter().for_each(|file| self.sync_aof_file(file));
                self.aof.unsynced = false;
            }
        }
    }

    /// In the main thread under `always`, in the background under `everysec`, and not at all under `no`.
    pub(super) fn sync_aof_file(&mut self, file: crate::os::disk::Inode) {
        match self.config.appendfsync {
            Fsync::Always => self.host.fsync(Lane::Main, file),
            Fsync::Everysec => self.aof.fsync_done_at = self.host.fsync_in_background(file),
            Fsync::No => {}
        }
    }

    fn aof_write_failed(&mut self, written: usize, expected: usize) {
        if self.host.now_s() - self.aof.last_error_log_s > ERROR_LOG_INTERVAL_S {
            self.aof.last_error_log_s = self.host.now_s();
            self.warn(match written {
                0 => format!("Error writing to the AOF file: {ENOSPC}"),
                _ => format!("Short write while writing to the AOF file: (nwritten={written}, expected={expected})"),
            });
        }
        self.aof.write_failed = true;
        // The change is in memory and cannot be undone, so the only way not to acknowledge it is to die.
        if self.config.appendfsync == Fsync::Always {
            self.warn("Can't recover from AOF write error when the AOF fsync policy is 'always'. Exiting...");
            self.exit(1);
        }
    }
}
