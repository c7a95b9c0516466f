//! Streams, as `rdbLoadObject` reads them, in the formats of Redis 5.0, 7.0 and 7.2. We only read them.
//!
//! A stream is a log of entries, each with an id and some fields. A consumer group remembers how far its readers have
//! come, and which entries are pending: delivered, but not yet acknowledged.
//!
//! ```text
//! stream     count | node ... | length | last id | [7.0: history] | count | group ...
//! history    first id | max deleted id | entries added
//! group      name | last delivered id | [7.0: entries read] | count | pending ... | count | consumer ...
//! pending    raw id | delivery time i64 | deliveries
//! consumer   name | seen time i64 | [7.2: active time i64] | count | raw id ...
//!
//! id         milliseconds | sequence              two lengths
//! raw id     milliseconds u64 | sequence u64      big-endian, so that ids sort as their bytes do
//! ```
//!
//! Times are little-endian, names are strings and the other numbers are lengths. Nodes are drawn in [`node`].

mod node;

use std::{fmt, sync::Arc};

use super::{
    ValueType,
    length::{read_counted, read_length},
    string::read_string,
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Read},
    field::{Form, Label},
    number::unsigned_be,
    span::{Decoded, Sink},
};

const RAW_ID_SIZE: usize = 2 * size_of::<u64>();

/// The id of a stream entry. It displays as in `1700000000000-0`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StreamId {
    /// Usually the Unix time at which the entry was added.
    ms: u64,
    /// Tells apart the entries of one millisecond.
    seq: u64,
}

impl StreamId {
    fn decoded(&self) -> Decoded {
        Decoded::Text(self.to_string().into_bytes())
    }
}

impl fmt::Display for StreamId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}-{}", self.ms, self.seq)
    }
}

/// The value of a stream key.
#[derive(Debug, PartialEq)]
pub struct Stream {
    /// Those that have not been deleted, oldest first.
    pub entries: Vec<StreamEntry>,
    /// The highest id ever added, even if its entry is gone.
    pub last_id: StreamId,
    pub groups: Vec<ConsumerGroup>,
}

/// What one XADD added.
#[derive(Debug, PartialEq)]
pub struct StreamEntry {
    pub id: StreamId,
    /// Names and values. Names are shared as in the file, or a long one would be copied for every entry.
    pub fields: Vec<(Arc<[u8]>, Bytes)>,
}

/// A pending entry's id, when it was last delivered, and how often it has been.
type Pending = (StreamId, i64, u64);
/// A consumer's name, and the ids that it has yet to acknowledge.
type Consumer = (Bytes, Vec<StreamId>);

/// Readers that share out a stream's entries among them.
#[derive(Debug, PartialEq)]
pub struct ConsumerGroup {
    pub name: Bytes,
    /// The last entry that was delivered to any of them.
    pub last_id: StreamId,
    pub pending: Vec<Pending>,
    pub consumers: Vec<Consumer>,
}

/// Reads a stream. `format` is its type byte, which says which fields it has.
pub fn read<S: Sink>(cursor: &mut Cursor<S>, format: ValueType) -> Read<Stream> {
    let nodes = read_counted(cursor, Label::NodeCount, |cursor| {
        cursor.group(Label::StreamNode, node::read, |node| node.master_id.decoded())
    })?;
    read_length(cursor, Label::StreamLength)?;
    let last_id = read_id(cursor, Label::LastId)?;
    if format >= ValueType::Stream2 {
        read_id(cursor, Label::FirstId)?;
        read_id(cursor, Label::MaxDeletedId)?;
        read_length(cursor, Label::EntriesAdded)?;
    }
    let groups = read_counted(cursor, Label::GroupCount, |cursor| {
        cursor.group(Label::ConsumerGroup, |cursor| read_group(cursor, format), |group| Decoded::text(&group.name))
    })?;
    let entries = nodes.into_iter().flat_map(|node| node.entries).collect();
    Ok(Stream { entries, last_id, groups })
}

fn read_group<S: Sink>(cursor: &mut Cursor<S>, format: ValueType) -> Read<ConsumerGroup> {
    let name = read_string(cursor, Label::GroupName)?.into_owned();
    let last_id = read_id(cursor, Label::LastDeliveredId)?;
    if format >= ValueType::Stream2 {
        read_length(cursor, Label::EntriesRead)?;
    }
    let pending = read_counted(cursor, Label::PendingCount, |cursor| {
        cursor.group(Label::PendingEntry, read_pending, |(id, ..)| id.decoded())
    })?;
    let consumers = read_counted(cursor, Label::ConsumerCount, |cursor| {
        cursor.group(Label::Consumer, |cursor| read_consumer(cursor, format), |(name, _)| Decoded::text(name))
    })?;
    Ok(ConsumerGroup { name, last_id, pending, consumers })
}

fn read_pending<S: Sink>(cursor: &mut Cursor<S>) -> Read<Pending> {
    let id = read_raw_id(cursor, Label::PendingId)?;
    let delivered_at_ms = cursor.read_time_ms(Label::DeliveryTime)?;
    let deliveries = read_length(cursor, Label::DeliveryCount)?;
    Ok((id, delivered_at_ms, deliveries))
}

fn read_consumer<S: Sink>(cursor: &mut Cursor<S>, format: ValueType) -> Read<Consumer> {
    let name = read_string(cursor, Label::ConsumerName)?.into_owned();
    cursor.read_time_ms(Label::SeenTime)?;
    if format >= ValueType::Stream3 {
        cursor.read_time_ms(Label::ActiveTime)?;
    }
    let pending_ids = read_counted(cursor, Label::PendingCount, |cursor| read_raw_id(cursor, Label::PendingId))?;
    Ok((name, pending_ids))
}

fn read_id<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<StreamId> {
    let read_parts = |cursor: &mut Cursor<S>| {
        let ms = read_length(cursor, Label::IdMs)?;
        let seq = read_length(cursor, Label::IdSeq)?;
        Ok(StreamId { ms, seq })
    };
    cursor.group(label, read_parts, StreamId::decoded)
}

fn read_raw_id<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<StreamId> {
    let (ms, seq) = cursor.peek_field(label, RAW_ID_SIZE)?.split_at(size_of::<u64>());
    let id = StreamId { ms: unsigned_be(ms), seq: unsigned_be(seq) };
    cursor.accept(label, Form::StreamId, RAW_ID_SIZE, || id.decoded());
    Ok(id)
}
