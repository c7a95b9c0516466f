//! The one source of chance. PCG gives the same numbers on every platform.

use rand_core::{RngCore, SeedableRng};

#[derive(Clone)]
pub struct Random(rand_pcg::Pcg32);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(rand_pcg::Pcg32::seed_from_u64(seed))
    }

    pub fn next(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number in `0..bound`, computed in 64 bits so that wasm agrees with native.
    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound.max(1) as u64) as usize
    }
}
