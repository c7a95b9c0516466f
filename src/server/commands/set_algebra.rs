//! Intersections, unions and differences of sets: `sinterGenericCommand` and `sunionDiffGenericCommand`.
//!
//! A missing key counts as an empty set. The commands that store their result are logged as typed, so a replay works
//! the result out again.

use super::{
    Call, Outcome,
    args::{self, Options},
    errors,
    keyword::Keyword,
    set::{self, all_members},
};
use crate::{
    format::{Bytes, reply::Reply},
    store::{Store, object::Typed, set::Set},
};

/// Makes a new set, under no key yet, from one or more operands. `None` stands for a missing key.
type Operation = fn(&mut Store, &[Option<Set>]) -> Set;

/// `SINTER key [key ...]`: the members that all the sets have.
pub fn sinter(call: &mut Call) -> Outcome {
    let operands = lookup_operands(call, call.args_from(1))?;
    Ok(Reply::bulks(common_members(call.store, &operands)))
}

/// `SINTERCARD numkeys key [key ...] [LIMIT limit]`: how many members all the sets have, up to the limit.
pub fn sintercard(call: &mut Call) -> Outcome {
    let key_count = args::key_count(call.arg(1))?;
    let Some((keys, rest)) = call.args_from(2).split_at_checked(key_count) else {
        return Err(errors::err("Number of keys can't be greater than number of args"));
    };
    let mut limit = usize::MAX;
    let mut options = Options::new(rest);
    while let Some(keyword) = options.next_keyword() {
        match keyword {
            Keyword::Limit => limit = args::cardinality_limit(options.value()?)?,
            _ => return Err(errors::syntax()),
        }
    }

    let operands = lookup_operands(call, keys)?;
    let common = common_members(call.store, &operands);
    Ok(Reply::count(common.len().min(limit)))
}

/// `SUNION key [key ...]`: the members that any of the sets has.
pub fn sunion(call: &mut Call) -> Outcome {
    reply_with_result(call, union)
}

/// `SDIFF key [key ...]`: the members of the first set that none of the others has.
pub fn sdiff(call: &mut Call) -> Outcome {
    reply_with_result(call, difference)
}

/// `SINTERSTORE destination key [key ...]`: stores an intersection. One change, if it stores or deletes anything.
pub fn sinterstore(call: &mut Call) -> Outcome {
    store_result(call, intersection)
}

/// `SUNIONSTORE destination key [key ...]`: stores a union. One change, if it stores or deletes anything.
pub fn sunionstore(call: &mut Call) -> Outcome {
    store_result(call, union)
}

/// `SDIFFSTORE destination key [key ...]`: stores a difference. One change, if it stores or deletes anything.
pub fn sdiffstore(call: &mut Call) -> Outcome {
    store_result(call, difference)
}

/// Builds the result in simulated memory, as Redis does even when it only replies with it, and frees it again.
fn reply_with_result(call: &mut Call, operation: Operation) -> Outcome {
    let operands = lookup_operands(call, call.args_from(1))?;
    let result = operation(call.store, &operands);
    let members = all_members(call.store, result);
    result.obj().free(call.store);
    Ok(Reply::bulks(members))
}

fn store_result(call: &mut Call, operation: Operation) -> Outcome {
    let destination = call.key();
    let operands = lookup_operands(call, call.args_from(2))?;
    let result = Set::wrap(call.build_within_room(|store| operation(store, &operands).obj())?);
    let len = result.len(call.store);
    Ok(call.store_result(destination, result, len))
}

/// The sets that `keys` name, with `None` for a missing one.
fn lookup_operands(call: &mut Call, keys: &[Bytes]) -> Result<Vec<Option<Set>>, Reply> {
    let mut operands = Vec::new();
    for key in keys {
        operands.push(call.lookup_as::<Set>(key)?);
    }
    call.check_repeats(existing(&operands).map(Set::obj))?;
    Ok(operands)
}

/// The operands whose keys exist.
fn existing(operands: &[Option<Set>]) -> impl Iterator<Item = Set> {
    operands.iter().flatten().copied()
}

/// The members that every operand has, in the order of the smallest.
fn common_members(store: &Store, operands: &[Option<Set>]) -> Vec<Bytes> {
    if operands.contains(&None) {
        return Vec::new();
    }
    let mut sets: Vec<Set> = existing(operands).collect();
    sets.sort_by_key(|set| set.len(store));
    let (smallest, others) = sets.split_first().expect("there is at least one operand");
    let mut members = all_members(store, *smallest);
    members.retain(|member| others.iter().all(|other| other.contains(store, member)));
    members
}

fn intersection(store: &mut Store, operands: &[Option<Set>]) -> Set {
    let members = common_members(store, operands);
    set::build(store, &members)
}

fn union(store: &mut Store, operands: &[Option<Set>]) -> Set {
    let result = Set::new(store);
    for operand in existing(operands) {
        for member in all_members(store, operand) {
            result.add(store, &member);
        }
    }
    result
}

/// Redis either filters the first set, or copies it and removes the others, whichever looks cheaper.
/// The choice shows: a copy that began as a table stays one.
fn difference(store: &mut Store, operands: &[Option<Set>]) -> Set {
    let (first, others) = operands.split_first().expect("there is at least one operand");
    let mut members = match first {
        Some(first) => all_members(store, *first),
        None => Vec::new(),
    };

    let filtering_work = members.len() as u64 * existing(operands).count() as u64;
    let copying_work: u64 = existing(operands).map(|set| set.len(store) as u64).sum();
    // Filtering is done with a member as soon as any other set has it, so only half of its work is counted.
    if filtering_work / 2 <= copying_work {
        members.retain(|member| !existing(others).any(|other| other.contains(store, member)));
        return set::build(store, &members);
    }

    let result = set::build(store, &members);
    for other in existing(others) {
        for member in all_members(store, other) {
            result.remove(store, &member);
        }
    }
    result
}
