//! What a rewrite does to a multi-part AOF.
//!
//! ```text
//! before        base 1, incr 1
//! at the fork   base 1, incr 1, incr 2      a crash now loads all three
//! at the end    base 2, incr 2              base 2 holds all that base 1 and incr 1 did
//! ```

use super::{create_incr_file, parts::NewIncr, persist_aof_manifest, remove_part, total_size};
use crate::server::{
    Server,
    aof::{
        AofState,
        rewrite::{child_pid, fail_rewrite, finished_name, report_not_started},
    },
    event::Lane,
    step::Step,
};

/// The end of a rewrite whose child has succeeded.
pub const COMMIT_NEW_BASE: &[Step] = &[
    Step::RenameBaseFile,
    Step::RenameTempIncrFile,
    // Until the manifest lists them, the renamed files mean nothing.
    Step::CommitNewBase,
    Step::MeasureNewFiles,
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
        None => {
            server.aof.rewrites_mut().note_harmless_failure();
            report_not_started(server);
            server.main.return_early();
        }
    }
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

    // Commands that could not be flushed would reach the new file and the new base both, and be applied twice.
    if server.aof.buf().is_empty() {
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
    server.host.notice(format!("Creating AOF incr file {name} on background rewrite"));
    if let Some(old_file) = server.aof.file() {
        let done_at = server.host.fsync_in_background(old_file);
        server.aof.note_background_fsync(done_at);
        server.aof.note_fsync(server.host.now_s());
    }
    server.aof.open(file);
}

/// Moves the child's file into the AOF directory, and drafts the manifest in which it is the base.
pub fn rename_base_file(server: &mut Server) {
    let temp = finished_name(child_pid(server));
    let base = server.aof.parts().next_base(&server.config);
    let name = base.name.clone();
    let was_found = server.host.rename(Lane::Main, &temp, &server.config.in_aof_directory(&name));
    if !was_found {
        let warning =
            format!("Error trying to rename the temporary AOF base file {temp} into {name}: No such file or directory");
        fail_rewrite(server, warning);
        server.main.return_early();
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
    server.host.rename(Lane::Main, &server.config.in_aof_directory(&temp), &server.config.in_aof_directory(&name));
    server.host.notice(format!("Successfully renamed the temporary AOF incr file {temp} into {name}"));
}

/// Persists the drafted manifest. If that fails, the files that only it lists are deleted, and the old AOF goes on.
pub fn commit_new_base(server: &mut Server) {
    let manifest = server.aof.parts_mut().take_draft();
    if let Ok(()) = persist_aof_manifest(server, manifest.clone()) {
        return;
    }
    for part in manifest.live() {
        let is_in_force = server.aof.parts().manifest().live().any(|listed| listed == part);
        if !is_in_force {
            remove_part(server, &part.name);
        }
    }
    server.aof.rewrites_mut().note_failure();
    server.main.return_early();
}

/// The AOF's growth counts from here.
pub fn measure_new_files(server: &mut Server) {
    if server.aof.file().is_some() {
        let size = total_size(server);
        server.aof.set_sizes(size, size);
    }
}

/// An AOF's first rewrite has failed. The next will find these writes in memory.
pub fn abandon_temp_incr_file(server: &mut Server) {
    server.aof.close_and_drop_buf();
    let name = temp_incr_name(server);
    remove_part(server, &name);
}
