//! Why a restart could differ from memory by more than the writes at risk.
//!
//! The ledger only knows writes. These checks notice, without reading any data, when that is not the whole story.
//! They err towards doubt: restarting a copy of the machine settles what really happens.

use serde::Serialize;

use super::{
    config::Config,
    host::Host,
    recovery::{Crash, DiskAfter},
};
use crate::os::disk::Disk;

/// With less room than this, a start may fail to write the AOF's first files.
const ROOM_TO_START_BYTES: u64 = 4096;

/// Something other than lost writes that could change what a restart finds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, strum::IntoStaticStr, strum::VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Caveat {
    /// redis.conf turns the AOF on, but this server's data is in the dump. A restart never opens the dump.
    AofReadInPlaceOfDump,
    /// redis.conf turns the AOF off, but this server logs to one. A restart never opens it.
    DumpReadInPlaceOfAof,
    /// A file that the data came from, or that the manifest lists, is gone.
    MissingFile {
        /// Its name.
        file: String,
    },
    /// A file that a restart reads was changed after the server loaded its data.
    ChangedFile {
        /// Its name.
        file: String,
    },
    /// The files that a restart reads are not an earlier state of the data in memory.
    OtherData,
    /// DEBUG POPULATE made keys. They reach a file only through a later snapshot or rewrite.
    NeverLogged,
    /// The disk is full or takes no new files, and a server with an AOF may have to write one as it starts.
    CannotWrite,
    /// `aof-load-truncated` is off and the AOF ends inside a transaction.
    UnfinishedTail,
}

/// All that casts doubt on the count of writes at risk in `crash`, the likeliest cause first.
///
/// `relied_on_aof` is given, because a process that has ended can no longer be asked.
pub fn caveats(host: &Host, crash: Crash, relied_on_aof: bool) -> Vec<Caveat> {
    let conf = host.read_conf();
    let disk = DiskAfter::new(host, crash);
    let files = disk.files_to_load(conf);
    let mut caveats = Vec::new();
    caveats.extend(doubt_about_choice(disk, conf, relied_on_aof));
    caveats.extend(doubts_about_files(host, disk, conf, &files));

    let ledger = &host.ledger;
    let in_memory = ledger.origins.live();
    let in_files = disk.origin_in(&files);
    let foreign_writes = ledger.writes_in(disk.version_in(&files)).without(&ledger.live());
    let is_other_data = foreign_writes.count() > 0
        || !in_memory.has_same_files_as(in_files)
        || (in_files.has_unlogged_keys_beyond(in_memory) && !in_memory.has_unlogged_keys_beyond(in_files));
    // Any of the causes above already explains it.
    if is_other_data && caveats.is_empty() {
        caveats.push(Caveat::OtherData);
    }
    if in_memory.has_unlogged_keys_beyond(in_files) {
        caveats.push(Caveat::NeverLogged);
    }

    if conf.appendonly && may_refuse_files(&host.disk) {
        caveats.push(Caveat::CannotWrite);
    }
    if conf.appendonly && !conf.aof_load_truncated && ends_in_unmarked_bytes(host, disk, &files) {
        caveats.push(Caveat::UnfinishedTail);
    }
    caveats
}

/// `appendonly` in redis.conf alone decides which file is read, whichever has the data.
fn doubt_about_choice(disk: DiskAfter, conf: &Config, relied_on_aof: bool) -> Option<Caveat> {
    match (conf.appendonly, relied_on_aof) {
        (true, false) if disk.file(&conf.dbfilename.0).is_some() => Some(Caveat::AofReadInPlaceOfDump),
        (false, true) => Some(Caveat::DumpReadInPlaceOfAof),
        _ => None,
    }
}

fn doubts_about_files(host: &Host, disk: DiskAfter, conf: &Config, files: &[String]) -> Vec<Caveat> {
    let origins = &host.ledger.origins;
    // The manifest is read even with the AOF off.
    let manifest = host.profile().spec().has_multi_part_aof().then(|| conf.manifest_path());
    let is_listed = |name: &String| files.contains(name) && name.contains('/');
    let mut caveats = Vec::new();
    for name in manifest.iter().chain(files) {
        match disk.file(name) {
            Some(file) if origins.was_changed_since_start(file.inode) => {
                caveats.push(Caveat::ChangedFile { file: name.clone() });
            }
            // A server starts happily without a dump or a manifest, but not without a file that one lists.
            None if is_listed(name) || origins.was_deleted_since_start(name) => {
                caveats.push(Caveat::MissingFile { file: name.clone() });
            }
            _ => {}
        }
    }
    caveats
}

fn may_refuse_files(disk: &Disk) -> bool {
    !disk.is_directory_writable() || disk.fails_fsyncs() || disk.free_bytes() < ROOM_TO_START_BYTES
}

/// Only whole commands and whole transactions are marked.
fn ends_in_unmarked_bytes(host: &Host, disk: DiskAfter, files: &[String]) -> bool {
    let Some(last) = files.last().and_then(|name| disk.file(name)) else { return false };
    let marks = host.ledger.marks(last.inode);
    last.size > 0 && marks.binary_search_by_key(&last.size, |mark| mark.bytes.end).is_err()
}
