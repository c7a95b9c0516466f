//! `rdbSave` in the main thread: SAVE, and the snapshots of SHUTDOWN, FLUSHALL and DEBUG RELOAD.
//! No client is served until it is over. A multi-part AOF's first base file is written the same way.

use super::in_progress_error;
use crate::{
    format::reply::Reply,
    os::disk::Inode,
    server::{
        Server,
        aof::multi_part,
        control::debug,
        event::{Job, Lane},
        host::Io,
        saver::{self, Saver, Shape, temp_name},
        shutdown,
        step::Step,
    },
};

/// `rdbSave`. A crash at any step leaves either the old dump.rdb or the new one, never a part of one.
const RDB_SAVE: &[Step] = &[
    Step::CreateTempFile,
    Step::RdbSaveRio,
    // From stdio's buffer to the page cache, and from there to the disk.
    Step::FlushTempFile,
    Step::FsyncTempFile,
    // Only a whole, durable file gets the real name.
    Step::RenameTempFile,
    // Without this step, a power cut soon after can still undo the rename.
    Step::FsyncFileDir,
    Step::FinishSave,
];

/// Who called `rdbSave`, and so what happens when it returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SaveCause {
    /// SAVE.
    Command,
    /// SHUTDOWN.
    Shutdown,
    /// FLUSHALL.
    FlushAll,
    /// DEBUG RELOAD.
    DebugReload,
    /// A server that starts with a multi-part AOF, and finds none.
    FirstBaseFile,
}

/// A snapshot that the main thread is writing.
#[derive(Clone)]
pub struct ForegroundSave {
    cause: SaveCause,
    shape: Shape,
    /// The name that the file is to get.
    target: String,
    file: Option<Inode>,
    /// From the file's creation until its last byte is written.
    saver: Option<Saver>,
}

impl ForegroundSave {
    pub(super) fn saver(&self) -> Option<&Saver> {
        self.saver.as_ref()
    }

    fn job(&self) -> Job {
        if self.shape == Shape::Rdb { Job::Rdb } else { Job::Aof }
    }
}

/// SAVE.
pub fn save_command(server: &mut Server) {
    if server.child_job() == Some(Job::Rdb) {
        server.clients.add_reply(in_progress_error());
    } else {
        server.stats.rdb_saves += 1;
        rdb_save(server, SaveCause::Command);
    }
}

/// Writes dump.rdb.
pub fn rdb_save(server: &mut Server, cause: SaveCause) {
    let target = server.config.dbfilename.0.clone();
    save_in_foreground(server, cause, Shape::Rdb, target);
}

/// Writes the data set, in any shape, to a file called `target`.
pub fn save_in_foreground(server: &mut Server, cause: SaveCause, shape: Shape, target: String) {
    server.rdb.begin_foreground(ForegroundSave { cause, shape, target, file: None, saver: None });
    server.main.call(RDB_SAVE);
}

fn temp_file_name(server: &mut Server) -> String {
    temp_name(server.rdb.foreground().job(), server.host.pid())
}

/// The old file is not touched until the new one is whole.
pub fn create_temp_file(server: &mut Server) {
    let temp = temp_file_name(server);
    match server.host.create(Lane::Main, &temp) {
        Ok(file) => {
            let shape = server.rdb.foreground().shape;
            let mut saver = Saver::new(server, shape);
            saver.write_to(file);
            if matches!(server.rdb.foreground().cause, SaveCause::FlushAll | SaveCause::FirstBaseFile) {
                saver.leave_out_ballast();
            }
            let save = server.rdb.foreground();
            save.file = Some(file);
            save.saver = Some(saver);
        }
        Err(error) => {
            let job = server.rdb.foreground().job();
            let warning = saver::create_failure(server.spec, &server.config, job, &temp, error);
            server.host.warn(warning);
            fail(server);
        }
    }
}

/// Serialises some keys, and repeats until there are no more.
pub fn rdb_save_rio(server: &mut Server) {
    let saver = server.rdb.foreground().saver.as_mut().expect("the file has been created");
    let written = saver.save_some(&server.store, &mut server.host, Lane::Main);
    if written.is_ok() && !saver.is_done() {
        server.main.repeat();
    }
    fail_unless_written(server, "rdbSaveRio", written);
}

/// `fflush`.
pub fn flush_temp_file(server: &mut Server) {
    let mut saver = server.rdb.foreground().saver.take().expect("the file has been created");
    let written = saver.flush(&mut server.host, Lane::Main);
    fail_unless_written(server, "fflush", written);
}

/// The main thread waits for the disk, whatever `appendfsync` says: that is about the AOF.
pub fn fsync_temp_file(server: &mut Server) {
    let file = server.rdb.foreground().file.expect("the file has been created");
    let synced = server.host.fsync(Lane::Main, file);
    fail_unless_written(server, "fsync", synced);
}

/// The moment at which the new snapshot takes the old one's place.
pub fn rename_temp_file(server: &mut Server) {
    let temp = temp_file_name(server);
    let save = server.rdb.foreground();
    if let Err(error) = server.host.rename(Lane::Main, &temp, &save.target) {
        server.host.warn(saver::rename_failure(save.job(), &temp, &save.target, error));
        server.host.unlink(Lane::Main, &temp);
        fail(server);
    }
}

/// Makes the rename durable. A base file's directory is synced later, with its manifest.
pub fn fsync_file_dir(server: &mut Server) {
    if server.rdb.foreground().job() == Job::Rdb && server.syncs_directory_after_save() {
        let synced = server.host.fsync_directory(Lane::Main, ".");
        fail_unless_written(server, "fsyncFileDir", synced);
    }
}

/// The snapshot is in place: `rdbSave` returns `C_OK`.
pub fn finish_save(server: &mut Server) {
    let save = server.rdb.end_foreground();
    if save.job() == Job::Rdb {
        server.host.notice("DB saved on disk");
        // A release that logs only what raises `dirty` has to put it back, or FLUSHALL itself would not be logged.
        let keeps_dirty = save.cause == SaveCause::FlushAll && server.spec.flushall_counts_as_change;
        let saved_changes = if keeps_dirty { 0 } else { server.rdb.dirty() };
        server.rdb.note_saved(saved_changes, server.host.now_s());
    }
    match save.cause {
        SaveCause::Command => server.clients.add_reply(Reply::ok()),
        SaveCause::Shutdown => shutdown::finish_shutdown(server),
        SaveCause::FlushAll => {}
        SaveCause::DebugReload => debug::reload(server),
        SaveCause::FirstBaseFile => multi_part::startup::note_first_base_file(server),
    }
}

/// A file that could not be written whole is of no use, and takes room on a disk that is probably full.
fn fail_unless_written(server: &mut Server, function: &str, written: Io<()>) {
    let Err(error) = written else { return };
    let job = server.rdb.foreground().job();
    server.host.warn(saver::write_failure(server.spec, job, function, error));
    let temp = temp_file_name(server);
    server.host.unlink(Lane::Main, &temp);
    fail(server);
}

/// `rdbSave` returns `C_ERR`.
fn fail(server: &mut Server) {
    server.main.return_early();
    match server.rdb.end_foreground().cause {
        SaveCause::Command => server.clients.add_reply(Reply::error("ERR")),
        SaveCause::Shutdown => shutdown::handle_failed_save(server),
        SaveCause::FlushAll => {}
        SaveCause::DebugReload => server.clients.request().defer_reply(Reply::error("ERR")),
        SaveCause::FirstBaseFile => server.exit_with_error(),
    }
}
