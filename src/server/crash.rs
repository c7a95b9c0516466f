//! How the process ends: by itself, by `kill -9`, or with the whole machine.
//!
//! All three throw the process away and keep the [`Host`](super::host::Host). Only a power cut also takes the page
//! cache. The child goes too. A real orphan would finish its file; here that would blur what a crash costs.

use std::mem;

use super::{
    Server, Status,
    event::{EventData, Lane},
    ledger::Buffer,
    recovery::WritePlaces,
};
use crate::{os::disk::Tear, store::Store};

/// What a process had when it ended. A real one leaves nothing; this is for the crash report.
#[derive(Clone)]
pub struct Remains {
    /// Its data. `None` if it had not finished loading.
    pub store: Option<Store>,
    /// What it had not written.
    pub aof_buf: Buffer,
    /// What it had kept for a rewrite.
    pub rewrite_buffer: Buffer,
    /// Where each write was, before a power cut took any.
    pub write_places: WritePlaces,
    /// Whether it kept its data in an AOF.
    pub relied_on_aof: bool,
}

impl Server {
    /// `kill -9`. The page cache is the kernel's, and stays.
    pub fn kill(&mut self) {
        self.die(Lane::Kernel, EventData::Kill {});
    }

    /// The machine loses power, and with it all that has not reached the disk.
    pub fn power_cut(&mut self, tear: Tear) {
        self.die(Lane::Kernel, EventData::PowerCut {});
        let before = self.host.disk.clone();
        self.host.disk.power_cut(tear);
        for (inode, file) in before.inodes().filter(|(_, file)| file.durable() < file.size()) {
            let size = self.host.disk.size(inode);
            // A torn write leaves some true bytes beyond what was durable. A tail of zeros leaves none.
            self.host.ledger.cut(inode, if tear == Tear::Torn { size } else { file.durable() });
            self.host.ledger.scars.note_power_cut(inode, tear, file.durable()..size);
        }
    }

    /// Hands over what the process that has just ended left.
    pub fn take_remains(&mut self) -> Option<Remains> {
        self.remains.take().map(|remains| *remains)
    }

    /// `exit(0)`. Like the next, it must be the last thing that a step does.
    pub(super) fn exit_cleanly(&mut self) {
        self.die(Lane::Main, EventData::Exit { status: 0 });
    }

    /// `exit(1)`, once the cause is in the log.
    pub(super) fn exit_with_error(&mut self) {
        self.die(Lane::Main, EventData::Exit { status: 1 });
    }

    fn die(&mut self, lane: Lane, event: EventData) {
        self.host.emit(lane, event);
        self.host.end_process();
        let write_places = WritePlaces::of(self);
        let relied_on_aof = self.relies_on_aof();

        let mut dead = self.replace_process(Status::Down);
        dead.store.heap.memory.drop_child();
        let store = (dead.status == Status::Ready).then_some(dead.store);
        let (aof_buf, rewrite_buffer) = dead.aof.into_buffers();
        self.remains = Some(Box::new(Remains { store, aof_buf, rewrite_buffer, write_places, relied_on_aof }));
    }

    /// Makes every part but the host as new, and returns the old ones.
    pub(super) fn replace_process(&mut self, status: Status) -> Server {
        let mut new = Server::new(mem::take(&mut self.host));
        new.status = status;
        mem::replace(self, new)
    }
}
