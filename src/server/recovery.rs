//! What a restart would find: which files redis.conf leads to, and which writes they hold.
//!
//! This predicts what `startup` and `load` will do, from the [ledger](super::ledger) alone, without reading any data.
//! The crash sweep in the tests checks the prediction by crashing.

use super::{
    Server, Status,
    aof::multi_part::startup::has_old_style_aof,
    config::Config,
    host::Host,
    ledger::{Contents, Origin, Writes, marks_within},
};
use crate::{
    format::manifest::Manifest,
    os::disk::{File, Inode},
};

/// A way for the server to die.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Crash {
    /// `kill -9`: the process's memory is lost, and the page cache is not.
    Kill,
    /// A clean power cut: only what is on the disk is left.
    PowerCut,
}

/// The safest place that a write has reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Place {
    /// It did not survive a crash.
    Lost,
    /// In the process only.
    Memory,
    /// In a file, but only in the kernel's page cache.
    PageCache,
    /// On the disk.
    Disk,
}

/// How a snapshot compares with the data in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Freshness {
    /// It lacks some writes, or none, and nothing else.
    #[non_exhaustive]
    Behind {
        /// How many.
        writes: u64,
    },
    /// It is older than a DEBUG POPULATE.
    LacksUnloggedKeys,
    /// It is not an earlier state of that data at all.
    OtherData,
}

/// Which writes are where, at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WritePlaces {
    live: Writes,
    is_in_memory: bool,
    /// Each of the AOF, and of the snapshot.
    cached: [Writes; 2],
    durable: [Writes; 2],
}

impl WritePlaces {
    /// Either kind of file counts as a place, whichever a restart would read.
    pub(crate) fn of(server: &Server) -> WritePlaces {
        let in_files = |crash: Crash| {
            let disk = DiskAfter::new(&server.host, crash);
            [disk.writes_in(&disk.aof_files(&server.config)), disk.writes_in(&dump_files(&server.config))]
        };
        WritePlaces {
            live: server.host.ledger.live(),
            is_in_memory: server.status == Status::Ready,
            cached: in_files(Crash::Kill),
            durable: in_files(Crash::PowerCut),
        }
    }

    /// The writes that no file has.
    pub(crate) fn only_in_memory(&self) -> Writes {
        let in_memory = if self.is_in_memory { self.live.clone() } else { Writes::default() };
        self.cached.iter().chain(&self.durable).fold(in_memory, |left, file| left.without(file))
    }

    /// The writes that a file has, but not on the disk.
    pub(crate) fn only_in_page_cache(&self) -> Writes {
        let in_no_file = self.cached.iter().fold(self.live.clone(), |left, file| left.without(file));
        self.durable.iter().fold(self.live.without(&in_no_file), |left, file| left.without(file))
    }

    /// The safest place that write number `write` has reached.
    pub fn place_of(&self, write: u64) -> Place {
        let holds = |files: &[Writes; 2]| files.iter().any(|writes| writes.contains(write));
        if !self.live.contains(write) {
            Place::Lost
        } else if holds(&self.durable) {
            Place::Disk
        } else if holds(&self.cached) {
            Place::PageCache
        } else if self.is_in_memory {
            Place::Memory
        } else {
            Place::Lost
        }
    }
}

/// What a crash leaves of a file.
pub struct Survivor<'a> {
    /// The file that the name leads to after the crash, which may be an older one than now.
    pub inode: Inode,
    /// How much of it is left.
    pub size: usize,
    file: &'a File,
}

impl Survivor<'_> {
    /// Whether the crash takes some of its bytes.
    pub fn is_shortened(&self) -> bool {
        self.size < self.file.size()
    }
}

/// A machine's files as a crash would leave them.
#[derive(Clone, Copy)]
pub struct DiskAfter<'a> {
    host: &'a Host,
    crash: Crash,
}

fn dump_files(config: &Config) -> Vec<String> {
    vec![config.dbfilename.0.clone()]
}

impl<'a> DiskAfter<'a> {
    /// A kill leaves the files as they are, so [`Crash::Kill`] also stands for no crash at all.
    pub fn new(host: &'a Host, crash: Crash) -> DiskAfter<'a> {
        DiskAfter { host, crash }
    }

    /// `None` if no file would have that name.
    pub fn file(self, name: &str) -> Option<Survivor<'a>> {
        let disk = &self.host.disk;
        let inode = match self.crash {
            Crash::Kill => disk.lookup(name)?,
            Crash::PowerCut => disk.lookup_durable(name)?,
        };
        let file = disk.file(inode)?;
        let size = match self.crash {
            Crash::Kill => file.size(),
            Crash::PowerCut => file.durable(),
        };
        Some(Survivor { inode, size, file })
    }

    /// The files that a server with these settings would try to load, in order.
    pub fn files_to_load(self, config: &Config) -> Vec<String> {
        if config.appendonly { self.aof_files(config) } else { dump_files(config) }
    }

    fn aof_files(self, config: &Config) -> Vec<String> {
        let single_file = vec![config.appendfilename.0.clone()];
        if !self.host.profile().spec().has_multi_part_aof() {
            return single_file;
        }
        let text = self.file(&config.manifest_path()).map(|manifest| manifest.file.slice(0..manifest.size));
        let manifest = text.and_then(|text| Manifest::parse(&text).ok()).unwrap_or_default();
        if has_old_style_aof(config, &manifest, |name| self.file(name).is_some()) {
            return single_file;
        }
        manifest.live().map(|listed| config.in_aof_directory(&listed.name)).collect()
    }

    /// Those of `files` that would be there.
    fn survivors(self, files: &[String]) -> impl Iterator<Item = Survivor<'a>> {
        files.iter().filter_map(move |name| self.file(name))
    }

    /// What loading `files` would put in memory.
    pub fn contents(self, files: &[String]) -> Contents {
        Contents {
            files: self.survivors(files).map(|file| file.inode).collect(),
            writes: self.writes_in(files),
            origin: self.origin_in(files),
            repeating_file: self.file_that_repeats_writes(files),
        }
    }

    /// The writes that loading `files` would bring back. Each counts for itself, as any of them may have lost its end.
    pub fn writes_in(self, files: &[String]) -> Writes {
        let mut writes = Writes::default();
        for file in self.survivors(files) {
            writes = writes.and(&self.host.ledger.writes_in_file(file.inode, file.size));
        }
        writes
    }

    /// The first of `files` that spells out a write that an earlier one holds too, as after one part of an AOF was copied
    /// over another.
    fn file_that_repeats_writes(self, files: &[String]) -> Option<Inode> {
        let mut end_of_earlier_files = 0;
        for file in self.survivors(files) {
            let marks = marks_within(self.host.ledger.marks(file.inode), file.size);
            if marks.first().is_some_and(|first| first.commands().start < end_of_earlier_files) {
                return Some(file.inode);
            }
            if let Some(last) = marks.last() {
                end_of_earlier_files = last.commands().end;
            }
        }
        None
    }

    /// What `files` would hold besides numbered writes.
    pub fn origin_in(self, files: &[String]) -> Origin {
        let ledger = &self.host.ledger;
        let survivors: Vec<Survivor> = self.survivors(files).collect();
        let mut origin = match survivors.first() {
            Some(first) => ledger.origin_of_snapshot(first.inode, first.size),
            None => Origin::default(),
        };
        for file in &survivors {
            origin = ledger.origins.after_reading(origin, file.inode);
        }
        origin
    }

    /// How the snapshot called `name` compares with the data in memory.
    pub fn freshness(self, name: &str) -> Freshness {
        let ledger = &self.host.ledger;
        let files = [name.to_owned()];
        let saved = self.writes_in(&files);
        let in_file = self.origin_in(&files);
        let in_memory = ledger.live_origin();
        if !in_file.has_same_files_as(in_memory) || !saved.is_prefix_of(&ledger.live()) {
            Freshness::OtherData
        } else if in_memory.has_unlogged_keys_beyond(in_file) {
            Freshness::LacksUnloggedKeys
        } else if in_file != in_memory {
            Freshness::OtherData
        } else {
            Freshness::Behind { writes: ledger.live().without(&saved).count() }
        }
    }

    /// The writes that a restart would not bring back. It goes by redis.conf, as a restart does.
    pub fn lost_writes(self) -> Writes {
        let files = self.files_to_load(self.host.read_conf());
        self.host.ledger.live().without(&self.writes_in(&files))
    }
}
