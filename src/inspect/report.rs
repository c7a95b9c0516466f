//! Everything that can be said about one file on its own.

use std::sync::Arc;

use super::{Census, Code, Finding, Kind, Outline, Part, Release, Remedy, census::key_fingerprint, diagnosis};
use crate::format::{
    Bytes,
    outline::{Scan, Seen},
    rdb,
};

/// Notes of one sort beyond these would only bury the others.
const MAX_ALIKE: usize = 16;

/// A report in the making. It works in steps, so that a page can draw between them.
pub struct Inspection {
    scan: Scan,
    census: Census,
    now_ms: i64,
}

#[derive(Debug)]
pub struct Report {
    pub outline: Arc<Outline>,
    pub census: Census,
    pub problems: Vec<Finding>,
    pub notes: Vec<Finding>,
    pub remedy: Option<Remedy>,
}

impl Inspection {
    /// `now_ms` decides which keys count as expired.
    pub fn new(bytes: Bytes, now_ms: i64) -> Inspection {
        Inspection { scan: Scan::new(bytes), census: Census::default(), now_ms }
    }

    /// How many bytes have been read.
    pub fn position(&self) -> usize {
        self.scan.position()
    }

    /// Does about as much work as reading `budget` bytes. Returns whether there is more.
    pub fn step(&mut self, budget: usize) -> bool {
        let see = |number, range, seen: Seen| self.census.see(number, range, seen, self.now_ms);
        self.scan.step(budget, see) || self.census.compare_keys()
    }

    pub fn finish(mut self) -> Report {
        // The checksum catches up after each step, while those bytes are still in the cache.
        while self.step(256 << 10) {}
        let (outline, census) = (self.scan.finish(), self.census);
        let (mut problems, remedy) = diagnosis::diagnose(&outline, &census.transactions);
        problems.extend(census.duplicate.and_then(|fingerprint| duplicate_key(&outline, fingerprint)));
        Report { notes: notes(&outline, &census), outline: Arc::new(outline), census, problems, remedy }
    }
}

impl Report {
    pub fn of(bytes: Bytes, now_ms: i64) -> Report {
        Inspection::new(bytes, now_ms).finish()
    }

    pub fn is_sound(&self) -> bool {
        self.problems.is_empty()
    }

    pub fn has(&self, code: Code) -> bool {
        self.problems.iter().chain(&self.notes).any(|finding| finding.code == code)
    }
}

fn duplicate_key(outline: &Outline, fingerprint: u64) -> Option<Finding> {
    let keys = (0..outline.records()).filter_map(|record| Some((record, outline.key(record)?)));
    let (record, (_, key)) = keys.filter(|(_, (db, key))| key_fingerprint(*db, key) == fingerprint).nth(1)?;
    Some(Finding::new(Code::DuplicateKey).at(outline.range(record).start).with("key", &key[..]))
}

fn notes(outline: &Outline, census: &Census) -> Vec<Finding> {
    let mut notes = Vec::new();
    let section =
        |part| outline.sections.iter().find(|section| section.part == part).map(|found| outline.section_range(found));
    if outline.kind == Kind::Empty {
        notes.push(Finding::new(Code::Empty));
    }
    if !rdb::is_known(outline.version) {
        notes.push(Finding::new(Code::NewerVersion).with("version", outline.version as usize));
    }
    if let Some(end) = section(Part::End) {
        notes.extend((outline.kind == Kind::Hybrid).then(|| Finding::new(Code::Preamble).at(end.end)));
        notes
            .extend(matches!(outline.checksum, Some((0, _))).then(|| Finding::new(Code::NoChecksum).at(end.start + 1)));
    }
    notes.extend(
        section(Part::Trailing).map(|rest| Finding::new(Code::Trailing).at(rest.start).with("count", rest.len())),
    );
    let shares = [
        (Code::Expired, census.expired),
        (Code::Enterprise, census.enterprise),
        (Code::PreReleaseFunction, census.pre_release_functions),
    ];
    for (code, share) in shares.into_iter().filter(|(_, share)| share.count > 0) {
        notes.push(Finding::new(code).at(share.first).with("count", share.count));
    }
    let modules = census.modules.0.iter().map(|named| (Code::Module, named)).take(MAX_ALIKE);
    let unknown =
        census.command_names.0.iter().filter(|(name, _)| !Release::ALL.iter().any(|release| release.knows(name)));
    for (code, (name, share)) in modules.chain(unknown.map(|named| (Code::UnknownCommand, named)).take(MAX_ALIKE)) {
        notes.push(Finding::new(code).at(share.first).with("name", &name[..]).with("count", share.count));
    }
    notes
}
