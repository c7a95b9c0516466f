//! Stops a lab before the page runs out of real memory. A lab that is given no [`Pool`] is never stopped.
//!
//! ```text
//! 0                                                    limit          room
//! |-- what the lab holds --|-- checkpoints, if they fit --|-- reserve --|-- other labs --|
//! ```
//!
//! At the limit the lab is full: time stops, and whatever would store more is refused. Reading a key or freeing
//! memory takes steps too, so each action allows the lab a little of the reserve.
//!
//! The count is taken after each action and each step that reports something, and looked at before the next step.
//! Those are the same moments in a replay as in the first run, so a scenario gets exactly as far as its lab did.

mod pool;
#[cfg(test)]
mod tests;

use serde::Serialize;

pub use self::pool::{Claim, Pool};
use super::{
    Lab,
    action::{Action, Change},
    console::Connection,
    error::Cause,
    world::World,
};
use crate::server::footprint::{Footprint, args_bytes, footprint, growth_by};

/// Of the 4 GiB that wasm can address. The rest is for the page itself, for what one step needs in passing,
/// and for the second data set of a crash report.
pub const PAGE_POOL_BYTES: u64 = 3 << 30;
/// The reserve is one part in this many of a lab's room. A lab always has that part of the pool, too.
const RESERVE_PARTS: u64 = 12;
/// One action allows a full lab one part in this many of its reserve.
const ALLOWANCE_PARTS: u64 = 16;

/// What holds the memory, in the words of an error.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Holdings {
    data_bytes: u64,
    file_bytes: u64,
    buffer_bytes: u64,
    history_bytes: u64,
    elsewhere_bytes: u64,
    largest: Holder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Holder {
    Data,
    Files,
    Buffers,
    History,
    Elsewhere,
}

impl Holdings {
    fn new(held: Footprint, elsewhere_bytes: u64) -> Holdings {
        let data_bytes = held.pages + held.working_copies;
        let buffer_bytes = held.buffers + held.queues;
        let holders = [
            (data_bytes, Holder::Data),
            (held.files, Holder::Files),
            (buffer_bytes, Holder::Buffers),
            (held.history, Holder::History),
            (elsewhere_bytes, Holder::Elsewhere),
        ];
        let (_, largest) = holders.into_iter().max_by_key(|(bytes, _)| *bytes).expect("there are five");
        let (file_bytes, history_bytes) = (held.files, held.history);
        Holdings { data_bytes, file_bytes, buffer_bytes, history_bytes, elsewhere_bytes, largest }
    }
}

/// A lab's account with its pool.
#[derive(Clone, Debug)]
pub struct Budget {
    claim: Claim,
    /// The latest count, which leaves out the checkpoints.
    held: Footprint,
}

impl Budget {
    /// For a lab that holds nothing yet.
    pub fn new(pool: &Pool) -> Budget {
        Budget { claim: Claim::new(pool), held: Footprint::default() }
    }

    fn elsewhere(&self, held: Footprint) -> u64 {
        self.claim.unavailable(held.total(), held.in_large_blocks())
    }

    /// The most that the lab may ever hold, if what it holds is like `held`.
    fn room(&self, held: Footprint) -> u64 {
        let size = self.claim.pool_size();
        size.saturating_sub(self.elsewhere(held)).max(size / RESERVE_PARTS)
    }

    fn reserve(&self, held: Footprint) -> u64 {
        self.room(held) / RESERVE_PARTS
    }

    fn limit(&self, held: Footprint) -> u64 {
        self.room(held) - self.reserve(held)
    }
}

impl World {
    /// The real memory that both machines and the link between them hold.
    pub fn footprint(&self) -> Footprint {
        let master = footprint(&self.master);
        match &self.replica {
            Some(replica) => master + replica.footprint(),
            None => master,
        }
    }

    /// What an action could add to that, at once or in the steps that follow. `None` if it stores nothing.
    fn growth_by(&self, action: &Action) -> Option<Footprint> {
        match action {
            // A replica takes no writes.
            Action::Send(_) if self.console.connection == Connection::Replica => None,
            Action::Send(args) => growth_by(&self.master, self.console.connection.client(), args),
            // These grow by small steps, each of which is checked.
            Action::Workload(Some(_)) | Action::Sample | Action::Replica(true) => Some(Footprint::default()),
            Action::File(name, change) => {
                let disk = &self.master.host.disk;
                let size = disk.lookup(name).map_or(0, |inode| disk.size(inode) as u64);
                // A file is changed by reading it whole. If that copy grows, it moves to a block twice as large.
                let (files, buffers) = match change {
                    Change::Delete => return None,
                    Change::Put(bytes) => (bytes.len() as u64, bytes.len() as u64),
                    Change::CopyTo(_) => (size, size),
                    Change::Cut(_) | Change::Repair => (0, size),
                    Change::Edit { bytes, .. } | Change::Append(bytes) => (bytes.len() as u64, 3 * size),
                    Change::Zeros(count) => (*count, 3 * size),
                };
                Some(Footprint { files, buffers, ..Footprint::default() })
            }
            _ => None,
        }
    }
}

/// The memory that an action holds, beyond its own size.
pub fn action_bytes(action: &Action) -> u64 {
    match action {
        Action::Send(args) => args_bytes(args),
        Action::Conf { name, value } => (name.len() + value.len()) as u64,
        Action::File(name, change) => {
            let contents = match change {
                Change::Put(bytes) => bytes.len(),
                Change::Edit { bytes, .. } | Change::Append(bytes) => bytes.len(),
                Change::CopyTo(other) => other.len(),
                Change::Delete | Change::Cut(_) | Change::Zeros(_) | Change::Repair => 0,
            };
            (name.len() + contents) as u64
        }
        _ => 0,
    }
}

impl Lab {
    /// What the lab held at the latest count, without its checkpoints. 0 if it has no pool.
    pub(crate) fn held_bytes(&self) -> u64 {
        self.budget.as_ref().map_or(0, |budget| budget.held.total())
    }

    /// Whether the lab is at its limit, so that time passes only for what the user types.
    #[doc(hidden)]
    pub fn is_full(&self) -> bool {
        self.budget.as_ref().is_some_and(|budget| budget.held.total() > budget.limit(budget.held))
    }

    /// The memory that is left for checkpoints.
    pub(super) fn room_for_checkpoints(&self) -> u64 {
        self.budget.as_ref().map_or(u64::MAX, |budget| budget.limit(budget.held).saturating_sub(budget.held.total()))
    }

    /// Takes the count, and gives up the checkpoints that no longer fit.
    pub(super) fn count_memory(&mut self) {
        let Some(budget) = &mut self.budget else { return };
        let history = self.history.as_ref().map_or(0, |history| history.bytes_of(history.entries.len()));
        let held = Footprint { history, ..self.world.footprint() };
        budget.held = held;
        let mut checkpoint_bytes = 0;
        if let Some(history) = &mut self.history {
            history.checkpoints.shrink_to(budget.limit(held).saturating_sub(held.total()));
            checkpoint_bytes = history.checkpoints.bytes();
        }
        budget.claim.set(held.total() + checkpoint_bytes, held.in_large_blocks());
    }

    /// Whether there is memory for another step.
    #[doc(hidden)]
    pub fn check_memory(&self) -> Result<(), Cause> {
        let Some(budget) = &self.budget else { return Ok(()) };
        let held = budget.held;
        let (room, reserve) = (budget.room(held), budget.reserve(held));
        let allowed = match &self.history {
            // The lab has been here before. Only what has been recorded or opened since can be in the way.
            Some(history) if self.world.position < history.frontier => room + reserve,
            Some(history) => {
                let at_last_action = history.entries.last().map_or(0, |entry| entry.held_bytes);
                (at_last_action + reserve / ALLOWANCE_PARTS).clamp(room - reserve, room)
            }
            None => room - reserve,
        };
        if held.total() <= allowed {
            return Ok(());
        }
        Err(Cause::MemoryFull { holdings: Box::new(Holdings::new(held, budget.elsewhere(held))) })
    }

    /// Refuses an action that there is no memory for, and otherwise gives up checkpoints to make room for it.
    pub(super) fn make_room_for(&mut self, action: &Action) -> Result<(), Cause> {
        let Some(budget) = &self.budget else { return Ok(()) };
        // Acting discards the actions after this place.
        let history = self.history.as_ref().map_or(0, |history| history.bytes_of(self.world.position.actions));
        let held = Footprint { history, ..self.world.footprint() };
        let recorded = Footprint { history: action_bytes(action), ..Footprint::default() };
        let growth = self.world.growth_by(action);
        let after = held + recorded + growth.unwrap_or_default();
        let allowed = match action {
            _ if growth.is_some() => budget.limit(after),
            Action::Send(_) => budget.room(after),
            // Killing the server, stopping the workload and deleting a file must work however full the lab is.
            _ => u64::MAX,
        };
        if after.total() > allowed {
            let holdings = Box::new(Holdings::new(held, budget.elsewhere(after)));
            return Err(Cause::NoMemoryForLine { needed_bytes: after.total() - held.total(), holdings });
        }
        let left = budget.limit(after).saturating_sub(after.total());
        if let Some(history) = &mut self.history {
            history.checkpoints.shrink_to(left);
        }
        Ok(())
    }
}
