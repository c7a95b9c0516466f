//! Counts what a file holds while it is scanned. However large the file, only the search for
//! duplicate keys grows with it, by 8 bytes a key.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
    ops::Range,
};

use crate::format::{
    Bytes,
    aof::Transactions,
    outline::Seen,
    rdb::{self, Foreign, Record, Value, ValueType},
    words,
};

const LARGEST: usize = 20;
/// Different prefixes, command names and modules that are counted apart.
const MAX_NAMES: usize = 512;
const LONGEST_NAME: usize = 40;
const MAX_AUX: usize = 32;
/// Fingerprints are sorted a bucket at a time, so that the page can draw in between.
const BUCKETS: usize = 64;

/// The records of one sort.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Share {
    pub count: usize,
    pub bytes: usize,
    /// The offset of the first.
    pub first: usize,
}

impl Share {
    fn of(range: &Range<usize>) -> Share {
        Share { count: 1, bytes: range.len(), first: range.start }
    }

    fn add(&mut self, other: Share) {
        let first = if self.count == 0 { other.first } else { self.first.min(other.first) };
        *self = Share { count: self.count + other.count, bytes: self.bytes + other.bytes, first };
    }
}

/// Shares by name. Past [`MAX_NAMES`], new names are not counted.
#[derive(Debug, Default)]
pub struct Tally(pub BTreeMap<Bytes, Share>);

impl Tally {
    fn add(&mut self, name: &[u8], range: &Range<usize>) {
        if let Some(share) = self.0.get_mut(name) {
            share.add(Share::of(range));
        } else if self.0.len() < MAX_NAMES {
            self.0.insert(name.to_vec(), Share::of(range));
        }
    }
}

#[derive(Debug, Default)]
pub struct Census {
    pub keys: usize,
    pub expiring: usize,
    pub expired: Share,
    pub commands: usize,
    pub annotations: usize,
    pub functions: usize,
    pub pre_release_functions: Share,
    pub enterprise: Share,
    pub highest_db: u64,
    pub aux: Vec<(Bytes, Bytes)>,
    pub types: BTreeMap<ValueType, Share>,
    /// Keys by what comes up to their first colon.
    pub prefixes: Tally,
    /// In lower case.
    pub command_names: Tally,
    pub modules: Tally,
    pub transactions: Transactions,
    /// The fingerprint of a key that comes twice.
    pub duplicate: Option<u64>,
    largest: BinaryHeap<(Reverse<usize>, usize)>,
    fingerprints: Vec<Vec<u64>>,
}

pub fn key_fingerprint(db: u64, key: &[u8]) -> u64 {
    rdb::fingerprint(db, key)
}

impl Census {
    pub fn see(&mut self, number: usize, range: Range<usize>, seen: Seen, now_ms: i64) {
        match seen {
            Seen::Annotation => self.annotations += 1,
            Seen::Command(name) => {
                self.commands += 1;
                self.transactions.see(name, range.start);
                self.command_names.add(&name[..name.len().min(LONGEST_NAME)].to_ascii_lowercase(), &range);
                self.rank(number, &range);
            }
            Seen::Record(db, Record::Entry { key, value, value_type, deadline_ms, enterprise }) => {
                self.see_key(db, key, &range);
                self.rank(number, &range);
                self.types.entry(*value_type).or_default().add(Share::of(&range));
                self.expiring += usize::from(deadline_ms.is_some());
                if deadline_ms.is_some_and(|deadline| deadline < now_ms) {
                    self.expired.add(Share::of(&range));
                }
                if *enterprise {
                    self.enterprise.add(Share::of(&range));
                }
                if let Value::Foreign(foreign) = value
                    && let Foreign::Module(module) = &**foreign
                {
                    self.modules.add(module.name.as_bytes(), &range);
                }
            }
            Seen::Record(_, Record::Aux { name, value }) if self.aux.len() < MAX_AUX => {
                self.aux.push((
                    name.iter().take(LONGEST_NAME).copied().collect(),
                    value.iter().take(LONGEST_NAME).copied().collect(),
                ));
            }
            Seen::Record(_, &Record::SelectDb(index)) => self.highest_db = self.highest_db.max(index),
            Seen::Record(_, Record::ModuleAux(name)) => self.modules.add(name.as_bytes(), &range),
            Seen::Record(_, &Record::Function { pre_release, .. }) => {
                self.functions += 1;
                if pre_release {
                    self.pre_release_functions.add(Share::of(&range));
                }
            }
            Seen::Record(..) => {}
        }
    }

    fn see_key(&mut self, db: u64, key: &[u8], range: &Range<usize>) {
        self.keys += 1;
        if let Some(colon) = key.iter().take(LONGEST_NAME).position(|&b| b == b':') {
            self.prefixes.add(&key[..=colon], range);
        }
        let fingerprint = key_fingerprint(db, key);
        if self.fingerprints.is_empty() {
            self.fingerprints = vec![Vec::new(); BUCKETS];
        }
        let bucket = &mut self.fingerprints[fingerprint as usize % BUCKETS];
        // Doubling could leave as much unused as the keys themselves take in the file.
        if bucket.len() == bucket.capacity() {
            bucket.reserve_exact(bucket.len() / 4 + 16);
        }
        bucket.push(fingerprint);
    }

    fn rank(&mut self, number: usize, range: &Range<usize>) {
        let candidate = (Reverse(range.len()), number);
        if self.largest.len() < LARGEST {
            self.largest.push(candidate);
        } else if let Some(mut smallest) = self.largest.peek_mut().filter(|smallest| candidate < **smallest) {
            *smallest = candidate;
        }
    }

    /// Looks through some of the keys for one that comes twice. Returns whether there were any left.
    pub fn compare_keys(&mut self) -> bool {
        let Some(mut bucket) = self.fingerprints.pop() else { return false };
        bucket.sort_unstable();
        self.duplicate = self.duplicate.or(bucket.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0]));
        true
    }

    /// The records of the largest keys and commands, largest first.
    pub fn largest(&self) -> Vec<usize> {
        self.largest.clone().into_sorted_vec().into_iter().map(|(_, record)| record).collect()
    }

    /// The first RDB version that has everything in the file, whatever its header says.
    pub fn needs_version(&self) -> u32 {
        let functions = if self.functions > 0 { 10 } else { 0 };
        self.types.keys().map(|value_type| value_type.since()).fold(functions, u32::max)
    }

    /// Where the bytes go, by type of key and by command. Most first.
    pub fn by_type(&self) -> Vec<(String, Share)> {
        let mut families = BTreeMap::<_, Share>::new();
        self.types.iter().for_each(|(value_type, share)| families.entry(value_type.family()).or_default().add(*share));
        let commands = self
            .command_names
            .0
            .iter()
            .map(|(name, share)| (words::readable(name, LONGEST_NAME).to_ascii_uppercase(), *share));
        ranked(families.into_iter().map(|(family, share)| (family.to_owned(), share)).chain(commands))
    }

    pub fn by_prefix(&self) -> Vec<(String, Share)> {
        ranked(self.prefixes.0.iter().map(|(prefix, share)| (words::readable(prefix, LONGEST_NAME) + "*", *share)))
    }

    /// Such as `Redis 6.2.14`.
    pub fn written_by(&self) -> Option<String> {
        [("valkey-ver", "Valkey"), ("redis-ver", "Redis")].into_iter().find_map(|(field, product)| {
            let (_, version) = self.aux.iter().find(|(name, _)| name == field.as_bytes())?;
            Some(format!("{product} {}", words::readable(version, LONGEST_NAME)))
        })
    }
}

fn ranked(shares: impl Iterator<Item = (String, Share)>) -> Vec<(String, Share)> {
    let mut shares: Vec<_> = shares.collect();
    shares.sort_by_key(|(_, share)| Reverse(share.bytes));
    shares
}
