//! The bodies of lists, sets, sorted sets and hashes, in every encoding that they have had.

use siphasher::sip::SipHasher13;

use super::{
    container,
    string::{keep, peek_length, read_block, read_counted, read_kept, read_length, read_string},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read, ReadError},
    field::{Form, Label},
    number::{parse_f64_leniently, unsigned_le},
    pack::{Item, Layout, Pack, Walk},
    span::{Decoded, Sink},
};

/// Stands for `bytes` of one `kind` in a search for duplicates, at 8 bytes whatever their size.
pub fn fingerprint(kind: u64, bytes: &[u8]) -> u64 {
    SipHasher13::new_with_keys(kind, 0).hash(bytes)
}

/// The members or fields seen so far, of which none may come twice.
struct Names {
    start: usize,
    seen: Vec<u64>,
    is_wanted: bool,
}

impl Names {
    fn new<S: Sink>(cursor: &Cursor<S>) -> Names {
        Names { start: cursor.at, seen: Vec::with_capacity(64), is_wanted: !cursor.sink.explains() }
    }

    fn add(&mut self, name: Item) {
        if self.is_wanted {
            self.seen.push(match name.integer() {
                Some(number) => fingerprint(0, &number.to_le_bytes()),
                None => fingerprint(1, &name.bytes()),
            });
        }
    }

    fn read<S: Sink>(&mut self, cursor: &mut Cursor<S>, label: Label) -> Read<Bytes> {
        let name = read_string(cursor, label)?;
        self.add(Item::Text(&name));
        Ok(keep::<S>(name))
    }

    fn check(mut self) -> Read<()> {
        self.seen.sort_unstable();
        let twice = self.seen.windows(2).any(|pair| pair[0] == pair[1]);
        if twice { Err(ReadError::new(self.start, Fault::Duplicate)) } else { Ok(()) }
    }
}

/// Reads a count and as many items, each of which has a name of its own.
fn read_named<S: Sink, T>(
    cursor: &mut Cursor<S>,
    item: impl Fn(&mut Cursor<S>, &mut Names) -> Read<T>,
) -> Read<Vec<T>> {
    let mut names = Names::new(cursor);
    let items = read_counted(cursor, Label::ItemCount, |cursor| item(cursor, &mut names))?;
    names.check().map(|()| items)
}

pub fn read_set<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<Bytes>> {
    read_named(cursor, |c, names| names.read(c, Label::Member))
}

pub fn read_hash<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<(Bytes, Bytes)>> {
    read_named(cursor, |c, names| Ok((names.read(c, Label::Field)?, read_kept(c, Label::Value)?)))
}

pub fn read_zset<S: Sink>(cursor: &mut Cursor<S>, binary: bool) -> Read<Vec<(Bytes, f64)>> {
    read_named(cursor, |c, names| Ok((names.read(c, Label::Member)?, read_score(c, binary)?)))
}

/// A score: 8 bytes since RDB 8; before that a length byte and text, or a code for an infinity.
fn read_score<S: Sink>(cursor: &mut Cursor<S>, binary: bool) -> Read<f64> {
    let field = |size| cursor.field(Label::Score, size);
    let (form, size, score) = match usize::from(field(1)?[0]) {
        _ if binary => (Form::Double, 8, Some(f64::from_bits(unsigned_le(field(8)?)))),
        253 => (Form::ScoreCode, 1, None),
        254 => (Form::ScoreCode, 1, Some(f64::INFINITY)),
        255 => (Form::ScoreCode, 1, Some(f64::NEG_INFINITY)),
        length => (Form::ScoreText, 1 + length, parse_f64_leniently(&field(1 + length)?[1..])),
    };
    let score = score.filter(|score| !score.is_nan());
    let score = score.ok_or_else(|| cursor.error(Fault::BadScore).expecting(Label::Score))?;
    cursor.leaf(Label::Score, form, size, || Decoded::Double(score));
    Ok(score)
}

/// How a hash table gives each field's deadline.
#[derive(Clone, Copy)]
pub enum Ttl {
    /// As a length before the field; 0 is none.
    Before,
    /// The same, but counted from this time, plus one.
    Since(i64),
    /// As 8 bytes after the value; -1 is none.
    After,
}

type ExpiringField = (Bytes, Bytes, Option<i64>);

pub fn read_expiring_hash<S: Sink>(cursor: &mut Cursor<S>, ttl: Ttl) -> Read<Vec<ExpiringField>> {
    read_named(cursor, |cursor, names| {
        let mut given = |label| read_length(cursor, label).map(|number| (number != 0).then_some(number as i64));
        let mut deadline = match ttl {
            Ttl::Before => given(Label::FieldExpiry)?,
            Ttl::Since(earliest) => {
                given(Label::FieldExpiryOffset)?.map(|after| earliest.wrapping_add(after).wrapping_sub(1))
            }
            Ttl::After => None,
        };
        let (field, value) = (names.read(cursor, Label::Field)?, read_kept(cursor, Label::Value)?);
        if let Ttl::After = ttl {
            deadline = Some(cursor.time_ms(Label::FieldExpiry)?).filter(|&time| time != -1);
        }
        Ok((field, value, deadline))
    })
}

pub fn read_expiring_pack<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<ExpiringField>> {
    let pack = read_pack(cursor, Layout::Listpack, Shape::ExpiringHash)?;
    let items: Vec<Item> = if S::keeps() { pack.items().collect() } else { Vec::new() };
    let field = |three: &[Item]| (three[0].to_vec(), three[1].to_vec(), three[2].integer().filter(|&time| time != 0));
    Ok(items.chunks_exact(3).map(field).collect())
}

/// What the entries of a ziplist or listpack are.
#[derive(Clone, Copy)]
pub enum Shape {
    List,
    Set,
    Zset,
    Hash,
    ExpiringHash,
}

/// The pack has no bytes unless the sink keeps values.
pub fn read_pack<S: Sink>(cursor: &mut Cursor<S>, layout: Layout, shape: Shape) -> Read<Pack> {
    let roles: &[Label] = match shape {
        Shape::List => &[Label::Element],
        Shape::Set => &[Label::Member],
        Shape::Zset => &[Label::Member, Label::Score],
        Shape::Hash => &[Label::Field, Label::Value],
        Shape::ExpiringHash => &[Label::Field, Label::Value, Label::FieldExpiry],
    };
    let mut names = Names::new(cursor);
    let read = |inside: &mut Cursor<S>| {
        let bytes = inside.rest();
        let mut walk = Walk::open(inside, layout)?;
        while walk.has_more(inside)? {
            for &role in roles {
                let item = walk.next(inside, role)?;
                match role {
                    Label::Member | Label::Field => names.add(item),
                    Label::Score => inside.require(item.score().is_some(), Fault::BadScore)?,
                    Label::FieldExpiry => inside.require(item.integer().is_some(), layout.fault())?,
                    _ => {}
                }
            }
        }
        walk.close(inside).map(|_| keep::<S>(bytes))
    };
    let bytes = read_block(cursor, layout.label(), layout.fault(), read)?;
    names.check().map(|()| Pack { layout, bytes })
}

/// A quicklist node since RDB 10: a listpack, or one very large element on its own.
pub fn read_node<S: Sink>(cursor: &mut Cursor<S>) -> Read<Pack> {
    let (.., kind) = peek_length(cursor, Label::NodeContainer)?;
    if ![container::PLAIN, container::PACKED].contains(&kind) {
        return Err(cursor.error(Fault::BadEncoding).expecting(Label::NodeContainer));
    }
    if read_length(cursor, Label::NodeContainer)? == container::PLAIN {
        return Ok(Pack::of(Layout::Listpack, [read_kept(cursor, Label::Element)?]));
    }
    read_pack(cursor, Layout::Listpack, Shape::List)
}

/// The hash encoding that ziplists replaced: a count, then lengths and bytes, with slack after each value.
pub fn read_zipmap<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<(Bytes, Bytes)>> {
    let length = |cursor: &mut Cursor<S>| match cursor.byte(Label::ZipmapLength)? {
        0xFE => cursor.little_endian(Label::ZipmapLength, 4),
        short => Ok(short.into()),
    };
    let (mut names, mut pairs, mut seen) = (Names::new(cursor), Vec::new(), 0);
    let count = cursor.byte(Label::ZipmapCount)?;
    while cursor.peek()? != 0xFF {
        cursor.proceed()?;
        let size = length(cursor)?;
        let field = cursor.text(Label::Field, size)?;
        names.add(Item::Text(field));
        let size = length(cursor)?;
        let slack = cursor.byte(Label::SlackLength)?;
        let value = cursor.text(Label::Value, size)?;
        cursor.text(Label::Slack, slack.into())?;
        pairs.extend(S::keeps().then(|| (field.to_vec(), value.to_vec())));
        seen += 1;
    }
    cursor.byte(Label::PackEnd)?;
    cursor.require(cursor.rest().is_empty() && (count >= 0xFE || usize::from(count) == seen), Fault::BadZipmap)?;
    names.check().map(|()| pairs)
}
