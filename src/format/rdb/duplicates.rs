//! Finds a member or a field that comes twice in one value, which only a damaged file has.
//!
//! Redis notices when it adds the name to a hash table. We may be keeping no values at all, so we keep a 64-bit hash of
//! each name, sort those at the end, and look for equal neighbours.

use siphasher::sip::SipHasher13;

use crate::format::{
    cursor::{Cursor, Fault, Read, ReadError},
    pack::Item,
    span::Sink,
};

// The kinds of fingerprint, so that the 8 bytes of an integer are not taken for text.
const INTEGER_KIND: u64 = 0;
const TEXT_KIND: u64 = 1;

/// Enough for most values without growing.
const INITIAL_CAPACITY: usize = 64;

/// Stands for `bytes` in a search for duplicates, at 8 bytes whatever their size. The same bytes have another
/// fingerprint under another `kind`.
pub fn fingerprint(kind: u64, bytes: &[u8]) -> u64 {
    SipHasher13::new_with_keys(kind, 0).hash(bytes)
}

/// The members or fields of one value that have been seen so far, of which none may come twice.
pub struct UniqueNames {
    /// Where the value starts, which is where a duplicate is reported.
    value_start: usize,
    fingerprints: Vec<u64>,
    /// False for a sink that only explains, since it reads parts of values that have been checked before.
    is_checking: bool,
}

impl UniqueNames {
    /// No names yet, for the value that starts at `cursor`.
    pub fn new<S: Sink>(cursor: &Cursor<S>) -> UniqueNames {
        UniqueNames {
            value_start: cursor.at,
            fingerprints: Vec::with_capacity(INITIAL_CAPACITY),
            is_checking: !cursor.sink.explains(),
        }
    }

    /// Notes a name. The integer 5 and the text `5` are the same one.
    pub fn add(&mut self, name: Item) {
        if !self.is_checking {
            return;
        }
        let fingerprint = match name.integer() {
            Some(number) => fingerprint(INTEGER_KIND, &number.to_le_bytes()),
            None => fingerprint(TEXT_KIND, &name.bytes()),
        };
        self.fingerprints.push(fingerprint);
    }

    /// Fails if any name was added twice.
    pub fn check(mut self) -> Read<()> {
        self.fingerprints.sort_unstable();
        let has_duplicate = self.fingerprints.windows(2).any(|pair| pair[0] == pair[1]);
        if has_duplicate { Err(ReadError::new(self.value_start, Fault::Duplicate)) } else { Ok(()) }
    }
}
