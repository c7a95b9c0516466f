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
    out: Bytes,
}

/// The three bytes at `at`, as one number.
#[inline]
fn three(input: &[u8], at: usize) -> u32 {
    let bytes = &input[at..at + 3];
    u32::from(bytes[0]) << 16 | u32::from(bytes[1]) << 8 | u32::from(bytes[2])
}

/// How many bytes, up to the length of `later`, the two begin with alike.
#[inline]
fn shared_length(earlier: &[u8], later: &[u8]) -> usize {
    let words = earlier.as_chunks::<8>().0.iter().zip(later.as_chunks::<8>().0);
    let whole = 8 * words.take_while(|&(&a, &b)| u64::from_le_bytes(a) == u64::from_le_bytes(b)).count();
    whole + earlier[whole..].iter().zip(&later[whole..]).take_while(|(a, b)| a == b).count()
}

fn put_literals(out: &mut Bytes, literals: &[u8]) {
    for run in literals.chunks(MAX_LITERALS) {
        out.push(run.len() as u8 - 1);
        out.extend_from_slice(run);
    }
}

impl Compressor {
    /// The compressed bytes, if they come to at most `input.len() - 4`.
    pub fn compress(&mut self, input: &[u8]) -> Option<&[u8]> {
        let size = u32::try_from(input.len()).ok()?;
        if self.table.is_empty() || self.base.checked_add(size).is_none() {
            (self.table, self.base) = (vec![0; SLOTS], 0);
        }
        self.out.clear();
        let fits = self.encode(input, input.len().checked_sub(4)?);
        self.base += size;
        fits.then_some(&self.out)
    }

    fn encode(&mut self, input: &[u8], room: usize) -> bool {
        let (end, base, out) = (input.len(), self.base, &mut self.out);
        let table: &mut [u32; SLOTS] = self.table.first_chunk_mut().expect("the table has been made");
        // Enters a position in the table and returns the one that it replaces.
        let mut remember = |three: u32, at: usize| {
            std::mem::replace(&mut table[(three >> 8).wrapping_sub(three * 5) as usize % SLOTS], base + at as u32)
        };
        // Literals from `pending` to `at` have yet to be written.
        let (mut pending, mut at) = (0, 0);
        while at + 2 < end {
            let next = three(input, at);
            let entry = remember(next, at);
            let earlier = entry.wrapping_sub(base) as usize;
            if entry <= base || at - earlier > MAX_DISTANCE || three(input, earlier) != next {
                at += 1;
                continue;
            }
            put_literals(out, &input[pending..at]);
            if out.len() + 4 >= room {
                return false;
            }
            // Redis compares 16 bytes in one go when it can, and so may overshoot its own limit.
            let limit = (end - at - 2).min(MAX_MATCH);
            let limit = limit.max(if limit > 16 { 19 } else { 3 });
            let length = shared_length(&input[earlier..], &input[at..at + limit]);
            let [low, high, ..] = (at - earlier - 1).to_le_bytes();
            match length - 2 {
                short @ ..7 => out.extend([(short as u8) << 5 | high, low]),
                long => out.extend([0xE0 | high, (long - 7) as u8, low]),
            }
            at += length;
            pending = at;
            if at + 2 < end {
                remember(three(input, at - 2), at - 2);
                remember(three(input, at - 1), at - 1);
            }
        }
        // Redis also looks before each literal, but whatever fails there fails here or at the next match.
        let fits = out.len() + (at - pending) + (at - pending) / MAX_LITERALS + 4 <= room;
        if fits {
            put_literals(out, &input[pending..]);
        }
        fits
    }
}

/// Whether the claimed size is one that a string may have, and that the data could reach.
fn is_plausible(data: &[u8], size: u64) -> bool {
    let reachable = data.len() as u64 * (MAX_MATCH as u64 / 3);
    !data.is_empty() && size <= reachable.min(super::resp::MAX_BULK_LEN as u64)
}

/// Whether [`decompress`] would succeed, found without making the bytes.
pub fn check(data: &[u8], size: u64) -> bool {
    let (mut rest, mut made) = (data, 0);
    while let [control, after @ ..] = rest {
        let control = u64::from(*control);
        let (count, low, after) = match (control >> 5, after) {
            (0, _) => {
                let Some(after) = after.get(control as usize + 1..) else { return false };
                (rest, made) = (after, made + control + 1);
                continue;
            }
            (7, [more, low, after @ ..]) => (9 + u64::from(*more), low, after),
            (short @ ..7, [low, after @ ..]) => (2 + short, low, after),
            _ => return false,
        };
        if (control & 0x1F) << 8 | u64::from(*low) >= made {
            return false;
        }
        (rest, made) = (after, made + count);
    }
    made == size && is_plausible(data, size)
}

/// The original bytes, if `data` yields exactly `size` of them.
pub fn decompress(data: &[u8], size: u64) -> Option<Bytes> {
    // The claimed size is allocated up front.
    if !is_plausible(data, size) {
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

        fn close(&mut self, end: usize, _: Form, value: &dyn Fn() -> Decoded) {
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
    fn checking_agrees_with_decompressing_after_any_cut_or_changed_byte() {
        let text = b"one two, one two, one two, one two, three and three";
        let sound = Compressor::default().compress(text).unwrap().to_vec();
        for (at, byte) in (0..sound.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            let mut changed = sound.clone();
            changed[at] = byte;
            for (data, size) in [(&changed[..], text.len() as u64), (&sound[..at], byte.into())] {
                assert_eq!(check(data, size), decompress(data, size).is_some(), "{data:?}");
            }
        }
    }

    #[test]
    fn an_impossible_size_is_refused_before_it_is_allocated() {
        assert_eq!(decompress(&[0, b'a'], 1).unwrap(), b"a");
        assert_eq!(decompress(&[0, b'a'], 2), None);
        assert_eq!(decompress(&[0, b'a'], u64::MAX), None);
    }
}
