//! Random members: `srandmemberCommand`, and its like for hashes and sorted sets.
//!
//! The choices come from the lab's seed, so they differ from a real server's. Redis also has more ways of drawing
//! different members than our two.

use std::collections::BTreeSet;

use super::{
    Call, Outcome, args, errors,
    items::{self, Item},
    keyword::Keyword,
};
use crate::{
    format::reply::Reply,
    store::{
        Store,
        dict::{Dict, Draw, Entry},
        hash::Hash,
        object::{Obj, Typed},
        set::Set,
        zset::Zset,
    },
};

/// What an item of a reply takes beyond its bytes.
const ITEM_OVERHEAD_BYTES: u64 = 64;
/// Items are drawn one by one if the table has at least this many for each one wanted.
const MIN_ITEMS_PER_DRAW: usize = 3;
/// With values a reply is twice as long as the count, and that length must fit an `i64`.
const MAX_COUNT_WITH_VALUES: i64 = i64::MAX / 2;

/// `SRANDMEMBER key [count]`: random members of a set. A negative count allows repeats.
pub fn srandmember(call: &mut Call) -> Outcome {
    if call.args_from(2).len() > 1 {
        return Err(errors::syntax());
    }
    random_items::<Set>(call, None)
}

/// `HRANDFIELD key [count [WITHVALUES]]`: random fields of a hash. A negative count allows repeats.
pub fn hrandfield(call: &mut Call) -> Outcome {
    random_items::<Hash>(call, Some(Keyword::WithValues))
}

/// `ZRANDMEMBER key [count [WITHSCORES]]`: random members of a sorted set. A negative count allows repeats.
pub fn zrandmember(call: &mut Call) -> Outcome {
    random_items::<Zset>(call, Some(Keyword::WithScores))
}

/// What follows the key when there is a count.
struct SampleOptions {
    /// How many items to draw. If it is negative, they may repeat.
    count: i64,
    with_values: bool,
}

impl SampleOptions {
    fn parse(call: &Call, values_keyword: Option<Keyword>) -> Result<SampleOptions, Reply> {
        let count = args::integer_in(call.arg(2), -i64::MAX..=i64::MAX)?;
        let with_values = match call.args_from(3) {
            [] => false,
            [word] if Some(Keyword::of(word)) == values_keyword => true,
            _ => return Err(errors::syntax()),
        };
        if with_values && count.abs() > MAX_COUNT_WITH_VALUES {
            return Err(errors::err("value is out of range"));
        }
        Ok(SampleOptions { count, with_values })
    }
}

/// Runs any of the three commands. `values_keyword` is its option that asks for values or scores too.
fn random_items<T: Typed>(call: &mut Call, values_keyword: Option<Keyword>) -> Outcome {
    if call.args_from(2).is_empty() {
        return random_member::<T>(call);
    }
    let SampleOptions { count, with_values } = SampleOptions::parse(call, values_keyword)?;
    let Some(collection) = call.lookup_as::<T>(call.key())? else { return Ok(Reply::bulks([])) };
    let drawn = if count < 0 {
        draw_with_repeats(call, collection.obj(), count.unsigned_abs())?
    } else {
        draw_distinct(call, collection.obj(), args::magnitude(count))
    };
    let strings = if with_values { items::members_and_values(drawn) } else { items::members(drawn) };
    Ok(Reply::bulks(strings))
}

/// Without a count the reply is one member, not an array.
fn random_member<T: Typed>(call: &mut Call) -> Outcome {
    let Some(collection) = call.lookup_as::<T>(call.key())? else { return Ok(Reply::Nil) };
    let drawn = draw_distinct(call, collection.obj(), 1);
    Ok(Reply::bulk_or_nil(items::members(drawn).pop()))
}

/// Up to `count` different items of a set, hash or sorted set. If that is all of them, they come in storage order.
pub fn draw_distinct(call: &mut Call, collection: Obj, count: usize) -> Vec<Item> {
    match collection.table(call.store) {
        Some(table) if count <= table.len(call.store) / MIN_ITEMS_PER_DRAW => draw_few(call, collection, table, count),
        _ => draw_by_shuffling(call.store, collection, count),
    }
}

/// Draws entries until `count` different ones have come up, which spares reading the rest of a large table.
fn draw_few(call: &mut Call, collection: Obj, table: Dict, count: usize) -> Vec<Item> {
    let mut seen = BTreeSet::new();
    let mut drawn = Vec::new();
    while drawn.len() < count {
        let entry = random_entry(call.store, table, call.draw);
        let is_new = seen.insert(entry.0);
        if is_new {
            drawn.push(Item::from_entry(call.store, collection, entry));
        }
    }
    drawn
}

/// Reads every item, and runs the first `count` steps of a Fisher-Yates shuffle.
fn draw_by_shuffling(store: &mut Store, collection: Obj, count: usize) -> Vec<Item> {
    let mut items = items::all(store, collection);
    if count >= items.len() {
        return items;
    }
    for position in 0..count {
        let chosen = position + store.random.below(items.len() - position);
        items.swap(position, chosen);
    }
    items.truncate(count);
    items
}

/// Exactly `count` items, each drawn from the whole collection.
fn draw_with_repeats(call: &mut Call, collection: Obj, count: u64) -> Result<Vec<Item>, Reply> {
    let mut budget = call.budget();
    budget.spend(count.saturating_mul(ITEM_OVERHEAD_BYTES))?;

    let store = &mut *call.store;
    let table = collection.table(store);
    // A compact collection has no entries to draw from, so it is read once, whole.
    let compact_items = if table.is_none() { items::all(store, collection) } else { Vec::new() };
    let mut drawn = Vec::new();
    for _ in 0..count {
        let item = if let Some(table) = table {
            let entry = random_entry(store, table, call.draw);
            Item::from_entry(store, collection, entry)
        } else {
            let chosen = store.random.below(compact_items.len());
            compact_items[chosen].clone()
        };
        budget.spend(item.member.len() as u64)?;
        budget.spend_on(item.value.as_ref())?;
        drawn.push(item);
    }
    Ok(drawn)
}

fn random_entry(store: &mut Store, table: Dict, draw: Draw) -> Entry {
    table.random(&store.heap, &mut store.random, draw).expect("a table that is drawn from is not empty")
}
