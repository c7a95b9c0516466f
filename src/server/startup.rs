//! How the process begins: Redis's `main`, up to the event loop.
//!
//! Left out: the command line, listening on sockets, and all warnings about the kernel's settings but one.

use super::{
    Server, Status,
    aof::multi_part,
    event::{Choice, EventData, Lane},
    load::{self, Source},
    step::Step,
};
use crate::store::keyspace::Db;

/// From `exec` to the first turn of the event loop.
const MAIN: &[Step] = &[
    Step::InitServer,
    Step::AofLoadManifestFromDisk,
    Step::MeasureFilesToLoad,
    Step::LoadDataFromDisk,
    // Only now, or loading would log each command again.
    Step::AofOpenIfNeededOnServerStart,
    Step::OpenIncrFile,
    // A crash may have cut the end of a rewrite short.
    Step::AofDelHistoryFiles,
    Step::AcceptConnections,
];

impl Server {
    /// Starts a new process on the machine. It reads redis.conf now, and loads its data in the steps that follow.
    pub fn start(&mut self) {
        assert!(!self.is_running(), "a machine runs one server");
        self.replace_process(Status::Loading);
        self.host.begin_process();
        self.main.call(MAIN);
    }
}

/// Logs the lines that every start begins with.
pub fn init_server(server: &mut Server) {
    let pid = server.host.pid();
    let version = server.spec.version;
    server.host.warn("oO0OoO0OoO0Oo Redis is starting oO0OoO0OoO0Oo");
    server.host.warn(format!("Redis version={version}, bits=64, commit=00000000, modified=0, pid={pid}, just started"));
    server.host.warn("Server initialized");
    if server.host.model.strict_overcommit {
        let detail = server.spec.messages.overcommit_detail;
        server.host.warn(format!(
            "WARNING Memory overcommit must be enabled! Without it, a background save or replication may fail under \
             low memory condition. {detail}To fix this issue add 'vm.overcommit_memory = 1' to /etc/sysctl.conf and \
             then reboot or run the command 'sysctl vm.overcommit_memory=1' for this to take effect."
        ));
    }
    server.host.emit(Lane::Main, EventData::Start { pid });
}

/// Chooses what to load. `appendonly` alone decides: there is no falling back on the other file, so a server whose AOF
/// is missing starts empty, even beside a full dump.rdb.
pub fn load_data_from_disk(server: &mut Server) {
    let config = &server.config;
    let if_it_exists = |name: &String| match server.host.disk.lookup(name) {
        Some(_) => vec![name.clone()],
        None => Vec::new(),
    };
    let dump = if_it_exists(&config.dbfilename.0);

    if !config.appendonly {
        let choice = if dump.is_empty() { Choice::NoRdb } else { Choice::Rdb };
        server.host.emit(Lane::Main, EventData::Choose { file: config.dbfilename.0.clone(), choice });
        load::load(server, Source::Rdb, dump);
        return;
    }

    let has_parts = server.spec.has_multi_part_aof();
    let aof_files = if has_parts {
        server.aof.parts().manifest().live().map(|part| config.in_aof_directory(&part.name)).collect()
    } else {
        if_it_exists(&config.appendfilename.0)
    };
    let choice = if !aof_files.is_empty() {
        Choice::Aof
    } else if dump.is_empty() {
        Choice::NoAof
    } else {
        Choice::RdbIgnored
    };
    let file = if has_parts { config.manifest_path() } else { config.appendfilename.0.clone() };
    server.host.emit(Lane::Main, EventData::Choose { file, choice });
    load::load(server, Source::Aof, aof_files);
}

/// Opens the AOF for appending, or creates it. Memory holds just what it does, so no rewrite is needed.
pub fn aof_open_if_needed_on_server_start(server: &mut Server) {
    if !server.config.appendonly {
        return;
    }
    server.aof.turn_on();
    if server.spec.has_multi_part_aof() {
        multi_part::startup::create_base_file_if_needed(server);
        return;
    }
    match server.host.open(&server.config.appendfilename.0) {
        Ok(file) => {
            let size = server.host.disk.size(file) as u64;
            server.aof.open(file);
            server.aof.set_sizes(size, size);
        }
        Err(error) => {
            server.host.warn(format!("Can't open the append-only file: {error}"));
            server.exit_with_error();
        }
    }
}

/// From here on the event loop turns, and the cron with it.
pub fn accept_connections(server: &mut Server) {
    server.host.notice("Ready to accept connections");
    become_ready(server);
}

/// The data is in memory.
pub fn become_ready(server: &mut Server) {
    server.status = Status::Ready;
    server.host.ledger.note_ready();
    server.host.emit(Lane::Main, EventData::Ready { keys: Db::total_keys(&server.store) });
}
