//! DEBUG POPULATE, RELOAD, SLEEP and SET-ACTIVE-EXPIRE.

use super::{left_out_subcommand, text, unknown_subcommand};
use crate::{
    format::{
        Bytes,
        number::{parse_f64_leniently, parse_i64},
        reply::Reply,
        resp::MAX_BULK_LEN,
    },
    os::{SECOND, allocator::size_class},
    server::{
        Server, Status,
        event::{EventData, Lane},
        load::Source,
    },
    store::{
        keyspace::Db,
        object::Typed,
        read_ahead::{self, BATCH},
        string::Str,
    },
};

const OTHER_SUBCOMMANDS: &str = "aof-flush-sleep change-repl-id crash-and-recover digest digest-value error htstats \
    htstats-key jmap listpack loadaof log object oom panic protocol quicklist-packed-threshold restart sdslen segfault \
    stringmatch-len structsize ziplist";
const LONGEST_SLEEP_S: f64 = 86_400.0;
const POPULATE_BYTES_PER_STEP: u64 = 512 << 10;

/// A DEBUG POPULATE under way.
#[derive(Clone)]
struct Population {
    db: Db,
    next: u64,
    count: u64,
    prefix: Bytes,
    size: usize,
}

impl Population {
    /// An entry, two buckets, an object, the key and the value.
    fn bytes_per_key(&self) -> u64 {
        (24 + 16 + 16 + size_class(self.prefix.len() + 12) + size_class(self.size.max(16) + 10)) as u64
    }
}

impl Server {
    pub(super) fn debug_command(&mut self, args: &[Bytes]) {
        let outcome = match (text(&args[1]).to_ascii_lowercase().as_str(), &args[2..]) {
            ("populate" | "reload", _) if self.status == Status::Loading => {
                Err(Reply::error("LOADING Redis is loading the dataset in memory"))
            }
            ("populate", options @ ([_] | [_, _] | [_, _, _])) => self.begin_populate(options),
            ("reload", options) => self.begin_reload(options),
            ("sleep", [seconds]) => {
                let seconds = parse_f64_leniently(seconds).filter(|seconds| *seconds > 0.0).unwrap_or(0.0);
                self.host.spend(Lane::Main, (seconds.min(LONGEST_SLEEP_S) * SECOND as f64) as i64, EventData::Busy {});
                Ok(())
            }
            ("set-active-expire", [flag]) => {
                self.sweeps.disabled = parse_i64(flag).unwrap_or(0) == 0;
                Ok(())
            }
            ("help", []) => {
                let lines = [
                    "POPULATE <count> [<prefix>] [<size>]",
                    "RELOAD [NOSAVE]",
                    "SET-ACTIVE-EXPIRE <0|1>",
                    "SLEEP <seconds>",
                ];
                Err(Reply::Array(lines.map(Reply::status).into()))
            }
            (name, _) if OTHER_SUBCOMMANDS.split(' ').any(|other| other == name) => Err(left_out_subcommand(args)),
            _ => Err(unknown_subcommand(args, self.release())),
        };
        self.running().refusal = outcome.err();
        self.then(|server| {
            let reply = server.running().refusal.take().unwrap_or_else(Reply::ok);
            server.answer(reply);
        });
    }

    fn begin_populate(&mut self, options: &[Bytes]) -> Result<(), Reply> {
        let positive = |word: &Bytes| {
            let number = parse_i64(word).and_then(|number| u64::try_from(number).ok());
            number.ok_or_else(|| Reply::error("ERR value is out of range, must be positive"))
        };
        let (count, size) = (positive(&options[0])?, options.get(2).map_or(Ok(0), positive)?);
        let prefix = options.get(1).cloned().unwrap_or_else(|| b"key".to_vec());
        let population =
            Population { db: self.client().db, next: 0, count, prefix, size: size.min(MAX_BULK_LEN as u64) as usize };
        let fits = self.room() / population.bytes_per_key();
        if count > fits || size > MAX_BULK_LEN as u64 {
            return Err(Reply::error(format!(
                "ERR Durascope simulates at most 1 GiB of data, which leaves room for {fits} keys of this size"
            )));
        }
        population.db.keys().resize(&mut self.store, count);
        self.then(move |server| server.populate(population.clone()));
        Ok(())
    }

    /// As in Redis these keys are not changes: they raise no `dirty` and reach no AOF.
    fn populate(&mut self, mut population: Population) {
        let (db, first) = (population.db, population.next);
        population.next = population.count.min(first + (POPULATE_BYTES_PER_STEP / population.bytes_per_key()).max(1));
        self.populated = (population.next, population.count);
        let mut added = Vec::new();
        let key_of = |number: u64| [&population.prefix[..], format!(":{number}").as_bytes()].concat();
        let mut keys: Vec<Bytes> = (first..population.next).map(key_of).collect();
        for (index, number) in (first..population.next).enumerate() {
            if index.is_multiple_of(BATCH) {
                read_ahead::keys(&self.store, db.keys(), keys[index..].iter().take(BATCH).map(Vec::as_slice), false);
            }
            let key = std::mem::take(&mut keys[index]);
            if db.get(&self.store, &key).is_none() {
                let mut value = format!("value:{number}").into_bytes();
                value.resize(if population.size == 0 { value.len() } else { population.size }, 0);
                let obj = Str::text(&mut self.store, &value).obj();
                obj.touch(&mut self.store, self.host.now_s());
                db.put(&mut self.store, &key, obj);
                added.push((db, key));
            }
        }
        if !added.is_empty() {
            self.host.ledger.origins.note_unlogged_keys();
        }
        self.break_watches(added.iter(), &[]);
        self.host.spend(Lane::Main, self.host.model.key * added.len() as i64, EventData::Busy {});
        self.report_faults(0);
        if population.next < population.count {
            self.then(move |server| server.populate(population.clone()));
        }
    }

    fn begin_reload(&mut self, options: &[Bytes]) -> Result<(), Reply> {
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
            self.rdb_save(Server::reload)
        } else {
            self.then(|server| server.reload(true))
        }
        Ok(())
    }

    fn reload(&mut self, saved: bool) {
        if !saved {
            self.running().refusal = Some(Reply::error("ERR"));
            return;
        }
        self.empty_databases();
        self.break_watches([].iter(), &Db::all().collect::<Vec<Db>>());
        let name = self.config.dbfilename.0.clone();
        if self.host.disk.lookup(&name).is_none() {
            self.running().refusal = Some(Reply::error("ERR Error trying to load the RDB dump"));
            return self.load(Source::Reload, Vec::new());
        }
        self.load(Source::Reload, vec![name]);
        self.then(|server| server.warn("DB reloaded by DEBUG RELOAD"));
    }
}
