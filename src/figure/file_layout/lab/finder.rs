//! Finds keys in a file. They are in no order, so that means reading all before them, which a large file makes slow.

use crate::{inspect::Outline, lab::view::keys::Key};

/// In a file with more records, only a key that the reader has asked for is sought.
const MAX_RECORDS_SEARCHED_UNASKED: usize = 100_000;

/// Remembers the last key that was sought in one file, since the same is wanted at every move of the lab.
#[derive(Default)]
pub struct Finder {
    key: Option<Key>,
    /// `None` if the file does not have it.
    record: Option<usize>,
}

impl Finder {
    /// The record of `key`. `outline` must be the same at every call.
    pub fn find(&mut self, outline: &Outline, key: &Key, is_asked_for: bool) -> Option<usize> {
        if self.key.as_ref() != Some(key) {
            if !is_asked_for && outline.records() > MAX_RECORDS_SEARCHED_UNASKED {
                return None;
            }
            *self = Finder { key: Some(key.clone()), record: record_of(outline, key) };
        }
        self.record
    }

    /// Spares the search for `key`, if that is the key of `record`.
    pub fn suggest(&mut self, outline: &Outline, key: &Key, record: usize) {
        let (db, name) = key;
        if outline.key(record).is_some_and(|(its_db, its_name)| its_db == db.0 as u64 && *its_name == **name) {
            *self = Finder { key: Some(key.clone()), record: Some(record) };
        }
    }
}

pub fn record_of(outline: &Outline, (db, name): &Key) -> Option<usize> {
    outline.find_key(db.0 as u64, name)
}
