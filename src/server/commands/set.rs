//! Set commands.

use super::{Call, Outcome, Reason, args, errors, sample};
use crate::{
    format::{Bytes, reply::Reply},
    store::{Store, object::Typed, set::Set},
};

pub fn sadd(call: &mut Call) -> Outcome {
    let set = call.subject_or_new(Set::new)?;
    let added = call.args[2..].iter().filter(|member| set.add(call.store, member)).count();
    call.changed(call.key(), added);
    Ok(Reply::count(added))
}

pub fn srem(call: &mut Call) -> Outcome {
    let Some(set) = call.subject::<Set>()? else { return Ok(Reply::Integer(0)) };
    let removed = call.args[2..].iter().filter(|member| set.remove(call.store, member)).count();
    call.shrunk(call.key(), removed, set.len(call.store));
    Ok(Reply::count(removed))
}

pub fn smove(call: &mut Call) -> Outcome {
    let (target_key, member) = (call.arg(2), call.arg(3));
    let (source, target) = (call.lookup(call.key()), call.lookup(target_key));
    let Some(source) = call.cast::<Set>(source)? else { return Ok(Reply::flag(false)) };
    let (target, present) = (call.cast::<Set>(target)?, source.contains(call.store, member));
    if present && target != Some(source) {
        source.remove(call.store, member);
        call.shrunk(call.key(), 1, source.len(call.store));
        let added = target.unwrap_or_else(|| call.create(target_key, Set::new)).add(call.store, member);
        call.changed(target_key, added.into());
    }
    Ok(Reply::flag(present))
}

pub fn scard(call: &mut Call) -> Outcome {
    Ok(Reply::count(call.subject::<Set>()?.map_or(0, |set| set.len(call.store))))
}

pub fn sismember(call: &mut Call) -> Outcome {
    Ok(Reply::flag(call.subject::<Set>()?.is_some_and(|set| set.contains(call.store, call.arg(2)))))
}

pub fn smismember(call: &mut Call) -> Outcome {
    let set = call.subject::<Set>()?;
    let one = |member: &Bytes| Reply::flag(set.is_some_and(|set| set.contains(call.store, member)));
    Ok(Reply::Array(call.args[2..].iter().map(one).collect()))
}

fn members(s: &Store, set: Option<Set>) -> Vec<Bytes> {
    set.map_or_else(Vec::new, |set| set.members(s, usize::MAX))
}

pub fn smembers(call: &mut Call) -> Outcome {
    let set = call.subject()?;
    Ok(Reply::bulks(members(call.store, set)))
}

fn set_of(s: &mut Store, members: &[Bytes]) -> Set {
    let set = Set::new(s);
    for member in members {
        set.add(s, member);
    }
    set
}

pub fn spop(call: &mut Call) -> Outcome {
    let count = match &call.args[2..] {
        [] => None,
        [count] => Some(args::count(count)?),
        _ => return Err(errors::syntax()),
    };
    let mut popped = call.subject()?.map_or_else(Vec::new, |set| pop(call, set, count));
    Ok(if count.is_some() { Reply::bulks(popped) } else { Reply::bulk_or_nil(popped.pop()) })
}

fn pop(call: &mut Call, set: Set, count: Option<usize>) -> Vec<Bytes> {
    /// With this many popped for each one left, Redis moves the rest to a new set, which may be an intset again.
    const REBUILD_RATIO: usize = 5;
    let (key, len) = (call.key(), set.len(call.store));
    if count.is_some_and(|count| count >= len) {
        let everything = members(call.store, Some(set));
        call.shrunk(key, len, 0);
        call.log_as(Reason::RandomChoice, &[b"DEL", key]);
        return everything;
    }
    let popped = sample::distinct(call.store, set.obj(), count.unwrap_or(1));
    let popped: Vec<Bytes> = popped.into_iter().map(|(member, _)| member).collect();
    for member in &popped {
        set.remove(call.store, member);
        call.log_as(Reason::RandomChoice, &[b"SREM", key, member]);
    }
    let left = len - popped.len();
    if left > 0 && left * REBUILD_RATIO <= popped.len() {
        call.create(key, |s| set_of(s, &members(s, Some(set))));
    }
    call.shrunk(key, popped.len(), left);
    popped
}

/// The sets that `keys` name; `None` for a missing one.
fn operands(call: &mut Call, keys: &[Bytes]) -> Result<Vec<Option<Set>>, Reply> {
    let sets = keys.iter().map(|key| call.get::<Set>(key)).collect::<Result<Vec<_>, _>>()?;
    call.check_repeats(sets.iter().flatten().map(|set| set.obj()))?;
    Ok(sets)
}

/// In the order of the smallest set.
fn common(s: &Store, sets: &[Option<Set>]) -> Vec<Bytes> {
    let Some(mut sets) = sets.iter().copied().collect::<Option<Vec<Set>>>() else { return Vec::new() };
    sets.sort_by_key(|set| set.len(s));
    let mut common = members(s, sets.first().copied());
    common.retain(|member| sets[1..].iter().all(|set| set.contains(s, member)));
    common
}

fn intersection(s: &mut Store, sets: &[Option<Set>]) -> Set {
    set_of(s, &common(s, sets))
}

fn union(s: &mut Store, sets: &[Option<Set>]) -> Set {
    let result = Set::new(s);
    for set in sets {
        for member in members(s, *set) {
            result.add(s, &member);
        }
    }
    result
}

/// Redis either filters the first set, or copies it and removes the others, whichever looks cheaper.
/// The choice shows: a copy that began as a table stays one.
fn difference(s: &mut Store, sets: &[Option<Set>]) -> Set {
    let (mut first, others) = (members(s, sets[0]), Vec::from_iter(sets[1..].iter().flatten()));
    let filtering: u64 = sets.iter().flatten().map(|_| first.len() as u64).sum();
    let copying: u64 = sets.iter().flatten().map(|set| set.len(s) as u64).sum();
    if filtering / 2 <= copying {
        first.retain(|member| !others.iter().any(|set| set.contains(s, member)));
        return set_of(s, &first);
    }
    let result = set_of(s, &first);
    for set in others {
        for member in set.members(s, usize::MAX) {
            result.remove(s, &member);
        }
    }
    result
}

type Operation = fn(&mut Store, &[Option<Set>]) -> Set;

fn reply_with(call: &mut Call, operation: Operation) -> Outcome {
    let sets = operands(call, &call.args[1..])?;
    let result = operation(call.store, &sets);
    let reply = Reply::bulks(members(call.store, Some(result)));
    result.obj().free(call.store);
    Ok(reply)
}

fn store(call: &mut Call, operation: Operation) -> Outcome {
    let sets = operands(call, &call.args[2..])?;
    let result = Set::wrap(call.admit(|s| operation(s, &sets).obj())?);
    Ok(call.store_result(call.key(), result, result.len(call.store)))
}

pub fn sinter(call: &mut Call) -> Outcome {
    let sets = operands(call, &call.args[1..])?;
    Ok(Reply::bulks(common(call.store, &sets)))
}

pub fn sunion(call: &mut Call) -> Outcome {
    reply_with(call, union)
}

pub fn sdiff(call: &mut Call) -> Outcome {
    reply_with(call, difference)
}

pub fn sinterstore(call: &mut Call) -> Outcome {
    store(call, intersection)
}

pub fn sunionstore(call: &mut Call) -> Outcome {
    store(call, union)
}

pub fn sdiffstore(call: &mut Call) -> Outcome {
    store(call, difference)
}

pub fn sintercard(call: &mut Call) -> Outcome {
    let count = args::count_from(1, call.arg(1), "numkeys should be greater than 0")?;
    let too_few = || errors::err("Number of keys can't be greater than number of args");
    let (keys, rest) = call.args[2..].split_at_checked(count).ok_or_else(too_few)?;
    let (mut limit, mut options) = (usize::MAX, args::Options(rest));
    while options.remain() {
        limit = args::limit(options.value("limit").ok_or_else(errors::syntax)?)?;
    }
    let sets = operands(call, keys)?;
    Ok(Reply::count(common(call.store, &sets).len().min(limit)))
}
