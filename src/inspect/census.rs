//! Counts what a file holds while it is scanned, much as `redis-cli --bigkeys` does for a running server.
//!
//! It keeps no values, and only so many names. However large the file, only the search for duplicate keys grows with
//! it, by 8 bytes a key.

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

/// How many of the largest keys and commands are remembered.
const MAX_LARGEST: usize = 20;
/// How many different prefixes, command names or modules are counted apart.
const MAX_NAMES: usize = 512;
/// How much of a prefix, a command's name or an aux field is looked at.
const MAX_NAME_LENGTH: usize = 40;
/// How many aux fields are kept. A server usually writes fewer than ten.
const MAX_AUX_FIELDS: usize = 32;
/// Fingerprints are sorted a bucket at a time, so that the page can draw in between.
const BUCKETS: usize = 64;
/// A full bucket grows by a quarter, and by this many fingerprints more.
const MIN_BUCKET_GROWTH: usize = 16;
/// The first RDB version that can hold functions.
const FUNCTIONS_VERSION: u32 = 10;

/// How much of a file the records of one sort take.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Share {
    /// How many records there are.
    pub count: usize,
    /// Their size, all together.
    pub bytes: usize,
    /// The offset of the first of them.
    pub first: usize,
}

impl Share {
    fn add_record(&mut self, range: &Range<usize>) {
        self.merge(Share { count: 1, bytes: range.len(), first: range.start });
    }

    fn merge(&mut self, other: Share) {
        if self.count == 0 || other.first < self.first {
            self.first = other.first;
        }
        self.count += other.count;
        self.bytes += other.bytes;
    }
}

/// Shares by name. Once it has `MAX_NAMES` names, new ones are not counted.
#[derive(Debug, Default)]
pub struct Tally(pub BTreeMap<Bytes, Share>);

impl Tally {
    fn add_record(&mut self, name: &[u8], range: &Range<usize>) {
        if let Some(share) = self.0.get_mut(name) {
            share.add_record(range);
        } else if self.0.len() < MAX_NAMES {
            self.0.entry(name.to_vec()).or_default().add_record(range);
        }
    }

    /// Each name with its share, in the order of the names.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&[u8], Share)> {
        self.0.iter().map(|(name, share)| (name.as_slice(), *share))
    }

    /// Whether no record has been counted.
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A fact about the server that wrote a snapshot, such as `redis-ver`.
#[derive(Debug)]
struct AuxField {
    name: Bytes,
    value: Bytes,
}

/// A record in the running for the largest. Larger ones sort first, and among equals the earlier does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    size: Reverse<usize>,
    record: usize,
}

/// The counts for one file.
#[derive(Debug, Default)]
pub struct Census {
    /// Keys in all databases, expired ones included.
    pub keys: usize,
    /// Keys that have a deadline.
    pub expiring: usize,
    /// Whole commands.
    pub commands: usize,
    /// Keys by what comes up to their first colon.
    pub prefixes: Tally,
    /// Keys whose deadline has passed.
    pub(super) expired: Share,
    /// Lines such as `#TS:1700000000` among the commands.
    pub(super) annotations: usize,
    /// Function libraries in the format of Redis 7.0's release candidates.
    pub(super) pre_release_functions: Share,
    /// Keys with an opcode that only Redis Enterprise reads.
    pub(super) enterprise: Share,
    /// The highest database that the snapshot selects.
    pub(super) highest_db: u64,
    /// Commands by their name in lower case.
    pub(super) command_names: Tally,
    /// Modules' data by the name of its type.
    pub(super) modules: Tally,
    /// Whether each MULTI has its EXEC.
    pub(super) transactions: Transactions,
    /// The fingerprint of a key that comes twice. It is known once [`Census::compare_keys`] has finished.
    pub(super) duplicate: Option<u64>,
    has_functions: bool,
    aux_fields: Vec<AuxField>,
    types: BTreeMap<ValueType, Share>,
    /// The smallest of them is on top, ready to be replaced.
    largest: BinaryHeap<Candidate>,
    /// The fingerprints of all keys. Equal ones land in the same bucket.
    buckets: Vec<Vec<u64>>,
}

impl Census {
    /// Counts the record with this `number`, which takes `range` of the file. `now_ms` decides what is expired.
    pub(super) fn see(&mut self, number: usize, range: Range<usize>, seen: Seen, now_ms: i64) {
        match seen {
            Seen::Annotation => self.annotations += 1,
            Seen::Command(name) => {
                self.see_command(name, &range);
                self.rank(number, &range);
            }
            Seen::Record(db, Record::Entry { key, value, value_type, deadline_ms, enterprise }) => {
                self.see_key(db, key, &range);
                self.see_value(value, *value_type, &range);
                if let Some(deadline_ms) = *deadline_ms {
                    self.see_deadline(deadline_ms, now_ms, &range);
                }
                if *enterprise {
                    self.enterprise.add_record(&range);
                }
                self.rank(number, &range);
            }
            Seen::Record(_, Record::Aux { name, value }) => self.see_aux_field(name, value),
            Seen::Record(_, Record::SelectDb(db)) => self.highest_db = self.highest_db.max(*db),
            Seen::Record(_, Record::ModuleAux(name)) => self.modules.add_record(name.as_bytes(), &range),
            Seen::Record(_, Record::Function { pre_release, .. }) => {
                self.has_functions = true;
                if *pre_release {
                    self.pre_release_functions.add_record(&range);
                }
            }
            Seen::Record(..) => {}
        }
    }

    fn see_command(&mut self, name: &[u8], range: &Range<usize>) {
        self.commands += 1;
        self.transactions.see(name, range.start);
        self.command_names.add_record(&shortened(name).to_ascii_lowercase(), range);
    }

    fn see_key(&mut self, db: u64, key: &[u8], range: &Range<usize>) {
        self.keys += 1;
        if let Some(colon) = shortened(key).iter().position(|&byte| byte == b':') {
            self.prefixes.add_record(&key[..=colon], range);
        }
        self.remember(rdb::fingerprint(db, key));
    }

    fn see_value(&mut self, value: &Value, value_type: ValueType, range: &Range<usize>) {
        self.types.entry(value_type).or_default().add_record(range);
        if let Value::Foreign(foreign) = value
            && let Foreign::Module(module) = foreign.as_ref()
        {
            self.modules.add_record(module.name.as_bytes(), range);
        }
    }

    fn see_deadline(&mut self, deadline_ms: i64, now_ms: i64, range: &Range<usize>) {
        self.expiring += 1;
        if deadline_ms < now_ms {
            self.expired.add_record(range);
        }
    }

    fn see_aux_field(&mut self, name: &[u8], value: &[u8]) {
        if self.aux_fields.len() < MAX_AUX_FIELDS {
            self.aux_fields.push(AuxField { name: shortened(name).to_vec(), value: shortened(value).to_vec() });
        }
    }

    /// Keeps a key's fingerprint for the search for duplicates.
    fn remember(&mut self, fingerprint: u64) {
        if self.buckets.is_empty() {
            self.buckets = vec![Vec::new(); BUCKETS];
        }
        let bucket = &mut self.buckets[fingerprint as usize % BUCKETS];
        // Doubling could leave as much unused as the keys themselves take in the file.
        if bucket.len() == bucket.capacity() {
            bucket.reserve_exact(bucket.len() / 4 + MIN_BUCKET_GROWTH);
        }
        bucket.push(fingerprint);
    }

    /// Keeps a record if it is among the largest so far.
    fn rank(&mut self, record: usize, range: &Range<usize>) {
        let candidate = Candidate { size: Reverse(range.len()), record };
        if self.largest.len() < MAX_LARGEST {
            self.largest.push(candidate);
            return;
        }
        let mut smallest = self.largest.peek_mut().expect("the heap is full");
        if candidate < *smallest {
            *smallest = candidate;
        }
    }

    /// Looks through some of the keys for one that comes twice. Returns whether there were any left to look through.
    pub(super) fn compare_keys(&mut self) -> bool {
        let Some(mut bucket) = self.buckets.pop() else { return false };
        if self.duplicate.is_none() {
            bucket.sort_unstable();
            let equal_pair = bucket.windows(2).find(|pair| pair[0] == pair[1]);
            self.duplicate = equal_pair.map(|pair| pair[0]);
        }
        true
    }

    /// The first RDB version that has everything in the file, whatever its header says.
    pub(super) fn needs_version(&self) -> u32 {
        let mut version = if self.has_functions { FUNCTIONS_VERSION } else { 0 };
        for value_type in self.types.keys() {
            version = version.max(value_type.since());
        }
        version
    }

    /// The record numbers of the largest keys and commands, largest first.
    pub fn largest(&self) -> Vec<usize> {
        let sorted = self.largest.clone().into_sorted_vec();
        sorted.iter().map(|candidate| candidate.record).collect()
    }

    /// Where the bytes go, by type of key (`hash`) and by command (`SET`). Most bytes first.
    pub fn by_type(&self) -> Vec<(String, Share)> {
        // A type has several encodings, each with a type byte of its own.
        let mut families: BTreeMap<&str, Share> = BTreeMap::new();
        for (value_type, share) in &self.types {
            families.entry(value_type.family()).or_default().merge(*share);
        }
        let mut shares = Vec::new();
        for (family, share) in families {
            shares.push((family.to_owned(), share));
        }
        for (name, share) in self.command_names.iter() {
            shares.push((readable(name).to_ascii_uppercase(), share));
        }
        most_bytes_first(shares)
    }

    /// Where the bytes go, by the keys' prefixes (`user:*`). Most bytes first.
    pub fn by_prefix(&self) -> Vec<(String, Share)> {
        let shares = self.prefixes.iter().map(|(prefix, share)| (readable(prefix) + "*", share));
        most_bytes_first(shares.collect())
    }

    /// The server that wrote the snapshot, such as `Redis 6.2.14`, if an aux field names it.
    pub fn written_by(&self) -> Option<String> {
        if let Some(version) = self.aux_value(b"valkey-ver") {
            return Some(format!("Valkey {}", readable(version)));
        }
        let version = self.aux_value(b"redis-ver")?;
        Some(format!("Redis {}", readable(version)))
    }

    fn aux_value(&self, name: &[u8]) -> Option<&[u8]> {
        let field = self.aux_fields.iter().find(|field| field.name == name)?;
        Some(&field.value)
    }
}

fn shortened(name: &[u8]) -> &[u8] {
    &name[..name.len().min(MAX_NAME_LENGTH)]
}

fn readable(name: &[u8]) -> String {
    words::readable(name, MAX_NAME_LENGTH)
}

fn most_bytes_first(mut shares: Vec<(String, Share)>) -> Vec<(String, Share)> {
    shares.sort_by_key(|(_, share)| Reverse(share.bytes));
    shares
}
