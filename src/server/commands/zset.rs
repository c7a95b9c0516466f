//! Commands on single members of a sorted set, and the pops. In Redis they are in `t_zset.c`.
//!
//! Each member has a score. Members are ordered by score and then by their bytes, and a member's rank is its position
//! in that order. ZADD is in [`super::zset_add`], ranges in [`super::zset_range`], and unions and their like in
//! [`super::zset_algebra`]. The blocking pops are left out.

use super::{
    Call, Outcome, Reason,
    args::{self, MultiPop},
    errors,
    keyword::Keyword,
};
use crate::{
    format::reply::Reply,
    store::{
        Store,
        object::Typed,
        zset::{Scored, Zset},
    },
};

/// The direction in which a command goes through a sorted set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// From the lowest score up.
    Ascending,
    /// From the highest score down.
    Descending,
}

/// Whether a reply gives each member's score after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scores {
    /// Members only.
    Omitted,
    /// What WITHSCORES asks for.
    Included,
}

/// The members as one flat array.
pub fn members_reply(members: Vec<Scored>, scores: Scores) -> Reply {
    let mut replies = Vec::new();
    for (member, score) in members {
        replies.push(Reply::Bulk(member));
        if scores == Scores::Included {
            replies.push(Reply::double(score));
        }
    }
    Reply::Array(replies)
}

/// A score as a reply, or nil if there is none.
pub fn score_reply(score: Option<f64>) -> Reply {
    score.map_or(Reply::Nil, Reply::double)
}

/// Ends a command whose first argument is a destination, by storing there the sorted set that `build` makes.
pub fn store_result(call: &mut Call, build: impl FnOnce(&mut Store) -> Zset) -> Outcome {
    let result = Zset::wrap(call.build_within_room(|store| build(store).obj())?);
    let len = result.len(call.store);
    Ok(call.store_result(call.key(), result, len))
}

/// `ZREM key member [member ...]`: removes members, and replies how many there were. Each of those is one change.
pub fn zrem(call: &mut Call) -> Outcome {
    let key = call.key();
    let Some(zset) = call.lookup_as::<Zset>(key)? else { return Ok(Reply::Integer(0)) };
    let mut removed = 0;
    for member in call.args_from(2) {
        let was_there = zset.remove(call.store, member);
        if was_there {
            removed += 1;
        }
    }
    call.finish_removal(key, removed, zset.len(call.store));
    Ok(Reply::count(removed))
}

/// `ZCARD key`: how many members the sorted set has.
pub fn zcard(call: &mut Call) -> Outcome {
    let Some(zset) = call.lookup_as::<Zset>(call.key())? else { return Ok(Reply::Integer(0)) };
    Ok(Reply::count(zset.len(call.store)))
}

/// `ZSCORE key member`: the member's score, or nil.
pub fn zscore(call: &mut Call) -> Outcome {
    let Some(zset) = call.lookup_as::<Zset>(call.key())? else { return Ok(Reply::Nil) };
    Ok(score_reply(zset.score(call.store, call.arg(2))))
}

/// `ZMSCORE key member [member ...]`: each member's score, or nil.
pub fn zmscore(call: &mut Call) -> Outcome {
    let zset = call.lookup_as::<Zset>(call.key())?;
    let mut replies = Vec::new();
    for member in call.args_from(2) {
        let score = zset.and_then(|zset| zset.score(call.store, member));
        replies.push(score_reply(score));
    }
    Ok(Reply::Array(replies))
}

/// `ZRANK key member`: how many members come before this one, or nil.
pub fn zrank(call: &mut Call) -> Outcome {
    rank(call, Order::Ascending)
}

/// `ZREVRANK key member`: how many members come after this one, or nil.
pub fn zrevrank(call: &mut Call) -> Outcome {
    rank(call, Order::Descending)
}

fn rank(call: &mut Call, order: Order) -> Outcome {
    let member = call.arg(2);
    let Some(zset) = call.lookup_as::<Zset>(call.key())? else { return Ok(Reply::Nil) };
    let Some(score) = zset.score(call.store, member) else { return Ok(Reply::Nil) };
    let from_lowest = zset.rank(call.store, member, score);
    let rank = match order {
        Order::Ascending => from_lowest,
        Order::Descending => zset.len(call.store) - 1 - from_lowest,
    };
    Ok(Reply::count(rank))
}

/// `ZPOPMIN key [count]`: removes the lowest members, and replies with them and their scores. Each is one change.
pub fn zpopmin(call: &mut Call) -> Outcome {
    pop(call, Order::Ascending)
}

/// `ZPOPMAX key [count]`: removes the highest members, and replies with them and their scores. Each is one change.
pub fn zpopmax(call: &mut Call) -> Outcome {
    pop(call, Order::Descending)
}

fn pop(call: &mut Call, order: Order) -> Outcome {
    let count = match call.args_from(2) {
        [] => 1,
        [count] if call.spec.commands.zpop_refuses_negative_count => args::pop_count(count)?,
        [count] => {
            let count = args::integer(count)?;
            if count <= 0 {
                return Ok(Reply::bulks([]));
            }
            args::magnitude(count)
        }
        _ => return Err(errors::syntax()),
    };
    let popped = pop_from_key(call, call.key(), order, count)?.unwrap_or_default();
    Ok(members_reply(popped, Scores::Included))
}

/// `ZMPOP numkeys key [key ...] MIN | MAX [COUNT count]`: pops from the first of the sorted sets that exists.
///
/// Each member is one change. It is logged as `ZPOPMIN key n` or `ZPOPMAX key n`, with the number that came off.
pub fn zmpop(call: &mut Call) -> Outcome {
    let MultiPop { keys, end: order, count } = MultiPop::parse(call, parse_end)?;
    for key in keys {
        let Some(popped) = pop_from_key(call, key, order, count)? else { continue };
        let name = match order {
            Order::Ascending => b"ZPOPMIN",
            Order::Descending => b"ZPOPMAX",
        };
        call.log_as(Reason::ChosenKey, &[name, key, popped.len().to_string().as_bytes()]);

        let mut pairs = Vec::new();
        for (member, score) in popped {
            pairs.push(Reply::Array(vec![Reply::Bulk(member), Reply::double(score)]));
        }
        return Ok(Reply::Array(vec![Reply::bulk(key.clone()), Reply::Array(pairs)]));
    }
    Ok(Reply::NilArray)
}

/// Parses MIN or MAX as the order in which members come off.
fn parse_end(arg: &[u8]) -> Result<Order, Reply> {
    match Keyword::of(arg) {
        Keyword::Min => Ok(Order::Ascending),
        Keyword::Max => Ok(Order::Descending),
        _ => Err(errors::syntax()),
    }
}

/// Pops up to `count` members from the sorted set under `key`, with a change for each, and returns them in the order
/// they came off. `None` if the key is missing.
fn pop_from_key(call: &mut Call, key: &[u8], order: Order, count: usize) -> Result<Option<Vec<Scored>>, Reply> {
    let Some(zset) = call.lookup_as::<Zset>(key)? else { return Ok(None) };
    let len = zset.len(call.store);
    let ranks = match order {
        Order::Ascending => 0..count,
        Order::Descending => len.saturating_sub(count)..len,
    };
    let mut popped = zset.range(call.store, ranks);
    if order == Order::Descending {
        popped.reverse();
    }
    for (member, _) in &popped {
        zset.remove(call.store, member);
    }
    call.finish_removal(key, popped.len(), len - popped.len());
    Ok(Some(popped))
}
