//! Unions, intersections and differences of sorted sets. A plain set counts as one whose scores are 1.

use std::collections::BTreeMap;

use super::{Call, Outcome, args, errors, zset};
use crate::{
    format::{Bytes, number::parse_f64, reply::Reply},
    store::{
        Store,
        object::{Obj, Type, Typed},
        set::Set,
        zset::{Scored, Zset, sort},
    },
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Union,
    Intersection,
    Difference,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    Members,
    Stored,
    Count,
}

#[derive(Clone, Copy)]
enum Operand {
    Missing,
    Set(Set),
    Zset(Zset),
}

impl Operand {
    fn lookup(call: &mut Call, key: &[u8]) -> Result<Operand, Reply> {
        match call.lookup(key) {
            Some(obj) if obj.kind(call.store) == Type::Set => Ok(Operand::Set(Set::wrap(obj))),
            obj => Ok(call.cast(obj)?.map_or(Operand::Missing, Operand::Zset)),
        }
    }

    fn obj(self) -> Option<Obj> {
        match self {
            Operand::Missing => None,
            Operand::Set(set) => Some(set.obj()),
            Operand::Zset(zset) => Some(zset.obj()),
        }
    }

    fn len(self, s: &Store) -> usize {
        match self {
            Operand::Missing => 0,
            Operand::Set(set) => set.len(s),
            Operand::Zset(zset) => zset.len(s),
        }
    }

    fn members(self, s: &Store) -> Vec<Scored> {
        match self {
            Operand::Missing => Vec::new(),
            Operand::Set(set) => set.members(s, usize::MAX).into_iter().map(|member| (member, 1.0)).collect(),
            Operand::Zset(zset) => zset.range(s, 0..usize::MAX),
        }
    }

    fn score(self, s: &Store, member: &[u8]) -> Option<f64> {
        match self {
            Operand::Missing => None,
            Operand::Set(set) => set.contains(s, member).then_some(1.0),
            Operand::Zset(zset) => zset.score(s, member),
        }
    }
}

/// Zero times infinity, and opposite infinities added, count as zero.
fn number(score: f64) -> f64 {
    if score.is_nan() { 0.0 } else { score }
}

type Aggregate = fn(f64, f64) -> f64;

const AGGREGATES: [(&str, Aggregate); 3] = [
    ("sum", |total, next| number(total + next)),
    ("min", |least, next| if next < least { next } else { least }),
    ("max", |most, next| if next > most { next } else { most }),
];

fn evaluate(s: &Store, operation: Operation, mut operands: Vec<(Operand, f64)>, aggregate: Aggregate) -> Vec<Scored> {
    // Smallest first, as in Redis: the order of additions decides the rounding.
    if operation != Operation::Difference {
        operands.sort_by_key(|(operand, _)| operand.len(s));
    }
    let ((first, first_weight), others) = (operands[0], &operands[1..]);
    match operation {
        Operation::Union => {
            let mut scores = BTreeMap::<Bytes, f64>::new();
            for (operand, weight) in &operands {
                for (member, score) in operand.members(s) {
                    let score = number(score * weight);
                    scores.entry(member).and_modify(|total| *total = aggregate(*total, score)).or_insert(score);
                }
            }
            scores.into_iter().collect()
        }
        Operation::Intersection => {
            let in_all = |(member, score): Scored| {
                let add =
                    |total, (other, weight): &(Operand, f64)| Some(aggregate(total, other.score(s, &member)? * weight));
                let total = others.iter().try_fold(number(score * first_weight), add)?;
                Some((member, total))
            };
            first.members(s).into_iter().filter_map(in_all).collect()
        }
        Operation::Difference => {
            let mut left = BTreeMap::from_iter(first.members(s));
            for (other, _) in others {
                // Walks whichever is smaller, so that many small operands stay cheap.
                if other.len(s) < left.len() {
                    other.members(s).iter().for_each(|(member, _)| _ = left.remove(member));
                } else {
                    left.retain(|member, _| other.score(s, member).is_none());
                }
            }
            left.into_iter().collect()
        }
    }
}

fn combine(call: &mut Call, operation: Operation, output: Output) -> Outcome {
    let at = if output == Output::Stored { 2 } else { 1 };
    let count = match call.integer(at)? {
        ..1 => return Err(call.error_naming_command("at least 1 input key is needed for")),
        count => args::magnitude(count),
    };
    let (keys, rest) = call.args[at + 1..].split_at_checked(count).ok_or_else(errors::syntax)?;
    let operands = keys.iter().map(|key| Ok((Operand::lookup(call, key)?, 1.0)));
    let mut operands = operands.collect::<Result<Vec<_>, Reply>>()?;

    let has_scores = operation != Operation::Difference && output != Output::Count;
    let (mut aggregate, mut with_scores, mut limit) = (AGGREGATES[0].1, false, usize::MAX);
    let mut options = args::Options(rest);
    while options.remain() {
        if has_scores && let Some(weights) = options.values("weights", count) {
            for ((_, weight), text) in operands.iter_mut().zip(weights) {
                *weight = parse_f64(text).ok_or_else(|| errors::err("weight value is not a float"))?;
            }
        } else if has_scores && let Some(name) = options.value("aggregate") {
            aggregate = args::choice(name, &AGGREGATES)?;
        } else if output == Output::Members && options.flag("withscores") {
            with_scores = true;
        } else {
            limit =
                args::limit(options.value("limit").filter(|_| output == Output::Count).ok_or_else(errors::syntax)?)?;
        }
    }

    call.check_repeats(operands.iter().filter_map(|(operand, _)| operand.obj()))?;
    let mut members = evaluate(call.store, operation, operands, aggregate);
    match output {
        Output::Count => Ok(Reply::count(members.len().min(limit))),
        Output::Stored => zset::store(call, |s| Zset::from_members(s, members, false)),
        Output::Members => {
            sort(&mut members);
            Ok(zset::reply_with(members, with_scores))
        }
    }
}

pub fn zunion(call: &mut Call) -> Outcome {
    combine(call, Operation::Union, Output::Members)
}

pub fn zinter(call: &mut Call) -> Outcome {
    combine(call, Operation::Intersection, Output::Members)
}

pub fn zdiff(call: &mut Call) -> Outcome {
    combine(call, Operation::Difference, Output::Members)
}

pub fn zunionstore(call: &mut Call) -> Outcome {
    combine(call, Operation::Union, Output::Stored)
}

pub fn zinterstore(call: &mut Call) -> Outcome {
    combine(call, Operation::Intersection, Output::Stored)
}

pub fn zdiffstore(call: &mut Call) -> Outcome {
    combine(call, Operation::Difference, Output::Stored)
}

pub fn zintercard(call: &mut Call) -> Outcome {
    combine(call, Operation::Intersection, Output::Count)
}
