//! Turns real files into files that the lab can load, and says what that leaves out.
//!
//! The lab gets the original bytes whenever its server can load them. Otherwise the keys and commands that it can hold
//! are written into one new file. Redis has no such converter: it refuses a file that is newer than itself.

mod conversion;

use conversion::Conversion;

use super::{Code, File, Folder, Kind, Report};
use crate::format::{Bytes, words};

/// How many characters of a name are kept in the list of what is left out.
const MAX_NAME_CHARS: usize = 200;

// Where a server with default settings looks for its files.
const RDB_NAME: &str = "dump.rdb";
const AOF_NAME: &str = "appendonly.aof";
const AOF_DIRECTORY: &str = "appendonlydir";

/// What the simulated server can load.
pub struct Target<'a> {
    /// The RDB version that it writes, which is the newest that it reads.
    pub rdb_version: u32,
    /// Whether it reads manifests and `#TS` lines, which both came with Redis 7.0.
    pub multi_part: bool,
    /// Whether it has the command of this name, given in lower case.
    pub knows: &'a dyn Fn(&[u8]) -> bool,
    /// The Unix time that decides which keys are expired.
    pub now_ms: i64,
}

/// Why something will not be in the lab. The reasons before `Expired` are those that call for a converted copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Why {
    /// The key is a stream.
    Stream,
    /// Only a module can load this data.
    Module,
    /// The key is a hash whose fields have deadlines.
    FieldTtl,
    /// The key or command is for a database that the lab does not have.
    Database,
    /// It is Lua code.
    Function,
    /// The lab cannot run this command.
    Command,
    /// The key is past its deadline. It stays in the file, and the server drops it as a real one would.
    Expired,
    /// This file is damaged, and what follows the damage is lost.
    Damaged,
    /// The manifest lists this file, which was not opened.
    MissingPart,
    /// The file is one part of a multi-part AOF, and this manifest would lead to the others.
    NoManifest,
    /// This file was opened too, but a server would not load it with the chosen one.
    OtherFile,
}

impl Why {
    /// Whether the thing has to be taken out of the file before the lab can load the rest.
    fn needs_conversion(self) -> bool {
        self < Why::Expired
    }
}

/// Something that will not be in the lab.
#[derive(Clone, Debug, PartialEq)]
pub struct LeftOut {
    /// The reason.
    pub why: Why,
    /// The database, for a key or a command.
    pub db: Option<u64>,
    /// A key, a command, a function library or a file, as readable text.
    pub name: String,
}

impl LeftOut {
    /// Something that is in no database: a file, a function library or a module's own data.
    fn named(why: Why, name: &[u8]) -> LeftOut {
        LeftOut { why, db: None, name: words::readable(name, MAX_NAME_CHARS) }
    }

    fn key(why: Why, db: u64, key: &[u8]) -> LeftOut {
        LeftOut { why, db: Some(db), name: words::readable(key, MAX_NAME_CHARS) }
    }

    fn command(why: Why, db: u64, args: &[Bytes]) -> LeftOut {
        LeftOut { why, db: Some(db), name: words::summary(args) }
    }
}

/// How to start the lab from real files.
#[derive(Debug)]
pub struct Plan {
    /// The paths and contents to put on the lab's disk.
    pub files: Vec<(String, Bytes)>,
    /// The value that `appendonly` must have for the server to load them.
    pub appendonly: bool,
    /// Whether the files are written anew, rather than the original bytes.
    pub converted: bool,
    /// All that the lab will not have, sorted by reason.
    pub left_out: Vec<LeftOut>,
}

/// The plan for one file of a folder, and for those that are loaded with it. The folder's other data is left out.
pub fn plan_from(folder: &Folder, index: usize, target: &Target) -> Plan {
    let unit = folder.unit(index);
    let mut plan = plan(&unit, target);
    for file in &folder.files {
        let is_in_unit = unit.iter().any(|member| std::ptr::eq(*member, file));
        if !is_in_unit && !file.report.has(Code::Skipped) {
            plan.left_out.push(LeftOut::named(Why::OtherFile, file.name.as_bytes()));
        }
    }
    plan
}

/// The plan for a [unit](Folder::unit): one file, or a manifest and its parts.
pub fn plan(unit: &[&File], target: &Target) -> Plan {
    let first = unit.first().expect("a unit has at least one file");
    let kind = first.report.outline.kind;
    let appendonly = !matches!(kind, Kind::Rdb | Kind::Payload);
    let single_name = if appendonly { AOF_NAME } else { RDB_NAME };

    // Only converting shows what has to be left out, so it is done even if the copy turns out not to be needed.
    let Conversion { copy, mut left_out, .. } = Conversion::of(unit, target, appendonly);
    left_out.extend(damaged_files(unit));
    left_out.extend(absent_files(unit));
    left_out.sort_by_key(|item| item.why);

    let converted = unit.iter().any(|file| is_in_foreign_format(&file.report, target))
        || (kind == Kind::Manifest && !target.multi_part)
        || left_out.iter().any(|item| item.why.needs_conversion());
    let files = if converted {
        vec![(single_name.to_owned(), copy)]
    } else if kind == Kind::Manifest {
        unit.iter().map(|file| (path_in_aof_directory(file), file.report.outline.bytes.clone())).collect()
    } else {
        vec![(single_name.to_owned(), first.report.outline.bytes.clone())]
    };
    Plan { files, appendonly, converted, left_out }
}

/// Whether the target would refuse the file for the way it is written, even if it could hold all the data.
fn is_in_foreign_format(report: &Report, target: &Target) -> bool {
    let Report { outline, census, .. } = report;
    let version = outline.version.max(census.needs_version());
    outline.kind == Kind::Payload
        || version > target.rdb_version
        || census.enterprise.count > 0
        || (census.annotations > 0 && !target.multi_part)
}

/// Where a file of a multi-part AOF goes. The server looks for the manifest by name, and that names the parts.
fn path_in_aof_directory(file: &File) -> String {
    if file.report.outline.kind == Kind::Manifest {
        format!("{AOF_DIRECTORY}/{AOF_NAME}.manifest")
    } else {
        format!("{AOF_DIRECTORY}/{}", file.base_name())
    }
}

fn damaged_files(unit: &[&File]) -> Vec<LeftOut> {
    let mut damaged = Vec::new();
    for file in unit {
        // A missing part is listed under its own name, and is no damage to the manifest.
        if file.report.problems.iter().any(|problem| problem.code != Code::MissingPart) {
            damaged.push(LeftOut::named(Why::Damaged, file.name.as_bytes()));
        }
    }
    damaged
}

/// What a multi-part AOF needs beyond `unit`.
fn absent_files(unit: &[&File]) -> Vec<LeftOut> {
    let first = unit[0];
    let mut absent = Vec::new();
    if first.report.outline.kind == Kind::Manifest {
        for name in first.listed().unwrap_or_default() {
            if unit.iter().all(|file| file.name != name) {
                absent.push(LeftOut::named(Why::MissingPart, name.as_bytes()));
            }
        }
    } else if first.report.has(Code::LonePart)
        && let Some(manifest) = first.expected_manifest()
    {
        absent.push(LeftOut::named(Why::NoManifest, manifest.as_bytes()));
    }
    absent
}
