//! DEBUG POPULATE, RELOAD, SLEEP and SET-ACTIVE-EXPIRE: the parts of Redis's `debug.c` that help to study persistence.

use super::{answer_ok_when_done, empty_databases, left_out_subcommand, subcommand, text, unknown_subcommand};
use crate::{
    format::{
        Bytes,
        number::{parse_f64_leniently, parse_i64},
        reply::Reply,
        resp::MAX_BULK_LEN,
    },
    os::{Micros, SECOND, allocator::size_class},
    server::{
        Server, Status, child,
        event::{EventData, Lane},
        execute::loading_error,
        ledger::NO_WRITE,
        load::{self, Source},
        rdb::save::{self, SaveCause},
        step::Step,
    },
    store::{
        keyspace::Db,
        object::Typed,
        read_ahead::{self, BATCH},
        string::Str,
    },
};

const HELP: [&str; 4] =
    ["POPULATE <count> [<prefix>] [<size>]", "RELOAD [NOSAVE]", "SET-ACTIVE-EXPIRE <0|1>", "SLEEP <seconds>"];
const OTHER_SUBCOMMANDS: &str = "aof-flush-sleep change-repl-id crash-and-recover digest digest-value error htstats \
    htstats-key jmap listpack loadaof log object oom panic protocol quicklist-packed-threshold restart sdslen segfault \
    stringmatch-len structsize ziplist";
const MAX_SLEEP_S: f64 = 86_400.0;
const POPULATE_BYTES_PER_STEP: u64 = 512 << 10;

/// `DEBUG subcommand [argument ...]`.
pub fn debug_command(server: &mut Server, args: &[Bytes]) {
    let name = subcommand(args);
    if name == "help" && args.len() == 2 {
        server.clients.add_reply(Reply::Array(HELP.map(Reply::status).into()));
        return;
    }
    let started = match (name.as_str(), &args[2..]) {
        ("populate" | "reload", _) if server.status == Status::Loading => Err(loading_error()),
        ("populate", options @ ([_] | [_, _] | [_, _, _])) => begin_populate(server, options),
        ("reload", options) => begin_reload(server, options),
        ("sleep", [seconds]) => {
            sleep(server, seconds);
            Ok(())
        }
        ("set-active-expire", [flag]) => {
            server.expiry.set_enabled(parse_i64(flag).unwrap_or(0) != 0);
            Ok(())
        }
        (name, _) if OTHER_SUBCOMMANDS.split(' ').any(|other| other == name) => Err(left_out_subcommand(args)),
        _ => Err(unknown_subcommand(args, server.spec)),
    };
    match started {
        Ok(()) => answer_ok_when_done(server),
        Err(error) => server.clients.add_reply(error),
    }
}

/// Blocks the main thread. What is not a positive number counts as 0.
fn sleep(server: &mut Server, seconds: &[u8]) {
    let seconds = parse_f64_leniently(seconds).filter(|seconds| *seconds > 0.0).unwrap_or(0.0);
    let duration = (seconds.min(MAX_SLEEP_S) * SECOND as f64) as Micros;
    server.host.spend(Lane::Main, duration, EventData::Busy {});
}

/// A DEBUG POPULATE under way. It makes the keys `<prefix>:0` to `<prefix>:<count - 1>`.
#[derive(Clone)]
pub struct Population {
    db: Db,
    prefix: Bytes,
    /// Values are cut, or padded with zeros, to this size. 0 leaves them as they are.
    value_bytes: usize,
    /// How many keys it has come to.
    pub done: u64,
    /// How many were asked for.
    pub count: u64,
}

impl Population {
    fn bytes_per_key(&self) -> u64 {
        const ENTRY_BUCKETS_AND_OBJECT: usize = 24 + 16 + 16;
        const NUMBER_AND_HEADER: usize = 12;
        const MIN_VALUE: usize = 16;
        const VALUE_HEADER: usize = 10;
        let key = size_class(self.prefix.len() + NUMBER_AND_HEADER);
        let value = size_class(self.value_bytes.max(MIN_VALUE) + VALUE_HEADER);
        (ENTRY_BUCKETS_AND_OBJECT + key + value) as u64
    }

    fn key(&self, number: u64) -> Bytes {
        [&self.prefix[..], format!(":{number}").as_bytes()].concat()
    }

    fn value(&self, number: u64) -> Bytes {
        let mut value = format!("value:{number}").into_bytes();
        if self.value_bytes > 0 {
            value.resize(self.value_bytes, 0);
        }
        value
    }
}

fn parse_size(word: &[u8]) -> Result<u64, Reply> {
    let number = parse_i64(word).and_then(|number| u64::try_from(number).ok());
    number.ok_or_else(|| Reply::error("ERR value is out of range, must be positive"))
}

fn begin_populate(server: &mut Server, options: &[Bytes]) -> Result<(), Reply> {
    let count = parse_size(&options[0])?;
    let prefix = options.get(1).cloned().unwrap_or_else(|| b"key".to_vec());
    let size = match options.get(2) {
        Some(size) => parse_size(size)?,
        None => 0,
    };
    let db = server.clients.current().db();
    let population = Population { db, prefix, value_bytes: size.min(MAX_BULK_LEN as u64) as usize, done: 0, count };

    let fits = server.room() / population.bytes_per_key();
    if count > fits || size > MAX_BULK_LEN as u64 {
        return Err(Reply::error(format!(
            "ERR Durascope simulates at most 1 GiB of data, which leaves room for {fits} keys of this size"
        )));
    }
    db.keys().resize(&mut server.store, count);
    server.clients.request().keep_population(population);
    server.main.call(&[Step::DebugPopulate]);
    Ok(())
}

/// Makes some keys, and repeats until all are made. As in Redis they are no changes: they raise no `dirty` and reach
/// no AOF.
pub fn populate_some(server: &mut Server) {
    let mut population = server.clients.request().take_population();
    let keys_per_step = (POPULATE_BYTES_PER_STEP / population.bytes_per_key()).max(1);
    let end = population.count.min(population.done + keys_per_step);
    let numbers: Vec<u64> = (population.done..end).collect();
    let mut added: Vec<(Db, Bytes)> = Vec::new();
    for batch in numbers.chunks(BATCH) {
        add_missing_keys(server, &population, batch, &mut added);
    }

    if !added.is_empty() {
        server.host.ledger.origins.note_unlogged_keys();
    }
    server.clients.signal_modified(&server.store, added.iter(), &[]);
    server.host.spend(Lane::Main, server.host.model.key * added.len() as i64, EventData::Busy {});
    child::charge_for_stores(server, NO_WRITE);

    population.done = end;
    if population.done < population.count {
        server.main.repeat();
    }
    server.clients.request().keep_population(population);
}

fn add_missing_keys(server: &mut Server, population: &Population, numbers: &[u64], added: &mut Vec<(Db, Bytes)>) {
    let db = population.db;
    let keys: Vec<Bytes> = numbers.iter().map(|&number| population.key(number)).collect();
    read_ahead::keys(&server.store, db.keys(), keys.iter().map(Vec::as_slice));
    for (key, &number) in keys.into_iter().zip(numbers) {
        if db.get(&server.store, &key).is_none() {
            let object = Str::text(&mut server.store, &population.value(number)).obj();
            object.touch(&mut server.store, server.host.now_s());
            db.put(&mut server.store, &key, object);
            added.push((db, key));
        }
    }
}

/// Saves, unless told NOSAVE, and then loads what is in dump.rdb.
fn begin_reload(server: &mut Server, options: &[Bytes]) -> Result<(), Reply> {
    for option in options {
        match text(option).to_ascii_lowercase().as_str() {
            "nosave" => {}
            "merge" | "noflush" => {
                return Err(Reply::error("ERR Durascope simulates only the NOSAVE option of DEBUG RELOAD"));
            }
            _ => return Err(Reply::error("ERR DEBUG RELOAD only supports the MERGE, NOFLUSH and NOSAVE options.")),
        }
    }
    if options.is_empty() {
        save::rdb_save(server, SaveCause::DebugReload);
    } else {
        server.main.call(&[Step::DebugReload]);
    }
    Ok(())
}

/// Throws the data away, and loads dump.rdb. If there is none or it is damaged, the data is gone all the same.
pub fn reload(server: &mut Server) {
    let keys = empty_databases(server);
    server.host.ledger.note_reload_began(keys);
    let all_databases: Vec<Db> = Db::all().collect();
    server.clients.signal_modified(&server.store, std::iter::empty(), &all_databases);

    let name = server.config.dbfilename.0.clone();
    let paths = if server.host.disk.lookup(&name).is_some() { vec![name] } else { Vec::new() };
    load::load(server, Source::DebugReload, paths);
}

/// The loader has read the whole file, or has given up.
pub fn finish_reload(server: &mut Server, has_loaded: bool) {
    if has_loaded {
        server.host.warn("DB reloaded by DEBUG RELOAD");
    } else {
        server.clients.request().defer_reply(Reply::error("ERR Error trying to load the RDB dump"));
    }
}
