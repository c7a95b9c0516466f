//! How the process ends by itself: Redis's `prepareForShutdown` and `finishShutdown`. It loses nothing, and if it cannot
//! make sure of that, it refuses to exit.
//!
//! SHUTDOWN begins it at once, and a [`signal`] at the cron's next tick. It may first [`wait`] for the replica.

mod flags;
pub mod signal;
mod state;
pub mod wait;

use self::state::Cause;
pub use self::{flags::ShutdownFlags, state::Shutdown};
use super::{
    Server, Status,
    aof::{AofState, rewrite},
    commands::errors,
    event::{Job, Lane},
    rdb::{
        bgsave,
        save::{self, SaveCause},
    },
    replication,
    saver::temp_name,
    shortcut::Shortcut,
    step::Step,
};
use crate::format::{Bytes, reply::Reply};

/// `finishShutdown`: from the decision to the exit.
const SHUTDOWN: &[Step] = &[
    // End any child, whose file would be out of date.
    Step::KillChildBeforeExit,
    // Make the AOF durable, whatever the policy.
    Step::ForceFlushAppendOnlyFile,
    Step::FsyncBeforeExit,
    // Write a last snapshot, if there are save points.
    Step::SaveAndExit,
];

/// `SHUTDOWN [NOSAVE|SAVE] [NOW] [FORCE] [ABORT]`. If it works, there is no reply.
pub fn shutdown_command(server: &mut Server, options: &[Bytes]) {
    let is = |option: &Bytes, word: &str| option.eq_ignore_ascii_case(word.as_bytes());
    let has = |word: &str| options.iter().any(|option| is(option, word));
    let are_all_known = options.iter().all(|option| server.spec.shutdown_options.iter().any(|word| is(option, word)));
    let may_combine = server.spec.shutdown_combines_options && !has("abort");
    let is_well_formed = are_all_known && (options.len() <= 1 || may_combine);
    match ShutdownFlags::of(has) {
        Some(_) if is_well_formed && has("abort") => wait::abort_shutdown(server),
        // The shutdown under way keeps its own options.
        Some(_) if is_well_formed && server.shutdown.is_waiting() => server.clients.block_running(),
        Some(flags) if is_well_formed => begin(server, flags, Cause::Command),
        _ => server.clients.add_reply(errors::syntax()),
    }
}

fn begin(server: &mut Server, flags: ShutdownFlags, cause: Cause) {
    server.shutdown.begin(flags, cause);
    server.main.call(&[Step::PrepareForShutdown]);
}

/// The first part of a tick: acts on a signal that has arrived, or sees whether the wait for the replica is over.
pub fn check_shutdown(server: &mut Server) {
    if server.shutdown.is_waiting() {
        if wait::is_over(server) {
            server.shutdown.end_waiting();
            server.main.call(SHUTDOWN);
        }
    } else if server.shutdown.is_signalled() {
        begin(server, server.config.shutdown_on_sigterm, Cause::Signal);
    }
}

/// Decides whether to exit now, or to wait for the replica first.
pub fn prepare_for_shutdown(server: &mut Server) {
    server.host.warn("User requested shutdown...");
    if wait::is_needed(server) {
        wait::begin(server);
    } else {
        server.main.call(SHUTDOWN);
    }
}

/// Ends any child, unless it is writing the only AOF that there will be.
pub fn kill_child_before_exit(server: &mut Server) {
    if server.spec.waits_for_replica_at_shutdown {
        replication::master::log_lag_at_shutdown(server);
    }
    match server.child.as_ref().map(|child| (child.job(), child.pid())) {
        None => {}
        Some((Job::Rdb, pid)) => {
            server.host.warn("There is a child saving an .rdb. Killing it!");
            bgsave::kill_rdb_child(server);
            server.host.unlink(Lane::Main, &temp_name(Job::Rdb, pid));
        }
        Some((Job::Aof, _)) if overlooks_rewrite_child(server) => {}
        Some((Job::Aof, _)) => {
            if server.aof.state() == AofState::WaitRewrite {
                if !server.shutdown.flags().is_forced() {
                    server.host.warn("Writing initial AOF, can't exit.");
                    refuse_shutdown(server);
                    server.main.return_early();
                    return;
                }
                server.host.warn("Writing initial AOF. Exit anyway.");
            }
            server.host.warn("There is a child rewriting the AOF. Killing it!");
            rewrite::kill_append_only_child(server);
        }
    }
    if server.aof.state() != AofState::Off {
        server.host.notice("Calling fsync() on the AOF file.");
    }
}

/// Such a child is left to itself, and so is its temporary file.
fn overlooks_rewrite_child(server: &Server) -> bool {
    let kills_any = server.spec.shutdown_kills_any_rewrite || server.host.takes(Shortcut::ShutdownKillsAnyRewrite);
    server.aof.state() == AofState::Off && !kills_any
}

/// The main thread waits for this fsync.
pub fn fsync_before_exit(server: &mut Server) {
    if server.aof.state() == AofState::Off {
        return;
    }
    let synced = match server.aof.file() {
        Some(file) => server.host.fsync(Lane::Main, file),
        // A multi-part AOF has no file until its first rewrite starts.
        None => Err("Bad file descriptor"),
    };
    if let Err(error) = synced {
        server.host.warn(format!("Fail to fsync the AOF file: {error}."));
    }
}

/// Exits, after a last snapshot if one is wanted.
pub fn save_and_exit(server: &mut Server) {
    let is_save_wanted = server.shutdown.flags().saves(!server.config.save.is_empty());
    // While it loads, half a data set must not replace the whole one.
    if is_save_wanted && server.status == Status::Ready {
        server.host.notice("Saving the final RDB snapshot before exiting.");
        save::rdb_save(server, SaveCause::Shutdown);
    } else {
        finish_shutdown(server);
    }
}

/// All that had to be saved has been.
pub fn finish_shutdown(server: &mut Server) {
    server.host.warn("Redis is now ready to exit, bye bye...");
    server.exit_cleanly();
}

/// The last snapshot could not be written, so to exit would lose the changes since the one before.
pub fn handle_failed_save(server: &mut Server) {
    if server.shutdown.flags().is_forced() {
        server.host.warn("Error trying to save the DB. Exit anyway.");
        finish_shutdown(server);
    } else {
        server.host.warn("Error trying to save the DB, can't exit.");
        refuse_shutdown(server);
    }
}

/// The server stays up, and forgets that it was asked to go.
fn refuse_shutdown(server: &mut Server) {
    let messages = &server.spec.messages;
    let cause = server.shutdown.cause();
    let warning = if cause == Cause::Signal { Some(messages.sigterm_failed) } else { messages.shutdown_failed };
    if let Some(warning) = warning {
        server.host.warn(warning);
    }
    if cause == Cause::Command {
        server.clients.add_reply(shutdown_error());
    }
    cancel_shutdown(server);
}

/// `cancelShutdown`: whoever waited for the exit is told that there will be none, and paused writes go on.
fn cancel_shutdown(server: &mut Server) {
    server.shutdown.cancel();
    server.clients.unblock_all(&shutdown_error());
}

fn shutdown_error() -> Reply {
    Reply::error("ERR Errors trying to SHUTDOWN. Check logs.")
}
