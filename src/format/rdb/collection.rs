//! Collections that are saved item by item, as `rdbLoadObject` reads them. Redis saves a value this way when it has
//! outgrown a single block; [`packed`](super::packed) reads the others.
//!
//! ```text
//! list         count | element ...
//! set          count | member ...
//! hash         count | field value ...
//! sorted set   count | member score ...
//! ```
//!
//! The count is a length. Elements, members, fields and values are strings.

use super::{
    duplicates::UniqueNames,
    length::{read_counted, read_length},
    string::{keep_if_wanted, read_string, read_string_if_wanted},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Peeked, Read},
    field::{Form, Label},
    number::{parse_f64_leniently, unsigned_le},
    pack::Item,
    span::{Decoded, Sink},
};

/// Reads a list in its oldest form, from before quicklists.
pub fn read_list<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<Bytes>> {
    read_counted(cursor, Label::ItemCount, |cursor| read_string_if_wanted(cursor, Label::Element))
}

/// Reads the members of a set.
pub fn read_set<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<Bytes>> {
    read_named_items(cursor, |cursor, names| read_name(cursor, Label::Member, names))
}

/// Reads the fields of a hash, each with its value.
pub fn read_hash<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<(Bytes, Bytes)>> {
    read_named_items(cursor, |cursor, names| {
        let field = read_name(cursor, Label::Field, names)?;
        let value = read_string_if_wanted(cursor, Label::Value)?;
        Ok((field, value))
    })
}

/// Reads a count and as many items, each of which has a name that no other may have.
fn read_named_items<S: Sink, T>(
    cursor: &mut Cursor<S>,
    read_item: impl Fn(&mut Cursor<S>, &mut UniqueNames) -> Read<T>,
) -> Read<Vec<T>> {
    let mut names = UniqueNames::new(cursor);
    let items = read_counted(cursor, Label::ItemCount, |cursor| read_item(cursor, &mut names))?;
    names.check()?;
    Ok(items)
}

/// Reads a member or a field, and adds it to `names`.
fn read_name<S: Sink>(cursor: &mut Cursor<S>, label: Label, names: &mut UniqueNames) -> Read<Bytes> {
    let name = read_string(cursor, label)?;
    names.add(Item::Text(&name));
    Ok(keep_if_wanted::<S>(name))
}

/// How a sorted set stores its scores.
///
/// ```text
/// Binary   f64                                     little-endian
/// Text     size u8 | that many characters          or, in place of the size: FD NaN, FE infinity, FF -infinity
/// ```
#[derive(Clone, Copy)]
pub enum ScoreFormat {
    /// Since RDB 8.
    Binary,
    /// Before RDB 8.
    Text,
}

const NAN_CODE: u8 = 0xFD;
const INFINITY_CODE: u8 = 0xFE;
const NEGATIVE_INFINITY_CODE: u8 = 0xFF;

/// Reads the members of a sorted set, each with its score.
pub fn read_zset<S: Sink>(cursor: &mut Cursor<S>, format: ScoreFormat) -> Read<Vec<(Bytes, f64)>> {
    read_named_items(cursor, |cursor, names| {
        let member = read_name(cursor, Label::Member, names)?;
        let score = read_score(cursor, format)?;
        Ok((member, score))
    })
}

fn read_score<S: Sink>(cursor: &mut Cursor<S>, format: ScoreFormat) -> Read<f64> {
    let score = match format {
        ScoreFormat::Binary => peek_binary_score(cursor)?,
        ScoreFormat::Text => peek_text_score(cursor)?,
    };
    // NaN has no place in an order.
    if score.value.is_nan() {
        return Err(cursor.error_in(Label::Score, Fault::BadScore));
    }
    cursor.accept(Label::Score, score.form, score.size, || Decoded::Double(score.value));
    Ok(score.value)
}

fn peek_binary_score<S: Sink>(cursor: &Cursor<S>) -> Read<Peeked<f64>> {
    let size = size_of::<f64>();
    let bits = unsigned_le(cursor.peek_field(Label::Score, size)?);
    Ok(Peeked { form: Form::Double, size, value: f64::from_bits(bits) })
}

/// Text that is not a number gives NaN.
fn peek_text_score<S: Sink>(cursor: &Cursor<S>) -> Read<Peeked<f64>> {
    let code = |value| Peeked { form: Form::ScoreCode, size: 1, value };
    match cursor.peek_field(Label::Score, 1)?[0] {
        NAN_CODE => Ok(code(f64::NAN)),
        INFINITY_CODE => Ok(code(f64::INFINITY)),
        NEGATIVE_INFINITY_CODE => Ok(code(f64::NEG_INFINITY)),
        text_size => {
            let size = 1 + usize::from(text_size);
            let text = &cursor.peek_field(Label::Score, size)?[1..];
            let value = parse_f64_leniently(text).unwrap_or(f64::NAN);
            Ok(Peeked { form: Form::ScoreText, size, value })
        }
    }
}

/// How a hash whose fields can expire stores their deadlines, which are in milliseconds.
///
/// ```text
/// Absolute                  count | deadline field value ...         a length; 0 is none
/// Relative   earliest i64 | count | offset field value ...           a length; 0 is none, 1 is the earliest
/// Trailing                  count | field value deadline i64 ...     -1 is none
/// ```
#[derive(Clone, Copy, PartialEq)]
pub enum DeadlineFormat {
    /// In the release candidates of Redis 7.4.
    Absolute,
    /// Since Redis 7.4. Counting from the earliest deadline keeps the numbers short.
    Relative,
    /// In Valkey 9.
    Trailing,
}

/// A field, its value and any deadline in milliseconds.
pub type ExpiringField = (Bytes, Bytes, Option<i64>);

/// Reads a hash whose fields can have deadlines of their own.
pub fn read_expiring_hash<S: Sink>(cursor: &mut Cursor<S>, format: DeadlineFormat) -> Read<Vec<ExpiringField>> {
    let earliest_ms = if format == DeadlineFormat::Relative { cursor.read_time_ms(Label::EarliestExpiry)? } else { 0 };
    read_named_items(cursor, |cursor, names| {
        let mut deadline_ms = match format {
            DeadlineFormat::Absolute => read_absolute_deadline(cursor)?,
            DeadlineFormat::Relative => read_relative_deadline(cursor, earliest_ms)?,
            DeadlineFormat::Trailing => None,
        };
        let field = read_name(cursor, Label::Field, names)?;
        let value = read_string_if_wanted(cursor, Label::Value)?;
        if format == DeadlineFormat::Trailing {
            deadline_ms = read_trailing_deadline(cursor)?;
        }
        Ok((field, value, deadline_ms))
    })
}

fn read_absolute_deadline<S: Sink>(cursor: &mut Cursor<S>) -> Read<Option<i64>> {
    match read_length(cursor, Label::FieldExpiry)? {
        0 => Ok(None),
        deadline_ms => Ok(Some(deadline_ms as i64)),
    }
}

fn read_relative_deadline<S: Sink>(cursor: &mut Cursor<S>, earliest_ms: i64) -> Read<Option<i64>> {
    match read_length(cursor, Label::FieldExpiryOffset)? {
        0 => Ok(None),
        // A damaged file can hold any two numbers, so the sum may overflow.
        offset => Ok(Some(earliest_ms.wrapping_add((offset - 1) as i64))),
    }
}

fn read_trailing_deadline<S: Sink>(cursor: &mut Cursor<S>) -> Read<Option<i64>> {
    match cursor.read_time_ms(Label::FieldExpiry)? {
        -1 => Ok(None),
        deadline_ms => Ok(Some(deadline_ms)),
    }
}
