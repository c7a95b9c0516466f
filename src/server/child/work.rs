//! What the child does: `rdbSave` for BGSAVE, and `rewriteAppendOnlyFile` for a rewrite.
//!
//! Either way it writes every key to a temporary file, syncs it, renames it and exits. Only 6.2's rewrite child does
//! more: it takes the parent's later writes from a pipe, so that the parent has less to append at the end.
//! The child of a diskless sync does less: it has no file, and writes the keys to the replica's socket.

use std::collections::BTreeSet;

use super::{ChildEnd, Exit};
use crate::{
    os::{MILLISECOND, Micros, SECOND, disk::Inode, memory::PageNumber},
    server::{
        Server,
        aof::{Handshake, rewrite::finished_name},
        event::{EventData, Job, Lane},
        host::{ENOSPC, Io},
        log::{Level, megabytes},
        profile::HandOff,
        saver::{self, Saver, Shape, temp_name},
    },
};

/// The child empties the pipe after each this many bytes of output.
const READ_DIFF_INTERVAL_BYTES: usize = 10 << 10;
/// After the last key it polls the pipe, until this many polls in a row find nothing or the time is up.
const POLL_INTERVAL: Micros = MILLISECOND;
const MAX_EMPTY_POLLS: u8 = 20;
const MAX_POLLING: Micros = SECOND;
/// How long it waits for the parent to agree to stop sending.
const ACK_TIMEOUT: Micros = 5 * SECOND;

/// What a child does next, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Stage {
    /// It creates its temporary file.
    Create,
    /// It serialises keys.
    Keys,
    /// It writes what is left in stdio's buffer.
    Flush,
    /// With a pipe: it syncs the keys now, so that the last fsync, during which the parent piles up writes, is short.
    FirstSync,
    /// With a pipe: it reads the parent's writes for as long as they keep coming.
    ReadDiff,
    /// With a pipe: it has asked the parent to stop, and appends all that it has read once that has agreed.
    AwaitAck,
    /// It syncs the file.
    Sync,
    /// It gives the file its real name.
    Rename,
    /// It makes that rename durable, in the releases that do.
    SyncDirectory,
    /// It logs its success and exits.
    Exit,
    /// It is a zombie, until the parent's cron asks after it.
    Ended,
}

/// The forked process.
#[derive(Clone)]
pub struct Child {
    pid: u32,
    job: Job,
    stage: Stage,
    saver: Saver,
    /// The name that its file is to get. A later CONFIG SET is the parent's alone.
    target: String,
    forked_at: Micros,
    free_at: Micros,

    /// The size of its file at which it next empties the pipe.
    next_read_diff_at: usize,
    /// When it stops waiting, for more writes or for the parent's answer.
    deadline: Micros,
    empty_polls: u8,

    /// The pages that it read in its last step, and all those that it has read, for the page to show.
    pages_being_read: Vec<PageNumber>,
    pages_read: BTreeSet<PageNumber>,

    /// How it ended, and the bytes that had been copied for it by then.
    exit: Option<(Exit, u64)>,
}

impl Child {
    pub(super) fn new(parent: &Server, pid: u32, job: Job, shape: Shape) -> Child {
        let target = match job {
            Job::Rdb => parent.config.dbfilename.0.clone(),
            // Only the parent can make this the AOF, because only it has the writes made meanwhile.
            Job::Aof => finished_name(pid),
        };
        Child {
            pid,
            job,
            stage: Stage::Create,
            saver: Saver::new(parent, shape),
            target,
            forked_at: parent.host.now(),
            free_at: parent.host.busy_until(),
            next_read_diff_at: READ_DIFF_INTERVAL_BYTES,
            deadline: 0,
            empty_polls: 0,
            pages_being_read: Vec::new(),
            pages_read: BTreeSet::new(),
            exit: None,
        }
    }

    /// Makes a child that has yet to take a step write to the replica's socket.
    pub(super) fn write_to_socket(&mut self) {
        assert_eq!(self.stage, Stage::Create, "it has no file yet");
        self.saver.write_to_socket();
        self.stage = Stage::Keys;
    }

    /// Whether it is the child of a diskless sync.
    pub fn writes_to_socket(&self) -> bool {
        self.saver.writes_to_socket()
    }

    /// Its process number.
    pub fn pid(&self) -> u32 {
        self.pid
    }

    /// What it is for.
    pub fn job(&self) -> Job {
        self.job
    }

    /// What it does next.
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// Its file, and how far it has got.
    pub fn saver(&self) -> &Saver {
        &self.saver
    }

    /// The whole seconds that have begun since its fork.
    pub fn age_s(&self, now_s: i64) -> i64 {
        now_s - self.forked_at / SECOND
    }

    /// The pages that it read in its last step.
    pub fn pages_being_read(&self) -> &[PageNumber] {
        &self.pages_being_read
    }

    /// Whether it has read anything on `page`.
    pub fn has_read(&self, page: PageNumber) -> bool {
        self.pages_read.contains(&page)
    }

    /// Whether it has exited or been killed.
    pub fn has_ended(&self) -> bool {
        self.stage == Stage::Ended
    }

    /// Whether it has exited with its file whole.
    pub fn has_succeeded(&self) -> bool {
        matches!(self.exit, Some((Exit::Success, _)))
    }

    /// `None` once it has ended.
    pub fn next_step_at(&self) -> Option<Micros> {
        (!self.has_ended()).then_some(self.free_at)
    }

    pub(super) fn become_zombie(&mut self, exit: Exit, cow_bytes: u64) {
        assert!(!self.has_ended(), "a child ends once");
        self.stage = Stage::Ended;
        self.exit = Some((exit, cow_bytes));
    }

    /// `waitpid` with `WNOHANG`.
    pub(super) fn end(&self, now_s: i64) -> Option<ChildEnd> {
        let (exit, cow_bytes) = self.exit?;
        Some(ChildEnd { pid: self.pid, exit, duration_s: self.age_s(now_s), cow_bytes })
    }
}

/// The child's own code. Of `server` it uses only what a forked process would have: the machine, its own view of
/// memory, and its end of the pipe.
impl Child {
    /// Takes one step. Returns how the child has ended, if it has.
    pub(super) fn step(&mut self, server: &mut Server) -> Option<Exit> {
        let exit = match self.run_stage(server) {
            Ok(Stage::Ended) => Some(Exit::Success),
            Ok(next) => {
                self.stage = next;
                None
            }
            Err(error) => {
                self.give_up(server, error);
                Some(Exit::Failure)
            }
        };
        self.free_at = server.host.busy_until();
        exit
    }

    /// Does the work of the present stage, and returns the next.
    fn run_stage(&mut self, server: &mut Server) -> Io<Stage> {
        match self.stage {
            Stage::Create => {
                let file = server.host.create(Lane::Child, &self.temp_name())?;
                self.saver.write_to(file);
                Ok(Stage::Keys)
            }
            Stage::Keys => {
                self.save_some_keys(server)?;
                Ok(if self.saver.is_done() { Stage::Flush } else { Stage::Keys })
            }
            Stage::Flush => {
                self.saver.flush(&mut server.host, Lane::Child)?;
                Ok(if self.writes_to_socket() {
                    Stage::Exit
                } else if self.has_pipe(server) {
                    Stage::FirstSync
                } else {
                    Stage::Sync
                })
            }
            Stage::FirstSync => {
                server.host.fsync(Lane::Child, self.file())?;
                self.deadline = server.host.busy_until() + MAX_POLLING;
                Ok(Stage::ReadDiff)
            }
            Stage::ReadDiff => Ok(self.poll_pipe(server)),
            Stage::AwaitAck => self.await_ack(server),
            Stage::Sync => {
                server.host.fsync(Lane::Child, self.file())?;
                Ok(Stage::Rename)
            }
            Stage::Rename => {
                server.host.rename(Lane::Child, &self.temp_name(), &self.target)?;
                let syncs_directory = self.job == Job::Rdb && server.syncs_directory_after_save();
                Ok(if syncs_directory { Stage::SyncDirectory } else { Stage::Exit })
            }
            Stage::SyncDirectory => {
                server.host.fsync_directory(Lane::Child, ".")?;
                Ok(Stage::Exit)
            }
            Stage::Exit => {
                self.log_success(server);
                server.host.emit(Lane::Child, EventData::ChildExit { pid: self.pid, ok: true });
                Ok(Stage::Ended)
            }
            Stage::Ended => unreachable!("a zombie is never due"),
        }
    }

    fn save_some_keys(&mut self, server: &mut Server) -> Io<()> {
        // A full pipe would leave the writes piling up in the parent.
        if self.has_pipe(server) && self.saver.bytes_written() >= self.next_read_diff_at {
            self.next_read_diff_at = self.saver.bytes_written() + READ_DIFF_INTERVAL_BYTES;
            aof_read_diff_from_parent(server);
        }
        // This line is why the snapshot is of the moment of the fork.
        let memory = server.store.heap.memory.child_view();
        self.saver.save_some(&memory, &mut server.host, Lane::Child)?;
        self.pages_being_read = memory.touched();
        self.pages_read.extend(&self.pages_being_read);
        Ok(())
    }

    /// A busy parent never stops by itself, so in the end the child has to ask.
    fn poll_pipe(&mut self, server: &mut Server) -> Stage {
        let now = server.host.now();
        if now < self.deadline && self.empty_polls < MAX_EMPTY_POLLS {
            server.host.sleep(POLL_INTERVAL);
            let bytes = aof_read_diff_from_parent(server);
            self.empty_polls = if bytes > 0 { 0 } else { self.empty_polls + 1 };
            return Stage::ReadDiff;
        }
        server.aof.rewrite_buffer_mut().ask_to_stop();
        server.host.emit(Lane::Child, EventData::AskStop {});
        self.deadline = now + ACK_TIMEOUT;
        Stage::AwaitAck
    }

    fn await_ack(&mut self, server: &mut Server) -> Io<Stage> {
        if server.aof.rewrite_buffer().handshake() != Handshake::Agreed {
            if server.host.now() >= self.deadline {
                return Err("Connection timed out");
            }
            server.host.sleep(POLL_INTERVAL);
            return Ok(Stage::AwaitAck);
        }
        self.notice(server, "Parent agreed to stop sending diffs. Finalizing AOF...");
        aof_read_diff_from_parent(server);
        let diff = server.aof.rewrite_buffer();
        let size = megabytes(diff.in_child().len() as f64);
        server.host.write_commands(Lane::Child, self.file(), diff.all(), diff.in_child()).map_err(|_| ENOSPC)?;
        self.notice(server, format!("Concatenating {size} MB of AOF diff received from parent."));
        Ok(Stage::Sync)
    }

    fn log_success(&self, server: &mut Server) {
        let messages = &server.spec.messages;
        let copied_mb = server.store.heap.memory.copied_bytes() >> 20;
        match self.job {
            Job::Rdb => {
                if !self.writes_to_socket() {
                    self.notice(server, "DB saved on disk");
                }
                self.notice(server, (messages.copy_on_write)("RDB", copied_mb));
            }
            Job::Aof => {
                self.notice(server, (messages.rewrite_written)(&self.target));
                self.notice(server, (messages.copy_on_write)("AOF rewrite", copied_mb));
            }
        }
    }

    /// Logs why, removes what it has written, and exits with an error.
    fn give_up(&self, server: &mut Server, error: &str) {
        let temp = self.temp_name();
        let warning = match self.stage {
            Stage::Create => saver::create_failure(server.spec, &server.config, self.job, &temp, error),
            Stage::Rename => saver::rename_failure(self.job, &temp, &self.target, error),
            Stage::Flush => saver::write_failure(server.spec, self.job, "fflush", error),
            Stage::Sync => saver::write_failure(server.spec, self.job, "fsync", error),
            Stage::SyncDirectory => saver::write_failure(server.spec, self.job, "fsyncFileDir", error),
            _ => saver::write_failure(server.spec, self.job, "rdbSaveRio", error),
        };
        server.host.log_as(self.pid, Level::Warning, warning);
        server.host.unlink(Lane::Child, &temp);
        server.host.emit(Lane::Child, EventData::ChildExit { pid: self.pid, ok: false });
    }

    fn notice(&self, server: &mut Server, text: impl Into<String>) {
        server.host.log_as(self.pid, Level::Notice, text);
    }

    fn has_pipe(&self, server: &Server) -> bool {
        self.job == Job::Aof && server.spec.hand_off == HandOff::Pipe
    }

    fn temp_name(&self) -> String {
        temp_name(self.job, self.pid)
    }

    fn file(&self) -> Inode {
        self.saver.file().expect("the first stage creates the file")
    }
}

/// Empties the pipe, and returns how many bytes it held.
fn aof_read_diff_from_parent(server: &mut Server) -> usize {
    let bytes = server.aof.rewrite_buffer_mut().read_pipe();
    if bytes > 0 {
        server.host.emit(Lane::Child, EventData::PipeRead { bytes });
    }
    bytes
}
