//! What the server knows of its snapshots: `dirty`, `lastsave` and the `rdb_*` fields of `struct redisServer`.

use super::save::ForegroundSave;
use crate::server::{child::LastChild, config::SavePoint, saver::Saver};

/// After a failed BGSAVE the next try waits for more than this many seconds.
const BGSAVE_RETRY_DELAY_S: i64 = 5;

/// The state of snapshots. Times are whole seconds, because those are what Redis compares.
#[derive(Clone)]
pub struct Snapshots {
    dirty: u64,
    /// What `dirty` was at the fork: the changes that the child's file will hold.
    dirty_before_bgsave: u64,
    lastsave_s: i64,
    has_saved: bool,
    last_bgsave_try_s: i64,
    has_last_bgsave_failed: bool,
    is_bgsave_scheduled: bool,
    last_child: LastChild,
    foreground: Option<ForegroundSave>,
}

impl Snapshots {
    /// A process counts the data that it starts with as saved.
    pub fn new(now_s: i64) -> Snapshots {
        Snapshots {
            dirty: 0,
            dirty_before_bgsave: 0,
            lastsave_s: now_s,
            has_saved: false,
            last_bgsave_try_s: 0,
            has_last_bgsave_failed: false,
            is_bgsave_scheduled: false,
            last_child: LastChild::default(),
            foreground: None,
        }
    }

    /// How many changes the last snapshot lacks. One command can make many.
    pub fn dirty(&self) -> u64 {
        self.dirty
    }

    /// Counts a command's changes.
    pub fn add_changes(&mut self, changes: u64) {
        self.dirty += changes;
    }

    /// When the last snapshot was finished or, before the first, when the process started.
    pub fn lastsave_s(&self) -> i64 {
        self.lastsave_s
    }

    /// Whether this process has finished any snapshot.
    pub fn has_saved(&self) -> bool {
        self.has_saved
    }

    /// `lastbgsave_status`. While it is true, writes may be refused.
    pub fn has_last_bgsave_failed(&self) -> bool {
        self.has_last_bgsave_failed
    }

    /// What the last BGSAVE child took.
    pub fn last_child(&self) -> LastChild {
        self.last_child
    }

    /// The second from which the cron may fork for a snapshot. A failing disk is not tried ten times a second.
    pub fn bgsave_allowed_from_s(&self) -> i64 {
        if self.has_last_bgsave_failed { self.last_bgsave_try_s + BGSAVE_RETRY_DELAY_S + 1 } else { 0 }
    }

    /// The second from which a save point is met. `None` until there have been enough changes.
    pub fn save_point_due_s(&self, point: SavePoint) -> Option<i64> {
        if self.dirty < point.changes {
            return None;
        }
        // Redis asks for more than that many seconds, so `save 60 1` waits for 61.
        let old_enough_s = self.lastsave_s + point.seconds + 1;
        Some(old_enough_s.max(self.bgsave_allowed_from_s()))
    }

    /// Whether BGSAVE SCHEDULE waits for the cron.
    pub fn is_bgsave_scheduled(&self) -> bool {
        self.is_bgsave_scheduled
    }

    /// The scheduled BGSAVE has started.
    pub fn unschedule_bgsave(&mut self) {
        self.is_bgsave_scheduled = false;
    }

    /// What is serialising keys in the main thread, if anything is.
    pub fn foreground_saver(&self) -> Option<&Saver> {
        self.foreground.as_ref()?.saver()
    }

    pub(super) fn schedule_bgsave(&mut self) {
        self.is_bgsave_scheduled = true;
    }

    pub(super) fn begin_bgsave(&mut self, now_s: i64) {
        self.dirty_before_bgsave = self.dirty;
        self.last_bgsave_try_s = now_s;
    }

    /// Writes made since the fork are not in the child's file, so they stay dirty.
    pub(super) fn note_bgsave_success(&mut self, now_s: i64) {
        self.note_saved(self.dirty_before_bgsave, now_s);
    }

    pub(super) fn note_bgsave_failure(&mut self) {
        self.has_last_bgsave_failed = true;
    }

    /// A snapshot that holds `saved_changes` of the dirty ones is in place.
    pub(super) fn note_saved(&mut self, saved_changes: u64, now_s: i64) {
        // FLUSHALL may have saved, and so cleared the count, while a child was on its way out.
        self.dirty = self.dirty.saturating_sub(saved_changes);
        self.lastsave_s = now_s;
        self.has_saved = true;
        self.has_last_bgsave_failed = false;
    }

    pub(super) fn last_child_mut(&mut self) -> &mut LastChild {
        &mut self.last_child
    }

    pub(super) fn begin_foreground(&mut self, save: ForegroundSave) {
        assert!(self.foreground.is_none(), "the main thread writes one snapshot at a time");
        self.foreground = Some(save);
    }

    pub(super) fn foreground(&mut self) -> &mut ForegroundSave {
        self.foreground.as_mut().expect("the main thread is saving")
    }

    pub(super) fn end_foreground(&mut self) -> ForegroundSave {
        self.foreground.take().expect("the main thread is saving")
    }
}
