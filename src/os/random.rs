//! The one source of chance. PCG gives the same numbers on every platform, so a seed replays a whole run.

use rand_core::{RngCore, SeedableRng};

/// A seeded sequence of random numbers. A clone goes on with the same sequence.
#[derive(Clone)]
pub struct Random(rand_pcg::Pcg32);

impl Random {
    /// The sequence that belongs to `seed`.
    pub fn new(seed: u64) -> Random {
        Random(rand_pcg::Pcg32::seed_from_u64(seed))
    }

    /// The next 64 random bits.
    pub fn next(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number in `0..bound`, or 0 if that is empty. It is computed in 64 bits so that wasm agrees with native.
    pub fn below(&mut self, bound: usize) -> usize {
        let bound = bound.max(1) as u64;
        (self.next() % bound) as usize
    }
}
