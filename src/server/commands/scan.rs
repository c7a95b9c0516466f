//! The SCAN family, after `scanGenericCommand`: walking a database or a collection a page at a time.
//!
//! A client starts with the cursor 0 and passes back the one in each reply, until that is 0 again. A table is walked a
//! few buckets at a time; a compact value comes whole. MATCH and TYPE filter a page after it has been gathered, so a
//! page may be empty before the end.

use super::{
    Call, Outcome,
    args::{self, Options},
    errors,
    items::{self, Item},
    keyword::Keyword,
};
use crate::{
    format::{Bytes, glob, reply::Reply},
    store::{
        Store,
        dict::{Dict, Entry},
        hash::Hash,
        object::{Obj, Type, Typed},
        set::Set,
        zset::Zset,
    },
};

/// The cursor that says the walk is over.
const END_CURSOR: u64 = 0;
/// How many entries a page aims for when there is no COUNT.
const DEFAULT_COUNT: usize = 10;
/// How many buckets a page may visit for each entry that it aims for, so that a sparse table cannot stall the server.
const MAX_BUCKETS_PER_ENTRY: usize = 10;

/// `SCAN cursor [MATCH pattern] [COUNT count] [TYPE type]`: a page of the database's keys.
///
/// It looks up each key that matches, so unlike KEYS it deletes the expired ones, and each of those logs a DEL.
pub fn scan(call: &mut Call) -> Outcome {
    let cursor = parse_cursor(call.arg(1))?;
    let options = ScanOptions::parse(call.options_from(2), Target::Keys)?;
    let page = walk_table(call.store, call.db.keys(), cursor, options.count);
    // All the names are read first, because a lookup may free an entry.
    let candidates: Vec<Bytes> = page.found.into_iter().map(|entry| entry.key(call.store)).collect();

    let mut keys = Vec::new();
    for key in candidates {
        if !glob::selects(options.pattern, &key) {
            continue;
        }
        let Some(obj) = call.lookup_no_touch(&key) else { continue };
        if options.accepts_type(obj.kind(call.store)) {
            keys.push(key);
        }
    }
    Ok(page_reply(page.next_cursor, keys))
}

/// `SSCAN key cursor [MATCH pattern] [COUNT count]`: a page of a set's members.
pub fn sscan(call: &mut Call) -> Outcome {
    scan_collection::<Set>(call)
}

/// `HSCAN key cursor [MATCH pattern] [COUNT count]`: a page of a hash's fields, each with its value.
pub fn hscan(call: &mut Call) -> Outcome {
    scan_collection::<Hash>(call)
}

/// `ZSCAN key cursor [MATCH pattern] [COUNT count]`: a page of a sorted set's members, each with its score.
pub fn zscan(call: &mut Call) -> Outcome {
    scan_collection::<Zset>(call)
}

fn scan_collection<T: Typed>(call: &mut Call) -> Outcome {
    let cursor = parse_cursor(call.arg(2))?;
    // A missing key is answered before the options are checked.
    let Some(collection) = call.lookup_as::<T>(call.key())? else { return Ok(page_reply(END_CURSOR, Vec::new())) };
    let options = ScanOptions::parse(call.options_from(3), Target::Collection)?;
    let mut page = walk_collection(call.store, collection.obj(), cursor, options.count);
    page.found.retain(|item| glob::selects(options.pattern, &item.member));
    Ok(page_reply(page.next_cursor, items::members_and_values(page.found)))
}

/// Parses a cursor as `strtoul` does, which takes a sign, and takes nothing at all for zero.
fn parse_cursor(arg: &[u8]) -> Result<u64, Reply> {
    let text = String::from_utf8_lossy(args::c_string(arg));
    if text.is_empty() {
        return Ok(0);
    }
    let cursor = match text.strip_prefix('-') {
        // Rust's parser would accept a plus as a second sign.
        Some(digits) if !digits.starts_with('+') => digits.parse().map(u64::wrapping_neg),
        _ => text.parse(),
    };
    cursor.map_err(|_| errors::err("invalid cursor"))
}

/// What is being walked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Keys,
    Collection,
}

struct ScanOptions<'a> {
    pattern: &'a [u8],
    /// How many entries to aim for, before any are filtered out.
    count: usize,
    type_name: Option<&'a [u8]>,
}

impl<'a> ScanOptions<'a> {
    fn parse(mut options: Options<'a>, target: Target) -> Result<ScanOptions<'a>, Reply> {
        let mut parsed = ScanOptions { pattern: b"*", count: DEFAULT_COUNT, type_name: None };
        while let Some(keyword) = options.next_keyword() {
            match keyword {
                Keyword::Count => {
                    let count = args::integer(options.value()?)?;
                    if count < 1 {
                        return Err(errors::syntax());
                    }
                    parsed.count = args::magnitude(count);
                }
                Keyword::Match => parsed.pattern = options.value()?,
                Keyword::Type if target == Target::Keys => parsed.type_name = Some(options.value()?),
                _ => return Err(errors::syntax()),
            }
        }
        Ok(parsed)
    }

    fn accepts_type(&self, kind: Type) -> bool {
        self.type_name.is_none_or(|wanted| args::is_word(wanted, kind.into()))
    }
}

/// What one call gathered, and where the next goes on.
struct Page<T> {
    found: Vec<T>,
    next_cursor: u64,
}

/// Visits buckets from `cursor` on, until it has `count` entries or has seen too many buckets.
fn walk_table(store: &Store, table: Dict, mut cursor: u64, count: usize) -> Page<Entry> {
    let mut found = Vec::new();
    // Redis tests its limit after each visit, and so makes one visit more.
    for _ in 0..=count.saturating_mul(MAX_BUCKETS_PER_ENTRY) {
        cursor = table.scan(store, cursor, &mut found);
        if cursor == END_CURSOR || found.len() >= count {
            break;
        }
    }
    Page { found, next_cursor: cursor }
}

fn walk_collection(store: &Store, collection: Obj, cursor: u64, count: usize) -> Page<Item> {
    let Some(table) = collection.table(store) else {
        return Page { found: compact_items(store, collection), next_cursor: END_CURSOR };
    };
    let page = walk_table(store, table, cursor, count);
    let found = page.found.into_iter().map(|entry| Item::from_entry(store, collection, entry)).collect();
    Page { found, next_cursor: page.next_cursor }
}

fn compact_items(store: &Store, collection: Obj) -> Vec<Item> {
    if collection.kind(store) == Type::Set {
        return items::all(store, collection);
    }
    // Scores come as they are stored, which is not always how ZSCORE prints them.
    collection.packed_pairs(store).into_iter().map(Item::from_pair).collect()
}

fn page_reply(next_cursor: u64, found: Vec<Bytes>) -> Reply {
    Reply::Array(vec![Reply::bulk(next_cursor.to_string()), Reply::bulks(found)])
}
