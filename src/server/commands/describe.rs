//! What the server says about commands: COMMAND, and the replies to those it does not have.

use super::{
    Command, all,
    args::is,
    errors, find,
    table::{GROWS, READ},
};
use crate::{
    format::{Bytes, reply::Reply},
    server::profile::{ProfileSpec, Release},
};

/// Real commands that we leave out: what they are for, those of 6.2, and those that 7.0 added.
const LEFT_OUT: [(&str, &str, &str); 11] = [
    ("blocking pops", "blmove blpop brpop brpoplpush bzpopmax bzpopmin", "blmpop bzmpop"),
    (
        "streams",
        "xack xadd xautoclaim xclaim xdel xgroup xinfo xlen xpending xrange xread xreadgroup xrevrange xsetid xtrim",
        "",
    ),
    ("scripting and modules", "eval evalsha module script", "eval_ro evalsha_ro fcall fcall_ro function"),
    (
        "geospatial indexes",
        "geoadd geodist geohash geopos georadius georadius_ro georadiusbymember georadiusbymember_ro geosearch \
         geosearchstore",
        "",
    ),
    ("HyperLogLog", "pfadd pfcount pfdebug pfmerge pfselftest", ""),
    ("bit operations other than SETBIT, GETBIT and BITCOUNT", "bitfield bitfield_ro bitop bitpos", ""),
    ("sorting", "sort", "sort_ro"),
    ("clustering", "asking cluster migrate readonly readwrite restore-asking", "spublish ssubscribe sunsubscribe"),
    ("replication to other servers", "failover psync replconf replicaof slaveof sync wait", ""),
    ("access control", "acl", ""),
    ("diagnostics", "latency lolwut memory monitor pubsub slowlog", ""),
];

fn left_out_topic(name: &[u8], release: Release) -> Option<&'static str> {
    let lists = |names: &str| names.split_whitespace().any(|other| is(name, other));
    LEFT_OUT.iter().find(|(_, old, new)| lists(old) || (release >= Release::V7_0 && lists(new))).map(|row| row.0)
}

/// Whether real Redis has a command that we do not.
pub fn is_left_out(name: &[u8], release: Release) -> bool {
    left_out_topic(name, release).is_some()
}

/// The reply to a command that [`find`] does not know.
pub fn unknown(args: &[Bytes], spec: &ProfileSpec) -> Reply {
    let release = spec.release;
    const MAX_BYTES: usize = 128;
    let name = args.first().map_or(&[][..], Vec::as_slice);
    if let Some(topic) = left_out_topic(name, release) {
        let name = String::from_utf8_lossy(name).to_ascii_uppercase();
        return errors::err(format!("{name} is a real Redis command, but Durascope leaves out {topic}"));
    }
    let (quote, gap, name_limit): (&[u8], &[u8], _) =
        if release >= Release::V7_0 { (b"'", b" ", MAX_BYTES) } else { (b"`", b", ", usize::MAX) };
    let mut listed = Vec::new();
    for arg in args.iter().skip(1) {
        if listed.len() < MAX_BYTES {
            listed.extend([quote, errors::printed(arg, MAX_BYTES - listed.len()), quote, gap].concat());
        }
    }
    let name = errors::printed(name, name_limit);
    errors::err([b"unknown command ", quote, name, quote, b", with args beginning with: ", &listed].concat())
}

fn info(command: &Command, release: Release) -> Reply {
    let flags = [
        (command.is_write(), "write"),
        (command.flags & READ != 0, "readonly"),
        (command.flags & GROWS != 0, "denyoom"),
        (command.runs_while_loading(release), "loading"),
    ];
    let flags = flags.into_iter().filter(|flag| flag.0).map(|flag| Reply::status(flag.1)).collect();
    let mut fields = vec![Reply::bulk(command.name), Reply::Integer(command.arity.into()), Reply::Array(flags)];
    fields.extend(command.keys.map(|position| Reply::Integer(position.into())));
    // ACL categories, and from 7.0 tips, key specifications and subcommands: clients expect the places.
    fields.resize(if release >= Release::V7_0 { 10 } else { 7 }, Reply::Array(Vec::new()));
    Reply::Array(fields)
}

/// The reply to COMMAND and its subcommands.
pub fn describe(args: &[Bytes], spec: &ProfileSpec) -> Reply {
    let release = spec.release;
    let v7 = release >= Release::V7_0;
    let everything = || Reply::Array(all(release).map(|command| info(command, release)).collect());
    let Some([subcommand, names @ ..]) = args.get(1..) else { return everything() };
    match (&subcommand.to_ascii_lowercase()[..], names) {
        (b"count", []) => Reply::count(all(release).count()),
        (b"info", []) if v7 => everything(),
        (b"info", _) => {
            let one = |name: &Bytes| find(name, release).map_or(Reply::Nil, |command| info(command, release));
            Reply::Array(names.iter().map(one).collect())
        }
        (b"list", []) if v7 => Reply::bulks(all(release).map(|command| command.name.into())),
        // redis-cli falls back on its own help when COMMAND DOCS fails.
        _ => errors::err(format!(
            "Durascope has only COMMAND, COMMAND COUNT{} and COMMAND INFO",
            if v7 { ", COMMAND LIST" } else { "" }
        )),
    }
}
