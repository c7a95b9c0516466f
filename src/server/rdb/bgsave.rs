//! BGSAVE, from the parent's side: `rdbSaveBackground` and `backgroundSaveDoneHandler`.
//!
//! The parent only forks. The [`child`] writes and renames the file, and the parent learns of that at a later tick of
//! the cron. The snapshot is of the moment of the fork, however long it takes to write.
//!
//! A diskless sync has the same child write to a replica's socket. That saves nothing, so it counts as no save.

use super::in_progress_error;
use crate::{
    format::{Bytes, reply::Reply},
    server::{
        Server,
        child::{self, Child, ChildEnd, Exit},
        commands::errors,
        event::{Job, Lane},
        replication::{Target, master},
        saver::{Shape, temp_name},
        step::Step,
    },
};

/// `BGSAVE [SCHEDULE]`.
pub fn bgsave_command(server: &mut Server, options: &[Bytes]) {
    let is_deferred = server.must_defer_fork();
    let may_schedule = match options {
        [] => is_deferred,
        [word] if word.eq_ignore_ascii_case(b"schedule") => true,
        _ => {
            server.clients.add_reply(errors::syntax());
            return;
        }
    };
    let must_wait = server.child.is_some() || is_deferred;
    if server.child_job() == Some(Job::Rdb) {
        server.clients.add_reply(in_progress_error());
    } else if must_wait && may_schedule {
        server.rdb.schedule_bgsave();
        server.clients.add_reply(Reply::status("Background saving scheduled"));
    } else if must_wait {
        server.clients.add_reply(Reply::error(
            "ERR Another child process is active (AOF?): can't BGSAVE right now. \
             Use BGSAVE SCHEDULE in order to schedule a BGSAVE whenever possible.",
        ));
    } else {
        server.main.call(&[Step::RdbSaveBackground, Step::ReplyToBgsave]);
    }
}

/// Forks the child that writes dump.rdb.
pub fn rdb_save_background(server: &mut Server) {
    server.stats.rdb_saves += 1;
    server.rdb.begin_bgsave(server.host.now_s());
    match child::redis_fork(server, Job::Rdb, Shape::Rdb) {
        Ok(pid) => {
            server.host.notice(format!("Background saving started by pid {pid}"));
            master::note_fork(server, Target::Disk);
        }
        Err(error) => {
            server.rdb.note_bgsave_failure();
            server.host.warn(format!("Can't save in background: fork: {error}"));
        }
    }
}

/// Forks the child of a diskless sync.
pub fn rdb_save_to_slaves_sockets(server: &mut Server) {
    match child::fork_for_socket(server) {
        Ok(pid) => {
            server.host.notice(format!("Background RDB transfer started by pid {pid}"));
            master::note_fork(server, Target::Socket);
        }
        Err(error) => server.host.warn(format!("Can't save in background: fork: {error}")),
    }
}

/// The reply says only that the fork has worked. Nothing has been saved yet.
pub fn reply_to_bgsave(server: &mut Server) {
    let has_forked = server.child.is_some();
    server.clients.add_reply(if has_forked { Reply::status("Background saving started") } else { Reply::error("ERR") });
}

/// The cron has found the BGSAVE child ended.
pub fn background_save_done_handler(server: &mut Server, end: ChildEnd) {
    server.rdb.last_child_mut().record(end);
    if server.child.as_ref().is_some_and(Child::writes_to_socket) {
        background_save_done_handler_socket(server, end);
    } else {
        background_save_done_handler_disk(server, end);
    }
    master::update_replica_waiting_bgsave(server, end.exit);
}

/// `dirty`, LASTSAVE and the status of the last BGSAVE are about dump.rdb, so they stay as they are.
fn background_save_done_handler_socket(server: &mut Server, end: ChildEnd) {
    if server.replication.awaits_snapshot() {
        server.host.warn("Diskless rdb transfer, done reading from pipe, 1 replicas still up.");
    }
    match end.exit {
        Exit::Success => server.host.notice("Background RDB transfer terminated with success"),
        Exit::Failure => server.host.warn("Background transfer error"),
        Exit::Signal(signal) => server.host.warn(format!("Background transfer terminated by signal {signal}")),
    }
}

fn background_save_done_handler_disk(server: &mut Server, end: ChildEnd) {
    match end.exit {
        Exit::Success => {
            server.host.notice("Background saving terminated with success");
            server.rdb.note_bgsave_success(server.host.now_s());
        }
        Exit::Failure => {
            server.host.warn("Background saving error");
            server.rdb.note_bgsave_failure();
        }
        Exit::Signal(signal) => {
            server.host.warn(format!("Background saving terminated by signal {signal}"));
            // A child that was killed has had no chance to clear up.
            server.host.unlink(Lane::Main, &temp_name(Job::Rdb, end.pid));
            if end.exit != Exit::DISMISSED {
                server.rdb.note_bgsave_failure();
            }
        }
    }
}

/// `killRDBChild`: its snapshot is no longer wanted, and must not replace a newer one.
pub fn kill_rdb_child(server: &mut Server) {
    if server.child_job() == Some(Job::Rdb) {
        child::dismiss(server);
    }
}
