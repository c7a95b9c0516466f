//! What a restart would find: which files redis.conf leads to, and which writes they hold.

use super::{
    Server,
    config::Config,
    ledger::{Version, Writes},
    origin::Origin,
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
pub enum Freshness {
    /// It lacks this many writes, and nothing else.
    Behind { writes: u64 },
    /// It is older than a DEBUG POPULATE.
    LacksUnloggedKeys,
    /// It is not an earlier state of that data at all.
    OtherData,
}

/// Which writes are where, at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WritePlaces {
    live: Writes,
    running: bool,
    /// Of the AOF, and of the snapshot.
    cached: [Writes; 2],
    durable: [Writes; 2],
}

impl WritePlaces {
    pub fn of(&self, write: u64) -> Place {
        let within = |sets: &[Writes; 2]| sets.iter().any(|set| set.contains(write));
        match () {
            () if !self.live.contains(write) => Place::Lost,
            () if within(&self.durable) => Place::Disk,
            () if within(&self.cached) => Place::PageCache,
            () if self.running => Place::Memory,
            () => Place::Lost,
        }
    }
}

/// Whether 7.0 would adopt a single-file AOF, or finish adopting it.
pub fn has_old_style_aof(config: &Config, manifest: &Manifest, exists: impl Fn(&str) -> bool) -> bool {
    let name = &config.appendfilename.0;
    exists(name) && manifest.live().all(|listed| listed.name == *name && !exists(&config.in_aof_directory(name)))
}

impl Server {
    /// A file as it would be after `crash`, and how much of it would be left.
    pub(super) fn after(&self, crash: Crash, name: &str) -> Option<(Inode, &File, usize)> {
        let disk = &self.host.disk;
        let inode = if crash == Crash::Kill { disk.lookup(name) } else { disk.lookup_durable(name) }?;
        let file = disk.file(inode)?;
        Some((inode, file, if crash == Crash::Kill { file.size } else { file.durable }))
    }

    /// The files that a server with these settings would load after `crash`, in order.
    pub fn files_to_load(&self, config: &Config, appendonly: bool, crash: Crash) -> Vec<String> {
        if !appendonly {
            return vec![config.dbfilename.0.clone()];
        }
        let text = self.after(crash, &config.manifest_path()).map(|(_, file, size)| file.slice(0..size));
        let manifest = text.and_then(|text| Manifest::parse(&text).ok()).unwrap_or_default();
        if !self.is_multi_part() || has_old_style_aof(config, &manifest, |name| self.after(crash, name).is_some()) {
            return vec![config.appendfilename.0.clone()];
        }
        manifest.live().map(|listed| config.in_aof_directory(&listed.name)).collect()
    }

    pub(super) fn version_in(&self, files: &[String], crash: Crash) -> Version {
        let held =
            |name: &String| self.after(crash, name).and_then(|(inode, _, size)| self.host.ledger.held(inode, size));
        files.iter().rev().find_map(held).unwrap_or_default()
    }

    fn writes_after(&self, config: &Config, appendonly: bool, crash: Crash) -> Writes {
        let ledger = &self.host.ledger;
        let files = self.files_to_load(config, appendonly, crash);
        let Some(missing) = files.iter().rposition(|name| self.after(crash, name).is_none()) else {
            return ledger.writes_in(self.version_in(&files, crash));
        };
        // A file's marks take the files before it for granted. After a gap, it holds only its own commands.
        let later = &files[missing + 1..];
        let mut inodes = later.iter().filter_map(|name| self.after(crash, name)).map(|(inode, ..)| inode);
        let first_write = inodes.find_map(|inode| ledger.marks(inode).first()?.first).unwrap_or(0);
        ledger.writes_in(self.version_in(later, crash)).without(&Writes::below(first_write))
    }

    /// What `files` would hold after `crash`, besides numbered writes.
    pub(super) fn origin_in(&self, files: &[String], crash: Crash) -> Origin {
        let ledger = &self.host.ledger;
        let mut origin = Origin::default();
        for (index, (inode, _, size)) in files.iter().filter_map(|name| self.after(crash, name)).enumerate() {
            if index == 0 {
                origin = ledger.origin_of_snapshot(inode, size);
            }
            origin = ledger.origins.after_reading(origin, inode);
        }
        origin
    }

    /// How a snapshot, as it would be after `crash`, compares with the data in memory.
    pub fn freshness(&self, name: &str, crash: Crash) -> Freshness {
        let ledger = &self.host.ledger;
        let files = [name.to_owned()];
        let saved = ledger.writes_in(self.version_in(&files, crash));
        let in_file = self.origin_in(&files, crash);
        let in_memory = ledger.origins.live();
        if !in_file.has_same_files_as(in_memory) || saved.without(&ledger.live()).count() > 0 {
            Freshness::OtherData
        } else if in_memory.has_unlogged_keys_beyond(in_file) {
            Freshness::LacksUnloggedKeys
        } else if in_file != in_memory {
            Freshness::OtherData
        } else {
            Freshness::Behind { writes: ledger.live().without(&saved).count() }
        }
    }

    /// The writes that a restart after `crash` would not bring back. It goes by redis.conf, as a restart does.
    pub fn at_risk(&self, crash: Crash) -> Writes {
        let conf = self.host.conf.read(self.spec);
        self.host.ledger.live().without(&self.writes_after(&conf, conf.appendonly, crash))
    }

    pub fn write_places(&self) -> WritePlaces {
        let both = |crash: Crash| [true, false].map(|appendonly| self.writes_after(&self.config, appendonly, crash));
        let (cached, durable) = (both(Crash::Kill), both(Crash::PowerCut));
        WritePlaces { live: self.host.ledger.live(), running: self.status == super::Status::Ready, cached, durable }
    }
}
