//! Recognises a part of a multi-part AOF when no manifest says that it is one.
//!
//! Since Redis 7.0 an AOF is a base file and the incr files after it. Such a file reads as sound on its own, yet holds
//! only some of the data. Its name gives it away or, for a base file, the aux field `aof-base`.

use super::{File, Kind, Outline};
use crate::format::rdb::Record;

/// How Redis ends the names of the parts, after the AOF's own name and a sequence number.
const PART_ENDINGS: [&str; 3] = [".base.rdb", ".base.aof", ".incr.aof"];

impl File {
    /// The name of the manifest that this file would be listed in, if it looks like a part.
    pub(super) fn expected_manifest(&self) -> Option<String> {
        let name = self.base_name();
        let uncompressed_name = name.strip_suffix(".gz").unwrap_or(name);
        if let Some(aof_name) = aof_name(uncompressed_name) {
            Some(format!("{aof_name}.manifest"))
        } else if is_base(&self.report.outline) {
            Some("*.manifest".to_owned())
        } else {
            None
        }
    }
}

/// The name of the AOF that a part belongs to: `appendonly.aof`, from `appendonly.aof.2.incr.aof`.
fn aof_name(part_name: &str) -> Option<&str> {
    let numbered = PART_ENDINGS.iter().find_map(|ending| part_name.strip_suffix(ending))?;
    let (aof_name, sequence) = numbered.rsplit_once('.')?;
    if sequence.parse::<u64>().is_ok() { Some(aof_name) } else { None }
}

/// Whether this is a snapshot that was written as a base file. It says so in an aux field, whatever its name is.
fn is_base(outline: &Outline) -> bool {
    if outline.kind != Kind::Rdb {
        return false;
    }
    for record in 0..outline.records() {
        // The field comes before the first key.
        if outline.key(record).is_some() {
            break;
        }
        if let Some(Record::Aux { name, value }) = outline.decode(record)
            && name == b"aof-base"
            && value == b"1"
        {
            return true;
        }
    }
    false
}
