//! BGSAVE, from the parent's side: `rdbSaveBackground` and `backgroundSaveDoneHandler`.
//!
//! The parent only forks. The [`child`] writes and renames the file, and the parent learns of that at a later tick of
//! the cron. The snapshot is of the moment of the fork, however long it takes to write.
//!
//! Left out: diskless replication, in which the child writes to sockets.

use super::in_progress_error;
use crate::{
    format::{Bytes, reply::Reply},
    server::{
        Server,
        child::{self, ChildEnd, Exit},
        commands::errors,
        event::{Job, Lane},
        replication,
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
            server.replication.note_fork();
        }
        Err(error) => {
            server.rdb.note_bgsave_failure();
            server.host.warn(format!("Can't save in background: fork: {error}"));
        }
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
    replication::update_replica_waiting_bgsave(server, end.exit);
}

/// `killRDBChild`: its snapshot is no longer wanted, and must not replace a newer one.
pub fn kill_rdb_child(server: &mut Server) {
    if server.child_job() == Some(Job::Rdb) {
        child::dismiss(server);
    }
}
