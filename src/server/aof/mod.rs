//! The append-only file: a log of every write, as the commands that a client would send. This is Redis's `aof.c`.
//!
//! ```text
//! command --feed--> aof_buf --write()--> page cache --fsync()--> disk
//!                   lost in any crash    lost in a power cut     safe
//! ```
//!
//! | Module | What happens there |
//! | --- | --- |
//! | [`feed`] | A write is appended to `aof_buf`, and to the rewrite buffer |
//! | [`flush`] | `aof_buf` is written to the file, and the file synced as `appendfsync` says |
//! | [`rewrite`] | A child writes a short log from memory, to replace the long one |
//! | [`hand_off`] | Up to 6.2: the writes made meanwhile are appended to the child's file |
//! | [`multi_part`] | From 7.0: they are in a file of their own, and a manifest lists the files |
//!
//! This module itself switches the AOF on and off in a running server.

mod feed;
mod flush;
pub mod hand_off;
pub mod multi_part;
pub mod rewrite;
mod rewrite_buffer;
mod rewrite_state;
mod state;

use self::rewrite::RewriteCause;
pub use self::{
    feed::feed_append_only_file,
    flush::{Urgency, aof_write, flush_append_only_file, fsync_after_write, is_fsync_suspended, owes_fsync},
    rewrite_buffer::{Handshake, RewriteBuffer},
    state::{Aof, AofState},
};
use super::{
    Server,
    event::{Job, Lane},
    host::DIRECTORY,
    step::Step,
};

/// `stopAppendOnly`. What has been logged is made safe first, and the files stay.
pub const STOP_APPEND_ONLY: &[Step] = &[Step::ForceFlushAppendOnlyFile, Step::FsyncBeforeClose, Step::StopAppendOnly];

/// `startAppendOnly`. Memory may hold anything by now, so the log has to begin with a rewrite.
/// If this fails, the AOF is off when its steps are over.
pub fn start_append_only(server: &mut Server) {
    if !server.spec.has_multi_part_aof() {
        let name = &server.config.appendfilename.0;
        match server.host.open(name) {
            Ok(file) => server.aof.open(file),
            Err(error) => {
                server.host.warn(format!(
                    "Redis needs to enable the AOF but can't open the append only file {name} \
                     (in server root dir {DIRECTORY}): {error}"
                ));
                return;
            }
        }
    }
    server.aof.wait_for_first_rewrite(server.host.now_s());

    if let Some(obstacle) = obstacle_to_first_rewrite(server) {
        server.aof.rewrites_mut().schedule();
        server
            .host
            .warn(format!("AOF was enabled {obstacle}. An AOF background was scheduled to start when possible."));
    } else {
        start_first_rewrite(server);
    }
    server.main.call(&[Step::ForgetAofErrors]);
}

fn start_first_rewrite(server: &mut Server) {
    // That child began while nothing was logged, so the writes since its fork are in no buffer.
    if server.child.is_some() {
        server.host.warn(
            "AOF was enabled but there is already an AOF rewriting in background. \
             Stopping background AOF and starting a rewrite now.",
        );
        rewrite::kill_append_only_child(server);
    }
    rewrite::rewrite_append_only_file_background(server, RewriteCause::TurningOn);
}

/// The end of `startAppendOnly`. Errors of the file that was closed must not hold up writes to the new one.
pub fn forget_aof_errors(server: &mut Server) {
    if server.aof.has_background_fsync_failed() {
        server.host.warn("AOF reopen, just ignore the AOF fsync error in bio job");
    }
    if server.aof.has_last_write_failed() {
        server.host.warn("AOF reopen, just ignore the last error.");
    }
    server.aof.forget_errors();
}

/// Why the rewrite has to be left to the cron, in the words of the log.
fn obstacle_to_first_rewrite(server: &Server) -> Option<&'static str> {
    if server.child_job() == Some(Job::Rdb) {
        Some("but there is already another background operation")
    } else if server.must_defer_fork() {
        Some("during a transaction")
    } else {
        None
    }
}

/// The main thread waits for this fsync, whatever the policy.
pub fn fsync_before_close(server: &mut Server) {
    let Some(file) = server.aof.file() else { return };
    if let Err(error) = server.host.fsync(Lane::Main, file) {
        server.host.warn(format!("Fail to fsync the AOF file: {error}"));
    }
}

/// The end of `stopAppendOnly`. A rewrite has no use any more.
pub fn stop_append_only(server: &mut Server) {
    rewrite::kill_append_only_child(server);
    server.aof.turn_off();
}
