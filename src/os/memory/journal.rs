//! A record of where stores go, as a debugger's watchpoints would give. It changes nothing about them.

use std::ops::Range;

use super::{Addr, Memory};

/// One command may store in a million places, and a picture shows few.
const MAX_RUNS: usize = 32;

/// The addresses that were stored to.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Journal {
    /// In the order of their first stores. A store that touches a run becomes part of it.
    pub runs: Vec<Range<Addr>>,
    /// Whether there were more runs than are kept.
    pub is_cut_short: bool,
}

impl Journal {
    #[cold]
    fn add(&mut self, addr: Addr, size: usize) {
        if size == 0 || self.is_cut_short {
            return;
        }
        let end = addr + size as u64;
        if let Some(run) = self.runs.iter_mut().find(|run| run.start <= end && addr <= run.end) {
            *run = run.start.min(addr)..run.end.max(end);
        } else if self.runs.len() < MAX_RUNS {
            self.runs.push(addr..end);
        } else {
            self.is_cut_short = true;
        }
    }
}

impl Memory {
    /// Records every store from here on, until [`Memory::end_journal`].
    pub fn begin_journal(&mut self) {
        self.journal = Some(Journal::default());
    }

    /// Stops recording, and hands over the record.
    pub fn end_journal(&mut self) -> Journal {
        self.journal.take().expect("a journal has been begun")
    }

    #[inline(always)]
    pub(super) fn note_store(&mut self, addr: Addr, size: usize) {
        if let Some(journal) = &mut self.journal {
            journal.add(addr, size);
        }
    }
}
