//! The simulated machine: time, paged memory with `fork`, a page cache and a disk.
//! It knows nothing of Redis.

pub mod allocator;
pub mod disk;
pub mod heap;
pub mod memory;
pub mod model;
pub mod random;
pub mod tail;

/// A duration, or an instant counted from the Unix epoch, in microseconds.
pub type Micros = i64;

pub const MILLISECOND: Micros = 1_000;
pub const SECOND: Micros = 1_000_000;
