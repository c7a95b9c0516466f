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

mod estimate;
mod holdings;
mod pool;
#[cfg(test)]
mod tests;

pub use self::{
    estimate::action_bytes,
    holdings::Holdings,
    pool::{Claim, Pool},
};
use super::{Lab, action::Action, error::Cause};
use crate::server::footprint::Footprint;

/// The page's pool, out of the 4 GiB that wasm can address. The rest is for the page itself, for what one step needs
/// in passing, and for the second data set of a crash report.
pub const PAGE_POOL_BYTES: u64 = 3 << 30;
/// The reserve is one part in this many of a lab's room. A lab always has that part of the pool, too.
const RESERVE_PARTS: u64 = 12;
/// One action allows a full lab one part in this many of its reserve.
const ALLOWANCE_PARTS: u64 = 16;

/// A lab's account with its pool.
///
/// Its room depends on how much of what it holds is in large blocks. So each bound is asked for with a footprint:
/// the present one, or the one that an action would lead to.
#[derive(Clone, Debug)]
pub struct Budget {
    claim: Claim,
    /// The latest count, which leaves out the checkpoints.
    held: Footprint,
}

impl Budget {
    /// The account of a lab that holds nothing yet.
    pub fn new(pool: &Pool) -> Budget {
        Budget { claim: Claim::new(pool), held: Footprint::default() }
    }

    /// The part of the pool that is closed to the lab.
    fn elsewhere(&self, held: Footprint) -> u64 {
        self.claim.unavailable(held.total(), held.in_large_blocks())
    }

    /// The most that the lab may ever hold.
    fn room(&self, held: Footprint) -> u64 {
        let pool_size = self.claim.pool_size();
        let left_by_others = pool_size.saturating_sub(self.elsewhere(held));
        let guaranteed = pool_size / RESERVE_PARTS;
        left_by_others.max(guaranteed)
    }

    /// The top of the room, which is kept for what the user types into a full lab.
    fn reserve(&self, held: Footprint) -> u64 {
        self.room(held) / RESERVE_PARTS
    }

    /// The most that the lab can hold without being full.
    fn limit(&self, held: Footprint) -> u64 {
        self.room(held) - self.reserve(held)
    }

    /// What is left under the limit, which checkpoints may use.
    fn spare(&self, held: Footprint) -> u64 {
        self.limit(held).saturating_sub(held.total())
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
        self.budget.as_ref().map_or(u64::MAX, |budget| budget.spare(budget.held))
    }

    /// Takes the count, and gives up the checkpoints that no longer fit.
    pub(super) fn count_memory(&mut self) {
        let Some(budget) = &mut self.budget else { return };
        let history_bytes = self.history.as_ref().map_or(0, |history| history.bytes());
        let held = Footprint { history: history_bytes, ..self.world.footprint() };
        budget.held = held;
        let mut checkpoint_bytes = 0;
        if let Some(history) = &mut self.history {
            history.checkpoints.shrink_to(budget.spare(held));
            checkpoint_bytes = history.checkpoints.bytes();
        }
        budget.claim.set(held.total() + checkpoint_bytes, held.in_large_blocks());
    }

    /// Fails if there is no memory for another step.
    #[doc(hidden)]
    pub fn check_memory(&self) -> Result<(), Cause> {
        let Some(budget) = &self.budget else { return Ok(()) };
        let held = budget.held;
        if held.total() > self.max_bytes_for_step(budget) {
            let holdings = Box::new(Holdings::new(held, budget.elsewhere(held)));
            return Err(Cause::MemoryFull { holdings });
        }
        Ok(())
    }

    /// The most that the lab can hold and still take a step.
    fn max_bytes_for_step(&self, budget: &Budget) -> u64 {
        let room = budget.room(budget.held);
        let reserve = budget.reserve(budget.held);
        let limit = room - reserve;
        let Some(history) = &self.history else { return limit };
        if self.world.position < history.frontier() {
            // The lab has been here before. Only what has been recorded or opened since can be in the way.
            return room + reserve;
        }
        let allowance = reserve / ALLOWANCE_PARTS;
        (history.held_at_last_action() + allowance).clamp(limit, room)
    }

    /// Refuses an action that there is no memory for, and otherwise gives up checkpoints to make room for it.
    pub(super) fn make_room_for(&mut self, action: &Action) -> Result<(), Cause> {
        let Some(budget) = &self.budget else { return Ok(()) };
        // Acting discards the actions after this place.
        let history_bytes = self.history.as_ref().map_or(0, |history| history.bytes_of(self.world.position.actions));
        let held = Footprint { history: history_bytes, ..self.world.footprint() };
        let recorded = Footprint { history: action_bytes(action), ..Footprint::default() };
        let growth = self.world.growth_by(action);
        let after = held + recorded + growth.unwrap_or_default();

        let max_bytes = if growth.is_some() {
            budget.limit(after)
        } else if matches!(action, Action::Send(_)) {
            // A command that stores nothing may use the reserve.
            budget.room(after)
        } else {
            // Killing the server, stopping the workload and deleting a file must work however full the lab is.
            u64::MAX
        };
        if after.total() > max_bytes {
            let holdings = Box::new(Holdings::new(held, budget.elsewhere(after)));
            return Err(Cause::NoMemoryForLine { needed_bytes: after.total() - held.total(), holdings });
        }
        if let Some(history) = &mut self.history {
            history.checkpoints.shrink_to(budget.spare(after));
        }
        Ok(())
    }
}
