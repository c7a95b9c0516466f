//! Collections that are saved as blocks, just as they lay in memory, and read as by `rdbLoadObject`.
//!
//! ```text
//! hash, sorted set or set    one string that holds a ziplist, a listpack, an intset or a zipmap
//! quicklist, before RDB 10   count | ziplist ...
//! quicklist, since RDB 10    count | (02 listpack, or 01 element) ...
//! ```
//!
//! A quicklist is a list kept as a chain of small packs, its nodes. Redis can load a block with one copy and trust what
//! is inside; we check every entry.

use super::{
    collection::ExpiringField,
    container,
    duplicates::UniqueNames,
    length::{peek_length, read_counted},
    string::{keep_if_wanted, read_block, read_string_if_wanted},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::Label,
    intset::{self, Intset},
    pack::{Item, Layout, Pack, PackReader},
    span::Sink,
};

/// What the entries of a ziplist or listpack are.
#[derive(Clone, Copy)]
pub enum Contents {
    List,
    Set,
    Zset,
    Hash,
    /// A hash whose fields can have deadlines.
    ExpiringHash,
}

impl Contents {
    /// The labels of the entries that make up one item. They repeat to the end of the pack.
    fn labels(self) -> &'static [Label] {
        match self {
            Contents::List => &[Label::Element],
            Contents::Set => &[Label::Member],
            Contents::Zset => &[Label::Member, Label::Score],
            Contents::Hash => &[Label::Field, Label::Value],
            Contents::ExpiringHash => &[Label::Field, Label::Value, Label::FieldExpiry],
        }
    }
}

/// Reads a string that holds a ziplist or listpack. The pack has no bytes unless the sink keeps values.
pub fn read_pack<S: Sink>(cursor: &mut Cursor<S>, layout: Layout, contents: Contents) -> Read<Pack> {
    let mut names = UniqueNames::new(cursor);
    let bytes = read_block(cursor, layout.label(), layout.fault(), |inside| {
        let bytes = inside.rest();
        check_entries(inside, layout, contents, &mut names)?;
        Ok(keep_if_wanted::<S>(bytes))
    })?;
    names.check()?;
    Ok(Pack { layout, bytes })
}

/// Checks a pack that fills the rest of `cursor`, and adds its members or fields to `names`.
fn check_entries<S: Sink>(
    cursor: &mut Cursor<S>,
    layout: Layout,
    contents: Contents,
    names: &mut UniqueNames,
) -> Read<()> {
    let labels = contents.labels();
    let mut reader = PackReader::open(cursor, layout)?;
    while reader.has_more(cursor)? {
        for &label in labels {
            let item = reader.read_item(cursor, label)?;
            match label {
                Label::Member | Label::Field => names.add(item),
                Label::Score => cursor.require(item.score().is_some(), Fault::BadScore)?,
                Label::FieldExpiry => cursor.require(item.integer().is_some(), layout.fault())?,
                _ => {}
            }
        }
    }
    reader.close(cursor)?;
    Ok(())
}

/// Reads a pack and copies its items out, for a value that the store does not keep in one pack.
pub fn read_unpacked<S: Sink>(cursor: &mut Cursor<S>, layout: Layout, contents: Contents) -> Read<Vec<Bytes>> {
    let pack = read_pack(cursor, layout, contents)?;
    if !S::keeps_values() {
        return Ok(Vec::new());
    }
    Ok(pack.items().map(Item::to_vec).collect())
}

/// Reads a listpack of fields, values and deadlines, in which a deadline of 0 is none.
pub fn read_expiring_pack<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<ExpiringField>> {
    let pack = read_pack(cursor, Layout::Listpack, Contents::ExpiringHash)?;
    if !S::keeps_values() {
        return Ok(Vec::new());
    }
    let items: Vec<Item> = pack.items().collect();
    let (triples, _) = items.as_chunks::<3>();
    let mut fields = Vec::with_capacity(triples.len());
    for [field, value, deadline] in triples {
        let deadline_ms = deadline.integer().filter(|&time| time != 0);
        fields.push((field.to_vec(), value.to_vec(), deadline_ms));
    }
    Ok(fields)
}

/// Reads the nodes of a quicklist, which are ziplists before RDB 10 and listpacks since.
pub fn read_quicklist<S: Sink>(cursor: &mut Cursor<S>, layout: Layout) -> Read<Vec<Pack>> {
    read_counted(cursor, Label::NodeCount, |cursor| match layout {
        Layout::Ziplist => read_pack(cursor, Layout::Ziplist, Contents::List),
        Layout::Listpack => read_node_with_container(cursor),
    })
}

/// Reads a quicklist node since RDB 10: a listpack, or one very large element on its own.
fn read_node_with_container<S: Sink>(cursor: &mut Cursor<S>) -> Read<Pack> {
    let container = peek_length(cursor, Label::NodeContainer)?;
    match container.value {
        container::PACKED => {
            cursor.accept_integer(Label::NodeContainer, container);
            read_pack(cursor, Layout::Listpack, Contents::List)
        }
        container::PLAIN => {
            cursor.accept_integer(Label::NodeContainer, container);
            let element = read_string_if_wanted(cursor, Label::Element)?;
            Ok(Pack::of(Layout::Listpack, [element]))
        }
        _ => Err(cursor.error_in(Label::NodeContainer, Fault::BadEncoding)),
    }
}

/// Reads a string that holds an intset. The set has no bytes unless the sink keeps values.
pub fn read_intset<S: Sink>(cursor: &mut Cursor<S>) -> Read<Intset> {
    let bytes = read_block(cursor, Label::Intset, Fault::BadIntset, |inside| {
        let bytes = intset::read(inside)?;
        Ok(keep_if_wanted::<S>(bytes))
    })?;
    Ok(Intset(bytes))
}

/// A zipmap's count from here up means "walk it to find out".
const ZIPMAP_UNKNOWN_COUNT: u8 = 0xFE;
const ZIPMAP_LONG_SIZE_TAG: u8 = 0xFE;
const ZIPMAP_END_MARKER: u8 = 0xFF;

/// Reads a string that holds a zipmap, the hash encoding that ziplists replaced in Redis 2.6.
///
/// ```text
/// zipmap   count u8 | pair ... | FF
/// pair     size | field | size | slack u8 | value | that many unused bytes
/// size     one byte, or FE and a little-endian u32
/// ```
pub fn read_zipmap<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<(Bytes, Bytes)>> {
    read_block(cursor, Label::Zipmap, Fault::BadZipmap, read_zipmap_pairs)
}

fn read_zipmap_pairs<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<(Bytes, Bytes)>> {
    let mut names = UniqueNames::new(cursor);
    let claimed_count = cursor.read_byte(Label::ZipmapCount)?;
    let mut count = 0;
    let mut pairs = Vec::new();
    while cursor.peek_byte()? != ZIPMAP_END_MARKER {
        cursor.stop_if_sink_is_done()?;
        let field_size = read_zipmap_size(cursor)?;
        let field = cursor.read_text(Label::Field, field_size)?;
        let value_size = read_zipmap_size(cursor)?;
        let slack_size = cursor.read_byte(Label::SlackLength)?;
        let value = cursor.read_text(Label::Value, value_size)?;
        cursor.read_text(Label::Slack, slack_size.into())?;

        names.add(Item::Text(field));
        count += 1;
        if S::keeps_values() {
            pairs.push((field.to_vec(), value.to_vec()));
        }
    }
    cursor.read_byte(Label::PackEnd)?;

    let count_is_right = claimed_count >= ZIPMAP_UNKNOWN_COUNT || usize::from(claimed_count) == count;
    cursor.require(cursor.rest().is_empty() && count_is_right, Fault::BadZipmap)?;
    names.check()?;
    Ok(pairs)
}

fn read_zipmap_size<S: Sink>(cursor: &mut Cursor<S>) -> Read<u64> {
    match cursor.read_byte(Label::ZipmapLength)? {
        ZIPMAP_LONG_SIZE_TAG => cursor.read_little_endian(Label::ZipmapLength, size_of::<u32>()),
        short => Ok(short.into()),
    }
}
