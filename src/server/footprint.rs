//! The real memory that simulating a server takes, and what a command would add to it.
//!
//! Redis has nothing like this. The page needs it because wasm has 4 GiB and cannot recover from running out.
//! The count is made after every step, so it only adds up sizes that are already known. It uses lengths and
//! never capacities, so that a replay counts the same as the first run.

use std::{collections::BTreeSet, ops::Add};

use super::{
    Server,
    client::{Client, ClientId},
    commands,
    ledger::Mark,
    shortcut::Shortcut,
};
use crate::{
    format::{Bytes, number::parse_i64, reply::Reply, resp::MAX_BULK_LEN},
    os::{allocator::size_class, memory::Memory, model::MAX_DATA_BYTES},
    store::keyspace::Db,
};

/// A full `Vec` moves to a block twice its size, and holds both while it does.
const VEC_GROWTH: u64 = 3;
/// A value that is being saved is read out of its pages, compressed, and put in the writer's buffer.
const WORKING_COPIES: u64 = 3;
/// What a `Vec` and its allocation take beyond the bytes in it.
const ITEM_OVERHEAD: u64 = 40;
/// What a key takes beyond its name and value: an entry, buckets, an object and two string headers.
const KEY_OVERHEAD: u64 = 96;

/// Bytes of real memory, by what they are for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Footprint {
    /// The data set's pages, with the originals that only a child still maps.
    pub pages: u64,
    /// Room to read, save or load the largest value.
    pub working_copies: u64,
    /// Every file, whether or not it still has a name.
    pub files: u64,
    /// `aof_buf`, the rewrite buffer with its pipe, and snapshots on their way to a replica.
    pub buffers: u64,
    /// Requests, replies and replicated commands that are waiting.
    pub queues: u64,
    /// The actions that a lab has recorded.
    pub history: u64,
}

impl Footprint {
    /// All of it.
    pub fn total(&self) -> u64 {
        self.pages + self.files + self.queues + self.history + self.in_large_blocks()
    }

    /// The part that needs long runs of addresses. The rest fits in whatever holes there are.
    pub fn in_large_blocks(&self) -> u64 {
        self.working_copies + self.buffers
    }
}

impl Add for Footprint {
    type Output = Footprint;

    fn add(self, other: Footprint) -> Footprint {
        Footprint {
            pages: self.pages + other.pages,
            // Only one value is worked on at a time.
            working_copies: self.working_copies.max(other.working_copies),
            files: self.files + other.files,
            buffers: self.buffers + other.buffers,
            queues: self.queues + other.queues,
            history: self.history + other.history,
        }
    }
}

/// The memory that a command's name and arguments take.
pub fn args_bytes(args: &[Bytes]) -> u64 {
    args.iter().map(|arg| arg.len() as u64 + ITEM_OVERHEAD).sum()
}

fn reply_bytes(reply: &Reply) -> u64 {
    let contents = match reply {
        Reply::Bulk(bytes) => bytes.len() as u64,
        Reply::Array(items) => items.iter().map(reply_bytes).sum(),
        _ => 0,
    };
    contents + ITEM_OVERHEAD
}

/// Running totals of what waits in the event loop, which would be slow to add up at every step.
#[derive(Clone, Debug, Default)]
pub(super) struct Waiting {
    requests: u64,
    replies: u64,
    largest_reply: u64,
}

impl Waiting {
    /// A request has arrived.
    pub fn add_request(&mut self, args: &[Bytes]) {
        self.requests += args_bytes(args);
    }

    /// A request has begun to run.
    pub fn remove_request(&mut self, args: &[Bytes]) {
        self.requests -= args_bytes(args);
    }

    /// A reply has been made.
    pub fn add_reply(&mut self, reply: &Reply) {
        let bytes = reply_bytes(reply);
        self.replies += bytes;
        self.largest_reply = self.largest_reply.max(bytes);
    }

    /// All replies have left.
    pub fn clear_replies(&mut self) {
        self.replies = 0;
        self.largest_reply = 0;
    }

    /// One reply is left out. It is about to be sent, and to stop for it would be to hold it for ever.
    pub fn bytes(&self) -> u64 {
        self.requests + self.replies - self.largest_reply
    }
}

/// What a server and its machine hold now.
pub fn footprint(server: &Server) -> Footprint {
    let heap = &server.store.heap;
    Footprint {
        pages: heap.memory.real_bytes(),
        working_copies: WORKING_COPIES * heap.allocator.largest_block() as u64,
        files: file_bytes(server),
        buffers: buffer_bytes(server),
        queues: server.clients.waiting_bytes() + server.replication.held_back_bytes() as u64,
        history: 0,
    }
}

fn file_bytes(server: &Server) -> u64 {
    let disk = &server.host.disk;
    let mut bytes = server.loader.as_ref().map_or(0, |loader| loader.bytes_apart_from(disk));
    for (inode, file) in disk.inodes() {
        bytes += file.size() as u64 + marks_bytes(server.host.ledger.marks(inode));
    }
    bytes
}

fn buffer_bytes(server: &Server) -> u64 {
    let mut bytes = 0;
    for buffer in [server.aof.buf(), server.aof.rewrite_buffer().all()] {
        bytes += VEC_GROWTH * buffer.len() as u64 + marks_bytes(buffer.marks());
    }
    if let Some(child) = server.child.as_ref().filter(|child| child.writes_to_socket()) {
        bytes += child.saver().bytes_written() as u64;
    }
    // In one step the finished snapshot will be read whole, and in another put on the replica's disk.
    if server.replication.awaits_snapshot() {
        bytes += 2 * server.child.as_ref().map_or(0, |child| child.saver().bytes_written() as u64);
    }
    bytes
}

/// What running a command could add to the data set and the buffers. `None` if it stores nothing.
pub fn growth_by(server: &Server, client: ClientId, args: &[Bytes]) -> Option<Footprint> {
    let client = server.clients.get(client);
    let db = client.map_or(Db(0), Client::db);
    match client.and_then(Client::transaction) {
        Some(transaction) if args.first()?.eq_ignore_ascii_case(b"exec") => {
            transaction.queued.iter().filter_map(|queued| growth_in(server, db, &queued.args)).reduce(Add::add)
        }
        _ => growth_in(server, db, args),
    }
}

/// What a command stores.
struct Stored {
    bytes: u64,
    largest_value: u64,
}

fn growth_in(server: &Server, db: Db, args: &[Bytes]) -> Option<Footprint> {
    let stored = stored_by(server, db, args)?;
    // The server refuses such a string itself.
    if stored.largest_value > MAX_BULK_LEN as u64 {
        return None;
    }
    Some(Footprint {
        pages: Memory::real_bytes_for(stored.bytes),
        working_copies: WORKING_COPIES * size_class(stored.largest_value as usize) as u64,
        // It may be logged in both buffers.
        buffers: 2 * VEC_GROWTH * args_bytes(args),
        ..Footprint::default()
    })
}

fn stored_by(server: &Server, db: Db, args: &[Bytes]) -> Option<Stored> {
    let command = commands::find(args.first()?, server.spec.release)?;
    let number = |index: usize| u64::try_from(parse_i64(args.get(index)?)?).ok();
    let longest_arg = args.iter().map(|arg| arg.len() as u64).max()?;
    let its_args = Stored { bytes: args_bytes(args), largest_value: longest_arg };
    let padded_to = |length: u64| {
        let padding = if server.host.takes(Shortcut::FreeGrowth) { 0 } else { length };
        Stored { bytes: its_args.bytes.saturating_add(padding), largest_value: length }
    };
    Some(match command.name {
        "debug" if args.get(1)?.eq_ignore_ascii_case(b"populate") => {
            stored_by_populate(number(2)?, longest_arg, number(4).unwrap_or(0))?
        }
        _ if !command.grows() => return None,
        "setrange" => padded_to(number(2)?.checked_add(longest_arg)?),
        "setbit" => padded_to(number(2)? / 8),
        name if name == "copy" || name.ends_with("store") => {
            Stored { bytes: bytes_of_values(server, db, &args[1..]), ..its_args }
        }
        _ => its_args,
    })
}

fn stored_by_populate(count: u64, prefix_bytes: u64, value_bytes: u64) -> Option<Stored> {
    let value_bytes = value_bytes.min(MAX_DATA_BYTES);
    // The server refuses more than it simulates, and says how many keys would fit.
    let least_bytes = count.checked_mul(value_bytes.max(KEY_OVERHEAD / 2))?;
    if least_bytes > MAX_DATA_BYTES {
        return None;
    }
    let bytes_per_key = KEY_OVERHEAD + prefix_bytes + size_class(value_bytes as usize) as u64;
    Some(Stored { bytes: (count * bytes_per_key).min(MAX_DATA_BYTES), largest_value: value_bytes })
}

/// The size of the values of those of `words` that are keys. A word that is repeated counts once.
fn bytes_of_values(server: &Server, db: Db, words: &[Bytes]) -> u64 {
    let keys: BTreeSet<&Bytes> = words.iter().collect();
    let mut bytes = 0;
    for value in keys.into_iter().filter_map(|key| db.get(&server.store, key)) {
        value.blocks(&server.store, &mut |_, size| bytes += size_class(size) as u64);
    }
    bytes
}

fn marks_bytes(marks: &[Mark]) -> u64 {
    VEC_GROWTH * size_of_val(marks) as u64
}
