//! Bytes out of pasted text. The first line decides which of these notations it is in:
//!
//! ```text
//! *1                                    the lines of an AOF
//! "\x00\x02hi"   b'\x00\x02hi'          a string as redis-cli or Python prints it
//! 00000000: 0002 6869  ..hi             a dump by xxd
//! 00000000  00 02 68 69  |..hi|         a dump by hexdump -C
//! 00026869   0x00, 0x02, 0x68, 0x69     plain hex
//! ```
//!
//! Blank lines are passed over, and so is a line with a prompt, which tends to be copied along with the output.

use crate::format::{Bytes, words};

const BYTE_ORDER_MARK: char = '\u{FEFF}';
/// A `*` in a dump can stand for any amount, so the offsets after it are not believed beyond this.
const MAX_DUMP_SIZE: usize = 16 << 20;
/// Fewer hex digits than this at the start of a line are data, and not a dump's offset.
const MIN_OFFSET_DIGITS: usize = 6;

/// The number, counted from 1, of the line that could not be read.
#[derive(Debug, PartialEq, Eq)]
pub struct BadLine(pub usize);

/// A line of the pasted text, without the white space around it.
struct Line<'a> {
    text: &'a str,
    /// Counted from 1.
    number: usize,
}

impl Line<'_> {
    fn error(&self) -> BadLine {
        BadLine(self.number)
    }
}

/// The bytes that pasted text stands for.
pub fn read(text: &str) -> Result<Bytes, BadLine> {
    let text = text.trim_start_matches(BYTE_ORDER_MARK);
    let lines = lines_with_data(text);
    let Some(first) = lines.first() else { return Err(BadLine(1)) };
    if first.text.starts_with('*') || first.text.starts_with("#TS:") {
        Ok(read_commands(text))
    } else if first.text.contains("\\x") || first.text.starts_with('"') {
        // A terminal may have wrapped the string.
        let joined: String = lines.iter().map(|line| line.text).collect();
        read_string(&joined).ok_or(first.error())
    } else if let Some(start) = start_of_dump(first.text) {
        read_dump(&lines, start)
    } else {
        read_hex(&lines)
    }
}

fn lines_with_data(text: &str) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let line = line.trim();
        if !line.is_empty() && !starts_with_prompt(line) {
            lines.push(Line { text: line, number: index + 1 });
        }
    }
    lines
}

/// Whether a line starts as `$ xxd dump.rdb` or `127.0.0.1:6379> DUMP key` does.
fn starts_with_prompt(line: &str) -> bool {
    let first_word = before(line, " ");
    first_word == "$" || first_word.ends_with('>')
}

/// What comes before the first `separator`, or all of `text` if there is none.
fn before<'a>(text: &'a str, separator: &str) -> &'a str {
    let end = text.find(separator).unwrap_or(text.len());
    &text[..end]
}

/// Gives the lines of an AOF their CR LF back, since a text box has no carriage returns to give.
fn read_commands(text: &str) -> Bytes {
    let mut bytes = Vec::new();
    for line in text.trim_start().lines() {
        bytes.extend_from_slice(line.as_bytes());
        bytes.extend_from_slice(b"\r\n");
    }
    bytes
}

/// Reads one string with backslash escapes, with or without quotes around it.
fn read_string(text: &str) -> Option<Bytes> {
    let mut strings = words::split(in_double_quotes(text).as_bytes()).ok()?;
    if strings.len() == 1 { strings.pop() } else { None }
}

/// Quotes a string as redis-cli would, which understands escapes only between double quotes.
fn in_double_quotes(text: &str) -> String {
    let is_python_bytes = text.starts_with("b'") || text.starts_with("b\"");
    let text = if is_python_bytes { &text[1..] } else { text };
    if let Some(opened) = text.strip_prefix('\'')
        && let Some(contents) = opened.strip_suffix('\'')
    {
        // Between single quotes, Python leaves a double quote unescaped.
        format!("\"{}\"", contents.replace('"', "\\x22"))
    } else if text.starts_with('"') {
        text.to_owned()
    } else {
        format!("\"{text}\"")
    }
}

fn read_hex(lines: &[Line]) -> Result<Bytes, BadLine> {
    let mut bytes = Vec::new();
    for line in lines {
        bytes.extend(parse_hex(line.text).ok_or(line.error())?);
    }
    Ok(bytes)
}

/// Reads pairs of hex digits, with or without `0x`, commas, colons and spaces.
fn parse_hex(text: &str) -> Option<Bytes> {
    let is_separator = |character: char| character.is_whitespace() || character == ',' || character == ':';
    let mut bytes = Vec::new();
    for word in text.split(is_separator) {
        let digits = word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word);
        let (pairs, odd_digit) = digits.as_bytes().as_chunks::<2>();
        if !odd_digit.is_empty() {
            return None;
        }
        for &[high, low] in pairs {
            bytes.push(words::hex_byte(high, low)?);
        }
    }
    Some(bytes)
}

/// A line of a dump, divided after its first column.
struct DumpLine<'a> {
    offset: usize,
    /// The hex column and the text column.
    columns: &'a str,
}

impl DumpLine<'_> {
    fn parse(line: &str) -> Option<DumpLine<'_>> {
        let offset_end = line.find([':', ' ']).unwrap_or(line.len());
        let (digits, columns) = line.split_at(offset_end);
        if digits.len() < MIN_OFFSET_DIGITS {
            return None;
        }
        let offset = usize::from_str_radix(digits, 16).ok()?;
        Some(DumpLine { offset, columns })
    }

    /// The bytes in the hex column. The text column can look like hex too, but two spaces or a bar set it apart.
    fn bytes(&self) -> Option<Bytes> {
        let hex_column = match self.columns.strip_prefix(':') {
            Some(xxd_columns) => before(xxd_columns.trim_start(), "  "),
            None => before(self.columns, "|"),
        };
        parse_hex(hex_column)
    }
}

/// The offset at which a dump starts, if this is the first line of one.
fn start_of_dump(first_line: &str) -> Option<usize> {
    let DumpLine { offset, columns } = DumpLine::parse(first_line)?;
    let is_xxd = columns.starts_with(':');
    let is_hexdump = columns.contains('|');
    if is_xxd || is_hexdump { Some(offset) } else { None }
}

/// Reads the output of `xxd` or `hexdump -C`, where `*` stands for repeats of the line above.
fn read_dump(lines: &[Line], start: usize) -> Result<Bytes, BadLine> {
    let mut bytes = Vec::new();
    let mut line_above = Bytes::new();
    let mut follows_star = false;
    for line in lines {
        if line.text == "*" {
            follows_star = true;
            continue;
        }
        let dump_line = DumpLine::parse(line.text).ok_or(line.error())?;
        let position = dump_line.offset.checked_sub(start).ok_or(line.error())?;
        if position > MAX_DUMP_SIZE {
            return Err(line.error());
        }
        if follows_star && !line_above.is_empty() {
            let gap = position.saturating_sub(bytes.len());
            bytes.extend(line_above.repeat(gap / line_above.len()));
        }
        follows_star = false;
        // A line was lost or doubled in copying.
        if position != bytes.len() {
            return Err(line.error());
        }
        line_above = dump_line.bytes().ok_or(line.error())?;
        bytes.extend_from_slice(&line_above);
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_dressing_gives_the_same_bytes() {
        let texts = [
            "000262 22\n0aFF",
            "0x00, 0x02, 0x62, 0x22, 0x0a, 0xff,",
            "$ xxd dump.rdb\n00000000: 0002 6222  ..b\"\r\n00000004: 0aff       ..\r\n",
            "00000000  00 02 62 22  0a ff   |..b\"..|\n00000006\n",
            "127.0.0.1:6379> DUMP k\n\"\\x00\\x02b\\\"\\n\\xff\"\n",
            "b'\\x00\\x02b\"\\n\\xff'",
            "\u{FEFF}\\x00\\x02b\\x22\\n\\xff",
        ];
        for text in texts {
            assert_eq!(read(text).unwrap(), b"\x00\x02b\"\n\xff", "{text}");
        }
    }

    #[test]
    fn a_star_repeats_the_line_above() {
        assert_eq!(read("00000000  01 02  |..|\n*\n00000006  03  |.|").unwrap(), [1, 2, 1, 2, 1, 2, 3]);
    }

    #[test]
    fn commands_get_their_line_ends_back() {
        assert_eq!(read("*1\n$4\nPING").unwrap(), b"*1\r\n$4\r\nPING\r\n");
    }

    #[test]
    fn an_error_names_its_line() {
        assert_eq!(read("5245\n\n44 4"), Err(BadLine(3)));
        assert_eq!(read("00000000: 5245  RE\n00000010: 4449  DI"), Err(BadLine(2)));
        assert_eq!(read("00000000  01  |.|\n*\n3fffffff"), Err(BadLine(3)));
        assert_eq!(read(" "), Err(BadLine(1)));
    }
}
