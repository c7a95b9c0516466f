//! INFO, with the fields that mean something here, in Redis's order.

use std::fmt::{Display, Write};

use super::text;
use crate::{
    format::{Bytes, reply::Reply},
    os::{SECOND, memory::PAGE_SIZE},
    server::{Server, Status, aof::AofState, commands::Outcome, event::Job, profile::Release},
    store::keyspace::Db,
};

struct Report(String);

impl Report {
    fn field(&mut self, name: &str, value: impl Display) -> &mut Report {
        let _ = write!(self.0, "{name}:{value}\r\n");
        self
    }

    fn flag(&mut self, name: &str, value: bool) -> &mut Report {
        self.field(name, u8::from(value))
    }

    fn status(&mut self, name: &str, ok: bool) -> &mut Report {
        self.field(name, if ok { "ok" } else { "err" })
    }

    fn field_if(&mut self, present: bool, name: &str, value: impl Display) -> &mut Report {
        if present { self.field(name, value) } else { self }
    }
}

type Section = fn(&Server, &mut Report);

const SECTIONS: [(&str, Section); 7] = [
    ("Server", server),
    ("Clients", |server, report| _ = report.field("connected_clients", server.clients.len().max(1))),
    ("Memory", memory),
    ("Persistence", persistence),
    ("Stats", stats),
    ("Replication", replication),
    ("Keyspace", keyspace),
];

impl Server {
    pub fn info_command(&self, args: &[Bytes]) -> Outcome {
        if args.len() > 1 && self.release() == Release::V6_2 {
            return Err(Reply::error("ERR syntax error"));
        }
        let named = |name: &str| args.iter().any(|arg| text(arg).eq_ignore_ascii_case(name));
        let all = args.is_empty() || ["all", "default", "everything"].into_iter().any(named);
        let sections = SECTIONS.iter().filter(|(name, _)| all || named(name)).map(|(name, fill)| {
            let mut report = Report(format!("# {name}\r\n"));
            fill(self, &mut report);
            report.0
        });
        Ok(Reply::bulk(sections.collect::<Vec<String>>().join("\r\n")))
    }
}

fn server(server: &Server, report: &mut Report) {
    report
        .field("redis_version", server.spec.version)
        .field("redis_mode", "standalone")
        .field("os", concat!("Durascope ", env!("CARGO_PKG_VERSION")))
        .field("arch_bits", 64)
        .field("process_id", server.pid)
        .field("server_time_usec", server.host.now)
        .field("uptime_in_seconds", (server.host.now - server.started_at) / SECOND)
        .field("hz", server.config.hz.0);
}

fn memory(server: &Server, report: &mut Report) {
    let resident = server.store.heap.memory.resident() as u64 * PAGE_SIZE as u64;
    report
        .field("used_memory", server.used_memory())
        .field("used_memory_human", format!("{:.2}M", server.used_memory() as f64 / 1048576.0))
        .field("used_memory_rss", crate::server::BASE_MEMORY + resident)
        .field("maxmemory", 0);
}

fn persistence(server: &Server, report: &mut Report) {
    let (aof, rdb, v7) = (&server.aof, &server.rdb, server.release() == Release::V7_0);
    let (done, total) = server.child.as_ref().map_or((0, 0), |child| (child.saver.done, child.saver.total));
    let age = |job: Job| {
        let child = server.child.as_ref().filter(|child| child.job == job);
        child.map_or(-1, |child| server.host.now_s() - child.started_at / SECOND)
    };
    let cow = server.store.heap.memory.copied_bytes();
    report
        .flag("loading", server.status == Status::Loading)
        .field_if(v7, "async_loading", 0)
        .field_if(v7, "current_cow_peak", cow)
        .field("current_cow_size", cow)
        .field("current_cow_size_age", 0)
        .field("current_fork_perc", format!("{:.2}", done as f64 * 100.0 / total.max(1) as f64))
        .field("current_save_keys_processed", done)
        .field("current_save_keys_total", total)
        .field("rdb_changes_since_last_save", server.dirty)
        .flag("rdb_bgsave_in_progress", server.child_job() == Some(Job::Rdb))
        .field("rdb_last_save_time", rdb.lastsave_s)
        .status("rdb_last_bgsave_status", rdb.last_ok)
        .field("rdb_last_bgsave_time_sec", rdb.last_duration_s)
        .field("rdb_current_bgsave_time_sec", age(Job::Rdb))
        .field_if(v7, "rdb_saves", server.stats.rdb_saves)
        .field("rdb_last_cow_size", rdb.last_cow_bytes)
        .field_if(v7, "rdb_last_load_keys_expired", server.stats.keys_expired_at_load)
        .field_if(v7, "rdb_last_load_keys_loaded", server.stats.keys_loaded)
        .flag("aof_enabled", aof.state != AofState::Off)
        .flag("aof_rewrite_in_progress", server.child_job() == Some(Job::Aof))
        .flag("aof_rewrite_scheduled", aof.rewrite_scheduled)
        .field("aof_last_rewrite_time_sec", aof.last_duration_s)
        .field("aof_current_rewrite_time_sec", age(Job::Aof))
        .status("aof_last_bgrewrite_status", !aof.rewrite_failed)
        .field_if(v7, "aof_rewrites", server.stats.aof_rewrites)
        .field_if(v7, "aof_rewrites_consecutive_failures", aof.consecutive_failures)
        .status("aof_last_write_status", !aof.write_failed)
        .field("aof_last_cow_size", aof.last_cow_bytes)
        .field("module_fork_in_progress", 0)
        .field("module_fork_last_cow_size", 0);
    if aof.state != AofState::Off {
        report
            .field("aof_current_size", aof.current_size)
            .field("aof_base_size", aof.base_size)
            .flag("aof_pending_rewrite", aof.rewrite_scheduled)
            .field("aof_buffer_length", aof.buf.bytes.len())
            .field_if(!v7, "aof_rewrite_buffer_length", aof.diff.buffer.bytes.len() - aof.diff.sent)
            .flag("aof_pending_bio_fsync", server.fsync_in_flight())
            .field("aof_delayed_fsync", aof.delayed_fsync);
    }
    if let Some(loader) = &server.loader {
        report
            .field("loading_total_bytes", loader.size())
            .field("loading_loaded_bytes", loader.at)
            .field("loading_loaded_perc", format!("{:.2}", loader.at as f64 * 100.0 / loader.size().max(1) as f64));
    }
}

fn stats(server: &Server, report: &mut Report) {
    report
        .field("total_commands_processed", server.stats.commands)
        .field("expired_keys", server.stats.expired_keys)
        .field("latest_fork_usec", server.stats.latest_fork)
        .field("total_forks", server.stats.forks);
}

fn replication(server: &Server, report: &mut Report) {
    report
        .field("role", if server.host.is_replica { "slave" } else { "master" })
        .flag("connected_slaves", server.replica.is_some());
}

fn keyspace(server: &Server, report: &mut Report) {
    for db in Db::all() {
        let [keys, expires] = db.tables().map(|table| table.len(&server.store));
        report.field_if(keys > 0, &format!("db{}", db.0), format!("keys={keys},expires={expires},avg_ttl=0"));
    }
}
