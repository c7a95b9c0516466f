//! How each probe gets its reading. None of them sends a command, which would take time and show in the console.

use super::{Probe, Reading, Role, Since, events::field_text, matches_ignoring_case};
use crate::{
    Lab, Reply,
    course::typed::typed_lines,
    format::{glob, rdb::Value},
    lab::console::Connection,
    server::{Server, Status, config, control::info::info_command},
    store::{keyspace::Db, transfer::export},
};

/// What a probe reads in the lab. `None` if there is nothing to measure.
pub(super) fn measure(probe: &Probe, lab: &Lab, since: Since) -> Option<Reading> {
    match probe {
        Probe::Events(query) => Some(Reading::Count(query.find(lab, since).len() as u64)),
        Probe::Last { field, query } => {
            let text = field_text(query.latest(lab, since)?, field)?;
            Some(Reading::of_field(field, &text))
        }
        Probe::Most { field, query } => {
            let most = query.numbers(field, lab, since).into_iter().max()?;
            Some(Reading::of_number(field, most))
        }
        Probe::Total { field, query } => {
            let total = query.numbers(field, lab, since).into_iter().sum();
            Some(Reading::of_number(field, total))
        }
        Probe::TimeSince(query) => {
            let age = lab.elapsed().saturating_sub(query.latest(lab, since)?.time());
            Some(Reading::Micros(age.as_micros() as u64))
        }
        Probe::Reply { role, command } => latest_reply(lab, since, *role, command),
        Probe::Keys(role) => key_count(lab, *role),
        Probe::Typed { line } => {
            let lines = typed_lines(lab, since);
            Some(count(lines.iter().filter(|typed| matches_ignoring_case(line, &typed.text))))
        }
        Probe::Logged { line } => {
            Some(count(lab.log_since(since.log_lines).filter(|logged| matches_ignoring_case(line, logged.text()))))
        }
        Probe::Value { role, key } => string_value(lab, *role, key),
        Probe::Exists { keys } => Some(matching_keys(lab, keys).unwrap_or(Reading::Count(0))),
        Probe::Info { field } => info_field(lab, field),
        Probe::Setting { name } => setting_in_memory(lab, name),
        Probe::Conf { name } => Some(Reading::of_field(name, &lab.setting(name)?.in_file)),
        Probe::Size { files } => {
            let names = matching_names(lab, files);
            let size = names.iter().filter_map(|name| lab.file_stat(name)).map(|stat| stat.size as u64).sum();
            Some(Reading::Bytes(size))
        }
        Probe::Holds { files, text } => {
            let names = matching_names(lab, files);
            let times = names.iter().filter_map(|name| lab.file(name)).map(|file| occurrences(text, &file)).sum();
            Some(Reading::Count(times))
        }
        Probe::AtRisk(crash) => {
            if lab.process().status != Status::Ready {
                return None;
            }
            Some(Reading::Count(lab.if_it_crashed(*crash).acknowledged()))
        }
        Probe::Lost => Some(Reading::Count(lab.crash_report()?.loss().acknowledged())),
        Probe::Status => {
            let status: &str = lab.process().status.into();
            Some(Reading::Text(status.to_owned()))
        }
    }
}

/// The reply to the latest command that matches the glob and has been answered.
fn latest_reply(lab: &Lab, since: Since, role: Role, command: &str) -> Option<Reading> {
    for exchange in lab.exchanges_since(since.exchanges).rev() {
        let asked = if exchange.connection == Connection::Replica { Role::Replica } else { Role::Master };
        if asked == role
            && matches_ignoring_case(command, &exchange.input)
            && let Some(reply) = exchange.replies.first()
        {
            return Some(Reading::Text(reply.to_string()));
        }
    }
    None
}

fn count(items: impl Iterator) -> Reading {
    Reading::Count(items.count() as u64)
}

/// `None` if the lab has no replica.
fn server_of(lab: &Lab, role: Role) -> Option<&Server> {
    match role {
        Role::Master => Some(lab.master()),
        Role::Replica => lab.replica(),
    }
}

/// A server that is down or still loading counts as empty. `None` if there is no such server.
fn key_count(lab: &Lab, role: Role) -> Option<Reading> {
    let server = server_of(lab, role)?;
    let keys = if server.status() == Status::Ready { Db::total_keys(server.store()) } else { 0 };
    Some(Reading::Count(keys as u64))
}

/// A server, if it would answer a command.
fn ready_server(lab: &Lab, role: Role) -> Option<&Server> {
    server_of(lab, role).filter(|server| server.status() == Status::Ready)
}

/// The whole of a string in database 0. The lab's view of keys has only the start of each value.
fn string_value(lab: &Lab, role: Role, key: &[u8]) -> Option<Reading> {
    let store = ready_server(lab, role)?.store();
    let object = Db::numbered(0)?.get(store, key)?;
    let Value::String(bytes) = export(store, object) else { return None };
    Some(Reading::Text(String::from_utf8_lossy(&bytes).into_owned()))
}

/// How many keys of the master's database 0 match the glob.
fn matching_keys(lab: &Lab, pattern: &[u8]) -> Option<Reading> {
    let store = ready_server(lab, Role::Master)?.store();
    let entries = Db::numbered(0)?.keys().entries(store);
    Some(count(entries.filter(|entry| glob::matches(pattern, &entry.key(store)))))
}

/// One of the `field:value` lines of INFO.
fn info_field(lab: &Lab, field: &str) -> Option<Reading> {
    let Ok(Reply::Bulk(info)) = info_command(ready_server(lab, Role::Master)?, &[]) else { return None };
    let info = String::from_utf8_lossy(&info);
    let value = info.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'))?;
    Some(Reading::of_field(field, value))
}

/// A setting in the server's memory. Unlike [`Lab::setting`], it has a value while no server runs.
fn setting_in_memory(lab: &Lab, name: &str) -> Option<Reading> {
    let master = lab.master();
    let setting = config::find(name, master.spec().release).ok()?;
    Some(Reading::of_field(name, &master.config().get(setting)))
}

/// The names of the files that match the glob.
fn matching_names(lab: &Lab, pattern: &str) -> Vec<String> {
    let mut names = lab.file_names();
    names.retain(|name| glob::matches(pattern.as_bytes(), name.as_bytes()));
    names
}

/// How often `text`, which is not empty, occurs in `file`. Occurrences may overlap.
fn occurrences(text: &[u8], file: &[u8]) -> u64 {
    file.windows(text.len()).filter(|&window| window == text).count() as u64
}
