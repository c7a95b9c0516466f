//! SHUTDOWN: Redis's `prepareForShutdown`. It loses nothing, and if it cannot make sure of that, it refuses to exit.
//!
//! Left out: waiting for replicas to catch up, so ABORT never finds a shutdown to abort.

use super::{
    Server, Status,
    aof::{AofState, rewrite},
    client::LongCommand,
    commands::errors,
    event::{Job, Lane},
    rdb::{
        bgsave,
        save::{self, SaveCause},
    },
    saver::temp_name,
    step::Step,
};
use crate::format::{Bytes, reply::Reply};

/// From the command to the exit.
const SHUTDOWN: &[Step] = &[
    // End any child, whose file would be out of date.
    Step::PrepareForShutdown,
    // Make the AOF durable, whatever the policy.
    Step::ForceFlushAppendOnlyFile,
    Step::FsyncBeforeExit,
    // Write a last snapshot, if there are save points.
    Step::SaveAndExit,
];

/// What SHUTDOWN was asked to do.
#[derive(Clone, Copy, Debug)]
pub struct ShutdownFlags {
    saves: bool,
    /// Exit even if that loses data.
    is_forced: bool,
}

/// `SHUTDOWN [NOSAVE|SAVE] [NOW] [FORCE] [ABORT]`. If it works, there is no reply.
pub fn shutdown_command(server: &mut Server, options: &[Bytes]) {
    match parse_options(server, options) {
        Ok(flags) => {
            server.clients.request().remember(LongCommand::Shutdown(flags));
            server.main.call(SHUTDOWN);
        }
        Err(error) => server.clients.add_reply(error),
    }
}

/// `sigShutdownHandler`: SIGTERM has arrived.
pub fn sig_shutdown_handler(server: &mut Server) {
    server.host.warn("Received SIGTERM scheduling shutdown...");
}

fn parse_options(server: &Server, options: &[Bytes]) -> Result<ShutdownFlags, Reply> {
    let is = |option: &Bytes, word: &str| option.eq_ignore_ascii_case(word.as_bytes());
    let has = |word: &str| options.iter().any(|option| is(option, word));
    let are_all_known = options.iter().all(|option| server.spec.shutdown_options.iter().any(|word| is(option, word)));
    let may_combine = server.spec.shutdown_combines_options && !has("abort");
    if !are_all_known || (has("save") && has("nosave")) || (options.len() > 1 && !may_combine) {
        return Err(errors::syntax());
    }
    if has("abort") {
        return Err(Reply::error("ERR No shutdown in progress."));
    }
    let is_save_wanted = !has("nosave") && (has("save") || !server.config.save.is_empty());
    // While it loads, half a data set must not replace the whole one.
    Ok(ShutdownFlags { saves: is_save_wanted && server.status == Status::Ready, is_forced: has("force") })
}

fn flags(server: &mut Server) -> ShutdownFlags {
    match server.clients.request().long_command() {
        Some(LongCommand::Shutdown(flags)) => *flags,
        _ => unreachable!("only SHUTDOWN calls these steps"),
    }
}

/// Ends any child, unless it is writing the only AOF that there will be.
pub fn prepare_for_shutdown(server: &mut Server) {
    server.host.warn("User requested shutdown...");
    match server.child.as_ref().map(|child| (child.job(), child.pid())) {
        None => {}
        Some((Job::Rdb, pid)) => {
            server.host.warn("There is a child saving an .rdb. Killing it!");
            bgsave::kill_rdb_child(server);
            server.host.unlink(Lane::Main, &temp_name(Job::Rdb, pid));
        }
        Some((Job::Aof, _)) if server.aof.state() == AofState::WaitRewrite && !flags(server).is_forced => {
            server.host.warn("Writing initial AOF, can't exit.");
            refuse_shutdown(server);
            server.main.return_early();
            return;
        }
        Some((Job::Aof, _)) => {
            server.host.warn("There is a child rewriting the AOF. Killing it!");
            rewrite::kill_append_only_child(server);
        }
    }
    if server.aof.state() != AofState::Off {
        server.host.notice("Calling fsync() on the AOF file.");
    }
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
    if flags(server).saves {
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
    if flags(server).is_forced {
        finish_shutdown(server);
    } else {
        server.host.warn("Error trying to save the DB, can't exit.");
        refuse_shutdown(server);
    }
}

fn refuse_shutdown(server: &mut Server) {
    if let Some(warning) = server.spec.messages.shutdown_failed {
        server.host.warn(warning);
    }
    server.clients.add_reply(Reply::error("ERR Errors trying to SHUTDOWN. Check logs."));
}
