//! LZF, with the same choices of match as Redis's compressor, so that files agree to the byte.
//!
//! ```text
//! 000ccccc <c+1 bytes>           literal run
//! lllddddd dddddddd              repeat l+2 bytes from d+1 bytes back (l is 1 to 6)
//! 111ddddd llllllll dddddddd     the same, for l+9 bytes
//! ```

use std::ops::Range;

use super::{
    Bytes,
    cursor::{Cursor, Read},
    field::{Form, Label},
    span::{Decoded, Sink},
};

const MAX_LITERALS: usize = 32;
const MAX_DISTANCE: usize = 8192;
const MAX_MATCH: usize = 264;
const SLOTS: usize = 1 << 16;

/// Keeps its hash table between strings, as clearing it would cost more than compressing most.
#[derive(Clone, Default)]
pub struct Compressor {
    /// Positions, offset by `base`; those not above it are left from earlier strings.
    table: Vec<u32>,
    base: u32,
}

impl Compressor {
    /// The compressed bytes, if they come to at most `input.len() - 4`.
    pub fn compress(&mut self, input: &[u8]) -> Option<Bytes> {
        let size = u32::try_from(input.len()).ok()?;
        if self.table.is_empty() || self.base.checked_add(size).is_none() {
            *self = Compressor { table: vec![0; SLOTS], base: 0 };
        }
        let output = self.encode(input, input.len().checked_sub(4)?);
        self.base += size;
        output
    }

    /// Enters position `at` in the table and returns the position it replaces; 0 is none.
    fn remember(&mut self, input: &[u8], at: usize) -> usize {
        let three = u32::from_be_bytes([0, input[at], input[at + 1], input[at + 2]]);
        let slot = (three >> 8).wrapping_sub(three * 5) as usize % SLOTS;
        let earlier = std::mem::replace(&mut self.table[slot], self.base + at as u32);
        earlier.saturating_sub(self.base) as usize
    }

    fn encode(&mut self, input: &[u8], room: usize) -> Option<Bytes> {
        let end = input.len();
        let mut out = Vec::new();
        // Literals from `pending` to `at` await their count byte.
        let (mut pending, mut at) = (0, 0);
        let flush = |out: &mut Bytes, literals: &[u8]| {
            for run in literals.chunks(MAX_LITERALS) {
                out.push(run.len() as u8 - 1);
                out.extend_from_slice(run);
            }
        };
        while at + 2 < end {
            let earlier = self.remember(input, at);
            if earlier == 0 || at - earlier > MAX_DISTANCE || input[earlier..earlier + 3] != input[at..at + 3] {
                if out.len() + (at - pending) + 1 >= room {
                    return None;
                }
                at += 1;
                if at - pending == MAX_LITERALS {
                    flush(&mut out, &input[pending..at]);
                    pending = at;
                }
                continue;
            }
            flush(&mut out, &input[pending..at]);
            if out.len() + 4 >= room {
                return None;
            }
            // Redis compares 16 bytes in one go when it can, and so may overshoot its own limit.
            let limit = (end - at - 2).min(MAX_MATCH);
            let limit = limit.max(if limit > 16 { 19 } else { 3 });
            let length = (3..limit).find(|&i| input[earlier + i] != input[at + i]).unwrap_or(limit);
            let [low, high, ..] = (at - earlier - 1).to_le_bytes();
            match length - 2 {
                short @ ..7 => out.extend([(short as u8) << 5 | high, low]),
                long => out.extend([0xE0 | high, (long - 7) as u8, low]),
            }
            at += length;
            pending = at;
            if at + 2 < end {
                self.remember(input, at - 2);
                self.remember(input, at - 1);
            }
        }
        if out.len() + (at - pending) + 4 > room {
            return None;
        }
        flush(&mut out, &input[pending..]);
        Some(out)
    }
}

/// The original bytes, if `data` yields exactly `size` of them.
pub fn decompress(data: &[u8], size: u64) -> Option<Bytes> {
    // The claimed size is allocated up front, so it must be one that the data could reach.
    let reachable = data.len() as u64 * (MAX_MATCH as u64 / 3);
    if data.is_empty() || size > reachable.min(super::resp::MAX_BULK_LEN as u64) {
        return None;
    }
    lzf::decompress(data, size as usize).ok().filter(|bytes| bytes.len() as u64 == size)
}

/// Reports each instruction of a stream that ends at `end` and is known to decompress.
pub fn explain<S: Sink>(cursor: &mut Cursor<S>, end: usize) -> Read<()> {
    let mut made = 0;
    while cursor.at < end {
        cursor.proceed()?;
        let control = usize::from(cursor.peek()?);
        if control < MAX_LITERALS {
            let count = control + 1;
            cursor.ahead(1 + count as u64)?;
            cursor.leaf(Label::LzfLiteralCount, Form::LzfLiteralCount, 1, || Decoded::Integer(count as i128));
            cursor.leaf(Label::LzfLiteral, Form::Raw, count, || Decoded::Lzf {
                yields: made..made + count,
                repeats: None,
            });
            made += count;
        } else {
            let (form, size) = if control >> 5 == 7 { (Form::LzfLongMatch, 3) } else { (Form::LzfShortMatch, 2) };
            let bytes = cursor.ahead(size as u64)?;
            let count = 2 + (control >> 5) + if size == 3 { usize::from(bytes[1]) } else { 0 };
            let from = made.saturating_sub(((control & 0x1F) << 8 | usize::from(bytes[size - 1])) + 1);
            let value = || Decoded::Lzf { yields: made..made + count, repeats: Some(from..from + count) };
            cursor.leaf(Label::LzfBackReference, form, size, value);
            made += count;
        }
    }
    Ok(())
}

/// The part of `data` that yields the bytes `wanted` of the original: literals exactly, back-references whole.
pub fn sources(data: &[u8], wanted: Range<usize>) -> Option<Range<usize>> {
    struct Finder {
        wanted: Range<usize>,
        start: usize,
        found: Option<Range<usize>>,
    }
    impl Sink for Finder {
        fn open(&mut self, _: Label, start: usize) {
            self.start = start;
        }

        fn close(&mut self, end: usize, _: Form, value: impl FnOnce() -> Decoded) {
            let Decoded::Lzf { yields, repeats } = value() else { return };
            if yields.start < self.wanted.end && self.wanted.start < yields.end {
                let spare =
                    (self.wanted.start.saturating_sub(yields.start), yields.end.saturating_sub(self.wanted.end));
                let (before, after) = if repeats.is_none() { spare } else { (0, 0) };
                self.found = Some(self.found.as_ref().map_or(self.start + before, |found| found.start)..end - after);
            }
        }
    }
    let mut finder = Finder { wanted, start: 0, found: None };
    explain(&mut Cursor::new(data, 0, &mut finder), data.len()).ok()?;
    finder.found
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

    #[test]
    fn an_impossible_size_is_refused_before_it_is_allocated() {
        assert_eq!(decompress(&[0, b'a'], 1).unwrap(), b"a");
        assert_eq!(decompress(&[0, b'a'], 2), None);
        assert_eq!(decompress(&[0, b'a'], u64::MAX), None);
    }
}
