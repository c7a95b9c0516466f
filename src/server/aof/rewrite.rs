//! BGREWRITEAOF: starting the child and, for a single-file AOF, getting the writes made meanwhile
//! into its file. The textbook parent appends them all at the end; 6.2 pipes most of them to the child.

use super::AofState;
use crate::{
    format::reply::Reply,
    server::{
        After, Server,
        child::Ending,
        config::Fsync,
        event::{EventData, Job, Lane},
        host::ENOSPC,
        ledger::Buffer,
        profile::HandOff,
        saver::Shape,
        snapshot::temp_name,
    },
};

const PIPE_CAPACITY: usize = 64 << 10;
const FAILURES_BEFORE_BACKOFF: u64 = 3;
const MAX_BACKOFF_MINUTES: i64 = 60;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Handshake {
    #[default]
    Sending,
    Asked,
    Agreed,
}

/// Everything logged since the fork. The child has what is before `read`, the pipe what is between
/// `read` and `sent`, and the rest is the rewrite buffer.
#[derive(Clone, Debug, Default)]
pub struct Diff {
    pub buffer: Buffer,
    pub sent: usize,
    pub read: usize,
    pub handshake: Handshake,
}

/// What the child renames its file to when it is whole.
pub fn finished_name(pid: u32) -> String {
    format!("temp-rewriteaof-bg-{pid}.aof")
}

impl Server {
    pub(in crate::server) fn bgrewriteaof_command(&mut self) {
        if self.child_job() == Some(Job::Aof) {
            self.answer(Reply::error("ERR Background append only file rewriting already in progress"));
        } else if self.child.is_some() || (self.in_exec() && self.is_multi_part()) {
            (self.aof.rewrite_scheduled, self.aof.consecutive_failures) = (true, 0);
            self.answer(Reply::status("Background append only file rewriting scheduled"));
        } else {
            self.rewrite_append_only_file_background(|server, started| {
                server.answer(match started {
                    true => Reply::status("Background append only file rewriting started"),
                    false => Reply::error("ERR Can't execute an AOF background rewriting. Please check the server logs for more information."),
                });
            });
        }
    }

    /// `aofRewriteLimited`: each failed try leaves 7.0 one more incr file, so it tries less and less often.
    pub(in crate::server) fn rewrite_is_limited(&mut self) -> bool {
        let (multi_part, now_s) = (self.is_multi_part(), self.host.now_s());
        let aof = &mut self.aof;
        if !multi_part || aof.consecutive_failures < FAILURES_BEFORE_BACKOFF {
            (aof.backoff_minutes, aof.next_rewrite_s) = (0, 0);
            return false;
        }
        if aof.next_rewrite_s != 0 {
            let waiting = now_s < aof.next_rewrite_s;
            aof.next_rewrite_s *= i64::from(waiting);
            return waiting;
        }
        let minutes = (aof.backoff_minutes * 2).clamp(1, MAX_BACKOFF_MINUTES);
        (aof.backoff_minutes, aof.next_rewrite_s) = (minutes, now_s + minutes * 60);
        self.warn(format!(
            "Background AOF rewrite has repeatedly failed and triggered the limit, will retry in {minutes} minutes"
        ));
        true
    }

    pub(in crate::server) fn rewrite_append_only_file_background(&mut self, after: After) {
        // The new file cannot rely on a SELECT that only the old one has.
        self.aof.selected_db = None;
        if self.is_multi_part() {
            self.then(|server| server.flush_append_only_file(true));
            self.then(move |server| match server.open_new_incr_file() {
                true => server.then(move |server| server.fork_rewriter(after)),
                false => {
                    server.aof.rewrite_failed = true;
                    after(server, false);
                }
            });
        } else {
            self.then(move |server| server.fork_rewriter(after));
        }
    }

    pub(super) fn rewrite_shape(&self) -> Shape {
        if self.config.aof_use_rdb_preamble { Shape::Preamble } else { Shape::Commands }
    }

    fn fork_rewriter(&mut self, after: After) {
        self.stats.aof_rewrites += 1;
        self.aof.rewrite_is_automatic = false;
        let forked = self.redis_fork(Job::Aof, self.rewrite_shape());
        match forked {
            Ok(pid) => {
                self.notice(format!("Background append only file rewriting started by pid {pid}"));
                (self.aof.rewrite_scheduled, self.aof.diff) = (false, Diff::default());
            }
            // Unlike 7.0, we count this towards the back-off, or the lab would gain ten incr files a second.
            Err(error) => self.fail_rewrite(format!("Can't rewrite append only file in background: fork: {error}")),
        }
        after(self, forked.is_ok());
    }

    fn pipe_room(&self) -> usize {
        let diff = &self.aof.diff;
        let open = self.spec.hand_off == HandOff::Pipe && diff.handshake == Handshake::Sending;
        let listening = open && self.child.as_ref().is_some_and(|child| !child.has_ended());
        if listening { (diff.buffer.bytes.len() - diff.sent).min(PIPE_CAPACITY - (diff.sent - diff.read)) } else { 0 }
    }

    pub(in crate::server) fn has_pipe_work(&self) -> bool {
        self.aof.diff.handshake == Handshake::Asked || self.pipe_room() > 0
    }

    /// `aofChildWriteDiffData` and `aofChildPipeReadable`, both file events.
    pub(in crate::server) fn serve_pipes(&mut self) {
        let bytes = self.pipe_room();
        if bytes > 0 {
            self.aof.diff.sent += bytes;
            self.host.spend(Lane::Main, self.host.model.copy_cost(bytes), EventData::PipeWrite { bytes });
        } else if self.aof.diff.handshake == Handshake::Asked {
            self.aof.diff.handshake = Handshake::Agreed;
            self.notice("AOF rewrite child asks to stop sending diffs.");
            self.host.emit(Lane::Main, EventData::AgreeStop {});
        }
    }

    /// Run by the child. Returns whether the pipe held anything.
    pub(in crate::server) fn read_diff_from_parent(&mut self) -> bool {
        let diff = &mut self.aof.diff;
        let bytes = diff.sent - std::mem::replace(&mut diff.read, diff.sent);
        if bytes > 0 {
            self.host.emit(Lane::Child, EventData::PipeRead { bytes });
        }
        bytes > 0
    }

    /// `backgroundRewriteDoneHandler`.
    pub(in crate::server) fn background_rewrite_done(&mut self, pid: u32, ending: Ending) {
        match ending {
            Ending::Success => {
                self.notice("Background AOF rewrite terminated with success");
                self.then(
                    move |server| {
                        if server.is_multi_part() { server.commit_new_base(pid) } else { server.hand_off(pid) }
                    },
                );
            }
            Ending::Failure => self.fail_rewrite("Background AOF rewrite terminated with error".to_owned()),
            Ending::Signal(signal) => {
                self.fail_rewrite(format!("Background AOF rewrite terminated by signal {signal}"))
            }
        }
        self.then(move |server| {
            server.clean_up_rewrite(pid);
            if server.aof.state == AofState::WaitRewrite {
                server.aof.rewrite_scheduled = true;
                server.abandon_temporary_incr_file();
            }
        });
    }

    pub(super) fn fail_rewrite(&mut self, line: String) {
        self.warn(line);
        self.aof.rewrite_failed = true;
        self.aof.consecutive_failures += 1;
    }

    pub(super) fn finish_rewrite(&mut self) {
        self.notice("Background AOF rewrite finished successfully");
        (self.aof.rewrite_failed, self.aof.consecutive_failures) = (false, 0);
        if self.aof.state == AofState::WaitRewrite {
            self.aof.state = AofState::On;
        }
    }

    fn clean_up_rewrite(&mut self, pid: u32) {
        self.aof.diff = Diff::default();
        for name in [finished_name(pid), temp_name(Job::Aof, pid)] {
            self.host.unlink(Lane::Main, &name);
        }
    }

    /// The one part of a rewrite that the parent does itself. No command runs until it is over,
    /// which is what lets the new file catch up.
    fn hand_off(&mut self, pid: u32) {
        let Some(file) = self.host.disk.lookup(&finished_name(pid)) else {
            return self.fail_rewrite(
                "Unable to open the temporary AOF produced by the child: No such file or directory".to_owned(),
            );
        };
        let residue = self.aof.diff.read..self.aof.diff.buffer.bytes.len();
        let bytes = residue.len();
        if self.host.write_commands(Lane::Main, file, &self.aof.diff.buffer, residue).is_err() {
            return self.fail_rewrite(format!("Error trying to flush the parent diff to the rewritten AOF: {ENOSPC}"));
        }
        self.host.emit(Lane::Main, EventData::HandOff { bytes });
        self.aof.diff = Diff::default();

        let syncs_first = self.spec.hand_off == HandOff::Pipe;
        if syncs_first {
            self.then(move |server| server.sync_aof_file(file));
        }
        self.then(move |server| {
            let mb = bytes as f64 / 1048576.0;
            server.notice(format!("Residual parent diff successfully flushed to the rewritten AOF ({mb:.2} MB)"));
            server.host.rename(Lane::Main, &finished_name(pid), &server.config.appendfilename.0.clone());
            if server.aof.file.is_some() {
                // What aof_buf holds is in the new file already, and so depends on the rename. `always` is
                // about to acknowledge it, so we sync again where 6.2 trusts the file system.
                let owed = server.config.appendfsync == Fsync::Always && !server.aof.buf.bytes.is_empty();
                if owed || !syncs_first {
                    server.then(move |server| server.sync_aof_file(file));
                }
                let (size, now_s) = (server.host.disk.size(file) as u64, server.host.now_s());
                let aof = &mut server.aof;
                (aof.file, aof.current_size, aof.base_size, aof.last_fsync_s) = (Some(file), size, size, now_s);
                (aof.buf, aof.selected_db, aof.unsynced, aof.postponed_since_s, aof.write_failed) = Default::default();
            }
            server.then(Server::finish_rewrite);
        });
    }

    /// `killAppendOnlyChild`, which waits for it rather than leave that to the cron.
    pub(in crate::server) fn kill_append_only_child(&mut self) {
        let Some(pid) = self.child.as_ref().filter(|child| child.job == Job::Aof).map(|child| child.pid) else {
            return;
        };
        self.notice(format!("Killing running AOF rewrite child: {pid}"));
        self.signal_child(Ending::DISMISSED, false);
        self.child = None;
        self.clean_up_rewrite(pid);
    }
}
