//! The simulated machine: time, paged memory with `fork`, a page cache and a disk. It knows nothing of Redis.
//!
//! Redis's persistence rests on two things that the kernel does, and these are the modules to read first:
//!
//! - [`memory`]: `fork` gives a child a frozen view of the data, because a page is copied before it is changed.
//! - [`disk`]: `write` reaches only the page cache, and a power cut takes whatever has not been synced.
//!
//! [`allocator`] and [`heap`] are `malloc`, and [`model`] says how long each operation takes. There is no scheduler
//! here, and no network: the caller decides who runs next.

pub mod allocator;
pub mod disk;
pub mod heap;
pub mod memory;
pub mod model;
pub mod random;
pub mod tail;

/// A duration, or an instant counted from the Unix epoch, in microseconds.
pub type Micros = i64;

/// One millisecond of simulated time.
pub const MILLISECOND: Micros = 1_000;
/// One second of simulated time.
pub const SECOND: Micros = 1_000_000;
