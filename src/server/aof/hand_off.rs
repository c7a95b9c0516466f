//! The end of a rewrite where the AOF is a single file: the heart of `backgroundRewriteDoneHandler` up to 6.2.
//!
//! This is the one part of a rewrite that the parent does itself. No command runs until it is over, which is what lets
//! the new file catch up with memory.

use super::{
    flush::{exit_after_fsync_error, fsync_as_configured},
    rewrite::{child_pid, finished_name, give_up},
};
use crate::{
    os::disk::Inode,
    server::{
        Server,
        config::Fsync,
        event::{EventData, Lane},
        host::ENOSPC,
        log::megabytes,
        shortcut::Shortcut,
        step::Step,
    },
};

/// From the child's file to the AOF.
pub const HAND_OFF: &[Step] = &[
    // Append the writes that the child has not seen.
    Step::AofRewriteBufferWrite,
    Step::FsyncBeforeRename,
    // One rename puts the whole new file in the place of the whole old one. There is no moment between.
    Step::RenameRewrittenFile,
    Step::FsyncAfterRename,
    Step::FinishRewrite,
];

/// The child's file, on its way to becoming the AOF.
#[derive(Clone, Copy, Debug)]
pub struct NewFile {
    inode: Inode,
    /// How much the parent had to append.
    residue_bytes: usize,
    needs_fsync_after_rename: bool,
}

/// Appends what is left in the rewrite buffer to the child's file.
pub fn aof_rewrite_buffer_write(server: &mut Server) {
    let Some(inode) = server.host.disk.lookup(&finished_name(child_pid(server))) else {
        give_up(server, "Unable to open the temporary AOF produced by the child: No such file or directory");
        return;
    };
    let buffer = server.aof.rewrite_buffer();
    let residue_bytes = buffer.residue().len();
    let written = server.host.write_commands(Lane::Main, inode, buffer.all(), buffer.residue());
    if written.is_err() {
        give_up(server, format!("Error trying to flush the parent diff to the rewritten AOF: {ENOSPC}"));
        return;
    }
    server.host.emit(Lane::Main, EventData::HandOff { bytes: residue_bytes });
    server.aof.rewrite_buffer_mut().reset();
    server.aof.rewrites_mut().begin_hand_off(NewFile { inode, residue_bytes, needs_fsync_after_rename: false });
}

/// Syncs what has just been appended, as far as the policy promises to.
pub fn fsync_before_rename(server: &mut Server) {
    let inode = server.aof.rewrites_mut().new_file().inode;
    if let Err(error) = fsync_as_configured(server, inode) {
        give_up(server, format!("Error trying to fsync the parent diff to the rewritten AOF: {error}"));
    }
}

/// Gives the new file the AOF's name, and appends to it from now on.
pub fn rename_rewritten_file(server: &mut Server) {
    let NewFile { inode, residue_bytes, .. } = *server.aof.rewrites_mut().new_file();
    let size = megabytes(residue_bytes as f64);
    server.host.notice(format!("Residual parent diff successfully flushed to the rewritten AOF ({size} MB)"));
    let temp = finished_name(child_pid(server));
    let name = server.config.appendfilename.0.clone();
    if let Err(error) = server.host.rename(Lane::Main, &temp, &name) {
        give_up(server, format!("Error trying to rename the temporary AOF file {temp} into {name}: {error}"));
        return;
    }

    // With the AOF off, BGREWRITEAOF only leaves a file.
    if server.aof.file().is_none() {
        return;
    }
    // The writes in aof_buf will never reach the old file, so a power cut that undid the rename would lose them.
    // `always` is about to acknowledge them, so we make the rename durable with another fsync. Real 6.2 does not.
    let is_about_to_acknowledge = server.config.appendfsync == Fsync::Always && !server.aof.buf().is_empty();
    let needs_fsync = is_about_to_acknowledge || !server.spec.syncs_rewritten_aof_before_rename;
    server.aof.rewrites_mut().new_file().needs_fsync_after_rename = needs_fsync;
    server.aof.switch_to_rewritten(inode, server.host.disk.size(inode) as u64, server.host.now_s());
    // Only a write that works clears the error of one that failed, and aof_buf has just been dropped. So a server that
    // refuses writes goes on refusing them, although its log is whole again.
    if server.host.takes(Shortcut::RewriteClearsWriteError) {
        server.aof.forget_errors();
    }
}

/// Old releases, and so the `textbook` profile, sync here and not before the rename.
pub fn fsync_after_rename(server: &mut Server) {
    let new_file = server.aof.rewrites_mut().end_hand_off();
    if !new_file.needs_fsync_after_rename {
        return;
    }
    // It is too late to go back to the old file.
    if let Err(error) = fsync_as_configured(server, new_file.inode) {
        exit_after_fsync_error(server, error);
    }
}
