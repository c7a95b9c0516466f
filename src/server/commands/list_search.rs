//! Commands that search a list for an element: `linsertCommand`, `lremCommand` and `lposCommand`.
//!
//! A search may start at either end, but a position always counts from the head.

use super::{Call, Outcome, args, errors, keyword::Keyword};
use crate::{
    format::reply::Reply,
    store::list::{End, List},
};

/// As the number of elements that a search may look at: no limit.
const WHOLE_LIST: usize = usize::MAX;
/// What LINSERT replies when the list does not have the pivot.
const PIVOT_NOT_FOUND: i64 = -1;

/// `LINSERT key BEFORE | AFTER pivot element`: adds an element next to the first that equals `pivot`.
///
/// One change, if there is such an element.
pub fn linsert(call: &mut Call) -> Outcome {
    let key = call.key();
    let side = match Keyword::of(call.arg(2)) {
        Keyword::Before => End::Head,
        Keyword::After => End::Tail,
        _ => return Err(errors::syntax()),
    };
    let pivot = call.arg(3);
    let element = call.arg(4);

    let Some(list) = call.lookup_as::<List>(key)? else { return Ok(Reply::Integer(0)) };
    let first_match = list.positions(call.store, End::Head, WHOLE_LIST, pivot).next();
    let Some(position) = first_match else { return Ok(Reply::Integer(PIVOT_NOT_FOUND)) };
    list.insert(call.store, position, side, element);
    call.count_changes(key, 1);
    Ok(Reply::count(list.len(call.store)))
}

/// `LREM key count element`: removes up to `count` equal elements; from the tail if it is negative, and all if it is 0.
///
/// Each one removed is one change.
pub fn lrem(call: &mut Call) -> Outcome {
    let key = call.key();
    let count = args::integer(call.arg(2))?;
    let element = call.arg(3);
    let from = start_of_search(count);
    let max_removed = args::zero_means_all(args::magnitude(count));

    let Some(list) = call.lookup_as::<List>(key)? else { return Ok(Reply::Integer(0)) };
    let positions: Vec<usize> = list.positions(call.store, from, WHOLE_LIST, element).take(max_removed).collect();
    for (removed_so_far, &original_position) in positions.iter().enumerate() {
        // A removal moves up only the elements after it, which a search from the tail has already passed.
        let position = match from {
            End::Head => original_position - removed_so_far,
            End::Tail => original_position,
        };
        list.remove(call.store, position..position + 1);
    }
    call.finish_removal(key, positions.len(), list.len(call.store));
    Ok(Reply::count(positions.len()))
}

/// `LPOS key element [RANK rank] [COUNT count] [MAXLEN length]`: the position of an element, or with COUNT of several.
pub fn lpos(call: &mut Call) -> Outcome {
    let element = call.arg(2);
    let options = LposOptions::parse(call)?;

    let mut positions = Vec::new();
    if let Some(list) = call.lookup_as::<List>(call.key())? {
        let matches = list.positions(call.store, start_of_search(options.rank), options.max_len, element);
        let skipped = args::magnitude(options.rank) - 1;
        let wanted = options.count.unwrap_or(1);
        positions = matches.skip(skipped).take(wanted).map(Reply::count).collect();
    }
    match options.count {
        Some(_) => Ok(Reply::Array(positions)),
        None => Ok(positions.pop().unwrap_or(Reply::Nil)),
    }
}

struct LposOptions {
    /// Which match to report first: 1 is the first from the head, and -1 the first from the tail. Never 0.
    rank: i64,
    /// The most matches to report. If it is given, the reply is an array.
    count: Option<usize>,
    /// The most elements to look at.
    max_len: usize,
}

impl LposOptions {
    fn parse(call: &Call) -> Result<LposOptions, Reply> {
        let mut parsed = LposOptions { rank: 1, count: None, max_len: WHOLE_LIST };
        let mut options = call.options_from(3);
        while let Some(keyword) = options.next_keyword() {
            match keyword {
                Keyword::Rank => {
                    parsed.rank = args::integer(options.value()?)?;
                    if parsed.rank == 0 {
                        return Err(errors::err(call.spec.commands.zero_rank_error));
                    }
                }
                Keyword::Count => {
                    let count = args::count_at_least(options.value()?, 0, "COUNT can't be negative")?;
                    parsed.count = Some(args::zero_means_all(count));
                }
                Keyword::MaxLen => {
                    let max_len = args::count_at_least(options.value()?, 0, "MAXLEN can't be negative")?;
                    parsed.max_len = args::zero_means_all(max_len);
                }
                _ => return Err(errors::syntax()),
            }
        }
        // Redis negates the lowest rank, which overflows. It then skips no match, and never reaches its COUNT.
        if parsed.rank == i64::MIN {
            parsed.rank = -1;
            if parsed.count.is_some() {
                parsed.count = Some(usize::MAX);
            }
        }
        Ok(parsed)
    }
}

/// A negative count or rank searches from the tail.
fn start_of_search(count_or_rank: i64) -> End {
    if count_or_rank < 0 { End::Tail } else { End::Head }
}
