//! Redis 7's AOF: a base file, incr files, and a manifest that says which of them count.
//!
//! ```text
//! appendonlydir/appendonly.aof.2.base.rdb    the data set at the last rewrite's fork
//!               appendonly.aof.2.incr.aof    the writes since then
//!               appendonly.aof.manifest      lists those two, in order
//! ```
//!
//! Writes during a rewrite go once, to a new incr file, so there is no rewrite buffer and nothing to hand off. Every
//! change to the set of files takes effect in one rename, of the manifest. This module replaces the manifest and
//! deletes the files that it no longer needs; [`rewrite`] and [`startup`] decide what it lists.
//!
//! Left out: `aof-disable-auto-gc`.

mod parts;
pub mod rewrite;
pub mod startup;

pub use self::parts::Parts;
use crate::{
    format::manifest::{Listed, Manifest},
    os::disk::Inode,
    server::{
        Server,
        event::Lane,
        host::{ENOSPC, Io},
        step::Step,
    },
};

/// `persistAofManifest`, after the text is in a temporary file.
const PERSIST_MANIFEST: &[Step] = &[Step::FsyncManifest, Step::RenameManifest, Step::FsyncAofDirectory];

/// `aofDelHistoryFiles`. The files go first, so that a crash cannot leave one that nothing remembers.
const DELETE_HISTORY: &[Step] = &[Step::RemoveHistoryFile, Step::ForgetHistoryFiles];

fn temp_manifest_name(server: &Server) -> String {
    format!("temp-{}.manifest", server.config.appendfilename.0)
}

/// Writes `manifest` to a temporary file, and calls the steps that put it in force. If this or they fail, the old one
/// stays. The caller's next step learns of the latter from [`Parts::has_persisting_failed`].
fn persist_aof_manifest(server: &mut Server, manifest: Manifest) -> Io<()> {
    let name = temp_manifest_name(server);
    let file = match server.host.create(Lane::Main, &server.config.in_aof_directory(&name)) {
        Ok(file) => file,
        Err(error) => {
            server.host.warn(format!("Can't open the AOF manifest file {name}: {error}"));
            return Err(error);
        }
    };
    let written = server.host.write(Lane::Main, file, &manifest.to_bytes());
    if written.is_err() {
        server.host.warn(format!("Error trying to write the temporary AOF manifest file {name}: {ENOSPC}"));
        return Err(ENOSPC);
    }
    server.aof.parts_mut().begin_persisting(manifest, file);
    server.main.call(PERSIST_MANIFEST);
    Ok(())
}

/// Without this, a power cut could leave the new name on an empty file.
pub fn fsync_manifest(server: &mut Server) {
    if let Err(error) = server.host.fsync(Lane::Main, server.aof.parts().temp_manifest_file()) {
        let name = temp_manifest_name(server);
        keep_old_manifest(server, format!("Fail to fsync the temp AOF file {name}: {error}."));
    }
}

/// The moment at which the new manifest takes effect.
pub fn rename_manifest(server: &mut Server) {
    let temp = temp_manifest_name(server);
    match server.host.rename(Lane::Main, &server.config.in_aof_directory(&temp), &server.config.manifest_path()) {
        Ok(()) => server.aof.parts_mut().end_persisting(),
        Err(error) => {
            let name = format!("{}.manifest", server.config.appendfilename.0);
            let warning = format!("Error trying to rename the temporary AOF manifest file {temp} into {name}: {error}");
            keep_old_manifest(server, warning);
        }
    }
}

fn keep_old_manifest(server: &mut Server, warning: String) {
    server.host.warn(warning);
    server.aof.parts_mut().fail_persisting();
    server.main.return_early();
}

/// A rename is a change to the directory, and is not durable until that has been synced.
pub fn fsync_aof_directory(server: &mut Server) {
    let directory = &server.config.appenddirname.0;
    // Redis would go on to delete the new files, which the renamed manifest already lists. We keep them.
    if let Err(error) = server.host.fsync_directory(Lane::Main, directory) {
        server.host.warn(format!("Fail to fsync AOF directory {directory}: {error}."));
    }
}

/// Deletes the files that a rewrite has replaced, if the manifest lists any.
pub fn aof_del_history_files(server: &mut Server) {
    let manifest = server.aof.parts().manifest().clone();
    if !manifest.history.is_empty() {
        server.aof.parts_mut().begin_draft(manifest);
        server.main.call(DELETE_HISTORY);
    }
}

/// Deletes one of them, and repeats while there are more.
pub fn remove_history_file(server: &mut Server) {
    let history = &mut server.aof.parts_mut().draft().history;
    let Listed { name, .. } = history.remove(0);
    if !history.is_empty() {
        server.main.repeat();
    }
    server.host.notice(format!("Removing the history file {name} in the background"));
    remove_part(server, &name);
}

/// Takes the deleted files out of the manifest.
pub fn forget_history_files(server: &mut Server) {
    let manifest = server.aof.parts_mut().take_draft();
    // Should this fail, the old manifest still names every file that matters.
    let _ = persist_aof_manifest(server, manifest);
}

fn create_incr_file(server: &mut Server, name: &str) -> Io<Inode> {
    let created = server.host.create(Lane::Main, &server.config.in_aof_directory(name));
    if let Err(error) = created {
        server.host.warn(format!("Can't open the append-only file {name}: {error}"));
    }
    created
}

fn remove_part(server: &mut Server, name: &str) {
    server.host.unlink(Lane::Main, &server.config.in_aof_directory(name));
}

/// 0 if the file is missing.
fn size_of_part(server: &Server, part: &Listed) -> u64 {
    let disk = &server.host.disk;
    disk.lookup(&server.config.in_aof_directory(&part.name)).map_or(0, |inode| disk.size(inode) as u64)
}

/// Of the base file and the incr files together.
fn total_size(server: &Server) -> u64 {
    server.aof.parts().manifest().live().map(|part| size_of_part(server, part)).sum()
}
