//! What the server remembers about rewrites: whether one is wanted, why the latest began, and how the last ones went.

use super::{hand_off::NewFile, rewrite::RewriteCause};
use crate::server::child::LastChild;

const FAILURES_BEFORE_BACKOFF: u64 = 3;
const MAX_BACKOFF_MINUTES: i64 = 60;

/// Whether a rewrite that no client asked for may start now.
pub enum Backoff {
    /// It may.
    None,
    /// It has to wait, as was decided earlier.
    Waiting,
    /// It has to wait this long, as has just been decided.
    Began { minutes: i64 },
}

/// The state of rewriting.
#[derive(Clone, Debug, Default)]
pub struct Rewrites {
    is_scheduled: bool,
    /// Of the rewrite that is starting or running, or else of the last.
    cause: RewriteCause,
    has_last_failed: bool,
    consecutive_failures: u64,
    retry_at_s: Option<i64>,
    backoff_minutes: i64,
    last_child: LastChild,
    /// The child's file, while the parent is making it the AOF.
    new_file: Option<NewFile>,
}

impl Rewrites {
    /// `aof_rewrite_scheduled`: whether the cron is to start one as soon as it can.
    pub fn is_scheduled(&self) -> bool {
        self.is_scheduled
    }

    /// Why the latest rewrite was started.
    pub fn cause(&self) -> RewriteCause {
        self.cause
    }

    /// `aof_lastbgrewrite_status`.
    pub fn has_last_failed(&self) -> bool {
        self.has_last_failed
    }

    /// How many have failed since one last succeeded.
    pub fn consecutive_failures(&self) -> u64 {
        self.consecutive_failures
    }

    /// The second before which the cron starts no rewrite, if it is backing off.
    pub fn retry_at_s(&self) -> Option<i64> {
        self.retry_at_s
    }

    /// What the last rewrite child took.
    pub fn last_child(&self) -> LastChild {
        self.last_child
    }

    pub(super) fn schedule(&mut self) {
        self.is_scheduled = true;
    }

    /// A client's wish is not held back by earlier failures.
    pub(super) fn schedule_for_client(&mut self) {
        self.is_scheduled = true;
        self.forget_failures();
    }

    pub(super) fn forget_failures(&mut self) {
        self.consecutive_failures = 0;
    }

    pub(super) fn unschedule(&mut self) {
        self.is_scheduled = false;
    }

    pub(super) fn begin(&mut self, cause: RewriteCause) {
        self.cause = cause;
    }

    pub(super) fn last_child_mut(&mut self) -> &mut LastChild {
        &mut self.last_child
    }

    pub(super) fn note_success(&mut self) {
        self.has_last_failed = false;
        self.consecutive_failures = 0;
    }

    pub(super) fn note_failure(&mut self) {
        self.has_last_failed = true;
        self.consecutive_failures += 1;
    }

    /// A failure that has left no file behind, and so is no reason to back off.
    pub(super) fn note_harmless_failure(&mut self) {
        self.has_last_failed = true;
    }

    /// From the third failure in a row on, each try waits twice as long as the one before.
    pub(super) fn back_off(&mut self, now_s: i64) -> Backoff {
        if self.consecutive_failures < FAILURES_BEFORE_BACKOFF {
            self.backoff_minutes = 0;
            self.retry_at_s = None;
            return Backoff::None;
        }
        match self.retry_at_s {
            Some(retry_at_s) if now_s < retry_at_s => Backoff::Waiting,
            Some(_) => {
                self.retry_at_s = None;
                Backoff::None
            }
            None => {
                self.backoff_minutes = (self.backoff_minutes * 2).clamp(1, MAX_BACKOFF_MINUTES);
                self.retry_at_s = Some(now_s + self.backoff_minutes * 60);
                Backoff::Began { minutes: self.backoff_minutes }
            }
        }
    }

    pub(super) fn begin_hand_off(&mut self, new_file: NewFile) {
        self.new_file = Some(new_file);
    }

    pub(super) fn new_file(&mut self) -> &mut NewFile {
        self.new_file.as_mut().expect("a hand-off is under way")
    }

    pub(super) fn end_hand_off(&mut self) -> NewFile {
        self.new_file.take().expect("a hand-off is under way")
    }
}
