//! Unions, intersections and differences of sorted sets, after `zunionInterDiffGenericCommand`.
//!
//! A missing key counts as an empty sorted set, and a plain set as one whose scores are 1. Redis gathers every result
//! in a temporary sorted set; we use simulated memory only for one that is stored. The commands that store are logged
//! as typed, so a replay works the result out again.

use std::collections::BTreeMap;

use super::{
    Call, Outcome,
    args::{self, Options},
    errors,
    keyword::Keyword,
    set,
    zset::{self, Scores},
};
use crate::{
    format::{Bytes, number::parse_f64, reply::Reply},
    store::{
        Store,
        object::{Obj, Type, Typed},
        set::Set,
        zset::{Scored, Zset, sort},
    },
};

/// The score of every member of a plain set.
const SET_MEMBER_SCORE: f64 = 1.0;
/// What an operand's scores are multiplied by when there is no WEIGHTS.
const DEFAULT_WEIGHT: f64 = 1.0;

/// `ZUNION numkeys key [key ...] [WEIGHTS weight ...] [AGGREGATE SUM | MIN | MAX] [WITHSCORES]`: the members that any
/// of the keys has.
pub fn zunion(call: &mut Call) -> Outcome {
    combine(call, Operation::Union, Output::Members)
}

/// `ZINTER numkeys key [key ...] [WEIGHTS weight ...] [AGGREGATE SUM | MIN | MAX] [WITHSCORES]`: the members that all
/// the keys have.
pub fn zinter(call: &mut Call) -> Outcome {
    combine(call, Operation::Intersection, Output::Members)
}

/// `ZDIFF numkeys key [key ...] [WITHSCORES]`: the members of the first key that none of the others has.
pub fn zdiff(call: &mut Call) -> Outcome {
    combine(call, Operation::Difference, Output::Members)
}

/// `ZUNIONSTORE destination numkeys key [key ...] [WEIGHTS weight ...] [AGGREGATE SUM | MIN | MAX]`: stores a union.
///
/// One change, if it stores or deletes anything.
pub fn zunionstore(call: &mut Call) -> Outcome {
    combine(call, Operation::Union, Output::Stored)
}

/// `ZINTERSTORE destination numkeys key [key ...] [WEIGHTS weight ...] [AGGREGATE SUM | MIN | MAX]`: stores an
/// intersection.
///
/// One change, if it stores or deletes anything.
pub fn zinterstore(call: &mut Call) -> Outcome {
    combine(call, Operation::Intersection, Output::Stored)
}

/// `ZDIFFSTORE destination numkeys key [key ...]`: stores a difference. One change, if it stores or deletes anything.
pub fn zdiffstore(call: &mut Call) -> Outcome {
    combine(call, Operation::Difference, Output::Stored)
}

/// `ZINTERCARD numkeys key [key ...] [LIMIT limit]`: how many members all the keys have, up to the limit.
pub fn zintercard(call: &mut Call) -> Outcome {
    combine(call, Operation::Intersection, Output::Count)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Union,
    Intersection,
    Difference,
}

/// What a command does with the result.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    /// It replies with the members.
    Members,
    /// It stores them under its first argument.
    Stored,
    /// It replies how many there are.
    Count,
}

fn combine(call: &mut Call, operation: Operation, output: Output) -> Outcome {
    let key_count_position = if output == Output::Stored { 2 } else { 1 };
    let key_count = args::integer(call.arg(key_count_position))?;
    if key_count < 1 {
        return Err(call.error_from_template(call.spec.commands.no_input_keys_error));
    }
    let mut rest = call.options_from(key_count_position + 1);
    let keys = rest.values(args::magnitude(key_count))?;

    // The keys are looked up before the options are checked.
    let mut sources = Vec::new();
    for key in keys {
        sources.push(Source::lookup(call, key)?);
    }
    let options = CombineOptions::parse(rest, keys.len(), operation, output)?;
    call.check_repeats(sources.iter().filter_map(|source| source.obj()))?;

    let mut members = match operation {
        Operation::Union => union(call.store, &sources, &options),
        Operation::Intersection => intersection(call.store, &sources, &options),
        Operation::Difference => difference(call.store, &sources),
    };
    match output {
        Output::Members => {
            sort(&mut members);
            Ok(zset::members_reply(members, options.scores))
        }
        Output::Stored => zset::store_result(call, |store| Zset::from_members(store, members, false)),
        Output::Count => Ok(Reply::count(members.len().min(options.limit))),
    }
}

struct CombineOptions {
    /// What each key's scores are multiplied by.
    weights: Vec<f64>,
    aggregate: Aggregate,
    scores: Scores,
    /// The highest count that ZINTERCARD is to report.
    limit: usize,
}

impl CombineOptions {
    fn parse(mut options: Options, key_count: usize, operation: Operation, output: Output) -> Result<Self, Reply> {
        let mut parsed = CombineOptions {
            weights: vec![DEFAULT_WEIGHT; key_count],
            aggregate: Aggregate::Sum,
            scores: Scores::Omitted,
            limit: usize::MAX,
        };
        // A difference keeps the first key's scores, and a count needs none.
        let combines_scores = operation != Operation::Difference && output != Output::Count;
        while let Some(keyword) = options.next_keyword() {
            match keyword {
                Keyword::Weights if combines_scores => parsed.weights = parse_weights(options.values(key_count)?)?,
                Keyword::Aggregate if combines_scores => parsed.aggregate = Aggregate::parse(options.value()?)?,
                Keyword::WithScores if output == Output::Members => parsed.scores = Scores::Included,
                Keyword::Limit if output == Output::Count => parsed.limit = args::cardinality_limit(options.value()?)?,
                _ => return Err(errors::syntax()),
            }
        }
        Ok(parsed)
    }
}

fn parse_weights(args: &[Bytes]) -> Result<Vec<f64>, Reply> {
    let parse = |arg: &Bytes| parse_f64(arg).ok_or_else(|| errors::err("weight value is not a float"));
    args.iter().map(parse).collect()
}

/// How the scores that a member has in several keys become one.
#[derive(Clone, Copy)]
enum Aggregate {
    Sum,
    Min,
    Max,
}

impl Aggregate {
    fn parse(arg: &[u8]) -> Result<Aggregate, Reply> {
        match Keyword::of(arg) {
            Keyword::Sum => Ok(Aggregate::Sum),
            Keyword::Min => Ok(Aggregate::Min),
            Keyword::Max => Ok(Aggregate::Max),
            _ => Err(errors::syntax()),
        }
    }

    fn apply(self, so_far: f64, next: f64) -> f64 {
        // `f64::min` and `f64::max` do not promise which of 0 and -0 they keep.
        match self {
            Aggregate::Sum => nan_to_zero(so_far + next),
            Aggregate::Min if next < so_far => next,
            Aggregate::Max if next > so_far => next,
            Aggregate::Min | Aggregate::Max => so_far,
        }
    }
}

/// Zero times infinity, and opposite infinities added, count as zero.
fn nan_to_zero(score: f64) -> f64 {
    if score.is_nan() { 0.0 } else { score }
}

/// What one of the keys holds.
#[derive(Clone, Copy)]
enum Source {
    Missing,
    Set(Set),
    Zset(Zset),
}

impl Source {
    fn lookup(call: &mut Call, key: &[u8]) -> Result<Source, Reply> {
        let Some(obj) = call.lookup(key) else { return Ok(Source::Missing) };
        match obj.kind(call.store) {
            Type::Set => Ok(Source::Set(Set::wrap(obj))),
            Type::Zset => Ok(Source::Zset(Zset::wrap(obj))),
            _ => Err(errors::wrong_type()),
        }
    }

    fn obj(self) -> Option<Obj> {
        match self {
            Source::Missing => None,
            Source::Set(set) => Some(set.obj()),
            Source::Zset(zset) => Some(zset.obj()),
        }
    }

    fn len(self, store: &Store) -> usize {
        match self {
            Source::Missing => 0,
            Source::Set(set) => set.len(store),
            Source::Zset(zset) => zset.len(store),
        }
    }

    fn members(self, store: &Store) -> Vec<Scored> {
        match self {
            Source::Missing => Vec::new(),
            Source::Set(set) => {
                let members = set::all_members(store, set);
                members.into_iter().map(|member| (member, SET_MEMBER_SCORE)).collect()
            }
            Source::Zset(zset) => zset.range(store, 0..usize::MAX),
        }
    }

    fn score(self, store: &Store, member: &[u8]) -> Option<f64> {
        match self {
            Source::Set(set) if set.contains(store, member) => Some(SET_MEMBER_SCORE),
            Source::Zset(zset) => zset.score(store, member),
            Source::Set(_) | Source::Missing => None,
        }
    }
}

/// A source, and what its scores are multiplied by.
struct Operand {
    source: Source,
    weight: f64,
}

/// The sources with their weights, smallest first as in Redis: the order of additions decides the rounding.
fn operands_by_size(store: &Store, sources: &[Source], weights: &[f64]) -> Vec<Operand> {
    let mut operands = Vec::new();
    for (&source, &weight) in sources.iter().zip(weights) {
        operands.push(Operand { source, weight });
    }
    operands.sort_by_key(|operand| operand.source.len(store));
    operands
}

fn union(store: &Store, sources: &[Source], options: &CombineOptions) -> Vec<Scored> {
    let mut totals = BTreeMap::<Bytes, f64>::new();
    for operand in operands_by_size(store, sources, &options.weights) {
        for (member, score) in operand.source.members(store) {
            let weighted = nan_to_zero(score * operand.weight);
            if let Some(total) = totals.get_mut(&member) {
                *total = options.aggregate.apply(*total, weighted);
            } else {
                totals.insert(member, weighted);
            }
        }
    }
    totals.into_iter().collect()
}

fn intersection(store: &Store, sources: &[Source], options: &CombineOptions) -> Vec<Scored> {
    let operands = operands_by_size(store, sources, &options.weights);
    let (smallest, others) = operands.split_first().expect("there is at least one key");
    let mut common = Vec::new();
    'members: for (member, score) in smallest.source.members(store) {
        let mut total = nan_to_zero(score * smallest.weight);
        for other in others {
            let Some(score) = other.source.score(store, &member) else { continue 'members };
            total = options.aggregate.apply(total, score * other.weight);
        }
        common.push((member, total));
    }
    common
}

fn difference(store: &Store, sources: &[Source]) -> Vec<Scored> {
    let (first, others) = sources.split_first().expect("there is at least one key");
    let mut left: BTreeMap<Bytes, f64> = first.members(store).into_iter().collect();
    for other in others {
        // Walking whichever is smaller keeps many small operands cheap.
        if other.len(store) < left.len() {
            for (member, _) in other.members(store) {
                left.remove(&member);
            }
        } else {
            left.retain(|member, _| other.score(store, member).is_none());
        }
    }
    left.into_iter().collect()
}
