//! Sorted-set commands on a range of ranks, scores or members.

use std::ops::Range;

use super::{Call, Outcome, args, errors, zset};
use crate::{
    format::{number::parse_f64_leniently, reply::Reply},
    store::{Store, zset::Zset},
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum By {
    Rank,
    Score,
    Lex,
}

/// One end of a range.
#[derive(Clone, Copy)]
enum Bound<'a> {
    Lowest,
    Highest,
    Score { score: f64, open: bool },
    Member { member: &'a [u8], open: bool },
}

impl<'a> Bound<'a> {
    fn score(arg: &[u8]) -> Result<Bound<'a>, Reply> {
        let after_bracket = arg.strip_prefix(b"(");
        let score = parse_f64_leniently(after_bracket.unwrap_or(arg));
        let score = score.ok_or_else(|| errors::err("min or max is not a float"))?;
        Ok(Bound::Score { score, open: after_bracket.is_some() })
    }

    fn member(arg: &'a [u8]) -> Result<Bound<'a>, Reply> {
        match arg {
            _ if args::is(arg, "-") => Ok(Bound::Lowest),
            _ if args::is(arg, "+") => Ok(Bound::Highest),
            [bracket @ (b'(' | b'['), member @ ..] => Ok(Bound::Member { member, open: *bracket == b'(' }),
            _ => Err(errors::err("min or max not valid string range item")),
        }
    }

    /// How many members lie below the range that starts here or, for the `upper` end, do not lie above it.
    fn rank(self, s: &Store, zset: Zset, upper: bool) -> usize {
        zset.count_while(s, |its_member, its_score| match self {
            Bound::Lowest => false,
            Bound::Highest => true,
            Bound::Score { score, open } => its_score < score || (its_score == score && open != upper),
            Bound::Member { member, open } => its_member < member || (its_member == member && open != upper),
        })
    }
}

enum Span<'a> {
    Ranks(i64, i64),
    Between(Bound<'a>, Bound<'a>),
}

impl<'a> Span<'a> {
    fn parse(by: By, min: &'a [u8], max: &'a [u8]) -> Result<Span<'a>, Reply> {
        Ok(match by {
            By::Rank => Span::Ranks(args::integer(min)?, args::integer(max)?),
            By::Score => Span::Between(Bound::score(min)?, Bound::score(max)?),
            By::Lex => Span::Between(Bound::member(min)?, Bound::member(max)?),
        })
    }

    fn ranks(&self, s: &Store, zset: Zset) -> Range<usize> {
        match *self {
            Span::Ranks(start, stop) => args::ranks(start, stop, zset.len(s)),
            Span::Between(min, max) => {
                let start = min.rank(s, zset, false);
                start..max.rank(s, zset, true).max(start)
            }
        }
    }
}

/// The sorted set that the first argument names, and the ranks between the next two.
fn select(call: &mut Call, by: By) -> Result<Option<(Zset, Range<usize>)>, Reply> {
    let span = Span::parse(by, call.arg(2), call.arg(3))?;
    Ok(call.subject()?.map(|zset| (zset, span.ranks(call.store, zset))))
}

fn count(call: &mut Call, by: By) -> Outcome {
    Ok(Reply::count(select(call, by)?.map_or(0, |(_, ranks)| ranks.len())))
}

pub fn zcount(call: &mut Call) -> Outcome {
    count(call, By::Score)
}

pub fn zlexcount(call: &mut Call) -> Outcome {
    count(call, By::Lex)
}

fn remove(call: &mut Call, by: By) -> Outcome {
    let Some((zset, ranks)) = select(call, by)?.filter(|(_, ranks)| !ranks.is_empty()) else {
        return Ok(Reply::Integer(0));
    };
    if by == By::Rank {
        zset.remove_ranks(call.store, ranks.clone());
    } else {
        for (member, _) in zset.range(call.store, ranks.clone()) {
            zset.remove(call.store, &member);
        }
    }
    call.shrunk(call.key(), ranks.len(), zset.len(call.store));
    Ok(Reply::count(ranks.len()))
}

pub fn zremrangebyrank(call: &mut Call) -> Outcome {
    remove(call, By::Rank)
}

pub fn zremrangebyscore(call: &mut Call) -> Outcome {
    remove(call, By::Score)
}

pub fn zremrangebylex(call: &mut Call) -> Outcome {
    remove(call, By::Lex)
}

/// What a command of the ZRANGE family asks for. The older ones fix `by` and `reverse` by their name.
#[derive(Default)]
struct Query {
    by: Option<By>,
    reverse: Option<bool>,
    stores: bool,
    with_scores: bool,
    limit: Option<(i64, i64)>,
}

impl Query {
    fn read_options(&mut self, mut options: args::Options) -> Result<(), Reply> {
        while options.remain() {
            if !self.stores && options.flag("withscores") {
                self.with_scores = true;
            } else if let Some(limit) = options.values("limit", 2) {
                self.limit = Some((args::integer(&limit[0])?, args::integer(&limit[1])?));
            } else if self.reverse.is_none() && options.flag("rev") {
                self.reverse = Some(true);
            } else if self.by.is_none() && options.flag("byscore") {
                self.by = Some(By::Score);
            } else if self.by.is_none() && options.flag("bylex") {
                self.by = Some(By::Lex);
            } else {
                return Err(errors::syntax());
            }
        }
        match self.by.unwrap_or(By::Rank) {
            By::Rank if self.limit.take().is_some_and(|(_, count)| count != -1) => {
                Err(errors::err("syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX"))
            }
            By::Lex if self.with_scores => {
                Err(errors::err("syntax error, WITHSCORES not supported in combination with BYLEX"))
            }
            _ => Ok(()),
        }
    }

    fn run(mut self, call: &mut Call) -> Outcome {
        let at = 1 + usize::from(self.stores);
        self.read_options(call.options(at + 3))?;
        let (by, reverse) = (self.by.unwrap_or(By::Rank), self.reverse.unwrap_or(false));
        let (min, max) = if reverse && by != By::Rank { (at + 2, at + 1) } else { (at + 1, at + 2) };
        let span = Span::parse(by, call.arg(min), call.arg(max))?;
        let mut members = Vec::new();
        if let Some(zset) = call.get::<Zset>(call.arg(at))? {
            let len = zset.len(call.store);
            let mirror = |ranks: Range<usize>| if reverse { len - ranks.end..len - ranks.start } else { ranks };
            // Counted in the direction of travel, as ranks already are.
            let ranks = span.ranks(call.store, zset);
            let ranks = if by == By::Rank { ranks } else { mirror(ranks) };
            let (offset, count) = self.limit.unwrap_or((0, -1));
            let at_most = |number: i64, most: usize| usize::try_from(number).map_or(most, |number| number.min(most));
            let start = ranks.start + at_most(offset, ranks.len());
            members = zset.range(call.store, mirror(start..start + at_most(count, ranks.end - start)));
        }
        if reverse {
            members.reverse();
        }
        if !self.stores {
            return Ok(zset::reply_with(members, self.with_scores));
        }
        // Added one by one, as in Redis: a score of -0 that passes through a listpack loses its sign.
        zset::store(call, |s| {
            let result = Zset::new(s);
            if by == By::Rank && members.len() as u64 > s.limits.zset_entries {
                result.convert_to_skiplist(s);
            }
            members.iter().for_each(|(member, score)| result.set(s, member, *score));
            result
        })
    }
}

fn fixed(call: &mut Call, by: By, reverse: bool) -> Outcome {
    Query { by: Some(by), reverse: Some(reverse), ..Query::default() }.run(call)
}

pub fn zrange(call: &mut Call) -> Outcome {
    Query::default().run(call)
}

pub fn zrangestore(call: &mut Call) -> Outcome {
    Query { stores: true, ..Query::default() }.run(call)
}

pub fn zrevrange(call: &mut Call) -> Outcome {
    fixed(call, By::Rank, true)
}

pub fn zrangebyscore(call: &mut Call) -> Outcome {
    fixed(call, By::Score, false)
}

pub fn zrevrangebyscore(call: &mut Call) -> Outcome {
    fixed(call, By::Score, true)
}

pub fn zrangebylex(call: &mut Call) -> Outcome {
    fixed(call, By::Lex, false)
}

pub fn zrevrangebylex(call: &mut Call) -> Outcome {
    fixed(call, By::Lex, true)
}
