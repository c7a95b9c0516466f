//! The SCAN family. A table is walked a few buckets at a time; a compact value comes whole.

use super::{Call, Outcome, args, errors, items};
use crate::{
    format::{Bytes, glob, reply::Reply},
    store::{
        Store,
        dict::{Dict, Entry},
        hash::Hash,
        object::{Type, Typed},
        set::Set,
        zset::Zset,
    },
};

/// `strtoul`, which takes a sign, and takes nothing at all for zero.
fn cursor(arg: &[u8]) -> Result<u64, Reply> {
    let number = match String::from_utf8_lossy(errors::printed(arg, usize::MAX)).as_ref() {
        "" => Some(0),
        text => match text.strip_prefix('-').filter(|digits| !digits.starts_with('+')) {
            Some(digits) => digits.parse().ok().map(u64::wrapping_neg),
            None => text.parse().ok(),
        },
    };
    number.ok_or_else(|| errors::err("invalid cursor"))
}

struct Scan<'a> {
    pattern: &'a [u8],
    count: usize,
    kind: Option<&'a [u8]>,
}

impl<'a> Scan<'a> {
    fn parse(mut options: args::Options<'a>, of_keys: bool) -> Result<Scan<'a>, Reply> {
        let mut scan = Scan { pattern: b"*", count: 10, kind: None };
        while options.remain() {
            if let Some(count) = options.value("count") {
                let count = Some(args::integer(count)?).filter(|&count| count > 0);
                scan.count = args::magnitude(count.ok_or_else(errors::syntax)?);
            } else if let Some(pattern) = options.value("match") {
                scan.pattern = pattern;
            } else {
                scan.kind = Some(options.value("type").filter(|_| of_keys).ok_or_else(errors::syntax)?);
            }
        }
        Ok(scan)
    }

    /// Visits buckets until it has COUNT entries, or has seen ten times as many buckets. Returns the next cursor.
    fn walk(&self, s: &Store, table: Dict, mut cursor: u64) -> (u64, Vec<Entry>) {
        let mut found = Vec::new();
        for _ in 0..=self.count.saturating_mul(10) {
            cursor = table.scan(s, cursor, &mut found);
            if cursor == 0 || found.len() >= self.count {
                break;
            }
        }
        (cursor, found)
    }
}

fn page(cursor: u64, found: impl IntoIterator<Item = Bytes>) -> Reply {
    Reply::Array(vec![Reply::bulk(cursor.to_string()), Reply::bulks(found)])
}

pub fn scan(call: &mut Call) -> Outcome {
    let (cursor, scan) = (cursor(call.arg(1))?, Scan::parse(call.options(2), true)?);
    let (cursor, entries) = scan.walk(call.store, call.db.keys(), cursor);
    let mut keys: Vec<Bytes> = entries.into_iter().map(|entry| entry.key(call.store)).collect();
    keys.retain(|key| {
        glob::selects(scan.pattern, key)
            && call
                .peek(key)
                .is_some_and(|obj| scan.kind.is_none_or(|kind| args::is(kind, obj.kind(call.store).into())))
    });
    Ok(page(cursor, keys))
}

fn scan_value<T: Typed>(call: &mut Call) -> Outcome {
    let cursor = cursor(call.arg(2))?;
    let Some(obj) = call.subject::<T>()?.map(T::obj) else { return Ok(page(0, [])) };
    let (s, scan) = (&*call.store, Scan::parse(call.options(3), false)?);
    let (cursor, mut found) = match obj.table(s) {
        Some(table) => {
            let (cursor, entries) = scan.walk(s, table, cursor);
            (cursor, entries.into_iter().map(|entry| items::of_entry(s, obj, entry)).collect())
        }
        None if T::TYPE == Type::Set => (0, items::all(s, obj)),
        // Scores come as they are stored, which is not always how ZSCORE prints them.
        None => (0, obj.packed_pairs(s).into_iter().map(|(member, value)| (member, Some(value))).collect()),
    };
    found.retain(|(member, _)| glob::selects(scan.pattern, member));
    Ok(page(cursor, items::flatten(found, true)))
}

pub fn sscan(call: &mut Call) -> Outcome {
    scan_value::<Set>(call)
}

pub fn hscan(call: &mut Call) -> Outcome {
    scan_value::<Hash>(call)
}

pub fn zscan(call: &mut Call) -> Outcome {
    scan_value::<Zset>(call)
}
