//! What a rewrite does to a multi-part AOF.
//!
//! ```text
//! before        base 1, incr 1
//! at the fork   base 1, incr 1, incr 2      a crash now loads all three
//! at the end    base 2, incr 2              base 2 holds all that base 1 and incr 1 did
//! ```

use super::{create_incr_file, parts::NewIncr, persist_aof_manifest, remove_part, total_size};
use crate::os::disk::Inode;
use crate::server::{
    Server,
    aof::{
        AofState,
        rewrite::{child_pid, finished_name, give_up, report_not_started},
    },
    event::Lane,
    shortcut::Shortcut,
    step::Step,
};

/// The end of a rewrite whose child has succeeded.
pub const COMMIT_NEW_BASE: &[Step] = &[
    Step::RenameBaseFile,
    Step::RenameTempIncrFile,
    // Until the manifest lists them, the renamed files mean nothing.
    Step::CommitNewBase,
    Step::TakeNewFilesIntoUse,
    Step::AofDelHistoryFiles,
    Step::FinishRewrite,
];

/// The incr file of an AOF's first rewrite. It means nothing without the base that is still to come, so it stays out of
/// the manifest until then.
fn temp_incr_name(server: &Server) -> String {
    format!("temp-{}.incr", server.config.appendfilename.0)
}

/// Creates the incr file for the writes after the fork. If that fails, there is no fork.
pub fn open_new_incr_aof_for_append(server: &mut Server) {
    let new_incr = match server.aof.state() {
        AofState::Off => return,
        AofState::WaitRewrite => create_temp_incr_file(server),
        AofState::On => create_listed_incr_file(server),
    };
    match new_incr {
        Some(new_incr) => server.aof.parts_mut().note_new_incr(new_incr),
        None => give_up_before_fork(server),
    }
}

fn give_up_before_fork(server: &mut Server) {
    server.aof.rewrites_mut().note_harmless_failure();
    report_not_started(server);
    server.main.return_early();
}

fn create_temp_incr_file(server: &mut Server) -> Option<NewIncr> {
    let name = temp_incr_name(server);
    let file = create_incr_file(server, &name).ok()?;
    Some(NewIncr { name, file })
}

fn create_listed_incr_file(server: &mut Server) -> Option<NewIncr> {
    let incr = server.aof.parts().next_incr(&server.config);
    let name = incr.name.clone();
    let file = create_incr_file(server, &name).ok()?;

    // Commands that could not be flushed stay in aof_buf, and Redis goes ahead all the same. They will reach both the
    // new incr file and the new base, so a restart applies them twice.
    let is_refused = !server.aof.buf().is_empty() && server.host.takes(Shortcut::NoRewriteAfterFailedWrite);
    if !is_refused {
        let mut manifest = server.aof.parts().manifest().clone();
        manifest.incrs.push(incr);
        if let Ok(()) = persist_aof_manifest(server, manifest) {
            return Some(NewIncr { name, file });
        }
    }
    remove_part(server, &name);
    None
}

/// Appends to the new incr file from now on, if the AOF is on. The old one is synced and closed in the background.
pub fn switch_to_new_incr_file(server: &mut Server) {
    let Some(NewIncr { name, file }) = server.aof.parts_mut().take_new_incr() else { return };
    if server.aof.state() == AofState::On && server.aof.parts().has_persisting_failed() {
        remove_part(server, &name);
        give_up_before_fork(server);
        return;
    }
    server.host.notice(format!("Creating AOF incr file {name} on background rewrite"));
    if let Some(old_file) = server.aof.file() {
        aof_background_fsync_and_close(server, old_file);
    }
    if !server.aof.buf().is_empty() {
        server.host.ledger.scars.note_carried_over(file);
    }
    server.aof.open(file);
}

/// This is the work of the thread that closes files, not of the one that syncs the AOF. So no write is postponed for
/// it, and nobody learns whether it has worked.
fn aof_background_fsync_and_close(server: &mut Server, old_file: Inode) {
    let synced = server.host.fsync_in_background(old_file);
    if let Ok(done_at) = synced
        && server.host.takes(Shortcut::ClosingIncrPostponesWrites)
    {
        server.aof.note_background_fsync(done_at);
    }
    server.aof.note_fsync(server.host.now_s());
}

/// Moves the child's file into the AOF directory, and drafts the manifest in which it is the base.
pub fn rename_base_file(server: &mut Server) {
    let temp = finished_name(child_pid(server));
    let base = server.aof.parts().next_base(&server.config);
    let name = base.name.clone();
    if let Err(error) = server.host.rename(Lane::Main, &temp, &server.config.in_aof_directory(&name)) {
        give_up(server, format!("Error trying to rename the temporary AOF base file {temp} into {name}: {error}"));
        return;
    }
    server.host.notice(format!("Successfully renamed the temporary AOF base file {temp} into {name}"));

    let mut manifest = server.aof.parts().manifest().clone();
    if server.aof.state() == AofState::WaitRewrite {
        manifest.incrs.push(server.aof.parts().next_incr(&server.config));
    }
    // Only the incr file that was opened at the fork holds writes that the new base lacks.
    let open_incr = if server.aof.file().is_some() { manifest.incrs.pop() } else { None };
    let mut history = std::mem::take(&mut manifest.incrs);
    history.extend(manifest.base.replace(base));
    history.append(&mut manifest.history);
    manifest.history = history;
    manifest.incrs.extend(open_incr);
    server.aof.parts_mut().begin_draft(manifest);
}

/// After an AOF's first rewrite, its incr file gets a name that the manifest can list.
pub fn rename_temp_incr_file(server: &mut Server) {
    if server.aof.state() != AofState::WaitRewrite {
        return;
    }
    let temp = temp_incr_name(server);
    let name = server.aof.parts().next_incr(&server.config).name;
    let config = &server.config;
    match server.host.rename(Lane::Main, &config.in_aof_directory(&temp), &config.in_aof_directory(&name)) {
        Ok(()) => server.host.notice(format!("Successfully renamed the temporary AOF incr file {temp} into {name}")),
        Err(error) => {
            server.host.warn(format!("Error trying to rename the temporary AOF incr file {temp} into {name}: {error}"));
            abandon_new_files(server);
        }
    }
}

/// Persists the drafted manifest.
pub fn commit_new_base(server: &mut Server) {
    let manifest = server.aof.parts_mut().draft().clone();
    if persist_aof_manifest(server, manifest).is_err() {
        abandon_new_files(server);
    }
}

/// If the new manifest is in force, the AOF's growth counts from here.
pub fn take_new_files_into_use(server: &mut Server) {
    if server.aof.parts().has_persisting_failed() {
        abandon_new_files(server);
        return;
    }
    server.aof.parts_mut().take_draft();
    if server.aof.file().is_some() {
        let size = total_size(server);
        server.aof.set_sizes(size, size);
    }
}

/// Deletes the files that only the drafted manifest lists. The old AOF goes on.
fn abandon_new_files(server: &mut Server) {
    let manifest = server.aof.parts_mut().take_draft();
    for part in manifest.live() {
        let is_in_force = server.aof.parts().manifest().live().any(|listed| listed == part);
        if !is_in_force {
            remove_part(server, &part.name);
        }
    }
    server.aof.rewrites_mut().note_failure();
    server.main.return_early();
}

/// An AOF's first rewrite has failed. The next will find these writes in memory.
pub fn abandon_temp_incr_file(server: &mut Server) {
    server.aof.close_and_drop_buf();
    let name = temp_incr_name(server);
    server.host.notice(format!("Removing the temp incr aof file {name} in the background"));
    remove_part(server, &name);
}
