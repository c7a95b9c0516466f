//! The longest common subsequence: STRALGO LCS in 6.2, LCS in 7.0.

use super::{
    Call, Outcome,
    args::{self, Options},
    errors,
};
use crate::{
    format::{Bytes, reply::Reply},
    store::string::Str,
};

/// Two strings of 4 KB. The shorter one's length then fits a cell.
const MAX_CELLS: u64 = 4097 * 4097;

#[derive(Default)]
struct Wanted {
    length: bool,
    indexes: bool,
    shortest_match: i64,
    match_lengths: bool,
}

impl Wanted {
    fn take_option(&mut self, options: &mut Options) -> Result<(), Reply> {
        if options.flag("len") {
            self.length = true;
        } else if options.flag("idx") {
            self.indexes = true;
        } else if options.flag("withmatchlen") {
            self.match_lengths = true;
        } else {
            self.shortest_match = args::integer(options.value("minmatchlen").ok_or_else(errors::syntax)?)?;
        }
        Ok(())
    }
}

fn values(call: &mut Call, keys: &[Bytes]) -> Result<[Bytes; 2], Reply> {
    let [a, b] = [0, 1].map(|at| {
        let value =
            call.get::<Str>(&keys[at]).map_err(|_| errors::err("The specified keys must contain string values"));
        value.map(|value| value.map_or_else(Vec::new, |value| value.bytes(call.store).into_owned()))
    });
    Ok([a?, b?])
}

pub fn lcs(call: &mut Call) -> Outcome {
    let (strings, mut wanted, mut options) = (values(call, &call.args[1..3])?, Wanted::default(), call.options(3));
    while options.remain() {
        wanted.take_option(&mut options)?;
    }
    compare(&strings, &wanted)
}

pub fn stralgo(call: &mut Call) -> Outcome {
    let (mut strings, mut wanted, mut options) = (None, Wanted::default(), call.options(1));
    if !options.flag("lcs") {
        return Err(errors::syntax());
    }
    while options.remain() {
        let typed = options.values("strings", 2);
        let Some(pair) = typed.or_else(|| options.values("keys", 2)) else {
            wanted.take_option(&mut options)?;
            continue;
        };
        if strings.is_some() {
            return Err(errors::err("Either use STRINGS or KEYS"));
        }
        strings = Some(if typed.is_some() { [pair[0].clone(), pair[1].clone()] } else { values(call, pair)? });
    }
    let missing = || errors::err("Please specify two strings: STRINGS or KEYS options are mandatory");
    compare(&strings.ok_or_else(missing)?, &wanted)
}

/// The places in `a` and `b` of each byte of the subsequence, last first.
fn subsequence(a: &[u8], b: &[u8]) -> Vec<(usize, usize)> {
    let width = b.len() + 1;
    let mut lengths = vec![0u16; (a.len() + 1) * width];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            let at = (i + 1) * width + j + 1;
            lengths[at] = if x == y { lengths[at - width - 1] + 1 } else { lengths[at - width].max(lengths[at - 1]) };
        }
    }
    let (mut i, mut j, mut places) = (a.len(), b.len(), Vec::new());
    while i > 0 && j > 0 {
        if a[i - 1] == b[j - 1] {
            (i, j) = (i - 1, j - 1);
            places.push((i, j));
        } else if lengths[(i - 1) * width + j] > lengths[i * width + j - 1] {
            i -= 1;
        } else {
            j -= 1;
        }
    }
    places
}

fn compare([a, b]: &[Bytes; 2], wanted: &Wanted) -> Outcome {
    if wanted.length && wanted.indexes {
        return Err(errors::err("If you want both the length and indexes, please just use IDX."));
    }
    if (a.len() as u64 + 1) * (b.len() as u64 + 1) > MAX_CELLS {
        return Err(errors::err("these strings are too long to compare here: the limit is about 4096 by 4096 bytes"));
    }
    let places = subsequence(a, b);
    if wanted.length {
        return Ok(Reply::count(places.len()));
    }
    if !wanted.indexes {
        return Ok(Reply::Bulk(places.iter().rev().map(|&(i, _)| a[i]).collect()));
    }
    let runs = places.chunk_by(|later, earlier| *later == (earlier.0 + 1, earlier.1 + 1));
    let matches = runs.filter(|run| run.len() as i64 >= wanted.shortest_match).map(|run| {
        let span = |last: usize| Reply::Array(vec![Reply::count(last + 1 - run.len()), Reply::count(last)]);
        let length = wanted.match_lengths.then(|| Reply::count(run.len()));
        Reply::Array([span(run[0].0), span(run[0].1)].into_iter().chain(length).collect())
    });
    let matches = Reply::Array(matches.collect());
    Ok(Reply::Array(vec![Reply::bulk("matches"), matches, Reply::bulk("len"), Reply::count(places.len())]))
}
