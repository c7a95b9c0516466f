//! What a lab remembers of the recent past, for our page and command line to read: events with their positions, the
//! console, the log, and the latest writes.
//!
//! Each record counts all that it was ever given, so a reader can ask for what is new since it last looked.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    Lab,
    console::{Connection, Exchange},
    view::activity::Activity,
    world::Moment,
};
use crate::{
    os::memory::PageNumber,
    server::{ledger::Write, log::LogLine, recovery::WritePlaces},
};

#[doc(hidden)]
impl Lab {
    /// How many events there have ever been.
    pub fn moment_count(&self) -> u64 {
        self.world.moments.total()
    }

    /// The events after the first `count`, as far as they are kept, oldest first.
    pub fn moments_since(&self, count: u64) -> impl DoubleEndedIterator<Item = &Arc<Moment>> {
        self.world.moments.since(count)
    }

    /// How many lines the console has ever had.
    pub fn exchange_count(&self) -> u64 {
        self.world.console.exchanges.total()
    }

    /// The console's lines after the first `count`, as far as they are kept, oldest first.
    pub fn exchanges_since(&self, count: u64) -> impl DoubleEndedIterator<Item = &Arc<Exchange>> {
        self.world.console.exchanges.since(count)
    }

    /// The connection that commands are typed on.
    pub fn connection(&self) -> Connection {
        self.world.console.connection
    }

    /// How many lines the server has ever logged.
    pub fn log_count(&self) -> u64 {
        self.master().host().log().total()
    }

    /// The log's lines after the first `count`, as far as they are kept, oldest first.
    pub fn log_since(&self, count: u64) -> impl DoubleEndedIterator<Item = &Arc<LogLine>> {
        self.master().host().log().since(count)
    }

    /// The timeline's bars.
    pub fn activity(&self) -> &Activity {
        &self.world.activity
    }

    /// `None` if that write is too old to be remembered.
    pub fn write(&self, number: u64) -> Option<&Arc<Write>> {
        self.master().host().ledger().write(number)
    }

    /// Where every write is. It costs as much as one [`Lab::place_of`].
    pub fn write_places(&self) -> WritePlaces {
        WritePlaces::of(self.master())
    }

    /// For each page that has been copied since the fork, the write that did it, or 0.
    pub fn copied_by(&self) -> &BTreeMap<PageNumber, u64> {
        self.master().page_faults().copied_by()
    }

    /// It grows with every step and every action, and stands still while only the clock moves.
    pub fn work_done(&self) -> u64 {
        self.world.work
    }
}
