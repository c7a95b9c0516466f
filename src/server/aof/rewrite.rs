//! The AOF rewrite, from the parent's side: `rewriteAppendOnlyFileBackground` and `backgroundRewriteDoneHandler`.
//!
//! The log only grows, though most of it has been overwritten since. A rewrite never reads it. It forks a child that
//! writes the data set as it is in memory, and that short file then takes the long one's place:
//!
//! 1. The parent forks, and goes on serving clients. Their writes are kept aside, as [`feed`](super::feed) shows.
//! 2. The child writes every key to a temporary file, and exits: see [`child`].
//! 3. The cron notices. The parent joins the child's file and the writes made meanwhile, and renames.
//!
//! Until that rename the old AOF is whole, so a crash or a failure at any step loses nothing more than it would have.

use super::{AofState, Handshake, hand_off::HAND_OFF, multi_part, rewrite_state::Backoff};
use crate::{
    format::reply::Reply,
    server::{
        Server,
        child::{self, Child, ChildEnd, Exit},
        event::{EventData, Job, Lane},
        profile::HandOff,
        saver::{Shape, temp_name},
        shortcut::Shortcut,
        step::Step,
    },
};

/// How a rewrite of a single-file AOF starts.
const START_SINGLE_FILE: &[Step] = &[Step::ForkRewriteChild];

/// How a rewrite of a multi-part AOF starts. The writes after the fork go to an incr file of their own.
const START_MULTI_PART: &[Step] =
    &[Step::ForceFlushAppendOnlyFile, Step::OpenNewIncrAofForAppend, Step::SwitchToNewIncrFile, Step::ForkRewriteChild];

/// Who wanted a rewrite, and so who has to be told whether it has started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RewriteCause {
    /// BGREWRITEAOF.
    #[default]
    Command,
    /// The cron, for a rewrite that had to wait.
    Scheduled,
    /// The cron, because the file has grown.
    Growth,
    /// CONFIG SET appendonly yes.
    TurningOn,
}

/// What the child renames its file to when it is whole.
pub fn finished_name(child_pid: u32) -> String {
    format!("temp-rewriteaof-bg-{child_pid}.aof")
}

/// Whether a rewrite writes the data set as an RDB, which is smaller and loads faster, or as commands.
pub fn shape(server: &Server) -> Shape {
    if server.config.aof_use_rdb_preamble { Shape::Preamble } else { Shape::Commands }
}

// Starting

/// BGREWRITEAOF.
pub fn bgrewriteaof_command(server: &mut Server) {
    if server.child_job() == Some(Job::Aof) {
        server.clients.add_reply(Reply::error("ERR Background append only file rewriting already in progress"));
    } else if server.child.is_some() || server.must_defer_fork() {
        server.aof.rewrites_mut().schedule_for_client();
        server.clients.add_reply(Reply::status("Background append only file rewriting scheduled"));
    } else {
        rewrite_append_only_file_background(server, RewriteCause::Command);
    }
}

/// Whether the cron has to wait before it tries again. Each failed try leaves a multi-part AOF one more incr file.
pub fn aof_rewrite_limited(server: &mut Server) -> bool {
    if !server.spec.backs_off_failed_rewrites {
        return false;
    }
    match server.aof.rewrites_mut().back_off(server.host.now_s()) {
        Backoff::None => false,
        Backoff::Waiting => true,
        Backoff::Began { minutes } => {
            server.host.warn(format!(
                "Background AOF rewrite has repeatedly failed and triggered the limit, will retry in {minutes} minutes"
            ));
            true
        }
    }
}

/// Starts a rewrite.
pub fn rewrite_append_only_file_background(server: &mut Server, cause: RewriteCause) {
    assert!(server.child.is_none(), "there is one child at a time");
    server.aof.rewrites_mut().begin(cause);
    server.aof.forget_selected_db();
    server.main.call(if server.spec.has_multi_part_aof() { START_MULTI_PART } else { START_SINGLE_FILE });
}

/// The last step of starting: from here on the child works by itself.
pub fn fork_rewrite_child(server: &mut Server) {
    server.stats.aof_rewrites += 1;
    match child::redis_fork(server, Job::Aof, shape(server)) {
        Ok(pid) => {
            server.host.notice(format!("Background append only file rewriting started by pid {pid}"));
            server.aof.rewrites_mut().unschedule();
            server.aof.rewrite_buffer_mut().reset();
            if server.aof.rewrites().cause() == RewriteCause::Command {
                server.clients.add_reply(Reply::status("Background append only file rewriting started"));
            }
        }
        Err(error) => {
            server.host.warn(format!("Can't rewrite append only file in background: fork: {error}"));
            if server.spec.refused_fork_fails_rewrite || server.host.takes(Shortcut::RefusedForkFailsRewrite) {
                // Unlike 7.0, we count this towards the back-off, or the lab would gain ten incr files a second.
                server.aof.rewrites_mut().note_failure();
            }
            report_not_started(server);
        }
    }
}

/// Tells whoever wanted the rewrite that there will be none. The cron needs no telling: it tries again.
pub(super) fn report_not_started(server: &mut Server) {
    match server.aof.rewrites().cause() {
        RewriteCause::Command => server.clients.add_reply(Reply::error(
            "ERR Can't execute an AOF background rewriting. Please check the server logs for more information.",
        )),
        RewriteCause::TurningOn => {
            server.aof.give_up_turning_on();
            server.host.warn(
                "Redis needs to enable the AOF but can't trigger a background AOF rewrite operation. \
                 Check the above logs for more info about the error.",
            );
        }
        RewriteCause::Scheduled | RewriteCause::Growth => {}
    }
}

// While the child works

fn bytes_for_pipe(server: &Server) -> usize {
    let is_child_listening = server.running_child().is_some();
    if server.spec.hand_off == HandOff::Pipe && is_child_listening { server.aof.rewrite_buffer().sendable() } else { 0 }
}

/// Whether a pipe would wake the event loop.
pub fn has_pipe_work(server: &Server) -> bool {
    server.aof.rewrite_buffer().handshake() == Handshake::Asked || bytes_for_pipe(server) > 0
}

/// `aofChildWriteDiffData` fills the pipe, and `aofChildPipeReadable` answers the child's request to stop.
pub fn serve_pipes(server: &mut Server) {
    let bytes = bytes_for_pipe(server);
    let buffer = server.aof.rewrite_buffer_mut();
    if bytes > 0 {
        buffer.send(bytes);
        server.host.spend(Lane::Main, server.host.model.copy_cost(bytes), EventData::PipeWrite { bytes });
    } else if buffer.handshake() == Handshake::Asked {
        buffer.agree_to_stop();
        server.host.notice("AOF rewrite child asks to stop sending diffs.");
        server.host.emit(Lane::Main, EventData::AgreeStop {});
    }
}

// Ending

/// The cron has found the rewrite child ended.
pub fn background_rewrite_done_handler(server: &mut Server, end: ChildEnd) {
    server.aof.rewrites_mut().last_child_mut().record(end);
    match end.exit {
        Exit::Success => {
            server.host.notice("Background AOF rewrite terminated with success");
            let has_parts = server.spec.has_multi_part_aof();
            server.main.call(if has_parts { multi_part::rewrite::COMMIT_NEW_BASE } else { HAND_OFF });
        }
        Exit::Failure => fail_rewrite(server, "Background AOF rewrite terminated with error"),
        Exit::Signal(signal) => fail_rewrite(server, format!("Background AOF rewrite terminated by signal {signal}")),
    }
    server.main.call(&[Step::CleanUpRewrite]);
}

/// The pid in the names of the temporary files. The child is forgotten only after the last step of its rewrite.
pub(super) fn child_pid(server: &Server) -> u32 {
    server.child.as_ref().map(Child::pid).expect("the rewrite child has not been forgotten yet")
}

/// A step at the end of a rewrite has failed, so the rest are left out. The old AOF goes on.
pub(super) fn give_up(server: &mut Server, warning: impl Into<String>) {
    fail_rewrite(server, warning);
    server.main.return_early();
}

fn fail_rewrite(server: &mut Server, warning: impl Into<String>) {
    server.host.warn(warning);
    server.aof.rewrites_mut().note_failure();
}

/// The new file is in place.
pub fn finish_rewrite(server: &mut Server) {
    server.host.notice("Background AOF rewrite finished successfully");
    server.aof.rewrites_mut().note_success();
    if server.aof.state() == AofState::WaitRewrite {
        server.aof.turn_on();
    }
}

/// The last step of every rewrite, however it went.
pub fn clean_up_rewrite(server: &mut Server) {
    remove_leftovers(server, child_pid(server));
    // An AOF that has just been switched on is no use without a rewrite, so there has to be another.
    if server.aof.state() == AofState::WaitRewrite {
        server.aof.rewrites_mut().schedule();
        if server.spec.has_multi_part_aof() {
            multi_part::rewrite::abandon_temp_incr_file(server);
        }
    }
}

/// `aofRewriteBufferReset` and `aofRemoveTempFile`.
fn remove_leftovers(server: &mut Server, child_pid: u32) {
    server.aof.rewrite_buffer_mut().reset();
    server.host.unlink(Lane::Main, &finished_name(child_pid));
    server.host.unlink(Lane::Main, &temp_name(Job::Aof, child_pid));
}

/// Kills the rewrite child, if there is one, and waits for it rather than leave that to the cron.
pub fn kill_append_only_child(server: &mut Server) {
    if server.child_job() != Some(Job::Aof) {
        return;
    }
    let pid = child_pid(server);
    server.host.notice(format!("Killing running AOF rewrite child: {pid}"));
    child::dismiss(server);
    server.child = None;
    remove_leftovers(server, pid);
}
