//! INFO: Redis's `genRedisInfoString`, with the sections and fields that mean something here, in Redis's order.

use std::fmt::Display;

use super::text;
use crate::{
    format::{Bytes, reply::Reply},
    os::{MILLISECOND, SECOND, memory::PAGE_SIZE},
    server::{
        BASE_MEMORY, Server, Status,
        aof::AofState,
        commands::{Outcome, errors},
        event::Job,
        load::Loader,
        log::megabytes,
        profile::ProfileSpec,
        shortcut::Shortcut,
    },
    store::keyspace::Db,
};

/// What INFO gives for the duration of something that has not happened.
const NO_DURATION: i64 = -1;

/// The lines of one section.
struct Section {
    spec: &'static ProfileSpec,
    text: String,
}

impl Section {
    /// Adds a line, unless this release does not have it.
    fn field(&mut self, name: &str, value: impl Display) {
        if !self.spec.missing_info_fields.contains(&name) {
            self.text += &format!("{name}:{value}\r\n");
        }
    }

    fn flag(&mut self, name: &str, value: bool) {
        self.field(name, u8::from(value));
    }

    fn status(&mut self, name: &str, has_failed: bool) {
        self.field(name, if has_failed { "err" } else { "ok" });
    }

    fn percent(&mut self, name: &str, part: usize, whole: usize) {
        self.field(name, format!("{:.2}", part as f64 * 100.0 / whole.max(1) as f64));
    }
}

type Fill = fn(&Server, &mut Section);

const SECTIONS: [(&str, Fill); 7] = [
    ("Server", server),
    ("Clients", clients),
    ("Memory", memory),
    ("Persistence", persistence),
    ("Stats", stats),
    ("Replication", replication),
    ("Keyspace", keyspace),
];

/// `INFO [section ...]`.
pub fn info_command(server: &Server, args: &[Bytes]) -> Outcome {
    if args.len() > 1 && !server.spec.info_takes_many {
        return Err(errors::syntax());
    }
    let is_named = |name: &str| args.iter().any(|arg| text(arg).eq_ignore_ascii_case(name));
    let wants_all = args.is_empty() || ["all", "default", "everything"].into_iter().any(is_named);
    let mut sections = Vec::new();
    for (name, fill) in SECTIONS {
        if wants_all || is_named(name) {
            let mut section = Section { spec: server.spec, text: format!("# {name}\r\n") };
            fill(server, &mut section);
            sections.push(section.text);
        }
    }
    Ok(Reply::bulk(sections.join("\r\n")))
}

fn server(server: &Server, section: &mut Section) {
    section.field("redis_version", server.spec.version);
    section.field("redis_mode", "standalone");
    section.field("os", concat!("Durascope ", env!("CARGO_PKG_VERSION")));
    section.field("arch_bits", 64);
    section.field("process_id", server.host.pid());
    section.field("server_time_usec", server.host.now());
    section.field("uptime_in_seconds", server.host.uptime() / SECOND);
    section.field("hz", server.config.hz.0);
    if let Some(until) = server.shutdown.waits_until() {
        section.field("shutdown_in_milliseconds", (until - server.host.now()).max(0) / MILLISECOND);
    }
}

fn clients(server: &Server, section: &mut Section) {
    // Someone must be asking, even if it is a lesson's probe.
    section.field("connected_clients", server.clients.iter().len().max(1));
}

fn memory(server: &Server, section: &mut Section) {
    let in_pages = server.store.heap.memory.resident() as u64 * PAGE_SIZE as u64;
    section.field("used_memory", server.used_memory());
    section.field("used_memory_human", megabytes(server.used_memory() as f64) + "M");
    section.field("used_memory_rss", BASE_MEMORY + in_pages);
    section.field("maxmemory", 0);
}

fn persistence(server: &Server, section: &mut Section) {
    section.flag("loading", server.status == Status::Loading);
    section.field("async_loading", 0);
    current_child(server, section);
    snapshots(server, section);
    rewrites(server, section);
    section.field("module_fork_in_progress", 0);
    section.field("module_fork_last_cow_size", 0);
    let is_short = server.host.takes(Shortcut::ShortInfoWhileLoading);
    // An AOF that is being loaded is not open yet, but has its fields.
    if server.aof.state() != AofState::Off || (server.config.appendonly && !is_short) {
        open_aof(server, section);
    }
    match &server.loader {
        Some(loader) if is_short => {
            section.field("loading_total_bytes", loader.size());
            progress_of_load(section, loader.offset(), loader.size());
        }
        Some(loader) => loading(server, loader, section),
        None => {}
    }
}

fn loading(server: &Server, loader: &Loader, section: &mut Section) {
    let started_s = loader.started_at() / SECOND;
    section.field("loading_start_time", started_s);
    section.field("loading_total_bytes", loader.total_bytes());
    section.field("loading_rdb_used_mem", loader.saved_used_memory());
    progress_of_load(section, loader.loaded_bytes(), loader.total_bytes());

    let elapsed_s = server.host.now_s() - started_s;
    let bytes_left = loader.total_bytes().saturating_sub(loader.loaded_bytes()) as i64;
    // In its first second there is no pace to go by.
    let eta_s = if elapsed_s == 0 { 1 } else { elapsed_s * bytes_left / (loader.loaded_bytes() as i64 + 1) };
    section.field("loading_eta_seconds", eta_s);
}

fn progress_of_load(section: &mut Section, loaded_bytes: usize, total_bytes: usize) {
    section.field("loading_loaded_bytes", loaded_bytes);
    section.percent("loading_loaded_perc", loaded_bytes, total_bytes);
}

fn current_child(server: &Server, section: &mut Section) {
    let copied_bytes = server.store.heap.memory.copied_bytes();
    let progress = server.child.as_ref().map(|child| child.saver().progress());
    let done = progress.map_or(0, |progress| progress.done);
    let total = progress.map_or(0, |progress| progress.total);
    section.field("current_cow_peak", copied_bytes);
    section.field("current_cow_size", copied_bytes);
    section.field("current_cow_size_age", 0);
    section.percent("current_fork_perc", done, total);
    section.field("current_save_keys_processed", done);
    section.field("current_save_keys_total", total);
}

fn child_age_s(server: &Server, job: Job) -> i64 {
    match &server.child {
        Some(child) if child.job() == job => child.age_s(server.host.now_s()),
        _ => NO_DURATION,
    }
}

fn snapshots(server: &Server, section: &mut Section) {
    let rdb = &server.rdb;
    section.field("rdb_changes_since_last_save", rdb.dirty());
    section.flag("rdb_bgsave_in_progress", server.child_job() == Some(Job::Rdb));
    section.field("rdb_last_save_time", rdb.lastsave_s());
    section.status("rdb_last_bgsave_status", rdb.has_last_bgsave_failed());
    section.field("rdb_last_bgsave_time_sec", rdb.last_child().duration_s.unwrap_or(NO_DURATION));
    section.field("rdb_current_bgsave_time_sec", child_age_s(server, Job::Rdb));
    section.field("rdb_saves", server.stats.rdb_saves);
    section.field("rdb_last_cow_size", rdb.last_child().cow_bytes);
    section.field("rdb_last_load_keys_expired", server.stats.keys_expired_at_load);
    section.field("rdb_last_load_keys_loaded", server.stats.keys_loaded);
}

fn rewrites(server: &Server, section: &mut Section) {
    let rewrites = server.aof.rewrites();
    section.flag("aof_enabled", server.aof.state() != AofState::Off);
    section.flag("aof_rewrite_in_progress", server.child_job() == Some(Job::Aof));
    section.flag("aof_rewrite_scheduled", rewrites.is_scheduled());
    section.field("aof_last_rewrite_time_sec", rewrites.last_child().duration_s.unwrap_or(NO_DURATION));
    section.field("aof_current_rewrite_time_sec", child_age_s(server, Job::Aof));
    section.status("aof_last_bgrewrite_status", rewrites.has_last_failed());
    section.field("aof_rewrites", server.stats.aof_rewrites);
    section.field("aof_rewrites_consecutive_failures", rewrites.consecutive_failures());
    section.status("aof_last_write_status", server.aof.disk_error().is_some());
    section.field("aof_last_cow_size", rewrites.last_child().cow_bytes);
}

fn open_aof(server: &Server, section: &mut Section) {
    let aof = &server.aof;
    section.field("aof_current_size", aof.current_size());
    section.field("aof_base_size", aof.base_size());
    section.flag("aof_pending_rewrite", aof.rewrites().is_scheduled());
    section.field("aof_buffer_length", aof.buf().len());
    section.field("aof_rewrite_buffer_length", aof.rewrite_buffer().in_parent().len());
    section.flag("aof_pending_bio_fsync", aof.is_fsync_in_progress(server.host.now()));
    section.field("aof_delayed_fsync", server.stats.aof_delayed_fsyncs);
}

fn stats(server: &Server, section: &mut Section) {
    section.field("total_commands_processed", server.stats.commands);
    section.field("expired_keys", server.stats.expired_keys);
    section.field("latest_fork_usec", server.stats.latest_fork);
    section.field("total_forks", server.stats.forks);
}

fn replication(server: &Server, section: &mut Section) {
    section.field("role", if server.host.is_replica() { "slave" } else { "master" });
    section.flag("connected_slaves", server.replication.has_replica());
}

fn keyspace(server: &Server, section: &mut Section) {
    for db in Db::all() {
        let keys = db.keys().len(&server.store);
        let expires = db.expires().len(&server.store);
        if keys > 0 {
            section.field(&format!("db{}", db.0), format!("keys={keys},expires={expires},avg_ttl=0"));
        }
    }
}
