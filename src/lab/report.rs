//! What a crash would cost, and what one did.

use std::sync::Arc;

use super::world::World;
use crate::{
    os::disk::Tear,
    server::{
        Server,
        ledger::{Buffer, Write, Writes},
        recovery::{Crash, Place, Whereabouts},
    },
};

const MOST_LISTED: usize = 500;

/// The writes that a crash and a restart would take away. Writes are numbered from 1 as they run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Loss {
    pub(crate) all: Writes,
    pub(crate) acknowledged: Writes,
}

impl Loss {
    pub(crate) fn of(server: &Server, crash: Crash) -> Loss {
        let all = server.at_risk(crash);
        Loss { acknowledged: all.without(&server.host.ledger.unanswered()), all }
    }

    /// Their numbers, oldest first.
    pub fn writes(&self) -> impl Iterator<Item = u64> {
        self.all.iter()
    }

    /// How many of them a client has already been told succeeded.
    pub fn acknowledged(&self) -> u64 {
        self.acknowledged.count()
    }
}

/// Where a lost write's bytes were.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Was {
    Keyspace,
    AofBuf,
    RewriteBuf,
    PageCache,
    /// In a file that redis.conf does not lead to.
    UnreadFile,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LostWrite {
    pub number: u64,
    pub write: Option<Arc<Write>>,
    pub was: Was,
    pub acknowledged: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CrashReport {
    /// `None` if the server ended by itself.
    pub crash: Option<Crash>,
    pub loss: Loss,
    /// The newest of them, oldest first.
    pub listed: Vec<LostWrite>,
}

/// What has to be noted before the process is gone.
#[derive(Default)]
struct Before {
    places: Whereabouts,
    buffers: [Buffer; 2],
}

impl World {
    /// A power cut if there is a `tear`, else `kill -9`.
    pub(super) fn crash(&mut self, tear: Option<Tear>) {
        let aof = &mut self.master.aof;
        let buffers = [&mut aof.buf, &mut aof.diff.buffer].map(std::mem::take);
        let before = Before { places: self.master.whereabouts(), buffers };
        match tear {
            Some(tear) => self.master.power_cut(tear),
            None => self.master.kill(),
        }
        self.write_report(Some(if tear.is_some() { Crash::PowerCut } else { Crash::Kill }), &before);
    }

    pub(super) fn report_exit(&mut self) {
        self.write_report(None, &Before { places: self.master.whereabouts(), ..Before::default() });
    }

    fn write_report(&mut self, crash: Option<Crash>, before: &Before) {
        let loss = Loss::of(&self.master, Crash::Kill);
        let holds = |buffer: &Buffer, number: u64| {
            let mark = buffer.marks.get(buffer.marks.partition_point(|mark| mark.version.end <= number));
            mark.is_some_and(|mark| mark.commands().contains(&number))
        };
        let describe = |number: u64| {
            let was = match before.places.of(number) {
                Place::PageCache if crash == Some(Crash::PowerCut) => Was::PageCache,
                Place::PageCache | Place::Disk => Was::UnreadFile,
                _ if holds(&before.buffers[0], number) => Was::AofBuf,
                _ if holds(&before.buffers[1], number) => Was::RewriteBuf,
                _ => Was::Keyspace,
            };
            let write = self.master.host.ledger.write(number).cloned();
            LostWrite { number, write, was, acknowledged: loss.acknowledged.contains(number) }
        };
        let mut listed: Vec<LostWrite> = loss.all.iter().rev().take(MOST_LISTED).map(describe).collect();
        listed.reverse();
        self.report = Some(Arc::new(CrashReport { crash, loss, listed }));
    }
}
