//! What the server knows of its AOF: the `aof_*` fields of Redis's `struct redisServer`.

use std::mem;

use super::{RewriteBuffer, multi_part::Parts, rewrite_state::Rewrites};
use crate::{
    format::{Bytes, aof::put_select, resp::put_command},
    os::{Micros, disk::Inode},
    server::{
        host::ENOSPC,
        ledger::{Buffer, Label},
        propagate::Entry,
    },
    store::keyspace::Db,
};

/// A write error is logged at most this often, so that a full disk does not fill the log too.
const ERROR_LOG_INTERVAL_S: i64 = 30;

/// Redis's `aof_state`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AofState {
    /// Nothing is logged.
    #[default]
    Off,
    /// It has been switched on, but there is no whole file until the first rewrite ends.
    WaitRewrite,
    /// The files hold the whole data set.
    On,
}

/// The AOF's state. Times that end in `_s` are whole seconds, because those are what Redis compares.
#[derive(Clone, Debug, Default)]
pub struct Aof {
    state: AofState,
    /// `aof_fd`: the file that is appended to.
    file: Option<Inode>,
    /// `aof_buf`: commands that have run and are not yet written.
    buf: Buffer,
    /// The database that the log has selected so far. `None` makes the next command bring a SELECT.
    selected_db: Option<Db>,
    /// The second of the latest `#TS:` annotation.
    timestamp_s: i64,

    /// The size of the AOF now, and after the last rewrite or load. The cron compares the two.
    current_size: u64,
    base_size: u64,

    /// Whether anything has been written since the last fsync was asked for.
    has_unsynced_writes: bool,
    last_fsync_s: i64,
    /// When the background thread will be done with its latest fsync.
    fsync_done_at: Micros,
    /// `aof_flush_postponed_start`.
    postponed_since_s: Option<i64>,
    has_last_write_failed: bool,
    last_error_log_s: i64,
    /// `aof_bio_fsync_errno`: why the background thread's latest fsync failed, if it did.
    background_fsync_error: Option<&'static str>,

    rewrites: Rewrites,
    rewrite_buffer: RewriteBuffer,
    parts: Parts,
}

/// On and off.
impl Aof {
    /// An AOF that is off.
    pub fn new(now_s: i64) -> Aof {
        Aof { last_fsync_s: now_s, ..Aof::default() }
    }

    /// Whether writes are logged.
    pub fn state(&self) -> AofState {
        self.state
    }

    /// The file that `aof_buf` is written to.
    pub fn file(&self) -> Option<Inode> {
        self.file
    }

    /// Appends to `file` from now on.
    pub fn open(&mut self, file: Inode) {
        self.file = Some(file);
    }

    /// The files hold all that is in memory: they have just been loaded, or rewritten for the first time.
    pub fn turn_on(&mut self) {
        self.state = AofState::On;
    }

    /// It has been switched on in a running server.
    pub fn wait_for_first_rewrite(&mut self, now_s: i64) {
        assert_eq!(self.state, AofState::Off, "only an AOF that is off is switched on");
        self.state = AofState::WaitRewrite;
        self.last_fsync_s = now_s;
    }

    /// The file that they were about is no longer in use.
    pub fn forget_errors(&mut self) {
        self.has_last_write_failed = false;
        self.background_fsync_error = None;
    }

    /// Why the log cannot be trusted with more writes, in the words of `strerror`.
    pub fn disk_error(&self) -> Option<&'static str> {
        if self.has_last_write_failed { Some(ENOSPC) } else { self.background_fsync_error }
    }

    /// Whether the background thread's latest fsync failed.
    pub fn has_background_fsync_failed(&self) -> bool {
        self.background_fsync_error.is_some()
    }

    /// The first rewrite could not even start.
    pub fn give_up_turning_on(&mut self) {
        self.state = AofState::Off;
        self.file = None;
    }

    /// Closes the file. Whatever could not be written is dropped.
    pub fn turn_off(&mut self) {
        self.state = AofState::Off;
        self.close_and_drop_buf();
        self.selected_db = None;
        self.postponed_since_s = None;
        self.rewrites.unschedule();
    }

    /// Closes the file, and forgets what was meant for it.
    pub fn close_and_drop_buf(&mut self) {
        self.file = None;
        self.buf = Buffer::default();
        self.has_unsynced_writes = false;
    }

    /// Appends to a rewritten single-file AOF of `size` bytes from now on.
    pub fn switch_to_rewritten(&mut self, file: Inode, size: u64, now_s: i64) {
        // All that aof_buf holds went to the rewrite buffer too, so the new file has it already.
        self.close_and_drop_buf();
        self.open(file);
        self.set_sizes(size, size);
        self.selected_db = None;
        self.last_fsync_s = now_s;
        self.postponed_since_s = None;
    }
}

/// `aof_buf`.
impl Aof {
    /// Commands that have run and are not yet written.
    pub fn buf(&self) -> &Buffer {
        &self.buf
    }

    /// `catAppendOnlyGenericCommand`: commands as a client would send them, each after a SELECT if it needs one.
    /// With `timestamp_s`, the first commands of each second come after an annotation that gives it.
    pub fn encode(&mut self, entries: &[Entry], timestamp_s: Option<i64>) -> Bytes {
        let mut bytes = Bytes::new();
        if let Some(now_s) = timestamp_s.filter(|&now_s| now_s > self.timestamp_s) {
            self.timestamp_s = now_s;
            bytes.extend_from_slice(format!("#TS:{now_s}\r\n").as_bytes());
        }
        for entry in entries {
            if self.selected_db != Some(entry.db) {
                self.selected_db = Some(entry.db);
                put_select(&mut bytes, entry.db.0);
            }
            put_command(&mut bytes, &entry.args);
        }
        bytes
    }

    /// Makes the next command bring a SELECT, for a new file that has none of the old one's.
    pub fn forget_selected_db(&mut self) {
        self.selected_db = None;
    }

    /// Adds encoded commands to `aof_buf`.
    pub fn append_to_buf(&mut self, bytes: &[u8], label: Option<Label>) {
        self.buf.append(bytes, label);
    }

    /// All of `aof_buf` has reached the page cache.
    pub fn note_written(&mut self) {
        let written = mem::take(&mut self.buf);
        self.current_size += written.len() as u64;
        self.has_unsynced_writes = true;
        self.has_last_write_failed = false;
    }

    /// `aof_buf` could not be written, and stays as it is. Returns whether it is time to log that.
    pub fn note_write_failed(&mut self, now_s: i64) -> bool {
        self.has_last_write_failed = true;
        let is_log_due = now_s - self.last_error_log_s > ERROR_LOG_INTERVAL_S;
        if is_log_due {
            self.last_error_log_s = now_s;
        }
        is_log_due
    }

    /// `aof_last_write_status`. While it is true, writes are refused.
    pub fn has_last_write_failed(&self) -> bool {
        self.has_last_write_failed
    }

    /// Since when writing `aof_buf` has been put off.
    pub fn postponed_since_s(&self) -> Option<i64> {
        self.postponed_since_s
    }

    /// Puts off writing `aof_buf`, for the first time since it was last written.
    pub fn begin_postponing(&mut self, now_s: i64) {
        assert!(self.postponed_since_s.is_none(), "the wait counts from the first time");
        self.postponed_since_s = Some(now_s);
    }

    /// `aof_buf` is about to be written.
    pub fn end_postponing(&mut self) {
        self.postponed_since_s = None;
    }
}

/// fsync.
impl Aof {
    /// Whether anything has been written since the last fsync was asked for.
    pub fn has_unsynced_writes(&self) -> bool {
        self.has_unsynced_writes
    }

    /// The second in which an fsync was last due.
    pub fn last_fsync_s(&self) -> i64 {
        self.last_fsync_s
    }

    /// When the background thread will be, or was, done with its latest fsync.
    pub fn fsync_done_at(&self) -> Micros {
        self.fsync_done_at
    }

    /// `aofFsyncInProgress`.
    pub fn is_fsync_in_progress(&self, now: Micros) -> bool {
        now < self.fsync_done_at
    }

    /// An fsync has been asked for that covers all that is written.
    pub fn note_fsync(&mut self, now_s: i64) {
        self.last_fsync_s = now_s;
        self.has_unsynced_writes = false;
    }

    /// This second's fsync is left out, because the last one is still running.
    pub fn skip_fsync(&mut self, now_s: i64) {
        self.last_fsync_s = now_s;
    }

    /// The background thread is busy until `done_at`.
    pub fn note_background_fsync(&mut self, done_at: Micros) {
        self.fsync_done_at = done_at;
        self.background_fsync_error = None;
    }

    /// The background thread's fsync has failed. Returns whether the one before it had worked.
    pub fn note_background_fsync_failed(&mut self, error: &'static str) -> bool {
        self.background_fsync_error.replace(error).is_none()
    }
}

/// Growth and rewrites.
impl Aof {
    /// `aof_current_size`.
    pub fn current_size(&self) -> u64 {
        self.current_size
    }

    /// `aof_rewrite_base_size`: the size after the last rewrite, or at startup.
    pub fn base_size(&self) -> u64 {
        self.base_size
    }

    /// The files have been measured anew.
    pub fn set_sizes(&mut self, current_size: u64, base_size: u64) {
        self.current_size = current_size;
        self.base_size = base_size;
    }

    /// How much it has grown, in percent of the base size.
    pub fn growth_percent(&self) -> i64 {
        (self.current_size * 100 / self.base_size.max(1)) as i64 - 100
    }

    /// Whether a rewrite is wanted, and how the last ones went.
    pub fn rewrites(&self) -> &Rewrites {
        &self.rewrites
    }

    /// Lets the cron try a rewrite again without waiting.
    pub fn forget_failed_rewrites(&mut self) {
        self.rewrites.forget_failures();
    }

    pub(super) fn rewrites_mut(&mut self) -> &mut Rewrites {
        &mut self.rewrites
    }

    /// What has been logged since the rewrite child was forked.
    pub fn rewrite_buffer(&self) -> &RewriteBuffer {
        &self.rewrite_buffer
    }

    /// The rewrite buffer, for the parent to fill and the child to read.
    pub fn rewrite_buffer_mut(&mut self) -> &mut RewriteBuffer {
        &mut self.rewrite_buffer
    }

    /// The files of a multi-part AOF.
    pub fn parts(&self) -> &Parts {
        &self.parts
    }

    pub(super) fn parts_mut(&mut self) -> &mut Parts {
        &mut self.parts
    }

    /// The two buffers of a process that has ended: `aof_buf`, and all that the rewrite buffer was given.
    pub fn into_buffers(self) -> (Buffer, Buffer) {
        (self.buf, self.rewrite_buffer.into_all())
    }
}
