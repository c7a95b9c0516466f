//! The commands that an AOF rewrite makes of a key, as in `rewriteAppendOnlyFileRio`.
//!
//! ```text
//! string       SET key value
//! list         RPUSH key element ...
//! set          SADD key member ...
//! hash         HMSET key field value ...
//! sorted set   ZADD key score member ...
//! deadline     PEXPIREAT key milliseconds      after the commands for the value
//! ```
//!
//! Streams, modules' values and hashes with field TTLs are left out, as the store cannot hold them.

use crate::format::{
    Bytes,
    number::format_f64,
    pack::{Item, Pack},
    rdb::Value,
    resp::put_command,
};

/// A rewrite splits a collection into commands of this many items. A pair is one item.
const MAX_ITEMS_PER_COMMAND: usize = 64;

/// A whole value as one command, before it is split.
struct Rebuild {
    command: &'static str,
    /// The arguments that follow the key.
    args: Vec<Bytes>,
    args_per_item: usize,
}

impl Rebuild {
    /// `None` for a value that the store cannot hold.
    fn of(value: Value) -> Option<Rebuild> {
        let rebuild = match value {
            Value::String(bytes) => Rebuild::singles("SET", vec![bytes]),
            Value::List(elements) => Rebuild::singles("RPUSH", elements),
            Value::Quicklist(nodes) => {
                let elements = nodes.iter().flat_map(Pack::items).map(Item::to_vec);
                Rebuild::singles("RPUSH", elements.collect())
            }
            Value::Set(members) => Rebuild::singles("SADD", members),
            Value::Intset(set) => {
                let members = set.members().map(|member| member.to_string().into_bytes());
                Rebuild::singles("SADD", members.collect())
            }
            Value::Hash(pairs) => {
                let args = pairs.into_iter().flat_map(|(field, value)| [field, value]);
                Rebuild::pairs("HMSET", args.collect())
            }
            Value::HashPack(pack) => Rebuild::pairs("HMSET", pack.items().map(Item::to_vec).collect()),
            Value::Zset(members) => {
                let args = members.into_iter().flat_map(|(member, score)| zadd_args(member, score));
                Rebuild::pairs("ZADD", args.collect())
            }
            Value::ZsetPack(pack) => {
                let mut args = Vec::with_capacity(pack.len());
                for (member, score) in pack.pairs() {
                    args.extend(zadd_args(member.to_vec(), score.score().unwrap_or(0.0)));
                }
                Rebuild::pairs("ZADD", args)
            }
            Value::Foreign(_) => return None,
        };
        Some(rebuild)
    }

    fn singles(command: &'static str, args: Vec<Bytes>) -> Rebuild {
        Rebuild { command, args, args_per_item: 1 }
    }

    fn pairs(command: &'static str, args: Vec<Bytes>) -> Rebuild {
        Rebuild { command, args, args_per_item: 2 }
    }
}

/// A sorted set keeps the member first, but ZADD takes the score first.
fn zadd_args(member: Bytes, score: f64) -> [Bytes; 2] {
    [format_f64(score).into_bytes(), member]
}

/// Appends the commands that would rebuild one key of the store.
pub fn put_key(out: &mut Bytes, key: &[u8], value: Value, deadline_ms: Option<i64>) {
    let Some(rebuild) = Rebuild::of(value) else { return };
    let name_and_key = [rebuild.command.as_bytes(), key];
    for batch in rebuild.args.chunks(MAX_ITEMS_PER_COMMAND * rebuild.args_per_item) {
        let args = batch.iter().map(Vec::as_slice);
        let command: Vec<&[u8]> = name_and_key.into_iter().chain(args).collect();
        put_command(out, &command);
    }
    if let Some(deadline_ms) = deadline_ms {
        put_command(out, &[b"PEXPIREAT", key, deadline_ms.to_string().as_bytes()]);
    }
}

/// Appends the SELECT that sends the following commands to database `db`.
pub fn put_select(out: &mut Bytes, db: usize) {
    put_command(out, &["SELECT", &db.to_string()]);
}
