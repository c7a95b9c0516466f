//! Commands that count, remove or read a range of a sorted set: `zremrangeGenericCommand` and `zrangeGenericCommand`.
//!
//! [`super::zset_bounds`] says how a range of ranks, scores or members is written.

use std::ops::Range;

use super::{
    Call, Outcome,
    args::{self, Options},
    errors,
    keyword::Keyword,
    zset::{self, Order, Scores},
    zset_bounds::{RangeKind, ZsetRange},
};
use crate::{
    format::{Bytes, reply::Reply},
    store::{
        Store,
        zset::{Scored, Zset},
    },
};

/// `ZCOUNT key min max`: how many members lie between two scores.
pub fn zcount(call: &mut Call) -> Outcome {
    count_range(call, RangeKind::Score)
}

/// `ZLEXCOUNT key min max`: how many members lie between two strings.
pub fn zlexcount(call: &mut Call) -> Outcome {
    count_range(call, RangeKind::Lex)
}

fn count_range(call: &mut Call, kind: RangeKind) -> Outcome {
    let range = ZsetRange::parse(kind, call.arg(2), call.arg(3))?;
    let Some(zset) = call.lookup_as::<Zset>(call.key())? else { return Ok(Reply::Integer(0)) };
    Ok(Reply::count(range.ranks(call.store, zset).len()))
}

/// `ZREMRANGEBYRANK key start stop`: removes the members between two ranks. Each is one change.
pub fn zremrangebyrank(call: &mut Call) -> Outcome {
    remove_range(call, RangeKind::Rank)
}

/// `ZREMRANGEBYSCORE key min max`: removes the members between two scores. Each is one change.
pub fn zremrangebyscore(call: &mut Call) -> Outcome {
    remove_range(call, RangeKind::Score)
}

/// `ZREMRANGEBYLEX key min max`: removes the members between two strings. Each is one change.
pub fn zremrangebylex(call: &mut Call) -> Outcome {
    remove_range(call, RangeKind::Lex)
}

fn remove_range(call: &mut Call, kind: RangeKind) -> Outcome {
    let key = call.key();
    let range = ZsetRange::parse(kind, call.arg(2), call.arg(3))?;
    let Some(zset) = call.lookup_as::<Zset>(key)? else { return Ok(Reply::Integer(0)) };
    let ranks = range.ranks(call.store, zset);
    let removed = ranks.len();
    if removed == 0 {
        return Ok(Reply::Integer(0));
    }

    // Redis cuts ranks out in one edit and other ranges member by member, which can leave different bytes in a ziplist.
    if kind == RangeKind::Rank {
        zset.remove_ranks(call.store, ranks);
    } else {
        for (member, _) in zset.range(call.store, ranks) {
            zset.remove(call.store, &member);
        }
    }
    call.finish_removal(key, removed, zset.len(call.store));
    Ok(Reply::count(removed))
}

/// `ZRANGE key start stop [BYSCORE | BYLEX] [REV] [LIMIT offset count] [WITHSCORES]`: the members in a range.
pub fn zrange(call: &mut Call) -> Outcome {
    reply_with_range(call, RangeOptions::default())
}

/// `ZREVRANGE key start stop [WITHSCORES]`: the older form of ZRANGE with REV.
pub fn zrevrange(call: &mut Call) -> Outcome {
    reply_with_range(call, RangeOptions::fixed(RangeKind::Rank, Order::Descending))
}

/// `ZRANGEBYSCORE key min max [WITHSCORES] [LIMIT offset count]`: the older form of ZRANGE with BYSCORE.
pub fn zrangebyscore(call: &mut Call) -> Outcome {
    reply_with_range(call, RangeOptions::fixed(RangeKind::Score, Order::Ascending))
}

/// `ZREVRANGEBYSCORE key max min [WITHSCORES] [LIMIT offset count]`: the older form of ZRANGE with BYSCORE and REV.
pub fn zrevrangebyscore(call: &mut Call) -> Outcome {
    reply_with_range(call, RangeOptions::fixed(RangeKind::Score, Order::Descending))
}

/// `ZRANGEBYLEX key min max [LIMIT offset count]`: the older form of ZRANGE with BYLEX.
pub fn zrangebylex(call: &mut Call) -> Outcome {
    reply_with_range(call, RangeOptions::fixed(RangeKind::Lex, Order::Ascending))
}

/// `ZREVRANGEBYLEX key max min [LIMIT offset count]`: the older form of ZRANGE with BYLEX and REV.
pub fn zrevrangebylex(call: &mut Call) -> Outcome {
    reply_with_range(call, RangeOptions::fixed(RangeKind::Lex, Order::Descending))
}

fn reply_with_range(call: &mut Call, preset: RangeOptions) -> Outcome {
    let query = Query::parse(call.args_from(1), preset)?;
    let members = query.read(call)?;
    Ok(zset::members_reply(members, query.scores))
}

/// `ZRANGESTORE destination source start stop [BYSCORE | BYLEX] [REV] [LIMIT offset count]`: stores a range.
///
/// One change, if it stores or deletes anything.
pub fn zrangestore(call: &mut Call) -> Outcome {
    let preset = RangeOptions { stores: true, ..RangeOptions::default() };
    let query = Query::parse(call.args_from(2), preset)?;
    let members = query.read(call)?;
    zset::store_result(call, |store| {
        let result = Zset::new(store);
        // Only for ranks does Redis know the size beforehand, and start with the encoding that fits it.
        if query.kind == RangeKind::Rank && members.len() as u64 > store.limits.zset_entries {
            result.convert_to_skiplist(store);
        }
        // They are added one by one, as in Redis: a score of -0 that passes through a listpack loses its sign.
        for (member, score) in &members {
            result.set(store, member, *score);
        }
        result
    })
}

/// `LIMIT offset count`: which of the members in a range are wanted.
#[derive(Clone, Copy)]
struct Limit {
    /// How many to skip. A negative number skips them all.
    offset: i64,
    /// How many to take after that. A negative number takes them all.
    count: i64,
}

impl Limit {
    /// What a command without LIMIT gets.
    const NONE: Limit = Limit { offset: 0, count: -1 };

    fn narrow(self, ranks: Range<usize>) -> Range<usize> {
        let at_most = |number: i64, available: usize| match usize::try_from(number) {
            Ok(number) => number.min(available),
            Err(_) => available,
        };
        let start = ranks.start + at_most(self.offset, ranks.len());
        let len = at_most(self.count, ranks.end - start);
        start..start + len
    }
}

/// The options of the ZRANGE family while they are being read. The kind and the order can each be given only once,
/// and the older commands give them by their names.
#[derive(Default)]
struct RangeOptions {
    kind: Option<RangeKind>,
    order: Option<Order>,
    limit: Option<Limit>,
    with_scores: bool,
    /// Whether the command is ZRANGESTORE, which has no WITHSCORES.
    stores: bool,
}

impl RangeOptions {
    fn fixed(kind: RangeKind, order: Order) -> RangeOptions {
        RangeOptions { kind: Some(kind), order: Some(order), ..RangeOptions::default() }
    }

    fn parse(mut self, mut options: Options) -> Result<RangeOptions, Reply> {
        while let Some(keyword) = options.next_keyword() {
            match keyword {
                Keyword::WithScores if !self.stores => self.with_scores = true,
                Keyword::Limit => {
                    let values = options.values(2)?;
                    let offset = args::integer(&values[0])?;
                    let count = args::integer(&values[1])?;
                    self.limit = Some(Limit { offset, count });
                }
                Keyword::Rev if self.order.is_none() => self.order = Some(Order::Descending),
                Keyword::ByScore if self.kind.is_none() => self.kind = Some(RangeKind::Score),
                Keyword::ByLex if self.kind.is_none() => self.kind = Some(RangeKind::Lex),
                _ => return Err(errors::syntax()),
            }
        }
        Ok(self)
    }
}

/// What a command of the ZRANGE family asks for.
struct Query<'a> {
    key: &'a [u8],
    kind: RangeKind,
    range: ZsetRange<'a>,
    order: Order,
    limit: Limit,
    scores: Scores,
}

impl<'a> Query<'a> {
    /// Parses `key start stop [option ...]`, on top of the options that the command's name stands for.
    fn parse(args: &'a [Bytes], preset: RangeOptions) -> Result<Query<'a>, Reply> {
        let [key, start, stop, options @ ..] = args else {
            unreachable!("the arity leaves room for a key and a range")
        };
        let options = preset.parse(Options::new(options))?;
        let kind = options.kind.unwrap_or(RangeKind::Rank);
        let order = options.order.unwrap_or(Order::Ascending);

        let mut limit = options.limit.unwrap_or(Limit::NONE);
        if kind == RangeKind::Rank {
            // Redis looks only at the count to tell whether LIMIT was given, and then ignores the offset.
            if limit.count != Limit::NONE.count {
                let text = "syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX";
                return Err(errors::err(text));
            }
            limit = Limit::NONE;
        }
        if kind == RangeKind::Lex && options.with_scores {
            return Err(errors::err("syntax error, WITHSCORES not supported in combination with BYLEX"));
        }

        // Going down, a range of scores or members names its maximum first.
        let range = if order == Order::Descending && kind != RangeKind::Rank {
            ZsetRange::parse(kind, stop, start)?
        } else {
            ZsetRange::parse(kind, start, stop)?
        };
        let scores = if options.with_scores { Scores::Included } else { Scores::Omitted };
        Ok(Query { key, kind, range, order, limit, scores })
    }

    /// Looks the key up, and returns the members that are asked for, in the order asked for.
    fn read(&self, call: &mut Call) -> Result<Vec<Scored>, Reply> {
        let Some(zset) = call.lookup_as::<Zset>(self.key)? else { return Ok(Vec::new()) };
        let ranks = self.wanted_ranks(call.store, zset);
        let mut members = zset.range(call.store, ranks);
        if self.order == Order::Descending {
            members.reverse();
        }
        Ok(members)
    }

    /// The ranks of the members that are asked for, counted from the lowest.
    fn wanted_ranks(&self, store: &Store, zset: Zset) -> Range<usize> {
        let ranks = self.range.ranks(store, zset);
        if self.order == Order::Ascending {
            return self.limit.narrow(ranks);
        }
        // Going down, LIMIT counts from the highest member. Ranks that the client typed do so already.
        let len = zset.len(store);
        let from_highest = if self.kind == RangeKind::Rank { ranks } else { from_other_end(ranks, len) };
        from_other_end(self.limit.narrow(from_highest), len)
    }
}

/// The same members' ranks, counted from the other end of a sorted set of `len` members.
fn from_other_end(ranks: Range<usize>, len: usize) -> Range<usize> {
    len - ranks.end..len - ranks.start
}
