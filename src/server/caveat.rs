//! Why a restart could differ from memory by more than the writes at risk.
//!
//! The ledger only knows writes. These checks notice, without reading any data, when that is not the whole story.
//! They err towards doubt: restarting a copy of the machine settles what really happens.

use serde::Serialize;

use super::{Server, aof::AofState, config::Config, recovery::Crash};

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

impl Server {
    /// Whether this process keeps its data in an AOF. One that still waits for its first rewrite holds nothing.
    pub fn relies_on_aof(&self) -> bool {
        self.aof.state == AofState::On
    }

    /// All that casts doubt on the count of writes at risk, the likeliest cause first.
    ///
    /// `relied_on_aof` is given, because a process that has ended can no longer be asked.
    pub fn caveats(&self, crash: Crash, relied_on_aof: bool) -> Vec<Caveat> {
        let conf = self.host.conf.read(self.spec);
        let files = self.files_to_load(&conf, conf.appendonly, crash);
        let mut caveats = Vec::new();
        caveats.extend(self.doubt_about_choice(&conf, crash, relied_on_aof));
        caveats.extend(self.doubts_about_files(&conf, &files, crash));

        let ledger = &self.host.ledger;
        let in_memory = ledger.origins.live();
        let in_files = self.origin_in(&files, crash);
        let foreign_writes = ledger.writes_in(self.version_in(&files, crash)).without(&ledger.live());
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

        if conf.appendonly && self.disk_may_refuse_files() {
            caveats.push(Caveat::CannotWrite);
        }
        if conf.appendonly && !conf.aof_load_truncated && self.ends_in_unmarked_bytes(&files, crash) {
            caveats.push(Caveat::UnfinishedTail);
        }
        caveats
    }

    /// `appendonly` in redis.conf alone decides which file is read, whichever has the data.
    fn doubt_about_choice(&self, conf: &Config, crash: Crash, relied_on_aof: bool) -> Option<Caveat> {
        match (conf.appendonly, relied_on_aof) {
            (true, false) if self.after(crash, &conf.dbfilename.0).is_some() => Some(Caveat::AofReadInPlaceOfDump),
            (false, true) => Some(Caveat::DumpReadInPlaceOfAof),
            _ => None,
        }
    }

    fn doubts_about_files(&self, conf: &Config, files: &[String], crash: Crash) -> Vec<Caveat> {
        let origins = &self.host.ledger.origins;
        // The manifest is read even with the AOF off.
        let manifest = self.is_multi_part().then(|| conf.manifest_path());
        let is_listed = |name: &String| files.contains(name) && name.contains('/');
        let mut caveats = Vec::new();
        for name in manifest.iter().chain(files) {
            match self.after(crash, name) {
                Some((inode, ..)) if origins.was_changed_since_start(inode) => {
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

    fn disk_may_refuse_files(&self) -> bool {
        let disk = &self.host.disk;
        disk.unwritable || disk.free_bytes.is_some_and(|free| free < ROOM_TO_START_BYTES)
    }

    /// Only whole commands and whole transactions are marked.
    fn ends_in_unmarked_bytes(&self, files: &[String], crash: Crash) -> bool {
        let Some((inode, _, size)) = files.last().and_then(|name| self.after(crash, name)) else { return false };
        let marks = self.host.ledger.marks(inode);
        size > 0 && marks.binary_search_by_key(&size, |mark| mark.bytes.end).is_err()
    }
}
