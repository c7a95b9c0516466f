//! Turns real files into files that the lab can load, and says what that leaves out.

use super::{Code, File, Folder, Kind, Outline, Part, Report, release::DATABASES};
use crate::format::{
    Bytes,
    aof::put_select,
    number::parse_i64,
    rdb::{self, Foreign, Record, Value, Writer},
    words,
};

/// A payload has no key of its own.
const PAYLOAD_KEY: &[u8] = b"restored";

/// What the simulated server can load.
pub struct Target<'a> {
    pub rdb_version: u32,
    /// Manifests and `#TS` lines, which both came with Redis 7.0.
    pub multi_part: bool,
    /// Whether it has the command of this name.
    pub knows: &'a dyn Fn(&[u8]) -> bool,
    pub now_ms: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Why {
    Stream,
    Module,
    FieldTtl,
    Database,
    Function,
    Command,
    /// It stays in the file, and the server drops it as a real one would.
    Expired,
    /// The file is damaged from here on.
    Damaged,
    /// The manifest lists this file, which was not opened.
    MissingPart,
    /// The file is one part of a multi-part AOF, and this manifest would lead to the others.
    NoManifest,
    /// This file was opened too, but a server would not load it with the chosen one.
    OtherFile,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LeftOut {
    pub why: Why,
    pub db: Option<u64>,
    /// A key, a command, a function library or a file, as readable text.
    pub name: String,
}

impl LeftOut {
    fn new(why: Why, db: Option<u64>, name: &[u8]) -> LeftOut {
        LeftOut { why, db, name: words::readable(name, 200) }
    }
}

#[derive(Debug)]
pub struct Plan {
    pub files: Vec<(String, Bytes)>,
    pub appendonly: bool,
    /// Whether the files are written anew, rather than the original bytes.
    pub converted: bool,
    pub left_out: Vec<LeftOut>,
}

/// The plan for one file of a folder, and for those that are loaded with it. The folder's other data is left out.
pub fn plan_from(folder: &Folder, index: usize, target: &Target) -> Plan {
    let unit = folder.unit(index);
    let mut plan = plan(&unit, target);
    for file in &folder.files {
        let is_in_unit = unit.iter().any(|part| std::ptr::eq(*part, file));
        if !is_in_unit && !file.report.has(Code::Skipped) {
            plan.left_out.push(LeftOut::new(Why::OtherFile, None, file.name.as_bytes()));
        }
    }
    plan
}

/// `unit` is one file, or a manifest and its parts.
pub fn plan(unit: &[&File], target: &Target) -> Plan {
    let multi_part = unit[0].report.outline.kind == Kind::Manifest;
    let appendonly = !matches!(unit[0].report.outline.kind, Kind::Rdb | Kind::Payload);
    let mut copy = Conversion { target, appendonly, db: 0, out: Vec::new(), left_out: Vec::new() };
    for file in unit {
        copy.snapshot(&file.report.outline);
        copy.commands(&file.report.outline);
        if file.report.problems.iter().any(|problem| problem.code != Code::MissingPart) {
            copy.leave_out(Why::Damaged, None, file.name.as_bytes());
        }
    }
    copy.note_absent_parts(unit);
    let converted = (multi_part && !target.multi_part)
        || unit.iter().any(|file| needs_conversion(&file.report, target))
        || copy.left_out.iter().any(|item| item.why < Why::Expired);
    let name = if appendonly { "appendonly.aof" } else { "dump.rdb" };
    let original = |file: &&File| {
        let name = match file.report.outline.kind {
            Kind::Manifest => "appendonlydir/appendonly.aof.manifest".to_owned(),
            _ if multi_part => format!("appendonlydir/{}", file.base_name()),
            _ => name.to_owned(),
        };
        (name, file.report.outline.bytes.clone())
    };
    let files = if converted { vec![(name.to_owned(), copy.out)] } else { unit.iter().map(original).collect() };
    copy.left_out.sort_by_key(|item| item.why);
    Plan { files, appendonly, converted, left_out: copy.left_out }
}

fn needs_conversion(Report { outline, census, .. }: &Report, target: &Target) -> bool {
    outline.kind == Kind::Payload
        || outline.version.max(census.needs_version()) > target.rdb_version
        || census.enterprise.count > 0
        || (census.annotations > 0 && !target.multi_part)
}

/// One file that holds all that the target can.
struct Conversion<'a> {
    target: &'a Target<'a>,
    appendonly: bool,
    /// The database that the commands so far have selected.
    db: u64,
    out: Bytes,
    left_out: Vec<LeftOut>,
}

impl Conversion<'_> {
    fn leave_out(&mut self, why: Why, db: Option<u64>, name: &[u8]) {
        self.left_out.push(LeftOut::new(why, db, name));
    }

    /// Lists what a multi-part AOF needs beyond `unit`.
    fn note_absent_parts(&mut self, unit: &[&File]) {
        let first = unit[0];
        if first.report.outline.kind == Kind::Manifest {
            for name in first.listed().unwrap_or_default() {
                if unit.iter().all(|file| file.name != name) {
                    self.leave_out(Why::MissingPart, None, name.as_bytes());
                }
            }
        } else if first.report.has(Code::LonePart)
            && let Some(manifest) = first.expected_manifest()
        {
            self.leave_out(Why::NoManifest, None, manifest.as_bytes());
        }
    }

    fn snapshot(&mut self, outline: &Outline) {
        if outline.version == 0 {
            return;
        }
        let mut writer = Writer::new(self.target.rdb_version, true);
        writer.header();
        for section in &outline.sections {
            let db = if let Part::Database(index) = section.part { index } else { 0 };
            let mut selected = false;
            for record in section.records.clone().filter_map(|record| outline.decode(record)) {
                let Some((key, value, deadline_ms)) = self.sift(db, record, outline.kind) else { continue };
                if !std::mem::replace(&mut selected, true) {
                    writer.database(db as usize, section.items, 0);
                }
                writer.entry(&key, &value, deadline_ms);
            }
        }
        writer.end(true);
        self.out.extend(writer.take());
    }

    /// The key that a record holds, unless it has to be left out.
    fn sift(&mut self, db: u64, record: Record, kind: Kind) -> Option<(Bytes, Value, Option<i64>)> {
        let first_line = |code: &[u8]| code.split(|&b| b == b'\n').next().unwrap_or_default().to_vec();
        let (why, db, name) = match record {
            Record::Entry { key, value, deadline_ms, .. } => {
                let key = if kind == Kind::Payload { PAYLOAD_KEY.to_vec() } else { key };
                let why = match &value {
                    Value::Foreign(foreign) => match **foreign {
                        Foreign::Stream(_) => Why::Stream,
                        Foreign::Module(_) => Why::Module,
                        Foreign::ExpiringHash(_) => Why::FieldTtl,
                    },
                    _ if db >= DATABASES => Why::Database,
                    _ => {
                        if !self.appendonly && deadline_ms.is_some_and(|deadline| deadline < self.target.now_ms) {
                            self.leave_out(Why::Expired, Some(db), &key);
                        }
                        return Some((key, value, deadline_ms));
                    }
                };
                (why, Some(db), key)
            }
            Record::ModuleAux(name) => (Why::Module, None, name.into_bytes()),
            Record::Function { code, .. } => (Why::Function, None, first_line(&code)),
            Record::Aux { name, value } if name == b"lua" => (Why::Function, None, first_line(&value)),
            _ => return None,
        };
        self.leave_out(why, db, &name);
        None
    }

    fn commands(&mut self, outline: &Outline) {
        let sections = outline.sections.iter().filter(|section| section.part == Part::Commands);
        // Each file of a multi-part AOF starts in database 0.
        if std::mem::take(&mut self.db) != 0 {
            put_select(&mut self.out, 0);
        }
        for record in sections.flat_map(|section| section.records.clone()) {
            let Some(args) = outline.command(record) else { continue };
            let name = args[0].to_ascii_lowercase();
            if name == b"select" {
                self.db = args.get(1).and_then(|index| u64::try_from(parse_i64(index)?).ok()).unwrap_or(self.db);
            }
            let why = match &name[..] {
                b"multi" | b"exec" => None,
                _ if self.db >= DATABASES => Some(Why::Database),
                b"restore" if args.get(3).is_some_and(|payload| !self.restores(payload)) => Some(Why::Command),
                _ => (!(self.target.knows)(&name)).then_some(Why::Command),
            };
            match why {
                Some(why) => self.left_out.push(LeftOut { why, db: Some(self.db), name: words::summary(&args) }),
                None => self.out.extend_from_slice(&outline.bytes[outline.range(record)]),
            }
        }
    }

    fn restores(&self, payload: &[u8]) -> bool {
        matches!(rdb::read_payload(payload, self.target.rdb_version), Some(Ok(_)))
    }
}
