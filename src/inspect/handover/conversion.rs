//! Writes one file that holds all that the simulated server can load of the real ones.
//!
//! Keys are decoded and saved again in the server's own RDB version, and commands are copied byte for byte. Aux fields
//! and `#TS` lines hold no data, so they are dropped without a word.

use super::{LeftOut, Target, Why};
use crate::{
    format::{
        Bytes,
        aof::put_select,
        number::parse_i64,
        rdb::{self, Foreign, Record, Value, Writer},
    },
    inspect::{File, Kind, Outline, Part, release::DATABASES},
};

/// The key that a payload's value gets, since a payload has none of its own.
const PAYLOAD_KEY: &[u8] = b"restored";
/// Where the payload is in `RESTORE key ttl payload`.
const RESTORE_PAYLOAD_PLACE: usize = 3;

// The copy is written with Redis's default settings.
const RDBCOMPRESSION: bool = true;
const RDBCHECKSUM: bool = true;

/// A converted copy of some files, and what did not fit into it.
pub(super) struct Conversion<'a> {
    /// The new file.
    pub(super) copy: Bytes,
    /// The keys, functions and commands that the lab will not have, in the order of the files.
    pub(super) left_out: Vec<LeftOut>,
    target: &'a Target<'a>,
    /// Whether the copy is to be loaded as an AOF.
    appendonly: bool,
    /// The database that the commands so far have selected.
    selected_db: u64,
}

/// A key on its way into the copy.
struct Entry {
    key: Bytes,
    value: Value,
    deadline_ms: Option<i64>,
}

impl<'a> Conversion<'a> {
    /// Converts the files of a unit, in order. `appendonly` is the setting that the copy will be loaded with.
    pub(super) fn of(unit: &[&File], target: &'a Target<'a>, appendonly: bool) -> Conversion<'a> {
        let mut conversion = Conversion { copy: Vec::new(), left_out: Vec::new(), target, appendonly, selected_db: 0 };
        for file in unit {
            let outline = &file.report.outline;
            let has_snapshot = outline.version != 0;
            if has_snapshot {
                conversion.add_snapshot(outline);
            }
            conversion.add_commands(outline);
        }
        conversion
    }

    fn add_snapshot(&mut self, outline: &Outline) {
        let mut writer = Writer::new(self.target.rdb_version, RDBCOMPRESSION);
        writer.header();
        for section in &outline.sections {
            let db = if let Part::Database(db) = section.part { db } else { 0 };
            // A database is selected at its first key, so that one with nothing to keep is not mentioned.
            let mut is_selected = false;
            for number in section.records.clone() {
                let Some(entry) = self.read_entry(outline, number) else { continue };
                if let Some(why) = why_key_is_left_out(db, &entry.value) {
                    self.left_out.push(LeftOut::key(why, db, &entry.key));
                    continue;
                }
                if self.is_dropped_on_loading(&entry) {
                    self.left_out.push(LeftOut::key(Why::Expired, db, &entry.key));
                }
                if !is_selected {
                    // The counts only size the server's tables in advance, so they need not be exact.
                    writer.database(db as usize, section.items, 0);
                    is_selected = true;
                }
                writer.entry(&entry.key, &entry.value, entry.deadline_ms);
            }
        }
        writer.end(RDBCHECKSUM);
        self.copy.extend(writer.take());
    }

    /// The key that a record holds. A record with any other sort of data is listed as left out.
    fn read_entry(&mut self, outline: &Outline, number: usize) -> Option<Entry> {
        let left_out = match outline.decode(number)? {
            Record::Entry { key, value, deadline_ms, .. } => {
                let key = if outline.kind == Kind::Payload { PAYLOAD_KEY.to_vec() } else { key };
                return Some(Entry { key, value, deadline_ms });
            }
            Record::ModuleAux(name) => LeftOut::named(Why::Module, name.as_bytes()),
            Record::Function { code, .. } => LeftOut::named(Why::Function, first_line(&code)),
            // Before functions, a snapshot could carry scripts in aux fields.
            Record::Aux { name, value } if name == b"lua" => LeftOut::named(Why::Function, first_line(&value)),
            _ => return None,
        };
        self.left_out.push(left_out);
        None
    }

    /// A server drops an expired key from a snapshot, but not from an AOF, whose later commands may still use it.
    fn is_dropped_on_loading(&self, entry: &Entry) -> bool {
        let is_expired = entry.deadline_ms.is_some_and(|deadline_ms| deadline_ms < self.target.now_ms);
        is_expired && !self.appendonly
    }

    fn add_commands(&mut self, outline: &Outline) {
        // Each file of a multi-part AOF starts in database 0.
        if self.selected_db != 0 {
            put_select(&mut self.copy, 0);
            self.selected_db = 0;
        }
        for section in outline.sections.iter().filter(|section| section.part == Part::Commands) {
            for number in section.records.clone() {
                if let Some(args) = outline.command(number) {
                    self.add_command(&args, &outline.bytes[outline.range(number)]);
                }
            }
        }
    }

    /// Copies a command, whose bytes in the file are `encoded`, or lists it as left out.
    fn add_command(&mut self, args: &[Bytes], encoded: &[u8]) {
        let name = args[0].to_ascii_lowercase();
        if name == b"select"
            && let Some(db) = db_of_select(args)
        {
            self.selected_db = db;
        }
        match self.why_command_is_left_out(&name, args) {
            Some(why) => self.left_out.push(LeftOut::command(why, self.selected_db, args)),
            None => self.copy.extend_from_slice(encoded),
        }
    }

    /// Why the lab cannot run a command, if it cannot. `name` is in lower case.
    fn why_command_is_left_out(&self, name: &[u8], args: &[Bytes]) -> Option<Why> {
        // A transaction may change database, and has to keep both its ends.
        if name == b"multi" || name == b"exec" {
            return None;
        }
        if self.selected_db >= DATABASES {
            return Some(Why::Database);
        }
        if name == b"restore"
            && let Some(payload) = args.get(RESTORE_PAYLOAD_PLACE)
            && !self.can_restore(payload)
        {
            return Some(Why::Command);
        }
        if (self.target.knows)(name) { None } else { Some(Why::Command) }
    }

    fn can_restore(&self, payload: &[u8]) -> bool {
        matches!(rdb::read_payload(payload, self.target.rdb_version), Some(Ok(_)))
    }
}

/// Why the lab cannot hold this value in this database, if it cannot.
fn why_key_is_left_out(db: u64, value: &Value) -> Option<Why> {
    match value {
        Value::Foreign(foreign) => match foreign.as_ref() {
            Foreign::Stream(_) => Some(Why::Stream),
            Foreign::Module(_) => Some(Why::Module),
            Foreign::ExpiringHash(_) => Some(Why::FieldTtl),
        },
        _ if db >= DATABASES => Some(Why::Database),
        _ => None,
    }
}

/// The database that a SELECT names, if its argument is a number of one.
fn db_of_select(args: &[Bytes]) -> Option<u64> {
    let number = parse_i64(args.get(1)?)?;
    u64::try_from(number).ok()
}

/// The line that stands for a piece of Lua. A library has its name there: `#!lua name=greet`.
fn first_line(code: &[u8]) -> &[u8] {
    let end = code.iter().position(|&byte| byte == b'\n').unwrap_or(code.len());
    &code[..end]
}
