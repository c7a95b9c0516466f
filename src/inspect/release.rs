//! Which releases load a file. The rules are tested against Redis 6.2, Redis 7.0 and Valkey 9.1;
//! for the others they follow from the RDB version and the commands that each release has.

use Release::*;

use super::{Code, Kind, Report, diagnosis::in_commands};
use crate::format::{
    aof,
    cursor::{Cursor, Fault},
    rdb::{NEWEST_VERSION, VALKEY_VERSION, is_valkey},
    span::Ignore,
};

/// The default of the `databases` setting.
pub const DATABASES: u64 = 16;
/// The last version that Redis and Valkey have in common.
const LAST_SHARED_VERSION: u32 = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Release {
    #[strum(serialize = "Redis 6.2")]
    Redis6_2,
    #[strum(serialize = "Redis 7.0")]
    Redis7_0,
    #[strum(serialize = "Redis 7.2")]
    Redis7_2,
    #[strum(serialize = "Redis 7.4")]
    Redis7_4,
    #[strum(serialize = "Redis 8.0")]
    Redis8_0,
    #[strum(serialize = "Valkey 8.0")]
    Valkey8_0,
    #[strum(serialize = "Valkey 9.1")]
    Valkey9_1,
}

/// What a server with default settings does with a file. The later ones are worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Verdict {
    Loads,
    /// It cuts off the end of the file, and starts.
    Truncates,
    NeedsDatabases,
    NeedsRelaxedCheck,
    NeedsModule,
    UnknownCommand,
    Annotations,
    ForeignRecord,
    Version,
    Damaged,
    /// It does not look at the files at all, and starts empty.
    MultiPart,
}

/// The release that first wrote an RDB version.
pub fn release_of(version: u32) -> Option<&'static str> {
    Some(match version {
        6 => "Redis 2.6",
        7 => "Redis 3.2",
        8 => "Redis 4.0",
        9 => "Redis 5.0",
        10 => "Redis 7.0",
        11 => "Redis 7.2",
        12 => "Redis 7.4",
        VALKEY_VERSION => "Valkey 9.0",
        _ => return None,
    })
}

const COMMANDS: [(&[Release], &str); 7] = [
    (
        &Release::ALL,
        "acl append asking auth bgrewriteaof bgsave bitcount bitfield bitfield_ro bitop bitpos blmove blpop brpop \
        brpoplpush bzpopmax bzpopmin client cluster command config copy dbsize debug decr decrby del discard dump \
        echo eval evalsha exec exists expire expireat failover flushall flushdb geoadd geodist geohash geopos \
        georadius georadius_ro georadiusbymember georadiusbymember_ro geosearch geosearchstore get getbit getdel \
        getex getrange getset hdel hello hexists hget hgetall hincrby hincrbyfloat hkeys hlen hmget hmset \
        hrandfield hscan hset hsetnx hstrlen hvals incr incrby incrbyfloat info keys lastsave latency lindex \
        linsert llen lmove lolwut lpop lpos lpush lpushx lrange lrem lset ltrim memory mget migrate module monitor \
        move mset msetnx multi object persist pexpire pexpireat pfadd pfcount pfdebug pfmerge pfselftest ping \
        psetex psubscribe psync pttl publish pubsub punsubscribe randomkey readonly readwrite rename renamenx \
        replconf replicaof reset restore restore-asking role rpop rpoplpush rpush rpushx sadd save scan scard \
        script sdiff sdiffstore select set setbit setex setnx setrange shutdown sinter sinterstore sismember \
        slaveof slowlog smembers smismember smove sort spop srandmember srem sscan strlen subscribe substr sunion \
        sunionstore swapdb sync time touch ttl type unlink unsubscribe unwatch wait watch xack xadd xautoclaim \
        xclaim xdel xgroup xinfo xlen xpending xrange xread xreadgroup xrevrange xsetid xtrim zadd zcard zcount \
        zdiff zdiffstore zincrby zinter zinterstore zlexcount zmscore zpopmax zpopmin zrandmember zrange \
        zrangebylex zrangebyscore zrangestore zrank zrem zremrangebylex zremrangebyrank zremrangebyscore zrevrange \
        zrevrangebylex zrevrangebyscore zrevrank zscan zscore zunion zunionstore",
    ),
    (&[Redis6_2], "host: post stralgo"),
    (
        &[Redis7_0, Redis7_2, Redis7_4, Redis8_0, Valkey8_0, Valkey9_1],
        "blmpop bzmpop eval_ro evalsha_ro expiretime fcall fcall_ro function lcs lmpop pexpiretime quit sintercard \
        sort_ro spublish ssubscribe sunsubscribe zintercard zmpop",
    ),
    (&[Redis7_2, Redis7_4, Redis8_0, Valkey8_0, Valkey9_1], "waitaof"),
    (
        &[Redis7_4, Redis8_0, Valkey9_1],
        "hexpire hexpireat hexpiretime hpersist hpexpire hpexpireat hpexpiretime hpttl httl",
    ),
    (&[Redis8_0, Valkey9_1], "hgetdel hgetex hsetex"),
    (&[Valkey9_1], "clusterscan commandlog delifeq msetex"),
];

impl Release {
    pub const ALL: [Release; 7] = [Redis6_2, Redis7_0, Redis7_2, Redis7_4, Redis8_0, Valkey8_0, Valkey9_1];

    /// `name` is in lower case.
    pub fn knows(self, name: &[u8]) -> bool {
        let has = |names: &str| names.split(' ').any(|known| known.as_bytes() == name);
        COMMANDS.iter().any(|(releases, names)| releases.contains(&self) && has(names))
    }

    fn reads(self, version: u32) -> bool {
        match self {
            Redis6_2 => version <= 9,
            Redis7_0 => version <= 10,
            Redis7_2 | Valkey8_0 => version <= LAST_SHARED_VERSION,
            Redis7_4 | Redis8_0 => version <= NEWEST_VERSION,
            Valkey9_1 => version <= LAST_SHARED_VERSION || version == VALKEY_VERSION,
        }
    }

    /// For one file on its own; for a payload, what RESTORE does.
    pub fn verdict(self, report: &Report) -> Verdict {
        let Report { outline, census, .. } = report;
        let reads_contents = self.reads(census.needs_version());
        let unknown = || census.command_names.0.keys().filter(|name| !self.knows(name));
        let is_in_range = outline.version < VALKEY_VERSION || is_valkey(outline.version);
        let may_relax = self == Valkey9_1 && is_in_range && !report.has(Code::TooNew);
        let obstacles = [
            (!reads_contents || (!self.reads(outline.version) && !may_relax), Verdict::Version),
            (!self.reads(outline.version), Verdict::NeedsRelaxedCheck),
            (census.enterprise.count + census.pre_release_functions.count > 0, Verdict::ForeignRecord),
            (self == Redis6_2 && outline.kind == Kind::Manifest, Verdict::MultiPart),
            (self == Redis6_2 && census.annotations > 0, Verdict::Annotations),
            // Modules name their commands like JSON.SET.
            (unknown().any(|name| !name.contains(&b'.')), Verdict::UnknownCommand),
            (unknown().next().is_some() || !census.modules.0.is_empty(), Verdict::NeedsModule),
            (census.highest_db >= DATABASES, Verdict::NeedsDatabases),
        ];
        obstacles
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, verdict)| verdict)
            .fold(despite_problems(report), Verdict::max)
    }
}

/// The loader of an AOF forgives more than the checker does.
fn despite_problems(report: &Report) -> Verdict {
    let outline = &report.outline;
    if report.is_sound() || report.has(Code::TooNew) {
        return Verdict::Loads;
    }
    if !in_commands(outline) || outline.wrong_checksum().is_some() || report.has(Code::DuplicateKey) {
        return Verdict::Damaged;
    }
    let (mut sink, mut transactions) = (Ignore, report.census.transactions);
    let cursor = &mut Cursor::new(&outline.bytes, outline.whole, &mut sink);
    while !cursor.rest().is_empty() {
        if aof::skip_annotation(cursor) != Ok(true) {
            match aof::read_command(cursor) {
                Ok(args) if Release::ALL.iter().any(|release| release.knows(&args[0].to_ascii_lowercase())) => {
                    transactions.see(&args[0], cursor.at);
                }
                Err(error) if error.fault == Fault::CutShort => return Verdict::Truncates,
                _ => return Verdict::Damaged,
            }
        }
    }
    if transactions.open.is_some() { Verdict::Truncates } else { Verdict::Loads }
}
