//! Bytes out of pasted text: hex in its usual dressings, a hex dump, a string as redis-cli or Python
//! prints it, or the lines of an AOF.

use crate::format::{Bytes, words};

/// A `*` in a dump can stand for any amount, so the offsets after it are not believed beyond this.
const LARGEST_DUMP: usize = 16 << 20;

/// The line, counted from 1, that is none of those.
#[derive(Debug, PartialEq, Eq)]
pub struct BadLine(pub usize);

pub fn read(text: &str) -> Result<Bytes, BadLine> {
    let text = text.trim_start_matches('\u{FEFF}');
    let is_prompt = |line: &str| line.split(' ').next().is_some_and(|word| word.ends_with('>') || word == "$");
    let numbered = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !is_prompt(line));
    let lines: Vec<(&str, usize)> = numbered.collect();
    let Some(&(first, number)) = lines.first() else { return Err(BadLine(1)) };
    if first.starts_with('*') || first.starts_with("#TS:") {
        // A text box has no carriage returns to give.
        return Ok(text.trim_start().lines().flat_map(|line| [line, "\r\n"]).collect::<String>().into_bytes());
    }
    if first.contains("\\x") || first.starts_with('"') {
        return escaped(&lines.iter().map(|(line, _)| *line).collect::<String>()).ok_or(BadLine(number));
    }
    if offset_of(first).is_some_and(|(_, rest)| rest.starts_with(':') || rest.contains('|')) {
        return dump(&lines);
    }
    let bytes: Result<Vec<Bytes>, _> = lines.iter().map(|&(line, number)| hex(line).ok_or(BadLine(number))).collect();
    Ok(bytes?.concat())
}

fn escaped(text: &str) -> Option<Bytes> {
    let text = text.strip_prefix('b').filter(|rest| rest.starts_with(['"', '\''])).unwrap_or(text);
    let quoted = match text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        Some(python) => format!("\"{}\"", python.replace('"', "\\x22")),
        None if text.starts_with('"') => text.to_owned(),
        None => format!("\"{text}\""),
    };
    let [bytes] = words::split(quoted.as_bytes()).ok()?.try_into().ok()?;
    Some(bytes)
}

/// Pairs of digits, with or without `0x`, commas, colons and spaces.
fn hex(text: &str) -> Option<Bytes> {
    let mut bytes = Vec::new();
    for word in text.split(|c: char| c.is_whitespace() || c == ',' || c == ':') {
        let (pairs, odd) =
            word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word).as_bytes().as_chunks::<2>();
        let digit = |byte: u8| char::from(byte).to_digit(16);
        for &[high, low] in pairs {
            bytes.push((digit(high)? << 4 | digit(low)?) as u8);
        }
        odd.is_empty().then_some(())?;
    }
    Some(bytes)
}

/// The offset that starts a line of a dump, and the rest of the line.
fn offset_of(line: &str) -> Option<(usize, &str)> {
    let (digits, rest) = line.split_at(line.find([':', ' ']).unwrap_or(line.len()));
    Some((usize::from_str_radix(digits, 16).ok().filter(|_| digits.len() >= 6)?, rest))
}

/// The output of `xxd` or `hexdump -C`, where `*` stands for repeats of the line above.
fn dump(lines: &[(&str, usize)]) -> Result<Bytes, BadLine> {
    let (mut bytes, mut above, mut repeats) = (Vec::new(), Vec::new(), false);
    let base = offset_of(lines[0].0).map_or(0, |(offset, _)| offset);
    for &(line, number) in lines {
        if line == "*" {
            repeats = true;
            continue;
        }
        let (offset, rest) = offset_of(line).ok_or(BadLine(number))?;
        let offset = offset.checked_sub(base).filter(|&offset| offset <= LARGEST_DUMP).ok_or(BadLine(number))?;
        if std::mem::take(&mut repeats) {
            bytes.extend(above.repeat(offset.saturating_sub(bytes.len()) / above.len().max(1)));
        }
        // The text column can look like hex, but two spaces or a bar set it apart.
        let digits = rest.strip_prefix(':').map_or(rest.split('|').next(), |xxd| xxd.trim_start().split("  ").next());
        above = digits.and_then(hex).filter(|_| offset == bytes.len()).ok_or(BadLine(number))?;
        bytes.extend_from_slice(&above);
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
