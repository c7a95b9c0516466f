//! Recognises a part of a multi-part AOF when no manifest says that it is one.
//!
//! Such a file reads as sound on its own, yet holds only some of the data.

use super::{File, Kind, Outline};
use crate::format::rdb::Record;

/// How Redis ends the names of the parts, after the AOF's own name and a sequence number.
const ENDINGS: [&str; 3] = [".base.rdb", ".base.aof", ".incr.aof"];

impl File {
    /// The name of the manifest that this file would be listed in, if it looks like a part.
    pub(super) fn expected_manifest(&self) -> Option<String> {
        let name = self.base_name();
        match aof_name(name.strip_suffix(".gz").unwrap_or(name)) {
            Some(aof) => Some(format!("{aof}.manifest")),
            None => is_base(&self.report.outline).then(|| "*.manifest".to_owned()),
        }
    }
}

/// `appendonly.aof`, from `appendonly.aof.2.incr.aof`.
fn aof_name(part: &str) -> Option<&str> {
    let numbered = ENDINGS.iter().find_map(|ending| part.strip_suffix(ending))?;
    let (aof, sequence) = numbered.rsplit_once('.')?;
    sequence.parse::<u64>().is_ok().then_some(aof)
}

/// A snapshot that was written as a base file says so in an aux field, whatever it is called now.
fn is_base(outline: &Outline) -> bool {
    if outline.kind != Kind::Rdb {
        return false;
    }
    let before_keys = (0..outline.records()).take_while(|&record| outline.key(record).is_none());
    before_keys
        .filter_map(|record| outline.decode(record))
        .any(|record| matches!(record, Record::Aux { name, value } if name == b"aof-base" && value == b"1"))
}
