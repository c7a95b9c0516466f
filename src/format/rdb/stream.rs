//! Streams, in the formats of Redis 5.0, 7.0 and 7.2.
//!
//! ```text
//! nodes (master id, listpack) | length | last id | 7.0: first id, max deleted id, entries added | groups
//! listpack: live, deleted, field count, fields, 0 | entries
//! entry:    flags, ms delta, seq delta, (values | field count, fields and values), parts before this one
//! group:    name, last id, 7.0: entries read | pending (id, time, count) | consumers (name, times, ids)
//! ```

use std::{fmt, sync::Arc};

use super::{
    ValueType,
    string::{read_block, read_counted, read_each, read_length, read_string},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::unsigned_be,
    pack::{Layout, Walk},
    span::{Decoded, Sink},
};

const DELETED: u64 = 1;
const SAME_FIELDS: u64 = 2;
const ID_SIZE: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StreamId(pub u64, pub u64);

impl StreamId {
    fn of(bytes: &[u8]) -> StreamId {
        let (ms, seq) = bytes.split_at(bytes.len() / 2);
        StreamId(unsigned_be(ms), unsigned_be(seq))
    }

    fn decoded(&self) -> Decoded {
        Decoded::Text(self.to_string().into_bytes())
    }
}

impl fmt::Display for StreamId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}-{}", self.0, self.1)
    }
}

#[derive(Debug, PartialEq)]
pub struct Stream {
    pub entries: Vec<Entry>,
    pub last_id: StreamId,
    pub groups: Vec<Group>,
}

#[derive(Debug, PartialEq)]
pub struct Entry {
    pub id: StreamId,
    /// Names are shared as in the file, or a long one would be copied for every entry.
    pub fields: Vec<(Arc<[u8]>, Bytes)>,
}

#[derive(Debug, PartialEq)]
pub struct Group {
    pub name: Bytes,
    pub last_id: StreamId,
    /// Each with when it was last delivered, and how often.
    pub pending: Vec<(StreamId, i64, u64)>,
    /// Each with what it has yet to acknowledge.
    pub consumers: Vec<(Bytes, Vec<StreamId>)>,
}

pub fn read<S: Sink>(cursor: &mut Cursor<S>, format: ValueType) -> Read<Stream> {
    let nodes =
        read_counted(cursor, Label::NodeCount, |c| c.group(Label::StreamNode, read_node, |(id, _)| id.decoded()))?;
    read_length(cursor, Label::StreamLength)?;
    let last_id = read_id(cursor, Label::LastId)?;
    if format >= ValueType::Stream2 {
        read_id(cursor, Label::FirstId)?;
        read_id(cursor, Label::MaxDeletedId)?;
        read_length(cursor, Label::EntriesAdded)?;
    }
    let groups = read_counted(cursor, Label::GroupCount, |c| {
        c.group(Label::ConsumerGroup, |c| read_group(c, format), |group| Decoded::text(&group.name))
    })?;
    Ok(Stream { entries: nodes.into_iter().flat_map(|(_, entries)| entries).collect(), last_id, groups })
}

fn read_id<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<StreamId> {
    cursor.group(
        label,
        |c| Ok(StreamId(read_length(c, Label::IdMs)?, read_length(c, Label::IdSeq)?)),
        StreamId::decoded,
    )
}

fn read_raw_id<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<StreamId> {
    let id = StreamId::of(cursor.field(label, ID_SIZE)?);
    cursor.leaf(label, Form::StreamId, ID_SIZE, || id.decoded());
    Ok(id)
}

fn read_node<S: Sink>(cursor: &mut Cursor<S>) -> Read<(StreamId, Vec<Entry>)> {
    let whole_id = |inside: &mut Cursor<S>| {
        inside.require(inside.rest().len() == ID_SIZE, Fault::BadStream)?;
        read_raw_id(inside, Label::MasterId)
    };
    let master = read_block(cursor, Label::MasterId, Fault::BadStream, whole_id)?;
    Ok((master, read_block(cursor, Label::Listpack, Fault::BadListpack, |inside| read_entries(inside, master))?))
}

fn number<S: Sink>(walk: &mut Walk, cursor: &mut Cursor<S>, label: Label) -> Read<u64> {
    let number = walk.next(cursor, label)?.integer();
    number.map(|number| number as u64).ok_or_else(|| cursor.error(Fault::BadStream).expecting(label))
}

fn name<S: Sink>(walk: &mut Walk, cursor: &mut Cursor<S>) -> Read<Arc<[u8]>> {
    let name = walk.next(cursor, Label::Field)?;
    Ok(if S::keeps() { name.to_vec().into() } else { Arc::default() })
}

fn read_entries<S: Sink>(cursor: &mut Cursor<S>, master: StreamId) -> Read<Vec<Entry>> {
    let mut walk = Walk::open(cursor, Layout::Listpack)?;
    let live = number(&mut walk, cursor, Label::LiveCount)?;
    let deleted = number(&mut walk, cursor, Label::DeletedCount)?;
    let master_count = number(&mut walk, cursor, Label::FieldCount)?;
    let master_names = read_each(cursor, master_count, |cursor| name(&mut walk, cursor))?;
    let end = number(&mut walk, cursor, Label::MasterEnd)?;
    cursor.require(end == 0, Fault::BadStream)?;
    let mut read_entry = |cursor: &mut Cursor<S>| {
        let walk = &mut walk;
        let flags = number(walk, cursor, Label::EntryFlags)?;
        let ms = master.0.wrapping_add(number(walk, cursor, Label::MsDelta)?);
        let id = StreamId(ms, master.1.wrapping_add(number(walk, cursor, Label::SeqDelta)?));
        let same = flags & SAME_FIELDS != 0;
        let count = if same { master_count } else { number(walk, cursor, Label::FieldCount)? };
        let mut shared = master_names.iter().cloned();
        let fields = read_each(cursor, count, |cursor| {
            let name = if same { shared.next().unwrap_or_default() } else { name(walk, cursor)? };
            let value = walk.next(cursor, Label::Value)?;
            Ok((name, if S::keeps() { value.to_vec() } else { Bytes::new() }))
        })?;
        let parts = number(walk, cursor, Label::PartCount)?;
        cursor.require(parts == if same { 3 + count } else { 4 + 2 * count }, Fault::BadStream)?;
        Ok((flags & DELETED == 0, Entry { id, fields }))
    };
    let entries = read_each(cursor, live.saturating_add(deleted), |cursor| {
        cursor.group(Label::StreamEntry, &mut read_entry, |(_, entry)| entry.id.decoded())
    })?;
    walk.close(cursor)?;
    Ok(entries.into_iter().filter_map(|(live, entry)| live.then_some(entry)).collect())
}

fn read_group<S: Sink>(cursor: &mut Cursor<S>, format: ValueType) -> Read<Group> {
    let name = read_string(cursor, Label::GroupName)?.into_owned();
    let last_id = read_id(cursor, Label::LastDeliveredId)?;
    if format >= ValueType::Stream2 {
        read_length(cursor, Label::EntriesRead)?;
    }
    let read_pending = |c: &mut Cursor<S>| {
        Ok((read_raw_id(c, Label::PendingId)?, c.time_ms(Label::DeliveryTime)?, read_length(c, Label::DeliveryCount)?))
    };
    let pending = read_counted(cursor, Label::PendingCount, |c| {
        c.group(Label::PendingEntry, read_pending, |(id, ..)| id.decoded())
    })?;
    let read_consumer = |c: &mut Cursor<S>| {
        let name = read_string(c, Label::ConsumerName)?.into_owned();
        c.time_ms(Label::SeenTime)?;
        if format >= ValueType::Stream3 {
            c.time_ms(Label::ActiveTime)?;
        }
        Ok((name, read_counted(c, Label::PendingCount, |c| read_raw_id(c, Label::PendingId))?))
    };
    let consumers = read_counted(cursor, Label::ConsumerCount, |c| {
        c.group(Label::Consumer, read_consumer, |(name, _)| Decoded::text(name))
    })?;
    Ok(Group { name, last_id, pending, consumers })
}
