//! What the data should be: a data set to begin with, and the writes that have run since.
//!
//! It learns of writes and replies from events. It never sees a file, a buffer or the ledger.

use std::{collections::BTreeSet, ops::Range, rc::Rc};

use super::{
    apply::{Command, apply},
    data_set::DataSet,
};

struct Write {
    number: u64,
    command: Command,
    /// The data as it was just before.
    before: Rc<DataSet>,
}

#[derive(Default)]
pub struct Oracle {
    /// What is in memory or, until a process is ready, what the last one had.
    live: Rc<DataSet>,
    /// The writes that led there, oldest first.
    writes: Vec<Write>,
    /// It cannot take back the writes up to this one, because the data has changed since in a way that was no write.
    last_unknown: u64,
    /// For each write from number 1 on, whether its reply has left.
    is_acknowledged: Vec<bool>,
    /// How many writes were answered, or never will be.
    settled: usize,
    /// Every deadline that a key has ever had.
    deadlines_ms: BTreeSet<i64>,
}

/// What happens.
impl Oracle {
    pub fn note_write(&mut self, command: Command) {
        self.is_acknowledged.push(false);
        self.push(self.last_write(), command);
    }

    fn push(&mut self, number: u64, command: Command) {
        let before = self.live.clone();
        apply(Rc::make_mut(&mut self.live), &command);
        self.writes.push(Write { number, command, before });
        self.remember_deadlines();
    }

    fn remember_deadlines(&mut self) {
        self.deadlines_ms.extend(self.live.values().filter_map(|entry| entry.deadline_ms));
    }

    pub fn note_replies(&mut self) {
        self.is_acknowledged[self.settled..].fill(true);
        self.settled = self.is_acknowledged.len();
    }

    /// The replies that were waiting died with the last process.
    pub fn note_new_process(&mut self) {
        self.settled = self.is_acknowledged.len();
    }

    /// A restart has brought back all but the `lost` writes.
    pub fn note_restart(&mut self, lost: &[u64]) {
        let Some(first_lost) = self.writes.iter().position(|write| lost.contains(&write.number)) else { return };
        let later = self.writes.split_off(first_lost);
        self.live = later[0].before.clone();
        for write in later.into_iter().filter(|write| !lost.contains(&write.number)) {
            self.push(write.number, write.command);
        }
    }

    /// Goes on from data that no list of writes explains.
    pub fn begin_anew(&mut self, data: Rc<DataSet>) {
        self.live = data;
        self.writes.clear();
        self.last_unknown = self.last_write();
        self.remember_deadlines();
    }
}

/// What it knows.
impl Oracle {
    pub fn live(&self) -> &DataSet {
        &self.live
    }

    pub fn last_write(&self) -> u64 {
        self.is_acknowledged.len() as u64
    }

    pub fn count_acknowledged(&self, writes: &[u64]) -> u64 {
        writes.iter().filter(|&&number| self.is_acknowledged[number as usize - 1]).count() as u64
    }

    pub fn has_deadline_in(&self, times_ms: Range<i64>) -> bool {
        self.deadlines_ms.range(times_ms).next().is_some()
    }

    /// Whether it can tell what the data would be without these writes.
    pub fn can_take_back(&self, lost: &[u64]) -> bool {
        lost.iter().all(|&number| number > self.last_unknown)
    }

    /// Whether a write survives although an earlier one is lost.
    pub fn leaves_a_gap(&self, lost: &[u64]) -> bool {
        !lost.is_empty() && self.writes.last().is_some_and(|last| !lost.contains(&last.number))
    }

    /// The data if the `lost` writes had never run. The error is one of them that is not in memory at all.
    pub fn without(&self, lost: &[u64]) -> Result<Rc<DataSet>, u64> {
        let index_of = |number: u64| self.writes.binary_search_by_key(&number, |write| write.number).or(Err(number));
        let indexes = lost.iter().map(|&number| index_of(number)).collect::<Result<Vec<usize>, u64>>()?;
        let Some(&first) = indexes.first() else { return Ok(self.live.clone()) };
        let mut data = self.writes[first].before.clone();
        for write in &self.writes[first..] {
            if lost.binary_search(&write.number).is_err() {
                apply(Rc::make_mut(&mut data), &write.command);
            }
        }
        Ok(data)
    }
}
