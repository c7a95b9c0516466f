//! Sound files, damaged at random. Whatever comes out, the invariants hold and nothing panics.

use durascope::inspect::{Report, paste, samples::Sample};
use proptest::{collection::vec, prelude::*, sample::Index, test_runner::RngSeed};
use strum::IntoEnumIterator;

use super::{invariants, made};

fn seeds() -> Vec<Vec<u8>> {
    Sample::iter().flat_map(Sample::files).chain(made::files()).map(|(_, bytes)| bytes).collect()
}

fn mutate(bytes: &mut Vec<u8>, (edit, place, byte): (u8, Index, u8)) {
    let at = place.index(bytes.len() + 1);
    let run = at..bytes.len().min(at + 1 + usize::from(byte % 16));
    match edit {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(run)),
        2 => drop(bytes.splice(at..at, bytes[run].to_vec())),
        3 => bytes.insert(at, byte),
        4 => bytes[run].fill([0, 0x80, 0x81, 0xFF][usize::from(byte >> 6)]),
        _ => bytes[run].iter_mut().take(1).for_each(|old| *old = if edit == 5 { byte } else { *old ^ 1 << (byte % 8) }),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::with_cases(3000) })]

    #[test]
    fn damaged_files_are_read_safely(mut bytes in prop::sample::select(seeds()), edits in vec((0..8u8, any::<Index>(), any::<u8>()), 1..4)) {
        edits.into_iter().for_each(|edit| mutate(&mut bytes, edit));
        invariants::check(&bytes);
    }

    #[test]
    fn pasted_text_gives_bytes_or_one_of_its_lines(text in r#"([0-9a-f]{1,8}|[:| *\n"'é]|\\x|  ){0,30}"#) {
        if let Err(paste::BadLine(line)) = paste::read(&text) {
            prop_assert!((1..=text.lines().count().max(1)).contains(&line));
        }
    }
}

#[test]
fn no_flipped_bit_goes_unnoticed_in_a_snapshot() {
    let good = Sample::Valkey.files().remove(0).1;
    for bit in 0..8 * good.len() {
        let mut bytes = good.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(!Report::of(bytes, 0).is_sound(), "bit {bit}");
    }
}
