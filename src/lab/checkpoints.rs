//! Copies of the whole world, taken now and then so that a seek has little to replay.
//! They only save time, so they are the first thing to go when memory is short.
//!
//! A copy shares its pages and file blocks with the world that it was taken from, so it costs only what changes later.
//! That sharing is ours, in real memory. It has nothing to do with the copy-on-write of a simulated fork.

use std::sync::Arc;

use super::world::{Position, World};
use crate::server::{Server, footprint::footprint};

/// How much of the world's work a seek has to replay, until checkpoints have to be thinned out.
const WORK_BETWEEN_CHECKPOINTS: u64 = 12_000;
/// The budget for the pages and file blocks that checkpoints do not share.
const MAX_CHECKPOINT_BYTES: u64 = 384 << 20;
/// That budget leaves this many, however large they are.
const MIN_CHECKPOINTS: usize = 3;
/// No more are kept than this, however small they are.
const MAX_CHECKPOINTS: usize = 56;
/// What is reckoned for a checkpoint's events, log lines and console.
const LOG_BYTES: u64 = 1 << 20;

#[derive(Clone)]
struct Checkpoint {
    world: World,
    /// Roughly what it holds that the one before it does not.
    bytes: u64,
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
    /// A list whose only checkpoint is the beginning.
    pub fn new(beginning: &World) -> Checkpoints {
        Checkpoints { kept: vec![Checkpoint { world: beginning.clone(), bytes: 0 }], bytes: 0, tried_at_work: 0 }
    }

    /// The most memory that they can be holding. Some of it may be shared with the present.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The latest checkpoint from which `target` can be reached.
    pub fn before(&self, target: Position) -> Option<&World> {
        self.kept.iter().map(|checkpoint| &checkpoint.world).rfind(|world| world.position <= target)
    }

    /// Drops the checkpoints that come after `position`.
    pub fn forget_after(&mut self, position: Position) {
        self.kept.retain(|checkpoint| checkpoint.world.position <= position);
        self.tried_at_work = self.last().work;
        self.add_up();
    }

    /// Takes a checkpoint if it is time to, unless all of them would then hold more than `room` bytes.
    pub fn take_if_due(&mut self, world: &World, room: u64) {
        if world.work < self.tried_at_work + WORK_BETWEEN_CHECKPOINTS {
            return;
        }
        self.tried_at_work = world.work;
        let bytes = bytes_apart(world, self.last());
        if self.bytes + bytes > room {
            return;
        }
        let mut copy = world.clone();
        // The latest replies can be large, and whoever comes back here is not waiting for them.
        copy.output = Vec::new();
        self.kept.push(Checkpoint { world: copy, bytes });
        self.add_up();
        while self.are_too_many() {
            self.drop_one();
        }
    }

    /// Drops as many checkpoints as it takes for the rest to hold at most `room` bytes.
    pub fn shrink_to(&mut self, room: u64) {
        while self.bytes > room {
            self.drop_one();
        }
    }

    fn are_too_many(&self) -> bool {
        let count = self.kept.len();
        count > MAX_CHECKPOINTS || (count > MIN_CHECKPOINTS && self.bytes > MAX_CHECKPOINT_BYTES)
    }

    /// Drops the checkpoint that is closest to its neighbours, and so the least missed. The latest goes last.
    fn drop_one(&mut self) {
        let kept = &mut self.kept;
        let inner_indexes = 1..kept.len() - 1;
        let gap_left_by = |index: &usize| kept[index + 1].world.work - kept[index - 1].world.work;
        match inner_indexes.min_by_key(gap_left_by) {
            Some(index) => {
                kept.remove(index);
                // The next one has moved up, and has another before it to share with.
                kept[index].bytes = bytes_apart(&kept[index].world, &kept[index - 1].world);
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

/// Roughly the real memory that `world` holds and does not share with `earlier`.
fn bytes_apart(world: &World, earlier: &World) -> u64 {
    // Buffers and queues are copied whole.
    let held = world.footprint();
    let mut bytes = LOG_BYTES + held.buffers + held.queues;
    let mut earlier_servers = earlier.servers();
    for server in world.servers() {
        let earlier_server = earlier_servers.next();
        bytes += server_bytes_apart(server, earlier_server);
    }
    bytes + dead_bytes_apart(world, earlier)
}

/// The pages and files that `server` does not share with its earlier self, if it has one.
fn server_bytes_apart(server: &Server, earlier: Option<&Server>) -> u64 {
    let earlier_memory = earlier.map(|earlier| &earlier.store().heap.memory);
    let page_bytes = server.store().heap.memory.bytes_apart_from(earlier_memory) as u64;

    let disk = server.host().disk();
    let earlier_disk = earlier.map(|earlier| earlier.host().disk());
    let block_bytes = disk.bytes_apart_from(earlier_disk) as u64;

    // What counts as files without being on the disk: the ledger's marks, and a file that only the loader still has.
    let on_disk: u64 = disk.inodes().map(|(_, file)| file.size() as u64).sum();
    let off_disk = footprint(server).files - on_disk;
    page_bytes + block_bytes + off_disk
}

/// The pages of a process that has ended since `earlier`, as far as they had changed by its end.
fn dead_bytes_apart(world: &World, earlier: &World) -> u64 {
    let Some(dead) = world.dead_memory() else { return 0 };
    let was_dead_already = earlier.dead_memory().is_some_and(|other| Arc::ptr_eq(&dead, &other));
    if was_dead_already {
        return 0;
    }
    let earlier_memory = &earlier.master.store().heap.memory;
    dead.heap.memory.bytes_apart_from(Some(earlier_memory)) as u64
}
