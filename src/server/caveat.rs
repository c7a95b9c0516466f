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
use crate::os::disk::{Disk, Tear};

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
    /// `aof-load-truncated` is off and the AOF ends inside a command or a transaction.
    UnfinishedTail,
    /// A power cut has left an end that a start will not cut off: zeros, or a torn write in any file but the last.
    #[non_exhaustive]
    DamagedTail {
        /// The file's name.
        file: String,
    },
    /// A part of the AOF lacks its end, and a later one has commands. They will run on other data than they first did.
    #[non_exhaustive]
    GapInLog {
        /// The name of the part that lacks its end.
        file: String,
    },
    /// A rewrite began while `aof_buf` could not be written, so those commands went to the new incr file. They lack
    /// their SELECT there, and the new base file has their effects too.
    #[non_exhaustive]
    CarriedOver {
        /// The incr file's name.
        file: String,
    },
}

impl Caveat {
    /// Whether it can change which keys a server starts with. The others can only keep it from starting.
    pub(crate) fn can_change_keys(&self) -> bool {
        !matches!(self, Caveat::CannotWrite | Caveat::UnfinishedTail | Caveat::DamagedTail { .. })
    }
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
    caveats.extend(doubts_about_scars(host, disk, &files));

    let ledger = &host.ledger;
    let in_memory = ledger.live_origin();
    let in_files = disk.origin_in(&files);
    let is_other_data = !disk.writes_in(&files).is_prefix_of(&ledger.live())
        || !in_memory.has_same_files_as(in_files)
        || (in_files.has_unlogged_keys_beyond(in_memory) && !in_memory.has_unlogged_keys_beyond(in_files));
    // A cause above may already explain it.
    if is_other_data && !caveats.iter().any(Caveat::can_change_keys) {
        caveats.push(Caveat::OtherData);
    }
    if in_memory.has_unlogged_keys_beyond(in_files) {
        caveats.push(Caveat::NeverLogged);
    }

    if conf.appendonly && may_refuse_files(&host.disk, crash) {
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

fn doubts_about_scars(host: &Host, disk: DiskAfter, files: &[String]) -> Vec<Caveat> {
    let scars = &host.ledger.scars;
    let has_bytes = |name: &String| disk.file(name).is_some_and(|file| file.size > 0);
    let mut caveats = Vec::new();
    for (index, name) in files.iter().enumerate() {
        let Some(file) = disk.file(name) else { continue };
        let later_files = &files[index + 1..];
        let is_tail_fatal = match scars.bad_tail(file.inode) {
            Some(Tear::Zeros) => true,
            Some(Tear::Torn) => !later_files.is_empty(),
            Some(Tear::Clean) | None => false,
        };
        if is_tail_fatal {
            caveats.push(Caveat::DamagedTail { file: name.clone() });
        }
        if (file.is_shortened() || scars.was_shortened(file.inode)) && later_files.iter().any(has_bytes) {
            caveats.push(Caveat::GapInLog { file: name.clone() });
        }
        if scars.was_carried_over(file.inode) && file.size > 0 {
            caveats.push(Caveat::CarriedOver { file: name.clone() });
        }
    }
    caveats
}

fn may_refuse_files(disk: &Disk, crash: Crash) -> bool {
    let free_bytes = match crash {
        Crash::Kill => disk.free_bytes(),
        Crash::PowerCut => disk.free_bytes_after_power_cut(),
    };
    !disk.is_directory_writable() || disk.fails_fsyncs() || free_bytes < ROOM_TO_START_BYTES
}

/// Only whole commands and whole transactions are marked.
fn ends_in_unmarked_bytes(host: &Host, disk: DiskAfter, files: &[String]) -> bool {
    let Some(last) = files.last().and_then(|name| disk.file(name)) else { return false };
    let marks = host.ledger.marks(last.inode);
    last.size > 0 && marks.binary_search_by_key(&last.size, |mark| mark.bytes.end).is_err()
}
