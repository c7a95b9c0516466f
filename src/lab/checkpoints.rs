//! Copies of the whole world, taken now and then so that a seek has little to replay.
//! They only save time, so they are the first thing to go when memory is short.

use std::sync::Arc;

use super::world::{Position, World};
use crate::server::footprint::footprint;

const WORK_BETWEEN_CHECKPOINTS: u64 = 12_000;
/// For the pages and file blocks that checkpoints do not share.
const CHECKPOINT_BUDGET_BYTES: u64 = 384 << 20;
/// That budget leaves this many, however large they are.
const MIN_CHECKPOINTS: usize = 3;
const MAX_CHECKPOINTS: usize = 56;
/// A checkpoint's events, log lines and console.
const LOG_BYTES: u64 = 1 << 20;

#[derive(Clone)]
struct Checkpoint {
    world: World,
    /// Roughly what it holds that the one before it does not.
    bytes: u64,
}

fn bytes_apart(world: &World, earlier: &World) -> u64 {
    let held = world.footprint();
    let mut bytes = LOG_BYTES + held.buffers + held.queues;
    let mut earlier_servers = earlier.servers();
    for server in world.servers() {
        let earlier = earlier_servers.next();
        let disk = &server.host.disk;
        bytes += server.store().heap.memory.bytes_apart_from(earlier.map(|server| &server.store().heap.memory)) as u64;
        bytes += disk.bytes_apart_from(earlier.map(|server| &server.host.disk)) as u64;
        // The ledger's marks, and a file that only the loader still has.
        bytes += footprint(server).files - disk.inodes().map(|(_, file)| file.size as u64).sum::<u64>();
    }
    if let Some(dead) = world.dead_memory() {
        let was_dead_already = earlier.dead_memory().is_some_and(|other| Arc::ptr_eq(&dead, &other));
        if !was_dead_already {
            bytes += dead.heap.memory.bytes_apart_from(Some(&earlier.master.store().heap.memory)) as u64;
        }
    }
    bytes
}

/// The checkpoints of one history.
#[derive(Clone)]
pub struct Checkpoints {
    /// Oldest first. The first is the very beginning, and is never dropped.
    kept: Vec<Checkpoint>,
    /// The sum of their sizes.
    bytes: u64,
    /// The world's work when one was last taken, or found not to fit.
    tried_at_work: u64,
}

impl Checkpoints {
    /// Only the beginning.
    pub fn new(beginning: &World) -> Checkpoints {
        Checkpoints { kept: vec![Checkpoint { world: beginning.clone(), bytes: 0 }], bytes: 0, tried_at_work: 0 }
    }

    /// The most memory that they can be holding. Some of it may be shared with the present.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The latest one from which `target` can be reached.
    pub fn before(&self, target: Position) -> Option<&World> {
        self.kept.iter().map(|checkpoint| &checkpoint.world).rfind(|world| world.position <= target)
    }

    /// Drops those that come after `position`.
    pub fn forget_after(&mut self, position: Position) {
        self.kept.retain(|checkpoint| checkpoint.world.position <= position);
        self.tried_at_work = self.last().work;
        self.add_up();
    }

    /// Takes one if it is time to, unless all of them would then hold more than `room` bytes.
    pub fn take_if_due(&mut self, world: &World, room: u64) {
        if world.work < self.tried_at_work + WORK_BETWEEN_CHECKPOINTS {
            return;
        }
        self.tried_at_work = world.work;
        let bytes = bytes_apart(world, self.last());
        if self.bytes + bytes > room {
            return;
        }
        self.kept.push(Checkpoint { world: World { output: Vec::new(), ..world.clone() }, bytes });
        self.add_up();
        while self.kept.len() > MAX_CHECKPOINTS
            || (self.kept.len() > MIN_CHECKPOINTS && self.bytes > CHECKPOINT_BUDGET_BYTES)
        {
            self.drop_one();
        }
    }

    /// Drops as many as it takes for the rest to hold at most `room` bytes.
    pub fn shrink_to(&mut self, room: u64) {
        while self.bytes > room {
            self.drop_one();
        }
    }

    /// Drops the one that is closest to its neighbours. The latest goes last.
    fn drop_one(&mut self) {
        let kept = &mut self.kept;
        let gap = |index: &usize| kept[index + 1].world.work - kept[index - 1].world.work;
        match (1..kept.len() - 1).min_by_key(gap) {
            Some(crowded) => {
                kept.remove(crowded);
                kept[crowded].bytes = bytes_apart(&kept[crowded].world, &kept[crowded - 1].world);
            }
            None => kept.truncate(1),
        }
        self.add_up();
    }

    fn last(&self) -> &World {
        &self.kept.last().expect("the beginning is never dropped").world
    }

    fn add_up(&mut self) {
        self.bytes = self.kept.iter().map(|checkpoint| checkpoint.bytes).sum();
    }
}
