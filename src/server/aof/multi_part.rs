//! Redis 7's AOF: a base file, incr files, and a manifest that says which of them count.
//! Writes during a rewrite go once, to a new incr file, so there is nothing to hand off.

use super::{AofState, finished_name};
use crate::{
    format::manifest::{Listed, Manifest},
    os::disk::Inode,
    server::{
        Server,
        event::Lane,
        host::{ENOSPC, Io},
    },
};

impl Server {
    /// `persistAofManifest`. Only the first step can fail; the rename is the moment it takes effect.
    fn persist_manifest(&mut self, manifest: Manifest) -> Io<()> {
        let name = format!("temp-{}.manifest", self.config.appendfilename.0);
        let temp = self.config.in_aof_directory(&name);
        let file = self
            .host
            .create(Lane::Main, &temp)
            .inspect_err(|error| self.warn(format!("Can't open the AOF manifest file {name}: {error}")))?;
        if self.host.write(Lane::Main, file, &manifest.to_bytes()).is_err() {
            self.warn(format!("Error trying to write the temporary AOF manifest file {name}: {ENOSPC}"));
            return Err(ENOSPC);
        }
        self.then(move |server| server.host.fsync(Lane::Main, file));
        self.then(move |server| {
            server.host.rename(Lane::Main, &temp, &server.config.manifest_path());
            server.adopt_manifest(manifest.clone());
        });
        self.then(|server| server.host.fsync_directory(Lane::Main, &server.config.appenddirname.0));
        Ok(())
    }

    pub(in crate::server) fn adopt_manifest(&mut self, manifest: Manifest) {
        self.aof.incr_seq = self.aof.incr_seq.max(manifest.incrs.last().map_or(0, |last| last.seq));
        self.aof.manifest = manifest;
    }

    fn next_incr(&self) -> Listed {
        let seq = self.aof.incr_seq + 1;
        Listed { name: format!("{}.{seq}.incr.aof", self.config.appendfilename.0), seq }
    }

    fn next_base(&self) -> Listed {
        let seq = self.aof.manifest.base.as_ref().map_or(0, |base| base.seq) + 1;
        let format = if self.config.aof_use_rdb_preamble { "rdb" } else { "aof" };
        Listed { name: format!("{}.{seq}.base.{format}", self.config.appendfilename.0), seq }
    }

    fn temporary_incr_name(&self) -> String {
        format!("temp-{}.incr", self.config.appendfilename.0)
    }

    fn create_incr_file(&mut self, name: &str) -> Io<Inode> {
        let created = self.host.create(Lane::Main, &self.config.in_aof_directory(name));
        created.inspect_err(|error| self.warn(format!("Can't open the append-only file {name}: {error}")))
    }

    /// `openNewIncrAofForAppend`. Returns whether the rewrite may go on.
    pub(super) fn open_new_incr_file(&mut self) -> bool {
        let incr = self.next_incr();
        let name = match self.aof.state {
            AofState::Off => return true,
            // It means nothing without the base that is still to come, so it stays out of the manifest.
            AofState::WaitRewrite => self.temporary_incr_name(),
            AofState::On => incr.name.clone(),
        };
        let Ok(file) = self.create_incr_file(&name) else { return false };
        if self.aof.state == AofState::On {
            let mut manifest = self.aof.manifest.clone();
            manifest.incrs.push(incr);
            // Unwritten commands would reach the new file and the new base both, and be applied twice.
            if !self.aof.buf.bytes.is_empty() || self.persist_manifest(manifest).is_err() {
                self.host.unlink(Lane::Main, &self.config.in_aof_directory(&name));
                return false;
            }
        }
        self.then(move |server| {
            server.notice(format!("Creating AOF incr file {name} on background rewrite"));
            if let Some(old) = server.aof.file.replace(file) {
                server.aof.fsync_done_at = server.host.fsync_in_background(old);
                (server.aof.last_fsync_s, server.aof.unsynced) = (server.host.now_s(), false);
            }
        });
        true
    }

    pub(super) fn abandon_temporary_incr_file(&mut self) {
        if self.is_multi_part() {
            (self.aof.buf, self.aof.file, self.aof.unsynced) = Default::default();
            self.host.unlink(Lane::Main, &self.config.in_aof_directory(&self.temporary_incr_name()));
        }
    }

    /// The child's file becomes the base, and all that it replaces becomes history.
    pub(super) fn commit_new_base(&mut self, pid: u32) {
        let (base, temp) = (self.next_base(), finished_name(pid));
        if !self.host.rename(Lane::Main, &temp, &self.config.in_aof_directory(&base.name)) {
            return self.fail_rewrite(format!(
                "Error trying to rename the temporary AOF base file {temp} into {}: No such file or directory",
                base.name
            ));
        }
        self.notice(format!("Successfully renamed the temporary AOF base file {temp} into {}", base.name));
        let mut manifest = self.aof.manifest.clone();
        if self.aof.state == AofState::WaitRewrite {
            let (temp, incr) = (self.temporary_incr_name(), self.next_incr());
            manifest.incrs.push(incr.clone());
            self.then(move |server| {
                let [from, to] = [&temp, &incr.name].map(|name| server.config.in_aof_directory(name));
                server.host.rename(Lane::Main, &from, &to);
                server.notice(format!("Successfully renamed the temporary AOF incr file {temp} into {}", incr.name));
            });
        }
        let replaced = manifest.incrs.len().saturating_sub(usize::from(self.aof.file.is_some()));
        let old_base = manifest.base.replace(base);
        manifest.history = manifest.incrs.drain(..replaced).chain(old_base).chain(manifest.history).collect();

        self.then(move |server| {
            if server.persist_manifest(manifest.clone()).is_err() {
                let unlisted = manifest.live().filter(|file| server.aof.manifest.live().all(|old| old != *file));
                for Listed { name, .. } in unlisted.collect::<Vec<&Listed>>() {
                    server.host.unlink(Lane::Main, &server.config.in_aof_directory(name));
                }
                server.aof.rewrite_failed = true;
                server.aof.consecutive_failures += 1;
                return;
            }
            server.then(|server| {
                if server.aof.file.is_some() {
                    server.aof.current_size = server.listed_sizes().sum();
                    server.aof.base_size = server.aof.current_size;
                }
                server.delete_history_files();
            });
            server.then(Server::finish_rewrite);
        });
    }

    fn listed_sizes(&self) -> std::vec::IntoIter<u64> {
        let inodes =
            self.aof.manifest.live().map(|listed| self.host.disk.lookup(&self.config.in_aof_directory(&listed.name)));
        inodes.map(|inode| inode.map_or(0, |inode| self.host.disk.size(inode) as u64)).collect::<Vec<u64>>().into_iter()
    }

    pub(in crate::server) fn delete_history_files(&mut self) {
        let mut manifest = self.aof.manifest.clone();
        if manifest.history.is_empty() {
            return;
        }
        for Listed { name, .. } in std::mem::take(&mut manifest.history) {
            self.then(move |server| {
                server.notice(format!("Removing the history file {name} in the background"));
                server.host.unlink(Lane::Main, &server.config.in_aof_directory(&name));
            });
        }
        // Should this fail, the old manifest still names every file that matters.
        self.then(move |server| _ = server.persist_manifest(manifest.clone()));
    }

    /// `aofUpgradePrepare`: the manifest comes first, so that a crash half-way can be finished next time.
    pub(in crate::server) fn adopt_single_file(&mut self) {
        let (name, directory) = (self.config.appendfilename.0.clone(), self.config.appenddirname.0.clone());
        let manifest = Manifest { base: Some(Listed { name: name.clone(), seq: 1 }), ..Manifest::default() };
        if self.persist_manifest(manifest).is_err() {
            return self.exit(1);
        }
        self.then(move |server| {
            server.host.rename(Lane::Main, &name, &server.config.in_aof_directory(&name));
            server.notice(format!(
                "Successfully migrated an old-style AOF file ({name}) into the AOF directory ({directory})."
            ));
        });
    }

    /// 7.0 measures its files before it loads them, so a tail that is then cut off still counts.
    pub(in crate::server) fn measure_listed_files(&mut self) {
        self.aof.current_size = self.listed_sizes().sum();
        self.aof.base_size = self.listed_sizes().next().filter(|_| self.aof.manifest.base.is_some()).unwrap_or(0);
    }

    /// `aofOpenIfNeededOnServerStart`.
    pub(in crate::server) fn open_multi_part_aof(&mut self) {
        if self.aof.manifest.live().next().is_none() {
            let path = self.config.in_aof_directory(&self.next_base().name);
            self.save_in_foreground(self.rewrite_shape(), path, |server, saved| {
                if !saved {
                    return server.exit(1);
                }
                let base = server.next_base();
                server.notice(format!("Creating AOF base file {} on server start", base.name));
                server.aof.manifest.base = Some(base);
            });
        }
        self.then(|server| {
            if let Some(Listed { name, .. }) = server.aof.manifest.incrs.last().cloned() {
                server.aof.file = server.host.disk.lookup(&server.config.in_aof_directory(&name));
                return server.notice(format!("Opening AOF incr file {name} on server start"));
            }
            let (incr, mut manifest) = (server.next_incr(), server.aof.manifest.clone());
            manifest.incrs.push(incr.clone());
            server.aof.file = server.create_incr_file(&incr.name).ok();
            if server.aof.file.is_none() || server.persist_manifest(manifest).is_err() {
                return server.exit(1);
            }
            server.then(move |server| server.notice(format!("Creating AOF incr file {} on server start", incr.name)));
        });
    }
}
