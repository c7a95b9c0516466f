//! Reads the commands of an AOF, and is as forgiving as Redis and no more.
//!
//! ```text
//! *2\r\n      a header with the number of arguments
//! $3\r\n      a header with the length of the first
//! DEL\r\n     its bytes, and a line end
//! $1\r\n      and so on
//! k\r\n
//! ```
//!
//! Redis has two readers, `loadSingleAppendOnlyFile` and the tool `redis-check-aof`, and they disagree about some
//! damaged files. One reader here plays both parts; see [`Strictness`].

use super::ANNOTATION_MARK;
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Peeked, Read},
    field::{Form, Label},
    number::c_token,
    resp::{ARRAY_MARK, BULK_MARK, LINE_END},
    span::{Decoded, Ignore, Sink},
};

/// Redis reads each header into a buffer with room for this many bytes.
const MAX_HEADER_SIZE: usize = 127;
/// A guess, used only to size a vector.
const USUAL_ARGS_PER_COMMAND: usize = 4;

/// Which of Redis's two readers to behave as.
#[derive(Clone, Copy, PartialEq)]
enum Strictness {
    /// The server takes the leading digits of a header, and skips two bytes after a value, unseen.
    Loader,
    /// `redis-check-aof` looks at every byte.
    Checker,
}

/// The two lines that announce what follows them.
#[derive(Clone, Copy, PartialEq)]
enum Header {
    /// `*3\r\n`
    ArgumentCount,
    /// `$5\r\n`
    ArgumentLength,
}

impl Header {
    fn mark(self) -> u8 {
        match self {
            Header::ArgumentCount => ARRAY_MARK,
            Header::ArgumentLength => BULK_MARK,
        }
    }

    fn label(self) -> Label {
        match self {
            Header::ArgumentCount => Label::ArgumentCount,
            Header::ArgumentLength => Label::ArgumentLength,
        }
    }
}

/// Passes over a line such as `#TS:1700000000` if one is next, and returns whether it did.
/// Redis 7.0 added these; 6.2 refuses them.
pub fn skip_annotation<S: Sink>(cursor: &mut Cursor<S>) -> bool {
    if cursor.rest().first() != Some(&ANNOTATION_MARK) {
        return false;
    }
    cursor.read_line(Label::Annotation);
    true
}

/// Reads one command as the loader does. It has at least one argument, which is its name.
pub fn read_command<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<Bytes>> {
    let mut args = Vec::new();
    read_command_into(cursor, &mut args)?;
    Ok(args)
}

/// Reads one command as the loader does, in place of what `args` held. Their memory is used again, so that
/// replaying a long file seldom allocates.
pub fn read_command_into<S: Sink>(cursor: &mut Cursor<S>, args: &mut Vec<Bytes>) -> Read<()> {
    let mut count = 0;
    read_arguments(cursor, Strictness::Loader, |arg| {
        match args.get_mut(count) {
            Some(old_arg) => arg.clone_into(old_arg),
            None => args.push(arg.to_vec()),
        }
        count += 1;
    })?;
    args.truncate(count);
    Ok(())
}

/// Looks ahead at up to `max_commands` commands, for as long as they can be read, without copying them.
/// Returns all their arguments in one list and, for each command, the index in it after its last argument.
pub fn preview(bytes: &[u8], max_commands: usize) -> (Vec<&[u8]>, Vec<usize>) {
    let mut sink = Ignore;
    let mut cursor = Cursor::new(bytes, 0, &mut sink);
    let mut args = Vec::with_capacity(USUAL_ARGS_PER_COMMAND * max_commands);
    let mut ends = Vec::with_capacity(max_commands);
    while ends.len() < max_commands {
        match read_arguments(&mut cursor, Strictness::Loader, |arg| args.push(arg)) {
            Ok(()) => ends.push(args.len()),
            Err(_) => break,
        }
    }
    (args, ends)
}

/// Reads one command as `redis-check-aof` does, and returns its name.
pub fn check_command<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<&'a [u8]> {
    let mut name = None;
    read_arguments(cursor, Strictness::Checker, |arg| {
        if name.is_none() {
            name = Some(arg);
        }
    })?;
    Ok(name.expect("a command without arguments is refused"))
}

/// Reads one command, and hands each of its arguments to `on_argument`.
fn read_arguments<'a, S: Sink>(
    cursor: &mut Cursor<'a, '_, S>,
    strictness: Strictness,
    mut on_argument: impl FnMut(&'a [u8]),
) -> Read<()> {
    cursor.plain_group(Label::Command, |cursor| {
        let count = read_header(cursor, strictness, Header::ArgumentCount)?;
        for _ in 0..count {
            let argument =
                cursor.group(Label::Argument, |cursor| read_argument(cursor, strictness), |arg| Decoded::text(arg))?;
            on_argument(argument);
        }
        Ok(())
    })
}

#[inline]
fn read_argument<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>, strictness: Strictness) -> Read<&'a [u8]> {
    cursor.stop_if_sink_is_done()?;
    let length = read_header(cursor, strictness, Header::ArgumentLength)?;
    let argument = cursor.read_text(Label::Text, length as u64)?;

    let line_end = cursor.peek_field(Label::LineEnd, LINE_END.len())?;
    if strictness == Strictness::Checker && line_end != LINE_END {
        return Err(cursor.error_in(Label::LineEnd, Fault::BadLineEnd));
    }
    cursor.accept(Label::LineEnd, Form::Ascii, LINE_END.len(), || Decoded::Nothing);
    Ok(argument)
}

/// Reads a header and returns its number, which is never negative.
#[inline]
fn read_header<S: Sink>(cursor: &mut Cursor<S>, strictness: Strictness, header: Header) -> Read<i64> {
    let number = match peek_usual_header(cursor.rest(), header) {
        Some(number) => number,
        None => peek_any_header(cursor, strictness, header)?,
    };
    Ok(cursor.accept_integer(header.label(), number))
}

/// A short cut for nearly every header: one that is just as Redis writes it, with a number from 1 to 999.
#[inline]
fn peek_usual_header(bytes: &[u8], header: Header) -> Option<Peeked<i64>> {
    let digit = |byte: u8| i64::from(byte - b'0');
    let with_digits = |count: usize, value: i64| Peeked { form: Form::Ascii, size: 1 + count + LINE_END.len(), value };
    match *bytes.strip_prefix(&[header.mark()])? {
        [ones @ b'1'..=b'9', b'\r', b'\n', ..] => Some(with_digits(1, digit(ones))),
        [tens @ b'1'..=b'9', ones @ b'0'..=b'9', b'\r', b'\n', ..] => {
            Some(with_digits(2, 10 * digit(tens) + digit(ones)))
        }
        [hundreds @ b'1'..=b'9', tens @ b'0'..=b'9', ones @ b'0'..=b'9', b'\r', b'\n', ..] => {
            Some(with_digits(3, 100 * digit(hundreds) + 10 * digit(tens) + digit(ones)))
        }
        _ => None,
    }
}

/// Decodes a header the way C reads a number: white space and a sign may come first, and anything may follow.
fn peek_any_header<S: Sink>(cursor: &Cursor<S>, strictness: Strictness, header: Header) -> Read<Peeked<i64>> {
    let refuse = |fault| cursor.error_in(header.label(), fault);
    let mark = cursor.peek_field(header.label(), 1)?[0];
    if mark != header.mark() {
        return Err(refuse(Fault::BadCommand));
    }
    let line = header_line(cursor.rest()).ok_or_else(|| refuse(Fault::CutShort))?;
    let after_mark = &line[1..];

    let token = c_token(after_mark);
    let unsigned = token.strip_prefix(b"+").unwrap_or(token);
    let digit_count = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (digits, ending) = unsigned.split_at(digit_count);
    let number = saturating_decimal(digits);

    let is_negative = token.starts_with(b"-");
    let is_empty_command = header == Header::ArgumentCount && number == 0;
    if is_negative || is_empty_command {
        return Err(refuse(Fault::BadCommand));
    }
    if strictness == Strictness::Checker {
        if !after_mark.first().is_some_and(u8::is_ascii_digit) {
            return Err(refuse(Fault::BadCommand));
        }
        if ending != LINE_END {
            return Err(refuse(Fault::BadLineEnd));
        }
    }
    Ok(Peeked { form: Form::Ascii, size: line.len(), value: number })
}

/// What Redis's buffer would hold: the bytes through the first line feed, or as many as fit.
/// `None` if the file ends first.
fn header_line(bytes: &[u8]) -> Option<&[u8]> {
    match bytes.iter().take(MAX_HEADER_SIZE).position(|&byte| byte == b'\n') {
        Some(line_feed) => Some(&bytes[..=line_feed]),
        None => bytes.get(..MAX_HEADER_SIZE),
    }
}

/// The number that `digits` spell, or `i64::MAX` if it is larger. No digits at all are 0.
fn saturating_decimal(digits: &[u8]) -> i64 {
    let mut number: i64 = 0;
    for digit in digits {
        number = number.saturating_mul(10).saturating_add(i64::from(digit - b'0'));
    }
    number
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
