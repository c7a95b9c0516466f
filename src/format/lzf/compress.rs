//! The LZF compressor. It picks the same matches as Redis's `lzf_compress`, so that files agree to the byte.
//!
//! At each position it asks a hash table where the next three bytes last appeared. If they did, and near enough, it
//! writes a match for as long as the bytes go on agreeing. If not, the byte becomes a literal.
//!
//! ```text
//! input    a a a a a a a a a a a a a a a a a a a a a
//! output   01 61 61   E0 0A 00
//!          |          a long match: 10+9 bytes from 0+1 back
//!          a run of 1+1 literals
//! ```
//!
//! Redis does not clear its table between strings, so on rare occasions it finds another match. That is left out.

use super::{
    CODE_SHIFT, LONG_MATCH_BIAS, LONG_MATCH_CODE, MAX_DISTANCE, MAX_LITERALS, MAX_MATCH, MIN_MATCH, SHORT_MATCH_BIAS,
};
use crate::format::Bytes;

const TABLE_SLOTS: usize = 1 << 16;
/// Redis stores a string compressed only if that saves this many bytes.
const MIN_SAVING: usize = 4;
/// The room that Redis wants to have left in its output before it writes a match, or the last literals.
const OUTPUT_MARGIN: usize = 4;
/// Redis compares this many bytes of a match in one go, when it can.
const BYTES_COMPARED_AT_ONCE: usize = 16;
/// Redis's limit on a match leaves this many bytes at the end of the input.
const INPUT_MARGIN: usize = 2;

/// Compresses one string after another. It keeps its hash table between them, as clearing it would cost more than
/// compressing most.
#[derive(Clone, Default)]
pub struct Compressor {
    /// Positions, each with the `base` of its string added. Empty until the first string.
    table: Vec<u32>,
    /// The total size of the earlier strings, so that entries which are not above it are known to be stale.
    base: u32,
    out: Bytes,
}

impl Compressor {
    /// The compressed bytes, if they are at least 4 fewer than those of `input`.
    pub fn compress(&mut self, input: &[u8]) -> Option<&[u8]> {
        let size = u32::try_from(input.len()).ok()?;
        let max_output_size = input.len().checked_sub(MIN_SAVING)?;
        let would_overflow = self.base.checked_add(size).is_none();
        if self.table.is_empty() || would_overflow {
            self.table = vec![0; TABLE_SLOTS];
            self.base = 0;
        }

        let slots = self.table.first_chunk_mut().expect("the table has been made");
        let table = Table { slots, base: self.base };
        self.out.clear();
        let fits = encode(input, table, &mut self.out, max_output_size);
        self.base += size;
        if fits { Some(&self.out) } else { None }
    }
}

/// The hash table as one string sees it: for any three bytes, where they may have appeared last.
struct Table<'a> {
    /// An array, so that indexing needs no bounds check.
    slots: &'a mut [u32; TABLE_SLOTS],
    base: u32,
}

impl Table<'_> {
    /// Enters `at` as the latest position of `triple`, and returns the position that had its slot before.
    /// As in Redis, position 0 looks like an empty slot, so no match starts at a string's first byte.
    #[inline]
    fn replace(&mut self, triple: u32, at: usize) -> Option<usize> {
        // Any hash would give valid output. Only Redis's gives its collisions, and so its matches.
        let hash = (triple >> 8).wrapping_sub(triple * 5);
        let slot = &mut self.slots[hash as usize % TABLE_SLOTS];
        let old_entry = std::mem::replace(slot, self.base + at as u32);
        if old_entry > self.base { Some((old_entry - self.base) as usize) } else { None }
    }
}

/// Appends the instructions for `input`, and returns whether they fit. It gives up exactly where Redis would.
fn encode(input: &[u8], mut table: Table, out: &mut Bytes, max_output_size: usize) -> bool {
    // The bytes from here up to `at` are literals that have yet to be written.
    let mut literals_start = 0;
    let mut at = 0;
    while at + MIN_MATCH <= input.len() {
        let triple = triple_at(input, at);
        let earlier = match table.replace(triple, at) {
            Some(earlier) if at - earlier <= MAX_DISTANCE && triple_at(input, earlier) == triple => earlier,
            _ => {
                at += 1;
                continue;
            }
        };

        put_literals(out, &input[literals_start..at]);
        if out.len() + OUTPUT_MARGIN >= max_output_size {
            return false;
        }
        let max_length = max_match_length(input.len() - at);
        let length = common_prefix_length(&input[earlier..], &input[at..at + max_length]);
        put_match(out, length, at - earlier);
        at += length;
        literals_start = at;

        // To save time, only the last two positions inside a match are entered in the table.
        if at + MIN_MATCH <= input.len() {
            table.replace(triple_at(input, at - 2), at - 2);
            table.replace(triple_at(input, at - 1), at - 1);
        }
    }

    // Redis also looks before each literal, but whatever fails there fails here or at the next match.
    let pending_literals = at - literals_start;
    let full_runs = pending_literals / MAX_LITERALS;
    if out.len() + pending_literals + full_runs + OUTPUT_MARGIN > max_output_size {
        return false;
    }
    put_literals(out, &input[literals_start..]);
    true
}

/// The three bytes at `at`, as one big-endian number.
#[inline]
fn triple_at(input: &[u8], at: usize) -> u32 {
    let bytes = &input[at..at + MIN_MATCH];
    u32::from_be_bytes([0, bytes[0], bytes[1], bytes[2]])
}

/// The longest match that Redis would take with `remaining` bytes of input left.
#[inline]
fn max_match_length(remaining: usize) -> usize {
    let limit = (remaining - INPUT_MARGIN).min(MAX_MATCH);
    // Redis does not look at its limit while it compares the first bytes, and so may overshoot it.
    let compared_regardless =
        if limit > BYTES_COMPARED_AT_ONCE { MIN_MATCH + BYTES_COMPARED_AT_ONCE } else { MIN_MATCH };
    limit.max(compared_regardless)
}

/// How many bytes, up to the length of `later`, the two begin with alike.
#[inline]
fn common_prefix_length(earlier: &[u8], later: &[u8]) -> usize {
    const WORD_SIZE: usize = size_of::<u64>();
    // Whole words first, since comparing one costs no more than comparing a byte.
    let (earlier_words, _) = earlier.as_chunks::<WORD_SIZE>();
    let (later_words, _) = later.as_chunks::<WORD_SIZE>();
    let word_pairs = earlier_words.iter().zip(later_words);
    let equal_words = word_pairs.take_while(|&(&left, &right)| u64::from_le_bytes(left) == u64::from_le_bytes(right));
    let in_words = WORD_SIZE * equal_words.count();

    let byte_pairs = earlier[in_words..].iter().zip(&later[in_words..]);
    in_words + byte_pairs.take_while(|(left, right)| left == right).count()
}

fn put_literals(out: &mut Bytes, literals: &[u8]) {
    for run in literals.chunks(MAX_LITERALS) {
        out.push(run.len() as u8 - 1);
        out.extend_from_slice(run);
    }
}

#[inline]
fn put_match(out: &mut Bytes, length: usize, distance: usize) {
    debug_assert!((MIN_MATCH..=MAX_MATCH).contains(&length));
    debug_assert!((1..=MAX_DISTANCE).contains(&distance));
    let [distance_high, distance_low] = ((distance - 1) as u16).to_be_bytes();
    if length < LONG_MATCH_BIAS {
        let stored_length = (length - SHORT_MATCH_BIAS) as u8;
        out.extend([(stored_length << CODE_SHIFT) | distance_high, distance_low]);
    } else {
        let stored_length = (length - LONG_MATCH_BIAS) as u8;
        out.extend([(LONG_MATCH_CODE << CODE_SHIFT) | distance_high, stored_length, distance_low]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn output_does_not_depend_on_earlier_strings() {
        let mut compressor = Compressor::default();
        for _ in 0..2 {
            assert_eq!(compressor.compress(&[b'a'; 21]).unwrap(), [0x01, 0x61, 0x61, 0xE0, 0x0A, 0x00]);
        }
        assert_eq!(compressor.compress(b"abcdefghijklmnopqrstuvwxyz"), None);
    }
}
