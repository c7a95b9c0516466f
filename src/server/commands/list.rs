//! Commands that work on a list at its ends or by index. In Redis they are in `t_list.c`.
//!
//! The left end is the head, at index 0, and the right end is the tail. The commands that search for an element are in
//! [`super::list_search`]. The blocking pops are left out.

use super::{
    Call, Outcome, Reason,
    args::{self, MultiPop},
    errors,
    index_range::IndexRange,
    keyword::Keyword,
};
use crate::{
    format::{Bytes, reply::Reply},
    store::{
        Store,
        list::{End, List},
    },
};

/// `LPUSH key element [element ...]`: adds elements at the head, and replies with the length. Each is one change.
pub fn lpush(call: &mut Call) -> Outcome {
    let list = call.lookup_or_create(call.key(), List::new)?;
    push_elements(call, list, End::Head)
}

/// `RPUSH key element [element ...]`: adds elements at the tail, and replies with the length. Each is one change.
pub fn rpush(call: &mut Call) -> Outcome {
    let list = call.lookup_or_create(call.key(), List::new)?;
    push_elements(call, list, End::Tail)
}

/// `LPUSHX key element [element ...]`: LPUSH, but only if the list exists. Each element added is one change.
pub fn lpushx(call: &mut Call) -> Outcome {
    let Some(list) = call.lookup_as::<List>(call.key())? else { return Ok(Reply::Integer(0)) };
    push_elements(call, list, End::Head)
}

/// `RPUSHX key element [element ...]`: RPUSH, but only if the list exists. Each element added is one change.
pub fn rpushx(call: &mut Call) -> Outcome {
    let Some(list) = call.lookup_as::<List>(call.key())? else { return Ok(Reply::Integer(0)) };
    push_elements(call, list, End::Tail)
}

fn push_elements(call: &mut Call, list: List, end: End) -> Outcome {
    let elements = call.args_from(2);
    for element in elements {
        list.push(call.store, end, element);
    }
    call.count_changes(call.key(), elements.len());
    Ok(Reply::count(list.len(call.store)))
}

/// `LPOP key [count]`: removes elements from the head and replies with them. Each is one change.
pub fn lpop(call: &mut Call) -> Outcome {
    pop(call, End::Head)
}

/// `RPOP key [count]`: removes elements from the tail and replies with them. Each is one change.
pub fn rpop(call: &mut Call) -> Outcome {
    pop(call, End::Tail)
}

/// Without a count the reply is one element. With one it is an array, even for a count of 1.
fn pop(call: &mut Call, end: End) -> Outcome {
    let key = call.key();
    match call.args_from(2) {
        [] => {
            let Some(mut popped) = pop_from_key(call, key, end, 1)? else { return Ok(Reply::Nil) };
            Ok(Reply::bulk_or_nil(popped.pop()))
        }
        [count] => {
            let count = args::pop_count(count)?;
            let Some(popped) = pop_from_key(call, key, end, count)? else { return Ok(Reply::NilArray) };
            Ok(Reply::bulks(popped))
        }
        _ => Err(errors::arity(&call.name())),
    }
}

/// `LMPOP numkeys key [key ...] LEFT | RIGHT [COUNT count]`: pops from the first of the lists that exists.
///
/// Each element is one change. It is logged as `LPOP key n` or `RPOP key n`, with the number that came off.
pub fn lmpop(call: &mut Call) -> Outcome {
    let MultiPop { keys, end, count } = MultiPop::parse(call, parse_end)?;
    for key in keys {
        let Some(popped) = pop_from_key(call, key, end, count)? else { continue };
        let name = match end {
            End::Head => b"LPOP",
            End::Tail => b"RPOP",
        };
        call.log_as(Reason::ChosenKey, &[name, key, popped.len().to_string().as_bytes()]);
        return Ok(Reply::Array(vec![Reply::bulk(key.clone()), Reply::bulks(popped)]));
    }
    Ok(Reply::NilArray)
}

/// Pops up to `count` elements from the list under `key`, with a change for each. `None` if the key is missing.
fn pop_from_key(call: &mut Call, key: &[u8], end: End, count: usize) -> Result<Option<Vec<Bytes>>, Reply> {
    let Some(list) = call.lookup_as::<List>(key)? else { return Ok(None) };
    let popped = take_elements(call.store, list, end, count);
    call.finish_removal(key, popped.len(), list.len(call.store));
    Ok(Some(popped))
}

/// Removes up to `count` elements, and returns them in the order they came off.
fn take_elements(store: &mut Store, list: List, end: End, count: usize) -> Vec<Bytes> {
    let len = list.len(store);
    let count = count.min(len);
    let positions = match end {
        End::Head => 0..count,
        End::Tail => len - count..len,
    };
    let mut elements = list.range(store, positions.clone());
    list.remove(store, positions);
    if end == End::Tail {
        elements.reverse();
    }
    elements
}

/// `LMOVE source destination LEFT | RIGHT LEFT | RIGHT`: pops an element from one list and pushes it on another.
///
/// One change in all, if the source exists.
pub fn lmove(call: &mut Call) -> Outcome {
    let from = parse_end(call.arg(3))?;
    let to = parse_end(call.arg(4))?;
    move_element(call, from, to)
}

/// `RPOPLPUSH source destination`: the older form of `LMOVE source destination RIGHT LEFT`. One change in all.
pub fn rpoplpush(call: &mut Call) -> Outcome {
    move_element(call, End::Tail, End::Head)
}

fn move_element(call: &mut Call, from: End, to: End) -> Outcome {
    let source_key = call.arg(1);
    let destination_key = call.arg(2);
    let Some(source) = call.lookup_as::<List>(source_key)? else { return Ok(Reply::Nil) };
    let destination = call.lookup_or_create(destination_key, List::new)?;

    let element = take_elements(call.store, source, from, 1).pop().unwrap_or_default();
    destination.push(call.store, to, &element);
    call.signal_modified(call.db, destination_key);
    // The source is measured only after the push, because the two may be the same list.
    call.finish_removal(source_key, 1, source.len(call.store));
    Ok(Reply::Bulk(element))
}

fn parse_end(arg: &[u8]) -> Result<End, Reply> {
    match Keyword::of(arg) {
        Keyword::Left => Ok(End::Head),
        Keyword::Right => Ok(End::Tail),
        _ => Err(errors::syntax()),
    }
}

/// `LLEN key`: how many elements the list has.
pub fn llen(call: &mut Call) -> Outcome {
    let Some(list) = call.lookup_as::<List>(call.key())? else { return Ok(Reply::Integer(0)) };
    Ok(Reply::count(list.len(call.store)))
}

/// `LINDEX key index`: one element, or nil.
pub fn lindex(call: &mut Call) -> Outcome {
    let Some(list) = call.lookup_as::<List>(call.key())? else { return Ok(Reply::Nil) };
    let index = args::integer(call.arg(2))?;
    let Some(position) = position_of(index, list.len(call.store)) else { return Ok(Reply::Nil) };
    let element = list.range(call.store, position..position + 1).pop();
    Ok(Reply::bulk_or_nil(element))
}

/// `LSET key index element`: replaces one element. One change.
pub fn lset(call: &mut Call) -> Outcome {
    let key = call.key();
    let list = call.lookup_as::<List>(key)?.ok_or_else(errors::no_such_key)?;
    let index = args::integer(call.arg(2))?;
    let position = position_of(index, list.len(call.store)).ok_or_else(|| errors::err("index out of range"))?;
    list.replace(call.store, position, call.arg(3));
    call.count_changes(key, 1);
    Ok(Reply::ok())
}

/// The position that `index` names in a list of `len` elements, if it has it. A negative index counts from the tail.
fn position_of(index: i64, len: usize) -> Option<usize> {
    let distance = args::magnitude(index);
    if index < 0 {
        len.checked_sub(distance)
    } else if distance < len {
        Some(distance)
    } else {
        None
    }
}

/// `LRANGE key start stop`: the elements between two indexes, both included.
pub fn lrange(call: &mut Call) -> Outcome {
    let range = IndexRange::parse(call.arg(2), call.arg(3))?;
    let Some(list) = call.lookup_as::<List>(call.key())? else { return Ok(Reply::bulks([])) };
    let positions = range.in_collection(list.len(call.store));
    Ok(Reply::bulks(list.range(call.store, positions)))
}

/// `LTRIM key start stop`: keeps only the elements between two indexes. Each one removed is one change.
pub fn ltrim(call: &mut Call) -> Outcome {
    let key = call.key();
    let range = IndexRange::parse(call.arg(2), call.arg(3))?;
    let Some(list) = call.lookup_as::<List>(key)? else { return Ok(Reply::ok()) };
    let len = list.len(call.store);
    let kept = range.in_collection(len);

    list.remove(call.store, 0..kept.start);
    // What is kept has moved up to the head.
    let len_after_head = len - kept.start;
    list.remove(call.store, kept.len()..len_after_head);

    let removed = len - kept.len();
    if removed == 0 {
        // There is nothing to log, but WATCH is told all the same.
        call.signal_modified(call.db, key);
    }
    call.finish_removal(key, removed, kept.len());
    Ok(Reply::ok())
}
