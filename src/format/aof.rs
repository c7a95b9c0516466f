//! The commands of an append-only file: those a rewrite makes of a value, and a reader that is
//! as forgiving as Redis's and no more.

use super::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::{c_token, format_f64, parse_f64_leniently},
    rdb::{self, Value},
    resp::put_command,
    span::{Decoded, Ignore, Sink},
    words,
};

/// Redis reads each header line into a buffer with room for this much.
const MAX_LINE: usize = 127;
/// A rewrite splits a collection into commands of this many items. A pair is one item.
const ITEMS_PER_COMMAND: usize = 64;

/// Appends the commands that would rebuild one key.
pub fn put_key(out: &mut Bytes, key: &[u8], value: Value, deadline_ms: Option<i64>) {
    let scored = |member: Bytes, score: f64| [format_f64(score).into_bytes(), member];
    let (name, item_width, args): (&str, usize, Vec<Bytes>) = match value {
        Value::String(bytes) => ("SET", 1, vec![bytes]),
        Value::List(items) => ("RPUSH", 1, items),
        Value::Quicklist(nodes) => {
            ("RPUSH", 1, nodes.iter().flat_map(|node| node.items().map(|item| item.to_vec())).collect())
        }
        Value::Set(members) => ("SADD", 1, members),
        Value::Intset(set) => ("SADD", 1, set.members().map(|number| number.to_string().into_bytes()).collect()),
        Value::Hash(pairs) => ("HMSET", 2, pairs.into_iter().flat_map(<[Bytes; 2]>::from).collect()),
        Value::HashPack(list) => ("HMSET", 2, list.items().map(|item| item.to_vec()).collect()),
        Value::Zset(members) => {
            ("ZADD", 2, members.into_iter().flat_map(|(member, score)| scored(member, score)).collect())
        }
        Value::ZsetPack(list) => {
            let number = |text: Bytes| parse_f64_leniently(&text).unwrap_or(0.0);
            (
                "ZADD",
                2,
                list.pairs().flat_map(|(member, score)| scored(member.to_vec(), number(score.to_vec()))).collect(),
            )
        }
    };
    for items in args.chunks(ITEMS_PER_COMMAND * item_width) {
        let command: Vec<&[u8]> = [name.as_bytes(), key].into_iter().chain(items.iter().map(Vec::as_slice)).collect();
        put_command(out, &command);
    }
    if let Some(deadline_ms) = deadline_ms {
        put_command(out, &[b"PEXPIREAT", key, deadline_ms.to_string().as_bytes()]);
    }
}

pub fn put_select(out: &mut Bytes, db: usize) {
    put_command(out, &["SELECT", &db.to_string()]);
}

/// Reads `*3\r\n` or `$5\r\n`. Like `atoi`, it takes the leading digits and ignores the rest.
fn read_header<S: Sink>(cursor: &mut Cursor<S>, mark: u8, label: Label) -> Read<i64> {
    cursor.require(cursor.peek()? == mark, Fault::BadCommand)?;
    let window = &cursor.rest()[..cursor.rest().len().min(MAX_LINE)];
    let size = match window.iter().position(|&b| b == b'\n') {
        Some(end) => end + 1,
        None if window.len() == MAX_LINE => MAX_LINE,
        None => return Err(cursor.error(Fault::CutShort)),
    };
    let token = c_token(&window[1..size]);
    let digits = token.strip_prefix(b"+").unwrap_or(token).iter().take_while(|b| b.is_ascii_digit());
    let number = digits.fold(0i64, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()));
    cursor.require(!token.starts_with(b"-") && (number > 0 || mark == b'$'), Fault::BadCommand)?;
    cursor.leaf(label, Form::Ascii, size, || Decoded::Integer(number));
    Ok(number)
}

/// Passes over a line such as `#TS:1700000000`, if one is next. Redis 7.0 added these; 6.2 refuses them.
pub fn skip_annotation<S: Sink>(cursor: &mut Cursor<S>) -> Read<bool> {
    if cursor.rest().first() != Some(&b'#') {
        return Ok(false);
    }
    let line = cursor.rest().split_inclusive(|&b| b == b'\n').next().unwrap_or_default();
    cursor.leaf(Label::Annotation, Form::Ascii, line.len(), || Decoded::text(line.trim_ascii_end()));
    Ok(true)
}

fn read_argument<S: Sink>(cursor: &mut Cursor<S>) -> Read<Bytes> {
    let length = read_header(cursor, b'$', Label::ArgumentLength)?;
    let argument = cursor.text(Label::Text, length as u64)?;
    // Redis skips these two bytes without looking at them.
    cursor.ahead(2)?;
    cursor.leaf(Label::LineEnd, Form::Ascii, 2, Decoded::default);
    Ok(argument.to_vec())
}

/// Reads one command, which has at least one argument.
pub fn read_command<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<Bytes>> {
    let read = |cursor: &mut Cursor<S>| {
        let count = read_header(cursor, b'*', Label::ArgumentCount)?;
        (0..count).map(|_| cursor.group(Label::Argument, read_argument, |bytes| Decoded::text(bytes))).collect()
    };
    cursor.group(Label::Command, read, |args: &Vec<Bytes>| Decoded::Text(words::summary(args).into_bytes()))
}

/// The size to which `redis-check-aof --fix` cuts a file: the end of the last well-formed command
/// outside a transaction. It refuses a file whose RDB preamble is damaged, so then nothing is cut.
pub fn valid_prefix(bytes: &[u8]) -> usize {
    let mut sink = Ignore;
    let cursor = &mut Cursor::new(bytes, 0, &mut sink);
    if bytes.starts_with(rdb::MAGIC) && skip_preamble(cursor).is_err() {
        return bytes.len();
    }
    let (mut valid, mut in_transaction) = (cursor.at, false);
    loop {
        let start = cursor.at;
        if skip_annotation(cursor) != Ok(true) {
            let Ok(args) = read_command(cursor) else { return valid };
            let mut canonical = Vec::new();
            put_command(&mut canonical, &args);
            let (multi, exec) = (args[0].eq_ignore_ascii_case(b"multi"), args[0].eq_ignore_ascii_case(b"exec"));
            if canonical != bytes[start..cursor.at] || (if in_transaction { multi } else { exec }) {
                return valid;
            }
            in_transaction ^= multi || exec;
        }
        if !in_transaction {
            valid = cursor.at;
        }
    }
}

fn skip_preamble(cursor: &mut Cursor<Ignore>) -> Read<()> {
    let version = rdb::read_header(cursor)?;
    loop {
        if let rdb::Record::End(sums) = rdb::read_record(cursor, version)? {
            let (stored, computed) = sums.unwrap_or_default();
            return cursor.require(stored == 0 || stored == computed, Fault::Checksum { stored, computed });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(bytes: &[u8]) -> Fault {
        read_command(&mut Cursor::new(bytes, 0, &mut Ignore)).unwrap_err().fault
    }

    #[test]
    fn a_cut_command_differs_from_garbage() {
        let command = b"*2\r\n$3\r\nDEL\r\n$1\r\nk\r\n";
        for cut in 0..command.len() {
            assert_eq!(fault(&command[..cut]), Fault::CutShort);
        }
        assert_eq!(fault(&[0; 512]), Fault::BadCommand);
        assert_eq!(fault(b"*0\r\n"), Fault::BadCommand);
    }
}
