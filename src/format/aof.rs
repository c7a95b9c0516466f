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
};

/// Redis reads each header line into a buffer with room for this much.
const MAX_LINE: usize = 127;
/// A rewrite splits a collection into commands of this many items. A pair is one item.
const ITEMS_PER_COMMAND: usize = 64;

/// Appends the commands that would rebuild one key of the store.
pub fn put_key(out: &mut Bytes, key: &[u8], value: Value, deadline_ms: Option<i64>) {
    let scored = |member: Bytes, score: f64| [format_f64(score).into_bytes(), member];
    let (name, item_width, args): (&str, usize, Vec<Bytes>) = match value {
        Value::Foreign(_) => return,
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

/// The loader takes the leading digits of a header and skips two bytes after a value, unseen.
/// `redis-check-aof` looks at every byte.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Loader,
    Checker,
}

/// The size and number of a header as Redis writes it, if the number is from 1 to 999.
#[inline]
fn usual_header(bytes: &[u8], mark: u8) -> Option<(usize, i64)> {
    let digit = |byte: u8| i64::from(byte - b'0');
    match *bytes.strip_prefix(&[mark])? {
        [a @ b'1'..=b'9', b'\r', b'\n', ..] => Some((4, digit(a))),
        [a @ b'1'..=b'9', b @ b'0'..=b'9', b'\r', b'\n', ..] => Some((5, 10 * digit(a) + digit(b))),
        [a @ b'1'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9', b'\r', b'\n', ..] => {
            Some((6, 100 * digit(a) + 10 * digit(b) + digit(c)))
        }
        _ => None,
    }
}

/// Reads `*3\r\n` or `$5\r\n`.
#[inline]
fn read_header<S: Sink>(cursor: &mut Cursor<S>, manner: Manner, mark: u8, label: Label) -> Read<i64> {
    let (size, number) =
        usual_header(cursor.rest(), mark).map_or_else(|| any_header(cursor, manner, mark, label), Ok)?;
    cursor.leaf(label, Form::Ascii, size, || Decoded::Integer(number.into()));
    Ok(number)
}

fn any_header<S: Sink>(cursor: &Cursor<S>, manner: Manner, mark: u8, label: Label) -> Read<(usize, i64)> {
    let refuse = |fault| Err(cursor.error(fault).expecting(label));
    if cursor.field(label, 1)?[0] != mark {
        return refuse(Fault::BadCommand);
    }
    let window = &cursor.rest()[..cursor.rest().len().min(MAX_LINE)];
    let size = match window.iter().position(|&b| b == b'\n') {
        Some(end) => end + 1,
        None if window.len() == MAX_LINE => MAX_LINE,
        None => return refuse(Fault::CutShort),
    };
    let token = c_token(&window[1..size]);
    let unsigned = token.strip_prefix(b"+").unwrap_or(token);
    let (digits, ending) = unsigned.split_at(unsigned.iter().take_while(|b| b.is_ascii_digit()).count());
    let number = digits.iter().fold(0i64, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()));
    let is_padded = manner == Manner::Checker && !window[1].is_ascii_digit();
    if is_padded || token.starts_with(b"-") || (number == 0 && mark == b'*') {
        return refuse(Fault::BadCommand);
    }
    if manner == Manner::Checker && ending != b"\r\n" {
        return refuse(Fault::BadLineEnd);
    }
    Ok((size, number))
}

/// Passes over a line such as `#TS:1700000000`, if one is next. Redis 7.0 added these; 6.2 refuses them.
pub fn skip_annotation<S: Sink>(cursor: &mut Cursor<S>) -> Read<bool> {
    if cursor.rest().first() != Some(&b'#') {
        return Ok(false);
    }
    cursor.line(Label::Annotation);
    Ok(true)
}

#[inline]
fn read_argument<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>, manner: Manner) -> Read<&'a [u8]> {
    cursor.proceed()?;
    let length = read_header(cursor, manner, b'$', Label::ArgumentLength)?;
    let argument = cursor.text(Label::Text, length as u64)?;
    if cursor.field(Label::LineEnd, 2)? != b"\r\n" && manner == Manner::Checker {
        return Err(cursor.error(Fault::BadLineEnd).expecting(Label::LineEnd));
    }
    cursor.leaf(Label::LineEnd, Form::Ascii, 2, Decoded::default);
    Ok(argument)
}

fn read_arguments<'a, S: Sink>(
    cursor: &mut Cursor<'a, '_, S>,
    manner: Manner,
    mut each: impl FnMut(&'a [u8]),
) -> Read<()> {
    let read = |cursor: &mut Cursor<'a, '_, S>| {
        for _ in 0..read_header(cursor, manner, b'*', Label::ArgumentCount)? {
            each(cursor.group(
                Label::Argument,
                |cursor| read_argument(cursor, manner),
                |bytes| Decoded::text(bytes),
            )?);
        }
        Ok(())
    };
    cursor.group(Label::Command, read, |()| Decoded::Nothing)
}

/// Reads one command, which has at least one argument, as the loader does.
pub fn read_command<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<Bytes>> {
    let mut args = Vec::new();
    read_command_into(cursor, &mut args).map(|()| args)
}

/// The same, in place of what `args` held and in its memory.
pub fn read_command_into<S: Sink>(cursor: &mut Cursor<S>, args: &mut Vec<Bytes>) -> Read<()> {
    let mut count = 0;
    read_arguments(cursor, Manner::Loader, |arg| {
        match args.get_mut(count) {
            Some(earlier) => arg.clone_into(earlier),
            None => args.push(arg.to_vec()),
        }
        count += 1;
    })?;
    args.truncate(count);
    Ok(())
}

/// The arguments of up to `most` commands, for as long as they can be read, and where each command's end among them.
pub fn preview(bytes: &[u8], most: usize) -> (Vec<&[u8]>, Vec<usize>) {
    let (mut sink, mut args, mut ends) = (Ignore, Vec::with_capacity(4 * most), Vec::with_capacity(most));
    let cursor = &mut Cursor::new(bytes, 0, &mut sink);
    while ends.len() < most && read_arguments(cursor, Manner::Loader, |arg| args.push(arg)).is_ok() {
        ends.push(args.len());
    }
    (args, ends)
}

/// Reads one command as `redis-check-aof` does, and returns its name.
pub fn check_command<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<&'a [u8]> {
    let mut name = None;
    read_arguments(cursor, Manner::Checker, |arg| name = name.or(Some(arg)))?;
    Ok(name.unwrap_or_default())
}

/// Follows MULTI and EXEC through a file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transactions {
    /// Where the MULTI that still awaits its EXEC starts.
    pub open: Option<usize>,
    /// Where they first went wrong: at a MULTI that a second one follows, or at an EXEC without any.
    pub tangled: Option<usize>,
}

impl Transactions {
    pub fn see(&mut self, name: &[u8], offset: usize) {
        if name.eq_ignore_ascii_case(b"multi") {
            self.tangled = self.tangled.or(self.open.replace(offset));
        } else if name.eq_ignore_ascii_case(b"exec") && self.open.take().is_none() {
            self.tangled = self.tangled.or(Some(offset));
        }
    }
}

/// The size to which `redis-check-aof --fix` cuts a file: the end of the last well-formed command
/// outside a transaction. It refuses a file whose RDB preamble is damaged, so then nothing is cut.
pub fn valid_prefix(bytes: &[u8]) -> usize {
    let mut sink = Ignore;
    let cursor = &mut Cursor::new(bytes, 0, &mut sink);
    if rdb::has_magic(bytes) && skip_preamble(cursor).is_err() {
        return bytes.len();
    }
    let mut transactions = Transactions::default();
    loop {
        let start = cursor.at;
        if skip_annotation(cursor) != Ok(true) {
            let Ok(name) = check_command(cursor) else {
                return transactions.tangled.or(transactions.open).unwrap_or(start);
            };
            transactions.see(name, start);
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

    #[test]
    fn the_fix_keeps_whole_commands_outside_transactions() {
        let file = |commands: &[&str]| {
            let mut out = b"#TS:1\r\n".to_vec();
            commands.iter().for_each(|name| put_command(&mut out, &[name]));
            out
        };
        let whole = file(&["multi", "a", "EXEC"]);
        assert_eq!(valid_prefix(&whole), whole.len());
        assert_eq!(valid_prefix(&whole[..whole.len() - 1]), file(&[]).len());
        assert_eq!(valid_prefix(&file(&["a", "MULTI", "b"])), file(&["a"]).len());
        assert_eq!(valid_prefix(&file(&["a", "MULTI", "MULTI", "EXEC"])), file(&["a"]).len());
        assert_eq!(valid_prefix(&file(&["a", "EXEC", "b"])), file(&["a"]).len());
        assert_eq!(valid_prefix(b"*1\r\n$1\r\naxx"), 0);
        assert_eq!(valid_prefix(b"*\r1\r\n$1\r\na\r\n"), 0);
    }
}
