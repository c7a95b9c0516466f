//! From where and how reading failed to the likely cause.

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

const ARCHIVES: [(&str, &[u8]); 5] = [
    ("zip", b"PK\x03\x04"),
    ("zstd", b"\x28\xB5\x2F\xFD"),
    ("xz", b"\xFD7zXZ"),
    ("bzip2", b"BZh"),
    ("lz4", b"\x04\x22\x4D\x18"),
];
/// A sound RDB can end in 8 zeros, and a cut one can end in a few by chance.
const TELLING_ZEROS: usize = 9;
/// Each try may read the rest of the file.
const MAX_TRIES: usize = 64;

/// A file's problems, and the repair that is right for them if there is one.
pub fn diagnose(outline: &Outline, transactions: &Transactions) -> (Vec<Finding>, Option<Remedy>) {
    let mut problems = Vec::new();
    let mut remedy = None;
    if let Some((stored, computed)) = outline.wrong_checksum() {
        let end = outline.sections.iter().find(|section| matches!(section.part, Part::End | Part::Payload));
        let offset = end.map_or(8, |end| outline.section_range(end).end) - 8;
        let hex = |sum: u64| format!("{sum:016x}");
        let wrong = Finding::new(Code::BadChecksum).with("stored", &*hex(stored)).with("computed", &*hex(computed));
        problems.push(changed_as_text(outline, false).unwrap_or(wrong).at(offset));
    }
    problems.extend(transactions.tangled.map(|offset| Finding::new(Code::TangledTransaction).at(offset)));
    if let Some(stop) = &outline.problem {
        let finding = cause(outline, stop).at(stop.offset).with("whole", outline.whole);
        problems.push(Finding { stop: (outline.kind != Kind::Unknown).then(|| stop.clone()), ..finding });
    } else if let Some(offset) = transactions.open {
        problems.push(Finding::new(Code::UnfinishedTransaction).at(offset));
    }
    if let Some(first) = problems.first() {
        remedy = match first.code {
            Code::Gzip => Some(Remedy::Gunzip),
            Code::LineEndings | Code::ByteOrderMark | Code::CharacterLengths | Code::TextEncoding => {
                repair::undo(&outline.bytes).map(|_| Remedy::Undo)
            }
            Code::CutCommand | Code::ZeroTail | Code::GarbageTail | Code::UnfinishedTransaction
                if in_commands(outline) =>
            {
                Some(transactions.open.unwrap_or(outline.whole))
                    .filter(|&size| keeps_data(outline, size))
                    .map(Remedy::Cut)
            }
            _ => None,
        };
    }
    (problems, remedy)
}

/// Whether any RDB part was read to its end.
pub fn in_commands(outline: &Outline) -> bool {
    matches!(outline.kind, Kind::Aof | Kind::Hybrid)
}

/// Cutting a file down to nothing is no repair.
fn keeps_data(outline: &Outline, size: usize) -> bool {
    outline.kind == Kind::Hybrid
        || (0..outline.record_at(size).unwrap_or(0)).any(|record| outline.command(record).is_some())
}

fn trailing_zeros(bytes: &[u8]) -> usize {
    bytes.iter().rev().take_while(|&&byte| byte == 0).count()
}

fn cause(outline: &Outline, stop: &ReadError) -> Finding {
    let bytes = &outline.bytes[..];
    let zeros = trailing_zeros(bytes);
    let zero_tail = Finding::new(Code::ZeroTail).with("count", zeros);
    if outline.kind == Kind::Unknown {
        return if zeros == bytes.len() { zero_tail } else { foreign(bytes) };
    }
    if let Some(finding) = changed_as_text(outline, in_commands(outline)) {
        return finding;
    }
    if in_commands(outline) {
        let only_zeros_follow = !bytes[stop.offset..].contains(&b'\n');
        return match stop.fault {
            Fault::CutShort if commands_follow(bytes, stop.offset, true) => Finding::new(Code::LengthPastEnd),
            Fault::CutShort => Finding::new(Code::CutCommand),
            _ if zeros > 0 && only_zeros_follow => zero_tail,
            // A bad line end may be all that is wrong with the last command, and Redis would load it.
            Fault::BadCommand if stop.offset == outline.whole && !commands_follow(bytes, stop.offset, false) => {
                Finding::new(Code::GarbageTail).with("count", bytes.len() - stop.offset)
            }
            _ => Finding::new(Code::Damaged),
        };
    }
    match stop.fault {
        Fault::CutShort => Finding::new(Code::CutShort),
        Fault::Version(0) => Finding::new(Code::NotRedis),
        _ if zeros >= TELLING_ZEROS => zero_tail,
        Fault::Zeros => Finding::new(Code::CutShort),
        Fault::OpaqueModule => Finding::new(Code::OpaqueModule),
        _ if !rdb::is_known(outline.version) => Finding::new(Code::TooNew).with("version", outline.version as usize),
        _ => Finding::new(Code::Damaged),
    }
}

/// Why a file does not even start as one of Redis's.
fn foreign(bytes: &[u8]) -> Finding {
    let head = &bytes[..bytes.len().min(64)];
    let starts_well = |text: &[u8]| !matches!(Outline::of(text.to_vec()).kind, Kind::Unknown | Kind::Empty);
    if let Some((format, _)) = ARCHIVES.into_iter().find(|(_, magic)| bytes.starts_with(magic)) {
        Finding::new(Code::Archive).with("format", format)
    } else if bytes.starts_with(b"\x1F\x8B") {
        Finding::new(Code::Gzip)
    } else if head.strip_prefix(repair::BYTE_ORDER_MARK).is_some_and(starts_well) {
        Finding::new(Code::ByteOrderMark)
    } else if repair::from_utf16(head).is_some_and(|text| starts_well(&text)) {
        Finding::new(Code::TextEncoding)
    } else {
        Finding::new(Code::NotRedis)
    }
}

/// The marks that editors, transfers and converters leave.
fn changed_as_text(outline: &Outline, in_commands: bool) -> Option<Finding> {
    let bytes = &outline.bytes[..];
    if in_commands {
        return Some(Finding::new(match repair::damage_at(bytes, outline.whole)? {
            Damage::LineEndings => Code::LineEndings,
            Damage::Characters if repair::from_latin1_text(bytes).is_none() => Code::CharacterLengths,
            Damage::Characters | Damage::Replaced => Code::TextEncoding,
        }));
    }
    // The opcode after the header is never valid UTF-8.
    let body = bytes.get(9..).filter(|body| outline.version > 0 && body.first().is_some_and(|&first| first != 0))?;
    if outline.kind != Kind::Payload && body.len() > 1 && str::from_utf8(body).is_ok() {
        return Some(Finding::new(Code::TextEncoding));
    }
    // Since version 7 there is a lone line feed near the start: 10, the length of `redis-bits`.
    let mut feeds = bytes.windows(2).filter(|pair| pair[1] == b'\n').peekable();
    let converted = feeds.peek().is_some() && feeds.all(|pair| pair[0] == b'\r');
    (converted && (outline.version >= 7 || repair::undo(bytes).is_some())).then(|| Finding::new(Code::LineEndings))
}

/// Whether there is a whole command after `from` or, with `to_the_end`, a run of them that ends with the file.
fn commands_follow(bytes: &[u8], from: usize, to_the_end: bool) -> bool {
    let starts =
        (from + 1..bytes.len()).filter(|&at| matches!(bytes[at..], [b'*', b'1'..=b'9', b'0'..=b'9' | b'\r', ..]));
    starts.enumerate().take(MAX_TRIES + 1).any(|(tries, start)| {
        let mut sink = Ignore;
        let cursor = &mut Cursor::new(bytes, start, &mut sink);
        while aof::skip_annotation(cursor) == Ok(true) || aof::check_command(cursor).is_ok() {
            if !to_the_end || cursor.rest().is_empty() {
                return true;
            }
        }
        // In doubt, what follows is not called garbage.
        tries == MAX_TRIES && !to_the_end
    })
}
