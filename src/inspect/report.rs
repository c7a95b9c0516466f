//! Everything that can be said about one file on its own.
//!
//! One scan, like that of `redis-check-rdb` or `redis-check-aof`, divides the file into records while the [`Census`]
//! counts them. The problems and notes follow from those two. What depends on the file's name or on other files is
//! left to [`Folder`](super::Folder).

use std::{ops::Range, sync::Arc};

use super::{Census, Code, Finding, Kind, Outline, Part, Remedy, Share, diagnosis, release::is_known_command};
use crate::format::{
    Bytes,
    outline::{Scan, Seen},
    rdb,
};

/// Notes of one sort beyond these would only bury the others.
const MAX_ALIKE: usize = 16;
/// How much is read at a time when nobody waits between steps. The checksum catches up after each step, while those
/// bytes are still in the processor's cache.
const STEP_SIZE: usize = 256 << 10;
/// The size of the opcode that ends an RDB. The checksum follows it.
const END_OPCODE_SIZE: usize = 1;

/// A report in the making. It works in steps, so that a page can draw between them.
pub struct Inspection {
    scan: Scan,
    census: Census,
    now_ms: i64,
}

/// What is in a file, and what is wrong with it.
#[derive(Debug)]
pub struct Report {
    /// The file's bytes, divided into records.
    pub outline: Arc<Outline>,
    /// What those records add up to.
    pub census: Census,
    /// What makes the file unsound.
    pub problems: Vec<Finding>,
    /// What is worth knowing, but leaves the file sound.
    pub notes: Vec<Finding>,
    /// The repair for the first problem, if one is right.
    pub remedy: Option<Remedy>,
}

impl Inspection {
    /// Starts on any bytes, damaged or not. The Unix time `now_ms` decides which keys count as expired.
    pub fn new(bytes: Bytes, now_ms: i64) -> Inspection {
        Inspection { scan: Scan::new(bytes), census: Census::default(), now_ms }
    }

    /// How many bytes have been read.
    pub fn position(&self) -> usize {
        self.scan.position()
    }

    /// Does about as much work as reading `budget` bytes. Returns whether there is more.
    pub fn step(&mut self, budget: usize) -> bool {
        let count = |number, range, seen: Seen| self.census.see(number, range, seen, self.now_ms);
        let has_more_records = self.scan.step(budget, count);
        if has_more_records {
            return true;
        }
        self.census.compare_keys()
    }

    /// Does whatever work is left, and gives the report.
    pub fn finish(mut self) -> Report {
        let mut has_more = true;
        while has_more {
            has_more = self.step(STEP_SIZE);
        }
        let outline = self.scan.finish();
        let census = self.census;

        let mut problems = diagnosis::problems(&outline, &census.transactions);
        let remedy = diagnosis::remedy(&outline, &census.transactions, &problems);
        if let Some(duplicate) = duplicate_key(&outline, &census) {
            problems.push(duplicate);
        }
        let mut notes = notes_on_layout(&outline);
        notes.extend(notes_on_contents(&census));
        Report { outline: Arc::new(outline), census, problems, notes, remedy }
    }
}

impl Report {
    /// Inspects any bytes, damaged or not, in one go. The Unix time `now_ms` decides which keys count as expired.
    pub fn of(bytes: Bytes, now_ms: i64) -> Report {
        Inspection::new(bytes, now_ms).finish()
    }

    /// Whether the file has no problem. It may still have notes.
    pub fn is_sound(&self) -> bool {
        self.problems.is_empty()
    }

    /// Whether a problem or a note has this code.
    pub fn has(&self, code: Code) -> bool {
        self.problems.iter().chain(&self.notes).any(|finding| finding.code == code)
    }
}

/// Finds the second record of a key that comes twice. The census knows only the key's fingerprint.
fn duplicate_key(outline: &Outline, census: &Census) -> Option<Finding> {
    let fingerprint = census.duplicate?;
    let mut has_seen_first = false;
    for record in 0..outline.records() {
        let Some((db, key)) = outline.key(record) else { continue };
        if rdb::fingerprint(db, &key) != fingerprint {
            continue;
        }
        if has_seen_first {
            let offset = outline.range(record).start;
            return Some(Finding::new(Code::DuplicateKey).at(offset).with("key", key.as_ref()));
        }
        has_seen_first = true;
    }
    None
}

/// Notes on how the file begins and ends.
fn notes_on_layout(outline: &Outline) -> Vec<Finding> {
    let mut notes = Vec::new();
    if outline.kind == Kind::Empty {
        notes.push(Finding::new(Code::Empty));
    }
    if !rdb::is_known(outline.version) {
        notes.push(Finding::new(Code::NewerVersion).with("version", outline.version as usize));
    }
    if let Some(end) = range_of_section(outline, Part::End) {
        if outline.kind == Kind::Hybrid {
            notes.push(Finding::new(Code::Preamble).at(end.end));
        }
        if let Some((stored, _computed)) = outline.checksum
            && stored == rdb::NO_CHECKSUM
        {
            notes.push(Finding::new(Code::NoChecksum).at(end.start + END_OPCODE_SIZE));
        }
    }
    if let Some(trailing) = range_of_section(outline, Part::Trailing) {
        notes.push(Finding::new(Code::Trailing).at(trailing.start).with("count", trailing.len()));
    }
    notes
}

fn range_of_section(outline: &Outline, part: Part) -> Option<Range<usize>> {
    let section = outline.sections.iter().find(|section| section.part == part)?;
    Some(outline.section_range(section))
}

/// Notes on records that some server would drop or refuse.
fn notes_on_contents(census: &Census) -> Vec<Finding> {
    let mut notes = Vec::new();
    let shares = [
        (Code::Expired, census.expired),
        (Code::Enterprise, census.enterprise),
        (Code::PreReleaseFunction, census.pre_release_functions),
    ];
    for (code, share) in shares {
        if share.count > 0 {
            notes.push(Finding::new(code).at(share.first).with("count", share.count));
        }
    }
    for (name, share) in census.modules.iter().take(MAX_ALIKE) {
        notes.push(note_on_name(Code::Module, name, share));
    }
    let unknown_commands = census.command_names.iter().filter(|(name, _)| !is_known_command(name));
    for (name, share) in unknown_commands.take(MAX_ALIKE) {
        notes.push(note_on_name(Code::UnknownCommand, name, share));
    }
    notes
}

fn note_on_name(code: Code, name: &[u8], share: Share) -> Finding {
    Finding::new(code).at(share.first).with("name", name).with("count", share.count)
}
