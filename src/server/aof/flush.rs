//! `flushAppendOnlyFile`: from `aof_buf` to the page cache, and from there to the disk.
//!
//! Every `appendfsync` policy calls `write` before the replies leave, except that `everysec` puts it off while a slow
//! fsync is running. Otherwise they differ only in the fsync:
//!
//! | Policy | Who syncs | When | A power cut loses |
//! | --- | --- | --- | --- |
//! | `always` | The main thread | After each write, before the reply | Nothing that was acknowledged |
//! | `everysec` | A background thread | Once a second | About a second; more if the disk is slow |
//! | `no` | The kernel | When it likes | About thirty seconds |
//!
//! No policy keeps the main thread clear of a slow disk. A `write` waits for any fsync or writeback of the same file,
//! and every client waits with it.

use crate::{
    os::disk::Inode,
    server::{
        Server,
        config::Fsync,
        event::{EventData, Lane},
        host::{ENOSPC, Io, ShortWrite},
        step::Step,
    },
};

/// Whole seconds are compared, so the real wait is between one and two.
const MAX_POSTPONED_S: i64 = 2;

/// The `force` argument of `flushAppendOnlyFile`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// The event loop will come back, so the write can wait for a running fsync.
    MayPostpone,
    /// The file is about to be closed.
    Force,
}

/// Writes `aof_buf` to the AOF, and has the file synced as the policy says.
pub fn flush_append_only_file(server: &mut Server, urgency: Urgency) {
    let Some(file) = server.aof.file() else { return };
    let policy = server.config.appendfsync;
    let is_fsync_in_progress = server.aof.is_fsync_in_progress(server.host.now());

    // There is nothing to write, but the last write may still be waiting for its fsync.
    if server.aof.buf().is_empty() {
        if owes_fsync(server) && (policy == Fsync::Always || !is_fsync_in_progress) {
            fsync_if_due(server, file);
        }
        return;
    }

    // A write to a file that is being synced may block, and every client with it. So `everysec` puts the write off.
    // The replies are not put off, so for that long even a kill loses acknowledged writes.
    if policy == Fsync::Everysec && is_fsync_in_progress && urgency == Urgency::MayPostpone {
        let is_postponed = postpone_write(server);
        if is_postponed {
            return;
        }
    }
    server.aof.end_postponing();

    // The bytes stay in aof_buf for as long as the write is stuck, so that is a step of its own.
    let is_stalled = server.host.stall_write(Lane::Main, file);
    if is_stalled {
        server.main.call(&[Step::AofWrite]);
    } else {
        aof_write(server);
    }
}

/// `aofWrite`: moves all of `aof_buf` to the page cache, or none of it.
pub fn aof_write(server: &mut Server) {
    let file = server.aof.file().expect("only an open file is flushed");
    let size_before = server.host.disk.size(file);
    let buf = server.aof.buf();
    if let Err(short) = server.host.write_commands(Lane::Main, file, buf, 0..buf.len()) {
        // Half a command would make the file unreadable, and aof_buf still has the whole of it.
        server.host.truncate(file, size_before);
        handle_write_error(server, short);
        return;
    }
    if server.aof.has_last_write_failed() {
        server.host.warn("AOF write error looks solved, Redis can write again.");
    }
    server.aof.note_written();

    server.main.call(&[Step::FsyncByPolicy]);
}

/// Leaves `aof_buf` for a later turn, and returns `true`; unless it has waited two seconds already.
fn postpone_write(server: &mut Server) -> bool {
    let now_s = server.host.now_s();
    match server.aof.postponed_since_s() {
        None => {
            server.aof.begin_postponing(now_s);
            server.host.emit(Lane::Main, EventData::Postpone { bytes: server.aof.buf().len() });
            true
        }
        Some(since_s) if now_s - since_s < MAX_POSTPONED_S => true,
        Some(_) => {
            server.stats.aof_delayed_fsyncs += 1;
            server.host.emit(Lane::Main, EventData::DelayedFsync { count: server.stats.aof_delayed_fsyncs });
            server.host.notice(
                "Asynchronous AOF fsync is taking too long (disk is busy?). Writing the AOF buffer without waiting \
                 for fsync to complete, this may slow down Redis.",
            );
            false
        }
    }
}

/// The second half of `flushAppendOnlyFile`. It is a step of its own, so that a crash can come between the two.
pub fn fsync_after_write(server: &mut Server) {
    let file = server.aof.file().expect("the file has just been written");
    if is_fsync_suspended(server) && server.config.appendfsync != Fsync::No {
        server.host.emit(Lane::Main, EventData::SkipFsync {});
    } else {
        fsync_if_due(server, file);
    }
}

fn fsync_if_due(server: &mut Server, file: Inode) {
    let now_s = server.host.now_s();
    match server.config.appendfsync {
        Fsync::No => {}
        Fsync::Everysec if now_s <= server.aof.last_fsync_s() => {}
        Fsync::Everysec if server.aof.is_fsync_in_progress(server.host.now()) => server.aof.skip_fsync(now_s),
        Fsync::Everysec | Fsync::Always => {
            server.aof.note_fsync(now_s);
            if let Err(error) = fsync_as_configured(server, file) {
                exit_after_fsync_error(server, error);
            }
        }
    }
}

/// Syncs `file` now, in whichever thread the policy says. Only the main thread's own fsync can return an error.
pub(super) fn fsync_as_configured(server: &mut Server, file: Inode) -> Io<()> {
    match server.config.appendfsync {
        Fsync::Always => server.host.fsync(Lane::Main, file)?,
        Fsync::Everysec => aof_background_fsync(server, file),
        Fsync::No => {}
    }
    Ok(())
}

/// The replies do not wait for this fsync. So if it fails, all that Redis can do is refuse the writes that follow.
fn aof_background_fsync(server: &mut Server, file: Inode) {
    match server.host.fsync_in_background(file) {
        Ok(done_at) => server.aof.note_background_fsync(done_at),
        Err(error) => {
            let is_first_failure = server.aof.note_background_fsync_failed(error);
            if is_first_failure {
                server.host.warn(format!("Fail to fsync the AOF file: {error}"));
            }
        }
    }
}

/// `always` has promised that an OK means the disk, so it must not send the replies that are waiting.
pub(super) fn exit_after_fsync_error(server: &mut Server, error: &str) {
    server
        .host
        .warn(format!("Can't persist AOF for fsync error when the AOF fsync policy is 'always': {error}. Exiting..."));
    server.exit_with_error();
}

/// Whether `no-appendfsync-on-rewrite` holds fsyncs back. It does for any child, whatever its name says.
pub fn is_fsync_suspended(server: &Server) -> bool {
    server.config.no_appendfsync_on_rewrite && server.child.is_some()
}

/// Whether an fsync will come even if nothing more is written.
pub fn owes_fsync(server: &Server) -> bool {
    let catches_up = match server.config.appendfsync {
        Fsync::Everysec => true,
        Fsync::Always => server.spec.always_catches_up_on_fsync,
        Fsync::No => false,
    };
    catches_up && server.aof.has_unsynced_writes() && !is_fsync_suspended(server)
}

fn handle_write_error(server: &mut Server, ShortWrite { written }: ShortWrite) {
    let is_log_due = server.aof.note_write_failed(server.host.now_s());
    if is_log_due {
        let expected = server.aof.buf().len();
        server.host.warn(match written {
            0 => format!("Error writing to the AOF file: {ENOSPC}"),
            _ => format!("Short write while writing to the AOF file: (nwritten={written}, expected={expected})"),
        });
    }
    // The change is in memory and cannot be undone, so the only way not to acknowledge it is to die.
    if server.config.appendfsync == Fsync::Always {
        server.host.warn("Can't recover from AOF write error when the AOF fsync policy is 'always'. Exiting...");
        server.exit_with_error();
    }
}
