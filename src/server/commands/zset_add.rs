//! Adding members to a sorted set and changing their scores: `zaddGenericCommand` and `zsetAdd`.
//!
//! Unlike INCRBYFLOAT, an increment of a score is logged as typed. Scores are plain doubles, which add up alike on
//! every machine.

use super::{
    Call, Outcome,
    condition::{Comparison, Condition, ConditionWords},
    errors,
    keyword::Keyword,
    zset,
};
use crate::{
    format::{Bytes, number::parse_f64, reply::Reply},
    store::{Store, zset::Zset},
};

/// `ZADD key [NX | XX] [GT | LT] [CH] [INCR] score member [score member ...]`: adds members or sets their scores.
///
/// Each member that is new or gets a different score is one change. The reply is how many were new; with CH, how many
/// changed; and with INCR, the new score.
pub fn zadd(call: &mut Call) -> Outcome {
    let request = Zadd::parse(call.args_from(2), Mode::Assign)?;
    request.apply(call)
}

/// `ZINCRBY key increment member`: ZADD with INCR. One change, or none if the member keeps its score.
pub fn zincrby(call: &mut Call) -> Outcome {
    let request = Zadd::parse(call.args_from(2), Mode::Increment)?;
    request.apply(call)
}

/// What the number before a member means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// It is the new score.
    Assign,
    /// It is added to the old score, if there is one.
    Increment,
}

/// What is to become of one member.
enum Update {
    /// NX, XX, GT or LT forbids the write.
    Refused,
    /// The member is new, with this score.
    Add(f64),
    /// The member moves to this score.
    Move(f64),
    /// The member has this score already.
    Unchanged(f64),
}

struct Zadd<'a> {
    condition: Condition,
    comparison: Comparison,
    mode: Mode,
    /// CH: the reply also counts the members that moved.
    reports_moved: bool,
    /// Each member, with the number that came before it.
    members: Vec<(&'a [u8], f64)>,
}

impl<'a> Zadd<'a> {
    /// Parses the arguments after the key. `mode` holds unless INCR is among them.
    fn parse(mut args: &'a [Bytes], mut mode: Mode) -> Result<Zadd<'a>, Reply> {
        let mut words = ConditionWords::default();
        let mut reports_moved = false;
        while let [option, rest @ ..] = args {
            match Keyword::of(option) {
                Keyword::Nx => words.nx = true,
                Keyword::Xx => words.xx = true,
                Keyword::Gt => words.gt = true,
                Keyword::Lt => words.lt = true,
                Keyword::Ch => reports_moved = true,
                Keyword::Incr => mode = Mode::Increment,
                // The first word that is no option is the first score.
                _ => break,
            }
            args = rest;
        }

        let (pairs, left_over) = args.as_chunks();
        if pairs.is_empty() || !left_over.is_empty() {
            return Err(errors::syntax());
        }
        let Some(condition) = words.condition() else {
            return Err(errors::err("XX and NX options at the same time are not compatible"));
        };
        let comparison = match words.comparison() {
            Some(comparison) if !words.compares_with_absent() => comparison,
            _ => return Err(errors::err("GT, LT, and/or NX options at the same time are not compatible")),
        };
        if mode == Mode::Increment && pairs.len() > 1 {
            return Err(errors::err("INCR option supports a single increment-element pair"));
        }
        let members = parse_members(pairs)?;
        Ok(Zadd { condition, comparison, mode, reports_moved, members })
    }

    fn apply(&self, call: &mut Call) -> Outcome {
        let key = call.key();
        let zset = match self.condition {
            // XX adds no member, so it must not create the key either.
            Condition::IfPresent => call.lookup_as::<Zset>(key)?,
            Condition::Always | Condition::IfAbsent => Some(call.lookup_or_create(key, Zset::new)?),
        };
        let tally = match zset {
            Some(zset) => self.update_members(call.store, zset)?,
            None => Tally::default(),
        };
        let changed = tally.added + tally.moved;
        call.count_changes(key, changed);

        Ok(match self.mode {
            Mode::Increment => zset::score_reply(tally.last_score),
            Mode::Assign if self.reports_moved => Reply::count(changed),
            Mode::Assign => Reply::count(tally.added),
        })
    }

    fn update_members(&self, store: &mut Store, zset: Zset) -> Result<Tally, Reply> {
        let mut tally = Tally::default();
        for &(member, number) in &self.members {
            let old_score = zset.score(store, member);
            let score = match self.decide(number, old_score)? {
                Update::Refused => continue,
                Update::Unchanged(score) => score,
                Update::Add(score) => {
                    zset.set(store, member, score);
                    tally.added += 1;
                    score
                }
                Update::Move(score) => {
                    zset.set(store, member, score);
                    tally.moved += 1;
                    score
                }
            };
            tally.last_score = Some(score);
        }
        Ok(tally)
    }

    fn decide(&self, number: f64, old_score: Option<f64>) -> Result<Update, Reply> {
        let old_score = match (self.condition, old_score) {
            (Condition::IfAbsent, Some(_)) | (Condition::IfPresent, None) => return Ok(Update::Refused),
            (_, None) => return Ok(Update::Add(number)),
            (_, Some(old_score)) => old_score,
        };
        let score = match self.mode {
            Mode::Assign => number,
            Mode::Increment => number + old_score,
        };
        // Opposite infinities have no sum.
        if score.is_nan() {
            return Err(errors::err("resulting score is not a number (NaN)"));
        }
        if self.comparison.refuses(score, old_score) {
            Ok(Update::Refused)
        } else if score == old_score {
            Ok(Update::Unchanged(score))
        } else {
            Ok(Update::Move(score))
        }
    }
}

/// Parses every score before any is stored, so that a bad one leaves the sorted set as it was.
fn parse_members(pairs: &[[Bytes; 2]]) -> Result<Vec<(&[u8], f64)>, Reply> {
    let mut members = Vec::with_capacity(pairs.len());
    for [number, member] in pairs {
        let number = parse_f64(number).ok_or_else(errors::not_a_float)?;
        members.push((member.as_slice(), number));
    }
    Ok(members)
}

/// What became of all the members.
#[derive(Default)]
struct Tally {
    added: usize,
    moved: usize,
    /// The score of the last member that was not refused.
    last_score: Option<f64>,
}
