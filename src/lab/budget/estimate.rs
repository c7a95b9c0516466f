//! How much real memory a world holds, and how much an action could add to that.
//!
//! Nothing here asks the real allocator. The figures come from the simulated state, so a replay gets the same ones.

use crate::{
    lab::{
        action::{Action, Change},
        console::Connection,
        world::World,
    },
    server::footprint::{Footprint, args_bytes, footprint, growth_by},
};

impl World {
    /// The real memory that both machines and the link between them hold.
    pub fn footprint(&self) -> Footprint {
        let master = footprint(&self.master);
        match &self.replica {
            Some(replica) => master + replica.footprint(),
            None => master,
        }
    }

    /// What an action could add to the footprint, at once or in the steps that follow. `None` if it stores nothing.
    pub(super) fn growth_by(&self, action: &Action) -> Option<Footprint> {
        match action {
            // A replica takes no writes.
            Action::Send(_) if self.console.connection == Connection::Replica => None,
            Action::Send(args) => growth_by(&self.master, self.console.connection.client(), args),
            // These grow by small steps, each of which is checked.
            Action::Workload(Some(_)) | Action::Sample | Action::Replica(true) => Some(Footprint::default()),
            Action::File(name, change) => {
                let disk = self.master.host().disk();
                let size = disk.lookup(name).map_or(0, |inode| disk.size(inode) as u64);
                growth_by_change(size, change)
            }
            _ => None,
        }
    }
}

/// What a change to a file of `size` bytes could add: to the disk, and for the copy on which it is made.
fn growth_by_change(size: u64, change: &Change) -> Option<Footprint> {
    let none = Footprint::default();
    // A file is changed by reading it whole. If that copy grows, it moves to a block twice as large.
    let grown_copy = size + 2 * size;
    let growth = match change {
        Change::Delete => return None,
        Change::Put(bytes) => Footprint { files: bytes.len() as u64, buffers: bytes.len() as u64, ..none },
        Change::CopyTo(_) => Footprint { files: size, buffers: size, ..none },
        Change::Cut(_) | Change::Repair => Footprint { buffers: size, ..none },
        Change::Edit { bytes, .. } | Change::Append(bytes) => {
            Footprint { files: bytes.len() as u64, buffers: grown_copy, ..none }
        }
        Change::Zeros(count) => Footprint { files: *count, buffers: grown_copy, ..none },
    };
    Some(growth)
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
