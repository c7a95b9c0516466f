//! A node of a stream: a run of entries in one listpack, checked as by `streamValidateListpackIntegrity`.
//!
//! Entries tend to have close ids and the same field names. So the node starts with a master id and a master entry of
//! names, and its entries store only how they differ.
//!
//! ```text
//! node           a string that holds the raw master id | a string that holds the listpack
//! listpack       master entry | entry ...
//!
//! master entry   live count | deleted count | field count | name ... | 0
//! entry          flags | ms delta | seq delta | value ...                    | parts      with the master's names
//!                flags | ms delta | seq delta | field count | name value ... | parts      with names of its own
//! ```
//!
//! Each of these parts is one item of the listpack. The last counts those before it, for walking backwards.

use std::sync::Arc;

use super::{RAW_ID_SIZE, StreamEntry, StreamId, read_raw_id};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::Label,
    pack::{Layout, PackReader},
    rdb::{length::read_items, string::read_block},
    span::Sink,
};

/// XDEL only sets this flag. The entry's bytes stay until the whole node goes.
const DELETED_FLAG: u64 = 1;
/// The entry has the master's field names, so only its values are stored.
const SAME_FIELDS_FLAG: u64 = 2;
/// The flags and the two deltas.
const PARTS_BEFORE_FIELDS: u64 = 3;

/// What a node holds.
pub struct Node {
    /// The id from which the entries count theirs.
    pub master_id: StreamId,
    /// Those that have not been deleted. Empty unless the sink keeps values.
    pub entries: Vec<StreamEntry>,
}

/// What the entries of a node share.
struct Master {
    id: StreamId,
    field_count: u64,
    /// Empty unless the sink keeps values.
    names: Vec<Arc<[u8]>>,
}

/// An entry as the listpack has it, which may have been deleted.
struct StoredEntry {
    entry: StreamEntry,
    is_deleted: bool,
}

/// Reads one node.
pub fn read<S: Sink>(cursor: &mut Cursor<S>) -> Read<Node> {
    let master_id = read_block(cursor, Label::MasterId, Fault::BadStream, |inside| {
        inside.require(inside.rest().len() == RAW_ID_SIZE, Fault::BadStream)?;
        read_raw_id(inside, Label::MasterId)
    })?;
    let entries = read_block(cursor, Label::Listpack, Fault::BadListpack, |inside| read_listpack(inside, master_id))?;
    Ok(Node { master_id, entries })
}

fn read_listpack<S: Sink>(cursor: &mut Cursor<S>, master_id: StreamId) -> Read<Vec<StreamEntry>> {
    let mut pack = PackReader::open(cursor, Layout::Listpack)?;
    let live_count = read_number(cursor, &mut pack, Label::LiveCount)?;
    let deleted_count = read_number(cursor, &mut pack, Label::DeletedCount)?;
    let field_count = read_number(cursor, &mut pack, Label::FieldCount)?;
    let names = read_items(cursor, field_count, |cursor| read_name(cursor, &mut pack))?;
    let master_end = read_number(cursor, &mut pack, Label::MasterEnd)?;
    cursor.require(master_end == 0, Fault::BadStream)?;
    let master = Master { id: master_id, field_count, names };

    let stored_entries = read_items(cursor, live_count.saturating_add(deleted_count), |cursor| {
        let read = |cursor: &mut Cursor<S>| read_entry(cursor, &mut pack, &master);
        cursor.group(Label::StreamEntry, read, |stored| stored.entry.id.decoded())
    })?;
    pack.close(cursor)?;

    let live_entries = stored_entries.into_iter().filter(|stored| !stored.is_deleted);
    Ok(live_entries.map(|stored| stored.entry).collect())
}

fn read_entry<S: Sink>(cursor: &mut Cursor<S>, pack: &mut PackReader, master: &Master) -> Read<StoredEntry> {
    let flags = read_number(cursor, pack, Label::EntryFlags)?;
    let ms_delta = read_number(cursor, pack, Label::MsDelta)?;
    let seq_delta = read_number(cursor, pack, Label::SeqDelta)?;
    // A delta can be negative, as when the sequence starts again in a later millisecond.
    let id = StreamId { ms: master.id.ms.wrapping_add(ms_delta), seq: master.id.seq.wrapping_add(seq_delta) };

    let has_master_names = flags & SAME_FIELDS_FLAG != 0;
    let field_count = if has_master_names { master.field_count } else { read_number(cursor, pack, Label::FieldCount)? };
    let mut master_names = master.names.iter().cloned();
    let fields = read_items(cursor, field_count, |cursor| {
        let name = if has_master_names { master_names.next().unwrap_or_default() } else { read_name(cursor, pack)? };
        let value = read_field_value(cursor, pack)?;
        Ok((name, value))
    })?;

    let field_parts = if has_master_names { field_count } else { 1 + 2 * field_count };
    let claimed_parts = read_number(cursor, pack, Label::PartCount)?;
    cursor.require(claimed_parts == PARTS_BEFORE_FIELDS + field_parts, Fault::BadStream)?;
    Ok(StoredEntry { entry: StreamEntry { id, fields }, is_deleted: flags & DELETED_FLAG != 0 })
}

/// Reads an item that must be an integer. A negative one comes back as the `u64` with the same bits.
fn read_number<S: Sink>(cursor: &mut Cursor<S>, pack: &mut PackReader, label: Label) -> Read<u64> {
    match pack.read_item(cursor, label)?.integer() {
        Some(number) => Ok(number as u64),
        None => Err(cursor.error_in(label, Fault::BadStream)),
    }
}

fn read_name<S: Sink>(cursor: &mut Cursor<S>, pack: &mut PackReader) -> Read<Arc<[u8]>> {
    let name = pack.read_item(cursor, Label::Field)?;
    Ok(if S::keeps_values() { name.to_vec().into() } else { Arc::default() })
}

fn read_field_value<S: Sink>(cursor: &mut Cursor<S>, pack: &mut PackReader) -> Read<Bytes> {
    let value = pack.read_item(cursor, Label::Value)?;
    Ok(if S::keeps_values() { value.to_vec() } else { Bytes::new() })
}
