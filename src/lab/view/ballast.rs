//! How far a save has got with its ballast: the bytes of `.memory dataset` that no key stands for.
//!
//! The count of keys cannot tell. There may be only one, and the last fsync can take longer than all the writing.

use crate::{
    Lab,
    os::{SECOND, disk::Inode},
    server::{Server, saver::Saver},
};

/// The ballast of one save, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ballast {
    /// All of it.
    pub total: u64,
    /// What has reached the page cache.
    pub written: u64,
    /// What the disk has taken from there. A power cut still loses the part whose fsync is not over.
    pub sent: u64,
}

impl Ballast {
    /// `None` if the save has no ballast, or no file yet.
    pub(super) fn of(server: &Server, saver: &Saver) -> Option<Ballast> {
        let total = saver.ballast();
        if total == 0 {
            return None;
        }
        let written = saver.ballast_written();
        Some(Ballast { total, written, sent: written.saturating_sub(bytes_to_send(server, saver.file()?)) })
    }

    /// From 0 to 1. Writing and sending are half of the way each.
    pub fn share_done(self) -> f64 {
        (self.written + self.sent) as f64 / (2 * self.total) as f64
    }
}

/// The disk counts an fsync's bytes only when all have arrived, so those of a running one are told from its time.
fn bytes_to_send(server: &Server, file: Inode) -> u64 {
    let host = server.host();
    let dirty = host.disk().dirty_bytes(file);
    let Some((_, done_at)) = host.disk().obstacle_to_write(file) else { return dirty };
    let Some(bandwidth) = host.model().disk_bandwidth else { return dirty };
    let seconds_left = (done_at - host.now()) as f64 / SECOND as f64;
    dirty.min(host.disk().unsent_bytes(file) + (seconds_left * bandwidth as f64) as u64)
}

#[doc(hidden)]
impl Lab {
    /// That of the running child.
    pub fn child_ballast(&self) -> Option<Ballast> {
        Ballast::of(self.master(), self.master().running_child()?.saver())
    }

    /// That of the save which is writing the file `name`.
    pub fn ballast_in(&self, name: &str) -> Option<Ballast> {
        let server = self.master();
        let file = server.host().disk().lookup(name)?;
        let savers = [server.running_child().map(|child| child.saver()), server.rdb().foreground_saver()];
        let saver = savers.into_iter().flatten().find(|saver| saver.file() == Some(file))?;
        Ballast::of(server, saver)
    }
}
