//! Random members. The choices come from the lab's seed, so they differ from a real server's.

use std::collections::BTreeSet;

use super::{
    Call, Outcome, args, errors,
    items::{self, Item},
};
use crate::{
    format::reply::Reply,
    store::{
        Store,
        hash::Hash,
        object::{Obj, Typed},
        set::Set,
        zset::Zset,
    },
};

/// What an item of a reply takes beyond its bytes.
const ITEM_COST: u64 = 64;

/// Up to `count` different items; all of them come in storage order.
pub fn distinct(s: &mut Store, obj: Obj, count: usize) -> Vec<Item> {
    // A few out of many are drawn one by one, which spares reading the rest.
    if let Some(table) = obj.table(s).filter(|table| count <= table.len(s) / 3) {
        let (mut seen, mut drawn) = (BTreeSet::new(), Vec::new());
        while drawn.len() < count {
            let entry = table.random(&s.heap, &mut s.random).filter(|entry| seen.insert(entry.0));
            drawn.extend(entry.map(|entry| items::of_entry(s, obj, entry)));
        }
        return drawn;
    }
    let mut all = items::all(s, obj);
    if count < all.len() {
        for at in 0..count {
            let other = at + s.random.below(all.len() - at);
            all.swap(at, other);
        }
        all.truncate(count);
    }
    all
}

/// Exactly `count` items, which may repeat.
fn repeating(call: &mut Call, obj: Obj, count: u64) -> Result<Vec<Item>, Reply> {
    let mut budget = call.budget();
    budget.spend(count.saturating_mul(ITEM_COST))?;
    let compact = if obj.table(call.store).is_none() { items::all(call.store, obj) } else { Vec::new() };
    let draw = |_| {
        let s = &mut *call.store;
        let item = match obj.table(s).and_then(|table| table.random(&s.heap, &mut s.random)) {
            Some(entry) => items::of_entry(s, obj, entry),
            None => compact[s.random.below(compact.len())].clone(),
        };
        budget.spend((item.0.len() + item.1.as_ref().map_or(0, Vec::len)) as u64).map(|()| item)
    };
    (0..count).map(draw).collect()
}

/// `values_option` is the word that asks for values or scores too.
fn random<T: Typed>(call: &mut Call, values_option: Option<&str>) -> Outcome {
    let Some(count) = call.args.get(2) else {
        let item = call.subject::<T>()?.and_then(|value| distinct(call.store, value.obj(), 1).pop());
        return Ok(Reply::bulk_or_nil(item.map(|(member, _)| member)));
    };
    let count = args::integer_in(count, -i64::MAX..=i64::MAX)?;
    let mut options = call.options(3);
    let with_values = values_option.is_some_and(|word| options.flag(word));
    options.finish()?;
    if with_values && count.abs() > i64::MAX / 2 {
        return Err(errors::err("value is out of range"));
    }
    let drawn = match call.subject::<T>()? {
        None => Vec::new(),
        Some(value) if count < 0 => repeating(call, value.obj(), count.unsigned_abs())?,
        Some(value) => distinct(call.store, value.obj(), args::magnitude(count)),
    };
    Ok(Reply::bulks(items::flatten(drawn, with_values)))
}

pub fn srandmember(call: &mut Call) -> Outcome {
    if call.args.len() > 3 { Err(errors::syntax()) } else { random::<Set>(call, None) }
}

pub fn hrandfield(call: &mut Call) -> Outcome {
    random::<Hash>(call, Some("withvalues"))
}

pub fn zrandmember(call: &mut Call) -> Outcome {
    random::<Zset>(call, Some("withscores"))
}
