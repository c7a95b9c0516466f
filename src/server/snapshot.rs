//! dump.rdb: SAVE in the main thread, BGSAVE in a child, and what the parent does when that child ends.

use super::{
    After, Server,
    child::Ending,
    event::{Job, Lane},
    host::{DIRECTORY, Io},
    profile::Release,
    saver::Shape,
};
use crate::format::{Bytes, reply::Reply};

#[derive(Clone, Debug)]
pub struct Snapshots {
    pub lastsave_s: i64,
    pub last_try_s: i64,
    pub last_ok: bool,
    /// Whether any save of this process has succeeded. Until then `lastsave_s` is the time it started.
    pub has_saved: bool,
    pub scheduled: bool,
    pub last_duration_s: i64,
    pub last_cow_bytes: u64,
    dirty_before_bgsave: u64,
}

impl Snapshots {
    pub fn new(now_s: i64) -> Snapshots {
        Snapshots {
            lastsave_s: now_s,
            last_try_s: 0,
            last_ok: true,
            has_saved: false,
            scheduled: false,
            last_duration_s: -1,
            last_cow_bytes: 0,
            dirty_before_bgsave: 0,
        }
    }
}

pub fn temp_name(job: Job, pid: u32) -> String {
    match job {
        Job::Rdb => format!("temp-{pid}.rdb"),
        Job::Aof => format!("temp-rewriteaof-{pid}.aof"),
    }
}

const IN_PROGRESS: &str = "ERR Background save already in progress";

impl Server {
    pub(super) fn save_command(&mut self) {
        match self.child_job() {
            Some(Job::Rdb) => self.answer(Reply::error(IN_PROGRESS)),
            _ => {
                self.stats.rdb_saves += 1;
                self.rdb_save(|server, ok| server.answer(if ok { Reply::ok() } else { Reply::error("ERR") }));
            }
        }
    }

    pub(super) fn bgsave_command(&mut self, options: &[Bytes]) {
        let schedule = match options {
            [] => self.in_exec() && self.release() == Release::V7_0,
            [word] if word.eq_ignore_ascii_case(b"schedule") => true,
            _ => return self.answer(Reply::error("ERR syntax error")),
        };
        let must_wait = self.child.is_some() || (self.in_exec() && self.release() == Release::V7_0);
        if self.child_job() == Some(Job::Rdb) {
            self.answer(Reply::error(IN_PROGRESS));
        } else if must_wait && schedule {
            self.rdb.scheduled = true;
            self.answer(Reply::status("Background saving scheduled"));
        } else if must_wait {
            self.answer(Reply::error(
                "ERR Another child process is active (AOF?): can't BGSAVE right now. \
                 Use BGSAVE SCHEDULE in order to schedule a BGSAVE whenever possible.",
            ));
        } else {
            self.then(|server| {
                let started = server.rdb_save_background();
                server.answer(if started { Reply::status("Background saving started") } else { Reply::error("ERR") });
            });
        }
    }

    /// `rdbSave` in the main thread, which serves nobody until it is over.
    pub(super) fn rdb_save(&mut self, after: After) {
        self.save_in_foreground(Shape::Rdb, self.config.dbfilename.0.clone(), after);
    }

    /// 7.0 also writes its first base file this way.
    pub(super) fn save_in_foreground(&mut self, shape: Shape, name: String, after: After) {
        let job = if shape == Shape::Rdb { Job::Rdb } else { Job::Aof };
        self.then(move |server| match server.host.create(Lane::Main, &temp_name(job, server.pid)) {
            Err(error) => {
                server.log_create_failure(job, server.pid, error);
                after(server, false);
            }
            Ok(file) => {
                let mut saver = server.saver(shape);
                saver.file = Some(file);
                server.saving = Some(saver);
                let name = name.clone();
                server.then(move |server| server.continue_saving(job, name.clone(), after));
            }
        });
    }

    fn continue_saving(&mut self, job: Job, name: String, after: After) {
        let Some(saver) = &mut self.saving else { return };
        let (finishing, temp) = (saver.is_done(), temp_name(job, self.pid));
        let result: Io<()> = match finishing {
            false => saver.step(&self.store, &mut self.host, Lane::Main, 0),
            true => saver.flush(&mut self.host, Lane::Main),
        };
        if let Err(error) = result {
            self.saving = None;
            self.log_write_failure(job, self.pid, error);
            self.host.unlink(Lane::Main, &temp);
            return after(self, false);
        }
        if !finishing {
            return self.then(move |server| server.continue_saving(job, name.clone(), after));
        }
        let Some(file) = self.saving.take().and_then(|saver| saver.file) else { return };
        self.then(move |server| server.host.fsync(Lane::Main, file));
        self.then(move |server| {
            let renamed = server.host.rename(Lane::Main, &temp, &name);
            if job == Job::Rdb && renamed {
                if server.release() == Release::V7_0 {
                    server.then(|server| server.host.fsync_directory(Lane::Main, "."));
                }
                server.then(|server| {
                    server.notice("DB saved on disk");
                    (server.dirty, server.rdb.lastsave_s, server.rdb.last_ok) = (0, server.host.now_s(), true);
                    server.rdb.has_saved = true;
                });
            }
            server.then(move |server| after(server, renamed));
        });
    }

    pub(super) fn log_create_failure(&mut self, job: Job, pid: u32, error: &str) {
        let place = format!("(in server root dir {DIRECTORY}) for saving: {error}");
        let line = match (job, self.release()) {
            (Job::Rdb, Release::V6_2) => format!("Failed opening the RDB file {} {place}", self.config.dbfilename.0),
            (Job::Rdb, Release::V7_0) => format!("Failed opening the temp RDB file {} {place}", temp_name(job, pid)),
            (Job::Aof, _) => format!("Opening the temp file for AOF rewrite in rewriteAppendOnlyFile(): {error}"),
        };
        self.log_as(pid, true, line);
    }

    pub(super) fn log_write_failure(&mut self, job: Job, pid: u32, error: &str) {
        let doing = match (job, self.release()) {
            (Job::Rdb, Release::V6_2) => "saving DB on disk",
            (Job::Rdb, Release::V7_0) => "saving DB on disk(rdbSaveRio)",
            (Job::Aof, _) => "writing append only file on disk",
        };
        self.log_as(pid, true, format!("Write error {doing}: {error}"));
    }

    /// Returns whether the fork succeeded.
    pub(super) fn rdb_save_background(&mut self) -> bool {
        self.stats.rdb_saves += 1;
        (self.rdb.dirty_before_bgsave, self.rdb.last_try_s) = (self.dirty, self.host.now_s());
        match self.redis_fork(Job::Rdb, Shape::Rdb) {
            Ok(pid) => {
                self.notice(format!("Background saving started by pid {pid}"));
                self.replica.iter_mut().for_each(|feed| feed.snapshot_began());
                true
            }
            Err(error) => {
                self.rdb.last_ok = false;
                self.warn(format!("Can't save in background: fork: {error}"));
                false
            }
        }
    }

    /// `backgroundSaveDoneHandler`. Writes made since the fork are not in the file, so they stay dirty.
    pub(super) fn background_save_done(&mut self, pid: u32, ending: Ending) {
        match ending {
            Ending::Success => {
                self.notice("Background saving terminated with success");
                self.dirty = self.dirty.saturating_sub(self.rdb.dirty_before_bgsave);
                (self.rdb.lastsave_s, self.rdb.last_ok) = (self.host.now_s(), true);
                self.rdb.has_saved = true;
            }
            Ending::Failure => {
                self.warn("Background saving error");
                self.rdb.last_ok = false;
            }
            Ending::Signal(signal) => {
                self.warn(format!("Background saving terminated by signal {signal}"));
                self.host.unlink(Lane::Main, &temp_name(Job::Rdb, pid));
                self.rdb.last_ok &= ending == Ending::DISMISSED;
            }
        }
        let snapshot = (ending == Ending::Success && self.replica.is_some())
            .then(|| self.host.disk.read(&self.config.dbfilename.0));
        self.replica.iter_mut().for_each(|feed| feed.snapshot_ended(snapshot.clone().flatten()));
    }
}
