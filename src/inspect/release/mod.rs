//! Which releases load a file.
//!
//! This predicts what `rdbLoadRio` and the AOF loader would do under default settings, from a file's report. The rules
//! are tested against Redis 6.2, Redis 7.0 and Valkey 9.1; for the others they follow from the RDB version and the
//! commands that each release has.

mod commands;

pub(super) use commands::is_known_command;

use super::{Census, Code, Kind, Report, diagnosis::reached_commands};
use crate::format::{
    aof,
    cursor::{Cursor, Fault},
    rdb::{NEWEST_VERSION, VALKEY_VERSION, is_valkey},
    span::Ignore,
};

/// The default of the `databases` setting.
pub(super) const DATABASES: u64 = 16;
/// The last RDB version that Redis and Valkey have in common.
const LAST_SHARED_VERSION: u32 = 11;

/// A release of Redis or Valkey that someone may want to load a file with. It displays as `Redis 6.2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Release {
    #[strum(serialize = "Redis 6.2")]
    Redis6_2,
    #[strum(serialize = "Redis 7.0")]
    Redis7_0,
    #[strum(serialize = "Redis 7.2")]
    Redis7_2,
    #[strum(serialize = "Redis 7.4")]
    Redis7_4,
    #[strum(serialize = "Redis 8.0")]
    Redis8_0,
    #[strum(serialize = "Valkey 8.0")]
    Valkey8_0,
    #[strum(serialize = "Valkey 9.1")]
    Valkey9_1,
}

/// What a server with default settings does with a file. The later ones are worse, so `max` gives the one that counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Verdict {
    /// It loads all of the file.
    Loads,
    /// It cuts off the end of the file, and starts.
    Truncates,
    /// It loads the file only with a higher `databases`.
    NeedsDatabases,
    /// It loads the file only with `rdb-version-check relaxed`.
    NeedsRelaxedCheck,
    /// It loads the file only with the module that wrote to it.
    NeedsModule,
    /// It refuses a command that it does not have.
    UnknownCommand,
    /// It refuses the `#TS` lines.
    Annotations,
    /// It refuses a record from Redis Enterprise or from a release candidate.
    ForeignRecord,
    /// It refuses the RDB version.
    Version,
    /// It refuses the file as corrupt.
    Damaged,
    /// It does not look at the files of a multi-part AOF at all, and starts empty.
    MultiPart,
}

/// The release that first wrote an RDB version.
pub fn release_of(version: u32) -> Option<&'static str> {
    match version {
        6 => Some("Redis 2.6"),
        7 => Some("Redis 3.2"),
        8 => Some("Redis 4.0"),
        9 => Some("Redis 5.0"),
        10 => Some("Redis 7.0"),
        11 => Some("Redis 7.2"),
        12 => Some("Redis 7.4"),
        VALKEY_VERSION => Some("Valkey 9.0"),
        _ => None,
    }
}

impl Release {
    /// Every release, in the order in which verdicts are shown.
    pub(super) const ALL: [Release; 7] = [
        Release::Redis6_2,
        Release::Redis7_0,
        Release::Redis7_2,
        Release::Redis7_4,
        Release::Redis8_0,
        Release::Valkey8_0,
        Release::Valkey9_1,
    ];

    /// What this release does with one file on its own. For a payload, what its RESTORE does.
    pub fn verdict(self, report: &Report) -> Verdict {
        if self == Release::Redis6_2 && report.outline.kind == Kind::Manifest {
            return Verdict::MultiPart;
        }
        let on_damage = verdict_on_damage(report);
        let on_version = self.verdict_on_version(report);
        let on_records = verdict_on_records(&report.census);
        let on_commands = self.verdict_on_commands(&report.census);
        on_damage.max(on_version).max(on_records).max(on_commands)
    }

    fn reads_version(self, version: u32) -> bool {
        match self {
            Release::Redis6_2 => version <= 9,
            Release::Redis7_0 => version <= 10,
            Release::Redis7_2 | Release::Valkey8_0 => version <= LAST_SHARED_VERSION,
            Release::Redis7_4 | Release::Redis8_0 => version <= NEWEST_VERSION,
            Release::Valkey9_1 => version <= LAST_SHARED_VERSION || version == VALKEY_VERSION,
        }
    }

    /// Judges the version in the header, and the version that the contents need.
    fn verdict_on_version(self, report: &Report) -> Verdict {
        let version = report.outline.version;
        if !self.reads_version(report.census.needs_version()) {
            return Verdict::Version;
        }
        if self.reads_version(version) {
            return Verdict::Loads;
        }
        // Valkey can be told to try a version that it does not know, which works if it knows all the contents.
        let is_in_range = version < VALKEY_VERSION || is_valkey(version);
        if self == Release::Valkey9_1 && is_in_range && !report.has(Code::TooNew) {
            Verdict::NeedsRelaxedCheck
        } else {
            Verdict::Version
        }
    }

    /// Judges the commands and annotations of an AOF.
    fn verdict_on_commands(self, census: &Census) -> Verdict {
        if self == Release::Redis6_2 && census.annotations > 0 {
            return Verdict::Annotations;
        }
        let mut verdict = Verdict::Loads;
        for (name, _share) in census.command_names.iter() {
            if self.knows(name) {
                continue;
            }
            // Modules name their commands like JSON.SET.
            if !name.contains(&b'.') {
                return Verdict::UnknownCommand;
            }
            verdict = Verdict::NeedsModule;
        }
        verdict
    }
}

/// Judges the records of a snapshot, on which all releases agree.
fn verdict_on_records(census: &Census) -> Verdict {
    if census.enterprise.count > 0 || census.pre_release_functions.count > 0 {
        Verdict::ForeignRecord
    } else if !census.modules.is_empty() {
        Verdict::NeedsModule
    } else if census.highest_db >= DATABASES {
        Verdict::NeedsDatabases
    } else {
        Verdict::Loads
    }
}

/// Judges a file's problems, on which all releases agree.
fn verdict_on_damage(report: &Report) -> Verdict {
    // A file that is too new for us may well be sound.
    if report.is_sound() || report.has(Code::TooNew) {
        return Verdict::Loads;
    }
    let outline = &report.outline;
    if !reached_commands(outline) || outline.wrong_checksum().is_some() || report.has(Code::DuplicateKey) {
        return Verdict::Damaged;
    }
    verdict_on_unread_commands(report)
}

/// Reads on from where the checker stopped, as the loader of an AOF would. It forgives more than the checker does.
fn verdict_on_unread_commands(report: &Report) -> Verdict {
    let mut transactions = report.census.transactions;
    let mut sink = Ignore;
    let mut cursor = Cursor::new(&report.outline.bytes, report.outline.whole, &mut sink);
    while !cursor.rest().is_empty() {
        let was_annotation = aof::skip_annotation(&mut cursor);
        if was_annotation {
            continue;
        }
        let args = match aof::read_command(&mut cursor) {
            Ok(args) => args,
            Err(error) if error.fault == Fault::CutShort => return Verdict::Truncates,
            Err(_) => return Verdict::Damaged,
        };
        let name = args[0].to_ascii_lowercase();
        if !is_known_command(&name) {
            return Verdict::Damaged;
        }
        transactions.see(&name, cursor.at);
    }
    if transactions.open.is_some() { Verdict::Truncates } else { Verdict::Loads }
}
