//! The commands that Redis has and we do not. Knowing their names lets us tell a user that one is left out, where
//! "unknown command" would suggest a typing mistake.

use super::{args, releases::Releases};
use crate::server::profile::Release::{self, V7_0};

/// Commands that serve one purpose and are in the same releases.
struct Group {
    /// What they are for, as it ends the sentence "Durascope leaves out …".
    topic: &'static str,
    /// In lower case, with spaces between them.
    names: &'static str,
    releases: Releases,
}

const fn group(topic: &'static str, names: &'static str) -> Group {
    Group { topic, names, releases: Releases::ALL }
}

impl Group {
    /// Makes `release` the first that has these commands.
    const fn since(mut self, release: Release) -> Group {
        self.releases.since = Some(release);
        self
    }

    fn contains(&self, name: &[u8]) -> bool {
        self.names.split_whitespace().any(|listed| args::is_word(name, listed))
    }
}

const LEFT_OUT: &[Group] = &[
    group("blocking pops", "blmove blpop brpop brpoplpush bzpopmax bzpopmin"),
    group("blocking pops", "blmpop bzmpop").since(V7_0),
    group(
        "streams",
        "xack xadd xautoclaim xclaim xdel xgroup xinfo xlen xpending xrange xread xreadgroup xrevrange xsetid xtrim",
    ),
    group("scripting and modules", "eval evalsha module script"),
    group("scripting and modules", "eval_ro evalsha_ro fcall fcall_ro function").since(V7_0),
    group(
        "geospatial indexes",
        "geoadd geodist geohash geopos georadius georadius_ro georadiusbymember georadiusbymember_ro geosearch \
         geosearchstore",
    ),
    group("HyperLogLog", "pfadd pfcount pfdebug pfmerge pfselftest"),
    group("bit operations other than SETBIT, GETBIT and BITCOUNT", "bitfield bitfield_ro bitop bitpos"),
    group("sorting", "sort"),
    group("sorting", "sort_ro").since(V7_0),
    group("clustering", "asking cluster migrate readonly readwrite restore-asking"),
    group("clustering", "spublish ssubscribe sunsubscribe").since(V7_0),
    group("replication to other servers", "failover psync replconf replicaof slaveof sync wait"),
    group("access control", "acl"),
    group("diagnostics", "latency lolwut memory monitor pubsub slowlog"),
];

/// What the command `name` is for, if `release` has it and we leave it out.
pub fn topic(name: &[u8], release: Release) -> Option<&'static str> {
    let group = LEFT_OUT.iter().find(|group| group.releases.is_in(release) && group.contains(name))?;
    Some(group.topic)
}

/// Whether `release` has a command of this name that we do not simulate.
pub fn is_left_out(name: &[u8], release: Release) -> bool {
    topic(name, release).is_some()
}
