//! The names of the commands that each release has, as its `COMMAND` lists them.
//!
//! A server refuses to start from an AOF with a command that it does not know. Arguments are left out, so an option
//! that only a later release has goes unnoticed.

use super::Release::{self, *};

/// Commands that the same releases have.
struct Group {
    releases: &'static [Release],
    /// In lower case, with a space between them.
    names: &'static str,
}

const GROUPS: [Group; 7] = [
    Group {
        releases: &Release::ALL,
        names: "acl append asking auth bgrewriteaof bgsave bitcount bitfield bitfield_ro bitop bitpos blmove blpop \
            brpop brpoplpush bzpopmax bzpopmin client cluster command config copy dbsize debug decr decrby del discard \
            dump echo eval evalsha exec exists expire expireat failover flushall flushdb geoadd geodist geohash geopos \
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
    },
    Group { releases: &[Redis6_2], names: "host: post stralgo" },
    Group {
        releases: &[Redis7_0, Redis7_2, Redis7_4, Redis8_0, Valkey8_0, Valkey9_1],
        names: "blmpop bzmpop eval_ro evalsha_ro expiretime fcall fcall_ro function lcs lmpop pexpiretime quit \
            sintercard sort_ro spublish ssubscribe sunsubscribe zintercard zmpop",
    },
    Group { releases: &[Redis7_2, Redis7_4, Redis8_0, Valkey8_0, Valkey9_1], names: "waitaof" },
    Group {
        releases: &[Redis7_4, Redis8_0, Valkey9_1],
        names: "hexpire hexpireat hexpiretime hpersist hpexpire hpexpireat hpexpiretime hpttl httl",
    },
    Group { releases: &[Redis8_0, Valkey9_1], names: "hgetdel hgetex hsetex" },
    Group { releases: &[Valkey9_1], names: "clusterscan commandlog delifeq msetex" },
];

impl Group {
    fn has(&self, name: &[u8]) -> bool {
        self.names.split(' ').any(|known| known.as_bytes() == name)
    }
}

impl Release {
    /// Whether this release has the command of this name, given in lower case.
    pub fn knows(self, name: &[u8]) -> bool {
        GROUPS.iter().any(|group| group.releases.contains(&self) && group.has(name))
    }
}

/// Whether any release has the command of this name, given in lower case.
pub(in crate::inspect) fn is_known_command(name: &[u8]) -> bool {
    GROUPS.iter().any(|group| group.has(name))
}
