//! Where each write stands: how far it has got, and what its client has been told.

use crate::{
    Lab, Place,
    format::reply::Reply,
    server::{ledger::Writes, recovery::WritePlaces},
};

/// A view names this many of the newest writes.
const MAX_WRITES: usize = 6;

/// The standing of every write, at one moment.
pub struct Standings {
    places: WritePlaces,
    live: Writes,
    unanswered: Writes,
}

/// The writes that have got as far as some place, and no further.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stranded {
    /// The numbers of the newest few, oldest first.
    pub newest: Vec<u64>,
    /// Whether there are older ones.
    pub has_more: bool,
    /// How many of them have been answered.
    pub answered: u64,
    /// The newest of those.
    pub last_answered: Option<u64>,
    /// The newest whose client still waits.
    pub last_unanswered: Option<u64>,
}

fn newest_of(writes: &Writes, count: usize) -> Vec<u64> {
    let mut newest: Vec<u64> = writes.iter().rev().take(count).collect();
    newest.reverse();
    newest
}

impl Standings {
    /// The safest place that a write has reached.
    pub fn place_of(&self, write: u64) -> Place {
        self.places.place_of(write)
    }

    /// Whether the reply to a write has left the server.
    pub fn is_answered(&self, write: u64) -> bool {
        !self.unanswered.contains(write)
    }

    /// The last `count` writes that memory has, oldest first.
    pub fn latest(&self, count: usize) -> Vec<u64> {
        newest_of(&self.live, count)
    }

    /// The writes that no file has.
    pub fn in_memory(&self) -> Stranded {
        self.stranded(&self.places.only_in_memory())
    }

    /// The writes that a file has, but not on the disk.
    pub fn in_page_cache(&self) -> Stranded {
        self.stranded(&self.places.only_in_page_cache())
    }

    fn stranded(&self, writes: &Writes) -> Stranded {
        let answered = writes.without(&self.unanswered);
        Stranded {
            newest: newest_of(writes, MAX_WRITES),
            has_more: writes.count() > MAX_WRITES as u64,
            answered: answered.count(),
            last_answered: answered.iter().next_back(),
            last_unanswered: writes.without(&answered).iter().next_back(),
        }
    }
}

#[doc(hidden)]
impl Lab {
    /// It costs as much as one [`Lab::place_of`].
    pub fn standings(&self) -> Standings {
        let ledger = self.master().host().ledger();
        Standings { places: self.write_places(), live: ledger.live(), unanswered: ledger.unanswered() }
    }

    /// Whether the reply to a write is the word OK, as far as that is still known. It need not have been sent.
    pub fn is_reply_ok(&self, write: u64) -> bool {
        let is_ok = |reply: &Reply| matches!(reply, Reply::Status(status) if status == "OK");
        if self.master().host().ledger().unanswered().contains(write) {
            return self.master().clients().last_waiting_reply().is_some_and(is_ok);
        }
        let exchange = self.exchanges_since(0).rfind(|exchange| exchange.writes.contains(&write));
        exchange.and_then(|exchange| exchange.replies.last()).is_some_and(is_ok)
    }
}
