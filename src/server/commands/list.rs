//! List commands.

use super::{Call, Outcome, Reason, args, errors};
use crate::{
    format::{Bytes, reply::Reply},
    store::list::{End, List},
};

const ENDS: [(&str, End); 2] = [("left", End::Head), ("right", End::Tail)];

fn push(call: &mut Call, end: End, create: bool) -> Outcome {
    let list = if create { Some(call.subject_or_new(List::new)?) } else { call.subject()? };
    let Some(list) = list else { return Ok(Reply::Integer(0)) };
    call.args[2..].iter().for_each(|element| list.push(call.store, end, element));
    call.changed(call.key(), call.args.len() - 2);
    Ok(Reply::count(list.len(call.store)))
}

pub fn lpush(call: &mut Call) -> Outcome {
    push(call, End::Head, true)
}

pub fn rpush(call: &mut Call) -> Outcome {
    push(call, End::Tail, true)
}

pub fn lpushx(call: &mut Call) -> Outcome {
    push(call, End::Head, false)
}

pub fn rpushx(call: &mut Call) -> Outcome {
    push(call, End::Tail, false)
}

/// Removes up to `count` elements, and returns them in the order they came off.
fn take(call: &mut Call, list: List, end: End, count: usize) -> Vec<Bytes> {
    let len = list.len(call.store);
    let range = if end == End::Head { 0..count.min(len) } else { len.saturating_sub(count)..len };
    let mut elements = list.range(call.store, range.clone());
    list.remove(call.store, range);
    if end == End::Tail {
        elements.reverse();
    }
    elements
}

fn pop(call: &mut Call, end: End) -> Outcome {
    let count = match &call.args[2..] {
        [] => None,
        [count] => Some(args::count(count)?),
        _ => return Err(errors::arity(&call.name())),
    };
    let Some(list) = call.subject()? else { return Ok(if count.is_some() { Reply::NilArray } else { Reply::Nil }) };
    let mut elements = take(call, list, end, count.unwrap_or(1));
    call.shrunk(call.key(), elements.len(), list.len(call.store));
    Ok(if count.is_some() { Reply::bulks(elements) } else { Reply::bulk_or_nil(elements.pop()) })
}

pub fn lpop(call: &mut Call) -> Outcome {
    pop(call, End::Head)
}

pub fn rpop(call: &mut Call) -> Outcome {
    pop(call, End::Tail)
}

pub fn lmpop(call: &mut Call) -> Outcome {
    let (keys, end, count) = call.multi_pop(&ENDS)?;
    for key in keys {
        let Some(list) = call.get(key)? else { continue };
        let elements = take(call, list, end, count);
        call.shrunk(key, elements.len(), list.len(call.store));
        let name = if end == End::Head { b"LPOP" } else { b"RPOP" };
        call.log_as(Reason::ChosenKey, &[name, key, elements.len().to_string().as_bytes()]);
        return Ok(Reply::Array(vec![Reply::bulk(key.clone()), Reply::bulks(elements)]));
    }
    Ok(Reply::NilArray)
}

fn shift(call: &mut Call, from: End, to: End) -> Outcome {
    let Some(source) = call.subject()? else { return Ok(Reply::Nil) };
    let target = call.get(call.arg(2))?.unwrap_or_else(|| call.create(call.arg(2), List::new));
    let element = take(call, source, from, 1).concat();
    target.push(call.store, to, &element);
    call.signal(call.db, call.arg(2));
    call.shrunk(call.key(), 1, source.len(call.store));
    Ok(Reply::Bulk(element))
}

pub fn lmove(call: &mut Call) -> Outcome {
    shift(call, args::choice(call.arg(3), &ENDS)?, args::choice(call.arg(4), &ENDS)?)
}

pub fn rpoplpush(call: &mut Call) -> Outcome {
    shift(call, End::Tail, End::Head)
}

pub fn llen(call: &mut Call) -> Outcome {
    Ok(Reply::count(call.subject::<List>()?.map_or(0, |list| list.len(call.store))))
}

/// The place that the second argument names, if the list has it.
fn place(call: &Call, list: List) -> Result<Option<usize>, Reply> {
    let (index, len) = (call.integer(2)?, list.len(call.store));
    let place = if index < 0 { len.checked_sub(args::magnitude(index)) } else { Some(args::magnitude(index)) };
    Ok(place.filter(|&place| place < len))
}

pub fn lindex(call: &mut Call) -> Outcome {
    let Some(list) = call.subject()? else { return Ok(Reply::Nil) };
    Ok(Reply::bulk_or_nil(place(call, list)?.and_then(|at| list.range(call.store, at..at + 1).pop())))
}

pub fn lset(call: &mut Call) -> Outcome {
    let list = call.subject()?.ok_or_else(errors::no_such_key)?;
    let at = place(call, list)?.ok_or_else(|| errors::err("index out of range"))?;
    list.replace(call.store, at, call.arg(3));
    call.changed(call.key(), 1);
    Ok(Reply::ok())
}

pub fn lrange(call: &mut Call) -> Outcome {
    let (start, stop) = (call.integer(2)?, call.integer(3)?);
    let Some(list) = call.subject::<List>()? else { return Ok(Reply::bulks([])) };
    Ok(Reply::bulks(list.range(call.store, args::ranks(start, stop, list.len(call.store)))))
}

pub fn ltrim(call: &mut Call) -> Outcome {
    let (start, stop) = (call.integer(2)?, call.integer(3)?);
    let Some(list) = call.subject::<List>()? else { return Ok(Reply::ok()) };
    let len = list.len(call.store);
    let kept = args::ranks(start, stop, len);
    list.remove(call.store, 0..kept.start);
    list.remove(call.store, kept.len()..len - kept.start);
    if kept.len() == len {
        // Nothing to log, but WATCH is told all the same.
        call.signal(call.db, call.key());
    }
    call.shrunk(call.key(), len - kept.len(), kept.len());
    Ok(Reply::ok())
}

pub fn linsert(call: &mut Call) -> Outcome {
    let side = args::choice(call.arg(2), &[("before", End::Head), ("after", End::Tail)])?;
    let Some(list) = call.subject::<List>()? else { return Ok(Reply::Integer(0)) };
    let Some(pivot) = list.positions(call.store, End::Head, usize::MAX, call.arg(3)).next() else {
        return Ok(Reply::Integer(-1));
    };
    list.insert(call.store, pivot, side, call.arg(4));
    call.changed(call.key(), 1);
    Ok(Reply::count(list.len(call.store)))
}

/// A negative count or rank searches from the tail.
fn start_of_search(number: i64) -> End {
    if number < 0 { End::Tail } else { End::Head }
}

pub fn lrem(call: &mut Call) -> Outcome {
    let count = call.integer(2)?;
    let Some(list) = call.subject::<List>()? else { return Ok(Reply::Integer(0)) };
    let (from, most) = (start_of_search(count), args::zero_means_all(args::magnitude(count)));
    let places: Vec<usize> = list.positions(call.store, from, usize::MAX, call.arg(3)).take(most).collect();
    for (removed, &place) in places.iter().enumerate() {
        let at = if from == End::Head { place - removed } else { place };
        list.remove(call.store, at..at + 1);
    }
    call.shrunk(call.key(), places.len(), list.len(call.store));
    Ok(Reply::count(places.len()))
}

pub fn lpos(call: &mut Call) -> Outcome {
    let (mut rank, mut count, mut most, mut options) = (1, None, 0, call.options(3));
    while options.remain() {
        if let Some(value) = options.value("rank") {
            rank = args::integer(value)?;
            if rank == 0 {
                let end = if call.is_v7() { " ... or use negative to start from the end of the list" } else { ", ..." };
                return Err(errors::err(format!(
                    "RANK can't be zero: use 1 to start from the first match, 2 from the second{end}"
                )));
            }
        } else if let Some(value) = options.value("count") {
            count = Some(args::count_from(0, value, "COUNT can't be negative")?);
        } else {
            most =
                args::count_from(0, options.value("maxlen").ok_or_else(errors::syntax)?, "MAXLEN can't be negative")?;
        }
    }
    if rank == i64::MIN {
        // Redis negates it, overflows, and then skips no match and counts none.
        (rank, count) = (-1, count.and(Some(0)));
    }
    let list = call.subject::<List>()?;
    let search =
        |list: List| list.positions(call.store, start_of_search(rank), args::zero_means_all(most), call.arg(2));
    let mut places = list.into_iter().flat_map(search).skip(args::magnitude(rank) - 1).map(Reply::count);
    Ok(match count {
        Some(count) => Reply::Array(places.take(args::zero_means_all(count)).collect()),
        None => places.next().unwrap_or(Reply::Nil),
    })
}
