//! Commands on the members of a set, which are distinct and have no order. In Redis they are in `t_set.c`.
//!
//! Unions and their like are in [`super::set_algebra`], SSCAN in [`super::scan`], and SRANDMEMBER in [`super::sample`].

use super::{Call, Outcome, Reason, args, errors, items, sample};
use crate::{
    format::{Bytes, reply::Reply},
    store::{Store, object::Typed, set::Set},
};

/// When SPOP takes this many members for each one that it leaves, Redis moves those that are left to a new set.
const MIN_POPPED_PER_LEFT_TO_REBUILD: usize = 5;

/// Every member of a set, in storage order.
pub fn all_members(store: &Store, set: Set) -> Vec<Bytes> {
    set.members(store, usize::MAX)
}

/// A new set, under no key yet. The members are added one by one, so it is an intset for as long as they allow.
pub fn build(store: &mut Store, members: &[Bytes]) -> Set {
    let set = Set::new(store);
    for member in members {
        set.add(store, member);
    }
    set
}

/// `SADD key member [member ...]`: adds members, and replies how many were new. Each of those is one change.
pub fn sadd(call: &mut Call) -> Outcome {
    let key = call.key();
    let set = call.lookup_or_create(key, Set::new)?;
    let mut added = 0;
    for member in call.args_from(2) {
        let is_new = set.add(call.store, member);
        if is_new {
            added += 1;
        }
    }
    call.count_changes(key, added);
    Ok(Reply::count(added))
}

/// `SREM key member [member ...]`: removes members, and replies how many there were. Each of those is one change.
pub fn srem(call: &mut Call) -> Outcome {
    let key = call.key();
    let Some(set) = call.lookup_as::<Set>(key)? else { return Ok(Reply::Integer(0)) };
    let mut removed = 0;
    for member in call.args_from(2) {
        let was_there = set.remove(call.store, member);
        if was_there {
            removed += 1;
        }
    }
    call.finish_removal(key, removed, set.len(call.store));
    Ok(Reply::count(removed))
}

/// `SMOVE source destination member`: moves a member between sets, and replies whether the source had it.
///
/// The removal is one change, and the addition another unless the destination had the member already.
pub fn smove(call: &mut Call) -> Outcome {
    let source_key = call.arg(1);
    let destination_key = call.arg(2);
    let member = call.arg(3);

    // Both keys are looked up before either type is checked, and a missing source excuses the destination's type.
    let source = call.lookup(source_key);
    let destination = call.lookup(destination_key);
    let Some(source) = call.check_type::<Set>(source)? else { return Ok(Reply::flag(false)) };
    let destination = call.check_type::<Set>(destination)?;
    if !source.contains(call.store, member) {
        return Ok(Reply::flag(false));
    }
    if destination == Some(source) {
        return Ok(Reply::flag(true));
    }

    source.remove(call.store, member);
    call.finish_removal(source_key, 1, source.len(call.store));
    let destination = match destination {
        Some(set) => set,
        None => call.create(destination_key, Set::new),
    };
    let is_new = destination.add(call.store, member);
    if is_new {
        call.count_changes(destination_key, 1);
    }
    Ok(Reply::flag(true))
}

/// `SCARD key`: how many members the set has.
pub fn scard(call: &mut Call) -> Outcome {
    let Some(set) = call.lookup_as::<Set>(call.key())? else { return Ok(Reply::Integer(0)) };
    Ok(Reply::count(set.len(call.store)))
}

/// `SISMEMBER key member`: whether the set has the member.
pub fn sismember(call: &mut Call) -> Outcome {
    let Some(set) = call.lookup_as::<Set>(call.key())? else { return Ok(Reply::flag(false)) };
    Ok(Reply::flag(set.contains(call.store, call.arg(2))))
}

/// `SMISMEMBER key member [member ...]`: for each member, whether the set has it.
pub fn smismember(call: &mut Call) -> Outcome {
    let set = call.lookup_as::<Set>(call.key())?;
    let mut replies = Vec::new();
    for member in call.args_from(2) {
        let is_member = set.is_some_and(|set| set.contains(call.store, member));
        replies.push(Reply::flag(is_member));
    }
    Ok(Reply::Array(replies))
}

/// `SMEMBERS key`: every member.
pub fn smembers(call: &mut Call) -> Outcome {
    let Some(set) = call.lookup_as::<Set>(call.key())? else { return Ok(Reply::bulks([])) };
    Ok(Reply::bulks(all_members(call.store, set)))
}

/// `SPOP key [count]`: removes random members and replies with them. Each is one change.
///
/// A replay would choose others, so it is logged as one `SREM key member` for each, or as `DEL key` if the count
/// covers the whole set.
pub fn spop(call: &mut Call) -> Outcome {
    let count = match call.args_from(2) {
        [] => None,
        [count] => Some(args::pop_count(count)?),
        _ => return Err(errors::syntax()),
    };
    let set = call.lookup_as::<Set>(call.key())?;
    match (set, count) {
        (None, None) => Ok(Reply::Nil),
        (None, Some(_)) => Ok(Reply::bulks([])),
        (Some(set), None) => Ok(Reply::bulk_or_nil(pop_random(call, set, 1).pop())),
        (Some(set), Some(count)) if count >= set.len(call.store) => Ok(Reply::bulks(pop_all(call, set))),
        (Some(set), Some(count)) => Ok(Reply::bulks(pop_random(call, set, count))),
    }
}

fn pop_all(call: &mut Call, set: Set) -> Vec<Bytes> {
    let key = call.key();
    let popped = all_members(call.store, set);
    call.finish_removal(key, popped.len(), 0);
    call.log_as(Reason::RandomChoice, &[b"DEL", key]);
    popped
}

fn pop_random(call: &mut Call, set: Set, count: usize) -> Vec<Bytes> {
    let key = call.key();
    let len = set.len(call.store);
    let popped = items::members(sample::draw_distinct(call, set.obj(), count));
    for member in &popped {
        set.remove(call.store, member);
        call.log_as(Reason::RandomChoice, &[b"SREM", key, member]);
    }

    let left = len - popped.len();
    // The rebuilding shows, because the new set may be an intset again.
    if left > 0 && popped.len() >= left * MIN_POPPED_PER_LEFT_TO_REBUILD {
        let remaining = all_members(call.store, set);
        call.create(key, |store| build(store, &remaining));
    }
    call.finish_removal(key, popped.len(), left);
    popped
}
