//! Sorted-set commands on single members, and the pops.

use super::{Call, Outcome, Reason, args, errors};
use crate::{
    format::{Bytes, number::parse_f64, reply::Reply},
    store::{
        Store,
        object::Typed,
        zset::{Scored, Zset},
    },
};

pub fn reply_with(members: Vec<Scored>, with_scores: bool) -> Reply {
    let one = |(member, score)| std::iter::once(Reply::Bulk(member)).chain(with_scores.then(|| Reply::double(score)));
    Reply::Array(members.into_iter().flat_map(one).collect())
}

/// Makes what `build` returns the value of the first argument.
pub fn store(call: &mut Call, build: impl FnOnce(&mut Store) -> Zset) -> Outcome {
    let result = Zset::wrap(call.admit(|s| build(s).obj())?);
    Ok(call.store_result(call.key(), result, result.len(call.store)))
}

pub fn zadd(call: &mut Call) -> Outcome {
    add(call, false)
}

pub fn zincrby(call: &mut Call) -> Outcome {
    add(call, true)
}

fn add(call: &mut Call, increment: bool) -> Outcome {
    let (mut chosen, mut options) = ([false, false, false, false, false, increment], call.options(2));
    while let Some(at) = ["nx", "xx", "gt", "lt", "ch", "incr"].iter().position(|word| options.flag(word)) {
        chosen[at] = true;
    }
    let [nx, xx, gt, lt, count_updates, increment] = chosen;
    let (pairs @ [_, ..], []) = options.0.as_chunks::<2>() else { return Err(errors::syntax()) };
    if nx && xx {
        return Err(errors::err("XX and NX options at the same time are not compatible"));
    }
    if u8::from(nx) + u8::from(gt) + u8::from(lt) > 1 {
        return Err(errors::err("GT, LT, and/or NX options at the same time are not compatible"));
    }
    if increment && pairs.len() > 1 {
        return Err(errors::err("INCR option supports a single increment-element pair"));
    }
    let scores: Option<Vec<f64>> = pairs.iter().map(|[score, _]| parse_f64(score)).collect();
    let scores = scores.ok_or_else(errors::not_a_float)?;
    let zset = if xx { call.subject()? } else { Some(call.subject_or_new(Zset::new)?) };
    let Some(zset) = zset else { return Ok(if increment { Reply::Nil } else { Reply::Integer(0) }) };

    let (mut added, mut updated, mut last) = (0, 0, None);
    for ([_, member], mut score) in pairs.iter().zip(scores) {
        let old = zset.score(call.store, member);
        if if old.is_some() { nx } else { xx } {
            continue;
        }
        if let Some(old) = old {
            score = if increment { score + old } else { score };
            if score.is_nan() {
                return Err(errors::err("resulting score is not a number (NaN)"));
            }
            if (gt && score <= old) || (lt && score >= old) {
                continue;
            }
        }
        if old != Some(score) {
            zset.set(call.store, member, score);
            *(if old.is_some() { &mut updated } else { &mut added }) += 1;
        }
        last = Some(score);
    }
    call.changed(call.key(), added + updated);
    Ok(if increment { score_or_nil(last) } else { Reply::count(if count_updates { added + updated } else { added }) })
}

pub fn zrem(call: &mut Call) -> Outcome {
    let Some(zset) = call.subject::<Zset>()? else { return Ok(Reply::Integer(0)) };
    let removed = call.args[2..].iter().filter(|member| zset.remove(call.store, member)).count();
    call.shrunk(call.key(), removed, zset.len(call.store));
    Ok(Reply::count(removed))
}

pub fn zcard(call: &mut Call) -> Outcome {
    Ok(Reply::count(call.subject::<Zset>()?.map_or(0, |zset| zset.len(call.store))))
}

fn score_or_nil(score: Option<f64>) -> Reply {
    score.map_or(Reply::Nil, Reply::double)
}

pub fn zscore(call: &mut Call) -> Outcome {
    Ok(score_or_nil(call.subject::<Zset>()?.and_then(|zset| zset.score(call.store, call.arg(2)))))
}

pub fn zmscore(call: &mut Call) -> Outcome {
    let zset = call.subject::<Zset>()?;
    let one = |member: &Bytes| score_or_nil(zset.and_then(|zset| zset.score(call.store, member)));
    Ok(Reply::Array(call.args[2..].iter().map(one).collect()))
}

fn rank(call: &mut Call, reverse: bool) -> Outcome {
    let (zset, member) = (call.subject::<Zset>()?, call.arg(2));
    let Some((zset, score)) = zset.and_then(|zset| Some((zset, zset.score(call.store, member)?))) else {
        return Ok(Reply::Nil);
    };
    let rank = zset.rank(call.store, member, score);
    Ok(Reply::count(if reverse { zset.len(call.store) - 1 - rank } else { rank }))
}

pub fn zrank(call: &mut Call) -> Outcome {
    rank(call, false)
}

pub fn zrevrank(call: &mut Call) -> Outcome {
    rank(call, true)
}

/// Removes up to `count` members, and returns them in the order they came off.
fn take(call: &mut Call, key: &[u8], zset: Zset, highest: bool, count: usize) -> Vec<Scored> {
    let len = zset.len(call.store);
    let mut members = zset.range(call.store, if highest { len.saturating_sub(count)..len } else { 0..count });
    if highest {
        members.reverse();
    }
    for (member, _) in &members {
        zset.remove(call.store, member);
    }
    call.shrunk(key, members.len(), len - members.len());
    members
}

fn pop(call: &mut Call, highest: bool) -> Outcome {
    let count = match &call.args[2..] {
        [] => 1,
        [count] if call.is_v7() => args::count(count)?,
        [count] => match args::integer(count)? {
            ..=0 => return Ok(Reply::bulks([])),
            count => args::magnitude(count),
        },
        _ => return Err(errors::syntax()),
    };
    let members = call.subject()?.map_or_else(Vec::new, |zset| take(call, call.key(), zset, highest, count));
    Ok(reply_with(members, true))
}

pub fn zpopmin(call: &mut Call) -> Outcome {
    pop(call, false)
}

pub fn zpopmax(call: &mut Call) -> Outcome {
    pop(call, true)
}

pub fn zmpop(call: &mut Call) -> Outcome {
    let (keys, highest, count) = call.multi_pop(&[("min", false), ("max", true)])?;
    for key in keys {
        let Some(zset) = call.get(key)? else { continue };
        let members = take(call, key, zset, highest, count);
        let name = if highest { b"ZPOPMAX" } else { b"ZPOPMIN" };
        call.log_as(Reason::ChosenKey, &[name, key, members.len().to_string().as_bytes()]);
        let pairs = members.into_iter().map(|member| reply_with(vec![member], true)).collect();
        return Ok(Reply::Array(vec![Reply::bulk(key.clone()), Reply::Array(pairs)]));
    }
    Ok(Reply::NilArray)
}
