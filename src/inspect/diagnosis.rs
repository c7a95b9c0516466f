//! From where and how reading failed to the likely cause.
//!
//! `redis-check-rdb` and `redis-check-aof` say where a file stops making sense. This module goes on to guess why, from
//! the marks that each accident leaves: a crash cuts a file short, a power cut fills its end with zeros, and an editor
//! changes its line endings. Damage that leaves no such mark is only called damage.

use super::{
    Code, Finding, Kind, Outline, Part, Remedy,
    repair::{self, Damage},
};
use crate::format::{
    aof::{self, Transactions},
    cursor::{Cursor, Fault, ReadError},
    rdb,
    span::Ignore,
};

/// A format that Redis's files are often packed in, and that we cannot unpack.
struct Archive {
    format: &'static str,
    magic: &'static [u8],
}

const ARCHIVES: [Archive; 5] = [
    Archive { format: "zip", magic: b"PK\x03\x04" },
    Archive { format: "zstd", magic: b"\x28\xB5\x2F\xFD" },
    Archive { format: "xz", magic: b"\xFD7zXZ" },
    Archive { format: "bzip2", magic: b"BZh" },
    Archive { format: "lz4", magic: b"\x04\x22\x4D\x18" },
];
const GZIP_MAGIC: &[u8] = b"\x1F\x8B";

/// The size of `REDIS0009`, with which an RDB starts.
const HEADER_SIZE: usize = 9;
/// The size of the CRC-64, with which an RDB or a payload ends.
const CHECKSUM_SIZE: usize = 8;
/// The first RDB version with aux fields.
const AUX_FIELDS_VERSION: u32 = 7;
/// How much of a file is enough to tell its kind by.
const HEAD_SIZE: usize = 64;
/// The fewest zeros that count as a tail of them. A sound RDB can end in 8, and a cut one in a few by chance.
const MIN_ZERO_TAIL: usize = 9;
/// How often the search for commands beyond damage starts again. Each try may read the rest of the file.
const MAX_RETRIES: usize = 64;

/// A file's problems, in the order in which a reader meets them.
pub(super) fn problems(outline: &Outline, transactions: &Transactions) -> Vec<Finding> {
    let mut problems = Vec::new();
    if let Some((stored, computed)) = outline.wrong_checksum() {
        let cause = snapshot_changed_as_text(outline).unwrap_or_else(|| bad_checksum(stored, computed));
        problems.push(cause.at(checksum_offset(outline)));
    }
    if let Some(offset) = transactions.tangled {
        problems.push(Finding::new(Code::TangledTransaction).at(offset));
    }
    if let Some(stop) = &outline.problem {
        let mut finding = cause_of_stop(outline, stop).at(stop.offset).with("whole", outline.whole);
        // In a file of no known kind, reading never began.
        if outline.kind != Kind::Unknown {
            finding.stop = Some(stop.clone());
        }
        problems.push(finding);
    } else if let Some(offset) = transactions.open {
        problems.push(Finding::new(Code::UnfinishedTransaction).at(offset));
    }
    problems
}

/// The repair that is right for a file, going by its first problem, if there is one.
pub(super) fn remedy(outline: &Outline, transactions: &Transactions, problems: &[Finding]) -> Option<Remedy> {
    match problems.first()?.code {
        Code::Gzip => Some(Remedy::Gunzip),
        Code::LineEndings | Code::ByteOrderMark | Code::CharacterLengths | Code::TextEncoding => {
            let can_be_undone = repair::undo(&outline.bytes).is_some();
            can_be_undone.then_some(Remedy::Undo)
        }
        Code::CutCommand | Code::ZeroTail | Code::GarbageTail | Code::UnfinishedTransaction => {
            // Half a transaction must not be applied, so the cut goes before its MULTI.
            let size = transactions.open.unwrap_or(outline.whole);
            let is_right = reached_commands(outline) && cut_keeps_data(outline, size);
            is_right.then_some(Remedy::Cut(size))
        }
        _ => None,
    }
}

/// Whether the file is an AOF whose RDB preamble, if it has one, was read to its end.
pub(super) fn reached_commands(outline: &Outline) -> bool {
    matches!(outline.kind, Kind::Aof | Kind::Hybrid)
}

/// Where the checksum starts, in a file that has one.
pub(super) fn checksum_offset(outline: &Outline) -> usize {
    let section = outline.sections.iter().find(|section| matches!(section.part, Part::End | Part::Payload));
    let section = section.expect("a checksum is the last field of a snapshot's end or of a payload");
    outline.section_range(section).end - CHECKSUM_SIZE
}

/// Whether the first `size` bytes hold a snapshot or a command. Cutting a file down to nothing is no repair.
fn cut_keeps_data(outline: &Outline, size: usize) -> bool {
    if outline.kind == Kind::Hybrid {
        return true;
    }
    let Some(first_lost) = outline.record_at(size) else { return false };
    (0..first_lost).any(|record| outline.command(record).is_some())
}

fn bad_checksum(stored: u64, computed: u64) -> Finding {
    let stored = format!("{stored:016x}");
    let computed = format!("{computed:016x}");
    Finding::new(Code::BadChecksum).with("stored", stored.as_str()).with("computed", computed.as_str())
}

fn zero_tail(zeros: usize) -> Finding {
    Finding::new(Code::ZeroTail).with("count", zeros)
}

fn trailing_zeros(bytes: &[u8]) -> usize {
    bytes.iter().rev().take_while(|&&byte| byte == 0).count()
}

/// Why the file could not be read to its end.
fn cause_of_stop(outline: &Outline, stop: &ReadError) -> Finding {
    if outline.kind == Kind::Unknown {
        cause_at_start(&outline.bytes)
    } else if reached_commands(outline) {
        cause_in_commands(outline, stop)
    } else {
        cause_in_snapshot(outline, stop)
    }
}

/// Why a file does not even start as one of Redis's.
fn cause_at_start(bytes: &[u8]) -> Finding {
    let head = &bytes[..bytes.len().min(HEAD_SIZE)];
    if trailing_zeros(bytes) == bytes.len() {
        zero_tail(bytes.len())
    } else if let Some(archive) = ARCHIVES.iter().find(|archive| bytes.starts_with(archive.magic)) {
        Finding::new(Code::Archive).with("format", archive.format)
    } else if bytes.starts_with(GZIP_MAGIC) {
        Finding::new(Code::Gzip)
    } else if head.strip_prefix(repair::BYTE_ORDER_MARK).is_some_and(starts_as_redis_file) {
        Finding::new(Code::ByteOrderMark)
    } else if repair::from_utf16(head).is_some_and(|text| starts_as_redis_file(&text)) {
        Finding::new(Code::TextEncoding)
    } else {
        Finding::new(Code::NotRedis)
    }
}

fn starts_as_redis_file(head: &[u8]) -> bool {
    let outline = Outline::of(head.to_vec());
    !matches!(outline.kind, Kind::Unknown | Kind::Empty)
}

/// Why reading stopped among the commands of an AOF.
fn cause_in_commands(outline: &Outline, stop: &ReadError) -> Finding {
    if let Some(finding) = commands_changed_as_text(outline) {
        return finding;
    }
    let bytes = outline.bytes.as_slice();
    if stop.fault == Fault::CutShort {
        let is_length_wrong = commands_run_to_end(bytes, stop.offset);
        return Finding::new(if is_length_wrong { Code::LengthPastEnd } else { Code::CutCommand });
    }
    let unread = &bytes[stop.offset..];
    let zeros = trailing_zeros(bytes);
    let has_more_lines = unread.contains(&b'\n');
    if zeros > 0 && !has_more_lines {
        return zero_tail(zeros);
    }
    // Only what does not even start as a command is garbage. A bad line end may be all that is wrong with the last
    // command, and Redis would load it.
    let starts_no_command = stop.fault == Fault::BadCommand && stop.offset == outline.whole;
    if starts_no_command && !command_may_follow(bytes, stop.offset) {
        return Finding::new(Code::GarbageTail).with("count", unread.len());
    }
    Finding::new(Code::Damaged)
}

/// Why reading stopped in an RDB or a payload.
fn cause_in_snapshot(outline: &Outline, stop: &ReadError) -> Finding {
    if let Some(finding) = snapshot_changed_as_text(outline) {
        return finding;
    }
    let zeros = trailing_zeros(&outline.bytes);
    match stop.fault {
        Fault::CutShort => Finding::new(Code::CutShort),
        Fault::Version(0) => Finding::new(Code::NotRedis),
        _ if zeros >= MIN_ZERO_TAIL => zero_tail(zeros),
        Fault::Zeros => Finding::new(Code::CutShort),
        Fault::OpaqueModule => Finding::new(Code::OpaqueModule),
        _ if !rdb::is_known(outline.version) => Finding::new(Code::TooNew).with("version", outline.version as usize),
        _ => Finding::new(Code::Damaged),
    }
}

/// Looks in the first unreadable command for the marks that editors, transfers and converters leave.
fn commands_changed_as_text(outline: &Outline) -> Option<Finding> {
    let code = match repair::damage_at(&outline.bytes, outline.whole)? {
        Damage::LineEndings => Code::LineEndings,
        Damage::Replaced => Code::TextEncoding,
        // Text that was encoded twice also has as many characters as its length says.
        Damage::Characters if repair::undo_latin1_in_commands(&outline.bytes).is_some() => Code::TextEncoding,
        Damage::Characters => Code::CharacterLengths,
    };
    Some(Finding::new(code))
}

/// Looks in an RDB or a payload for the marks that editors, transfers and converters leave.
fn snapshot_changed_as_text(outline: &Outline) -> Option<Finding> {
    let bytes = outline.bytes.as_slice();
    let body = bytes.get(HEADER_SIZE..)?;
    // Zeros are valid UTF-8, but no sign of text.
    if outline.version == 0 || *body.first()? == 0 {
        return None;
    }
    // The opcode after an RDB's header is never valid UTF-8.
    if outline.kind != Kind::Payload && body.len() > 1 && str::from_utf8(body).is_ok() {
        return Some(Finding::new(Code::TextEncoding));
    }
    if !has_only_crlf_line_ends(bytes) {
        return None;
    }
    // With aux fields there is always a lone line feed near the start: 10, the length of `redis-bits`.
    // An older file may lack one by chance, so it takes a repair to prove the change.
    let was_converted = outline.version >= AUX_FIELDS_VERSION || repair::undo(bytes).is_some();
    was_converted.then(|| Finding::new(Code::LineEndings))
}

/// Whether there are line feeds after the first byte, and a carriage return before each.
fn has_only_crlf_line_ends(bytes: &[u8]) -> bool {
    let mut has_crlf = false;
    for pair in bytes.windows(2) {
        match pair {
            b"\r\n" => has_crlf = true,
            [_, b'\n'] => return false,
            _ => {}
        }
    }
    has_crlf
}

/// The first offsets after `offset` that look like the start of a command, such as `*3\r` or `*12`.
fn command_starts_after(bytes: &[u8], offset: usize) -> impl Iterator<Item = usize> {
    let looks_like_start = |&at: &usize| matches!(bytes[at..], [b'*', b'1'..=b'9', b'0'..=b'9' | b'\r', ..]);
    (offset + 1..bytes.len()).filter(looks_like_start).take(1 + MAX_RETRIES)
}

/// Whether there is a whole command after `offset`, or too many false starts to tell.
fn command_may_follow(bytes: &[u8], offset: usize) -> bool {
    for (retries, start) in command_starts_after(bytes, offset).enumerate() {
        let is_whole = end_of_record(bytes, start).is_some();
        // In doubt, what follows is not called garbage.
        if is_whole || retries == MAX_RETRIES {
            return true;
        }
    }
    false
}

/// Whether a run of whole commands starts after `offset` and ends with the file.
fn commands_run_to_end(bytes: &[u8], offset: usize) -> bool {
    for start in command_starts_after(bytes, offset) {
        let mut at = start;
        while let Some(end) = end_of_record(bytes, at) {
            if end == bytes.len() {
                return true;
            }
            at = end;
        }
    }
    false
}

/// Where the command or annotation at `start` ends, if a whole one is there.
fn end_of_record(bytes: &[u8], start: usize) -> Option<usize> {
    let mut sink = Ignore;
    let mut cursor = Cursor::new(bytes, start, &mut sink);
    let was_annotation = aof::skip_annotation(&mut cursor);
    if !was_annotation {
        aof::check_command(&mut cursor).ok()?;
    }
    Some(cursor.at)
}
