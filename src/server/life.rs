//! How the process begins and ends: startup, SHUTDOWN, and the crashes.

use super::{
    Server, Status,
    aof::AofState,
    child::Ending,
    event::{Choice, EventData, Job, Lane},
    ledger::Buffer,
    load::Source,
    profile::Release,
    recovery::{WritePlaces, has_old_style_aof},
    snapshot::temp_name,
};
use crate::{
    format::{Bytes, manifest::Manifest, reply::Reply, words},
    os::disk::Tear,
    store::{Store, keyspace::Db},
};

/// What a process had when it ended. A real one leaves nothing; this is for the crash report.
#[derive(Clone)]
pub struct Remains {
    /// `None` if it had not finished loading.
    pub store: Option<Store>,
    pub aof_buf: Buffer,
    pub rewrite_buffer: Buffer,
    pub write_places: WritePlaces,
    pub relied_on_aof: bool,
}

impl Server {
    /// Puts a new process on the same machine, and returns the old one.
    fn reset(&mut self, status: Status) -> Server {
        let mut new = Server::new(std::mem::take(&mut self.host));
        new.status = status;
        std::mem::replace(self, new)
    }

    pub fn start(&mut self) {
        self.reset(Status::Loading);
        self.pid = self.host.next_pid();
        self.then(|server| {
            server.warn("oO0OoO0OoO0Oo Redis is starting oO0OoO0OoO0Oo");
            server.warn(format!(
                "Redis version={}, bits=64, commit=00000000, modified=0, pid={}, just started",
                server.spec.version, server.pid
            ));
            server.warn("Server initialized");
            server.host.emit(Lane::Main, EventData::Start { pid: server.pid });
        });
        if self.is_multi_part() {
            self.then(Server::read_manifest);
            self.then(Server::measure_listed_files);
        }
        self.then(Server::load_data_from_disk);
        self.then(Server::open_aof);
        self.then(Server::delete_history_files);
        self.then(|server| {
            server.notice("Ready to accept connections");
            server.status = Status::Ready;
            server.host.emit(Lane::Main, EventData::Ready { keys: Db::total_keys(&server.store) });
        });
        self.queue_next_tasks();
    }

    /// It is read even with the AOF off, so that a later rewrite carries on its numbering.
    fn read_manifest(&mut self) {
        let text = self.host.disk.read(&self.config.manifest_path());
        match text.as_deref().map(Manifest::parse) {
            Some(Err(error)) => {
                self.warn("*** FATAL AOF MANIFEST FILE ERROR ***");
                if let Some(line) = text.unwrap_or_default().split_inclusive(|&b| b == b'\n').nth(error.line - 1) {
                    self.warn(format!("Reading the manifest file, at line {}", error.line));
                    self.warn(format!(">>> '{}'", words::readable(line.trim_ascii(), 1024)));
                }
                self.warn(error.cause);
                return self.exit(1);
            }
            Some(Ok(manifest)) => self.adopt_manifest(manifest),
            None => {}
        }
        let exists = |name: &str| self.host.disk.lookup(name).is_some();
        if self.config.appendonly && has_old_style_aof(&self.config, &self.aof.manifest, exists) {
            self.adopt_single_file();
        }
    }

    /// `appendonly` alone decides. There is no falling back on the other file.
    fn load_data_from_disk(&mut self) {
        let config = &self.config;
        let exists = |name: &String| self.host.disk.lookup(name).is_some();
        let (rdb, single) = (&config.dbfilename.0, &config.appendfilename.0);
        let (named, files): (String, Vec<String>) = match (config.appendonly, self.is_multi_part()) {
            (false, _) => (rdb.clone(), Vec::from_iter(exists(rdb).then(|| rdb.clone()))),
            (true, false) => (single.clone(), Vec::from_iter(exists(single).then(|| single.clone()))),
            (true, true) => (
                config.manifest_path(),
                self.aof.manifest.live().map(|file| config.in_aof_directory(&file.name)).collect(),
            ),
        };
        let choice = match (config.appendonly, files.is_empty()) {
            (false, false) => Choice::Rdb,
            (false, true) => Choice::NoRdb,
            (true, false) => Choice::Aof,
            (true, true) if exists(rdb) => Choice::RdbIgnored,
            (true, true) => Choice::NoAof,
        };
        let source = if config.appendonly { Source::Aof } else { Source::Rdb };
        self.host.emit(Lane::Main, EventData::Choose { file: named, choice });
        self.load(source, files);
    }

    fn open_aof(&mut self) {
        if !self.config.appendonly {
            return;
        }
        self.aof.state = AofState::On;
        if self.is_multi_part() {
            return self.open_multi_part_aof();
        }
        match self.host.open(&self.config.appendfilename.0) {
            Ok(file) => {
                let size = self.host.disk.size(file) as u64;
                (self.aof.file, self.aof.current_size, self.aof.base_size) = (Some(file), size, size);
            }
            Err(error) => {
                self.warn(format!("Can't open the append-only file: {error}"));
                self.exit(1);
            }
        }
    }

    /// The child goes too. A real orphan would finish its file; here that would blur what a crash costs.
    fn die(&mut self, lane: Lane, data: EventData) {
        self.host.emit(lane, data);
        self.host.ledger.process_died();
        let write_places = self.write_places();
        let relied_on_aof = self.relies_on_aof();
        let mut dead = self.reset(Status::Down);
        dead.store.heap.memory.drop_child();
        self.remains = Some(Box::new(Remains {
            store: (dead.status == Status::Ready).then_some(dead.store),
            aof_buf: dead.aof.buf,
            rewrite_buffer: dead.aof.diff.buffer,
            write_places,
            relied_on_aof,
        }));
    }

    /// Hands over what the process that has just ended left.
    pub fn take_remains(&mut self) -> Option<Remains> {
        self.remains.take().map(|remains| *remains)
    }

    pub(super) fn exit(&mut self, status: u8) {
        self.die(Lane::Main, EventData::Exit { status });
    }

    /// `kill -9`. The page cache is the kernel's, and stays.
    pub fn kill(&mut self) {
        self.die(Lane::Kernel, EventData::Kill {});
    }

    pub fn power_cut(&mut self, tear: Tear) {
        self.die(Lane::Kernel, EventData::PowerCut {});
        let host = &mut self.host;
        let durable =
            |host: &super::Host| Vec::from_iter(host.disk.inodes().map(|(inode, file)| (inode, file.durable)));
        let before = durable(host);
        host.disk.power_cut(tear);
        for (inode, trusted) in if tear == Tear::Torn { durable(host) } else { before } {
            host.ledger.cut(inode, trusted);
        }
    }

    pub(super) fn shutdown_command(&mut self, options: &[Bytes]) {
        let has = |word: &str| options.iter().any(|option| option.eq_ignore_ascii_case(word.as_bytes()));
        let v7 = self.release() == Release::V7_0;
        let known: &[&str] = if v7 { &["save", "nosave", "now", "force", "abort"] } else { &["save", "nosave"] };
        let unknown =
            options.iter().any(|option| !known.iter().any(|word| option.eq_ignore_ascii_case(word.as_bytes())));
        if unknown || (has("save") && has("nosave")) || (options.len() > 1 && (!v7 || has("abort"))) {
            return self.answer(Reply::error("ERR syntax error"));
        }
        if has("abort") {
            return self.answer(Reply::error("ERR No shutdown in progress."));
        }
        // Half a data set must not replace the whole one.
        let save = self.status == Status::Ready && !has("nosave") && (has("save") || !self.config.save.is_empty());
        let force = has("force");
        self.then(move |server| server.prepare_for_shutdown(save, force));
    }

    fn prepare_for_shutdown(&mut self, save: bool, force: bool) {
        self.warn("User requested shutdown...");
        if let Some((Job::Rdb, pid)) = self.child.as_ref().map(|child| (child.job, child.pid)) {
            self.warn("There is a child saving an .rdb. Killing it!");
            self.signal_child(Ending::DISMISSED, false);
            self.host.unlink(Lane::Main, &temp_name(Job::Rdb, pid));
        }
        if self.child_job() == Some(Job::Aof) {
            if self.aof.state == AofState::WaitRewrite && !force {
                self.warn("Writing initial AOF, can't exit.");
                return self.finish_shutdown(false);
            }
            self.warn("There is a child rewriting the AOF. Killing it!");
            self.kill_append_only_child();
        }
        if self.aof.state != AofState::Off {
            self.notice("Calling fsync() on the AOF file.");
            self.then(|server| server.flush_append_only_file(true));
            self.then(|server| match server.aof.file {
                Some(file) => server.host.fsync(Lane::Main, file),
                None => server.warn("Fail to fsync the AOF file: Bad file descriptor."),
            });
        }
        self.then(move |server| {
            if !save {
                return server.finish_shutdown(true);
            }
            server.notice("Saving the final RDB snapshot before exiting.");
            let insist: super::After = |server, _| server.finish_shutdown(true);
            server.rdb_save(if force { insist } else { Server::saved_for_shutdown });
        });
    }

    fn saved_for_shutdown(&mut self, saved: bool) {
        if !saved {
            self.warn("Error trying to save the DB, can't exit.");
        }
        self.finish_shutdown(saved);
    }

    fn finish_shutdown(&mut self, may_exit: bool) {
        if may_exit {
            self.warn("Redis is now ready to exit, bye bye...");
            self.exit(0);
        } else {
            if self.release() == Release::V7_0 {
                self.warn("Errors trying to shut down the server. Check the logs for more information.");
            }
            self.answer(Reply::error("ERR Errors trying to SHUTDOWN. Check logs."));
        }
    }
}
