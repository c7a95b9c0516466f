//! What a server with a multi-part AOF does as it starts: it reads the manifest, takes in a single-file AOF that an
//! older Redis left, and creates whichever files are missing. Any failure here ends the process.

use super::{create_incr_file, persist_aof_manifest, size_of_part, total_size};
use crate::{
    format::{
        manifest::{Listed, Manifest},
        words,
    },
    server::{
        Server,
        aof::rewrite,
        config::Config,
        event::Lane,
        rdb::save::{self, SaveCause},
        step::Step,
    },
};

/// The log shows this much of a line that cannot be read.
const MAX_SHOWN_LINE_BYTES: usize = 1024;

/// Reads the manifest, if there is one. That is done even with the AOF off, so that a later rewrite carries on its
/// numbering.
pub fn aof_load_manifest_from_disk(server: &mut Server) {
    if let Some(text) = server.host.disk.read(&server.config.manifest_path()) {
        match Manifest::parse(&text) {
            Ok(manifest) => server.aof.parts_mut().adopt(manifest),
            Err(error) => {
                server.host.warn("*** FATAL AOF MANIFEST FILE ERROR ***");
                if let Some(line) = text.split_inclusive(|&byte| byte == b'\n').nth(error.line - 1) {
                    server.host.warn(format!("Reading the manifest file, at line {}", error.line));
                    server.host.warn(format!(">>> '{}'", words::readable(line.trim_ascii(), MAX_SHOWN_LINE_BYTES)));
                }
                server.host.warn(error.cause);
                server.exit_with_error();
                return;
            }
        }
    }
    let exists = |name: &str| server.host.disk.lookup(name).is_some();
    if server.config.appendonly && has_old_style_aof(&server.config, server.aof.parts().manifest(), exists) {
        aof_upgrade_prepare(server);
    }
}

/// Whether there is a single-file AOF to take in, or one whose move was cut short.
pub fn has_old_style_aof(config: &Config, manifest: &Manifest, exists: impl Fn(&str) -> bool) -> bool {
    let name = &config.appendfilename.0;
    let is_yet_to_move = |listed: &Listed| listed.name == *name && !exists(&config.in_aof_directory(name));
    exists(name) && manifest.live().all(is_yet_to_move)
}

/// Makes the old file the base. The manifest comes first, so that a crash half-way can be finished next time.
fn aof_upgrade_prepare(server: &mut Server) {
    let base = Listed { name: server.config.appendfilename.0.clone(), seq: 1 };
    match persist_aof_manifest(server, Manifest { base: Some(base), ..Manifest::default() }) {
        Ok(()) => server.main.call(&[Step::MoveOldStyleAof]),
        Err(_) => server.exit_with_error(),
    }
}

/// Moves the old file to where the manifest says that it is.
pub fn move_old_style_aof(server: &mut Server) {
    if server.aof.parts().has_persisting_failed() {
        server.exit_with_error();
        return;
    }
    let name = &server.config.appendfilename.0;
    let directory = &server.config.appenddirname.0;
    if let Err(error) = server.host.rename(Lane::Main, name, &server.config.in_aof_directory(name)) {
        server.host.warn(format!("Error trying to move the old AOF file {name} into dir {directory}: {error}"));
        server.exit_with_error();
        return;
    }
    server
        .host
        .notice(format!("Successfully migrated an old-style AOF file ({name}) into the AOF directory ({directory})."));
}

/// Redis measures its files before it loads them, so a tail that is then cut off still counts.
pub fn measure_files_to_load(server: &mut Server) {
    let base = server.aof.parts().manifest().base.as_ref();
    let base_size = base.map_or(0, |base| size_of_part(server, base));
    server.aof.set_sizes(total_size(server), base_size);
}

/// An AOF without files begins with a base, even of an empty data set. The main thread writes it.
pub fn create_base_file_if_needed(server: &mut Server) {
    if server.aof.parts().manifest().live().next().is_none() {
        let base = server.aof.parts().next_base(&server.config);
        let path = server.config.in_aof_directory(&base.name);
        save::save_in_foreground(server, SaveCause::FirstBaseFile, rewrite::shape(server), path);
    }
}

/// The first base file has been written.
pub fn note_first_base_file(server: &mut Server) {
    let base = server.aof.parts().next_base(&server.config);
    server.host.notice(format!("Creating AOF base file {} on server start", base.name));
    server.aof.parts_mut().set_first_base(base);
}

/// Appends to the last incr file from now on, and creates one if there is none.
pub fn open_incr_file(server: &mut Server) {
    if !server.config.appendonly {
        return;
    }
    let mut manifest = server.aof.parts().manifest().clone();
    if let Some(Listed { name, .. }) = manifest.incrs.last() {
        // It has just been loaded, but someone may have deleted it since.
        if let Some(file) = server.host.disk.lookup(&server.config.in_aof_directory(name)) {
            server.aof.open(file);
        }
        server.host.notice(format!("Opening AOF incr file {name} on server start"));
        return;
    }

    let incr = server.aof.parts().next_incr(&server.config);
    let Ok(file) = create_incr_file(server, &incr.name) else {
        server.exit_with_error();
        return;
    };
    server.aof.open(file);
    manifest.incrs.push(incr);
    match persist_aof_manifest(server, manifest) {
        Ok(()) => server.main.call(&[Step::LogFirstIncrFile]),
        Err(_) => server.exit_with_error(),
    }
}

/// Redis logs this once the manifest lists the file.
pub fn log_first_incr_file(server: &mut Server) {
    if server.aof.parts().has_persisting_failed() {
        server.exit_with_error();
        return;
    }
    let incr = server.aof.parts().manifest().incrs.last().expect("the manifest has just been given one");
    server.host.notice(format!("Creating AOF incr file {} on server start", incr.name));
}
