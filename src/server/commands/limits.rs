//! Where a simulation has to stop before the real thing would. Redis has none of these checks.
//!
//! A short command can ask for a huge value (`SETRANGE key 536870911 x`) or a huge reply (`SRANDMEMBER key -99999999`).
//! A lab may live in a browser tab, so we refuse such commands before they change anything.

use std::collections::BTreeSet;

use super::{Call, errors};
use crate::{
    format::{Bytes, reply::Reply},
    store::{Store, object::Obj},
};

/// A command may read the same data repeatedly, but only until it has read this much more than the whole data set.
const MAX_EXCESS_BYTES: u64 = 64 << 20;

/// The bytes that a command may still read, when its arguments can name the same data again and again.
pub struct Budget {
    bytes_left: u64,
}

impl Budget {
    /// Takes `bytes` from the budget, or refuses the command if there are not that many left.
    pub fn spend(&mut self, bytes: u64) -> Result<(), Reply> {
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or_else(errors::too_much_work)?;
        Ok(())
    }

    /// Spends the length of a value that was read. A missing value costs nothing.
    pub fn spend_on(&mut self, value: Option<&Bytes>) -> Result<(), Reply> {
        let len = value.map_or(0, Vec::len);
        self.spend(len as u64)
    }
}

impl Call<'_> {
    fn used_bytes(&self) -> u64 {
        self.store.heap.allocator.used_bytes()
    }

    /// A full budget for this command's reads.
    pub(super) fn budget(&self) -> Budget {
        Budget { bytes_left: MAX_EXCESS_BYTES + self.used_bytes() }
    }

    /// Refuses the command if the data set may not grow by `bytes`.
    pub(super) fn check_room(&self, bytes: u64) -> Result<(), Reply> {
        if bytes > self.room {
            return Err(errors::no_room(bytes, self.room));
        }
        Ok(())
    }

    /// Builds a value whose size is known only afterwards, and frees it again if it is too large.
    pub(super) fn build_within_room(&mut self, build: impl FnOnce(&mut Store) -> Obj) -> Result<Obj, Reply> {
        let used_before = self.used_bytes();
        let obj = build(self.store);
        let growth = self.used_bytes().saturating_sub(used_before);
        if let Err(error) = self.check_room(growth) {
            obj.free(self.store);
            return Err(error);
        }
        Ok(obj)
    }

    /// Refuses operands that name the same large value too many times.
    pub(super) fn check_repeats(&self, operands: impl Iterator<Item = Obj>) -> Result<(), Reply> {
        let mut budget = self.budget();
        let mut seen = BTreeSet::new();
        for obj in operands {
            let is_new = seen.insert(obj.0);
            if !is_new {
                budget.spend(size_in_memory(self.store, obj))?;
            }
        }
        Ok(())
    }
}

fn size_in_memory(store: &Store, obj: Obj) -> u64 {
    let mut bytes = 0;
    obj.blocks(store, &mut |_, size| bytes += size as u64);
    bytes
}
