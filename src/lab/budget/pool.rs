//! The memory that all the labs of one page share.
//!
//! A pool hands out no memory. It only adds up what each holder says it has, so that each can tell what is left.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

/// Large blocks may reach beyond the pool by one part in this many of its size, which is most of the spare there.
const OVERHANG_PARTS: u64 = 4;

/// An amount of real memory, and how much of it is claimed. Clones are the same pool.
#[derive(Clone, Debug)]
pub struct Pool(Arc<Totals>);

/// What the clones of a pool share, in bytes.
#[derive(Debug)]
struct Totals {
    size: u64,
    /// The sum of all claims.
    claimed: AtomicU64,
    /// The most that was ever held in small blocks at once.
    small_blocks_peak: AtomicU64,
}

impl Pool {
    /// A pool of `size` bytes, none of them claimed.
    pub fn new(size: u64) -> Pool {
        Pool(Arc::new(Totals { size, claimed: AtomicU64::new(0), small_blocks_peak: AtomicU64::new(0) }))
    }

    /// Its size in bytes, claimed or not.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// Sets `bytes` aside for something that is not a lab, which leaves the labs that much less.
    pub fn reserve(&self, bytes: u64) -> Claim {
        let mut claim = Claim::new(self);
        claim.set(bytes, 0);
        claim
    }
}

/// Two pools are equal if one is a clone of the other.
impl PartialEq for Pool {
    fn eq(&self, other: &Pool) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Pool {}

/// One holder's part of a pool. Dropping it gives that part back.
#[derive(Debug)]
pub struct Claim {
    pool: Pool,
    bytes: u64,
}

impl Claim {
    /// A claim to nothing yet.
    pub fn new(pool: &Pool) -> Claim {
        Claim { pool: pool.clone(), bytes: 0 }
    }

    /// The size of the whole pool.
    pub fn pool_size(&self) -> u64 {
        self.pool.size()
    }

    /// Records that its holder has `bytes`, of which `in_large_blocks` lie in long runs of addresses.
    pub fn set(&mut self, bytes: u64, in_large_blocks: u64) {
        let totals = &self.pool.0;
        totals.claimed.fetch_add(bytes, Relaxed);
        totals.claimed.fetch_sub(self.bytes, Relaxed);
        totals.small_blocks_peak.fetch_max(bytes - in_large_blocks, Relaxed);
        self.bytes = bytes;
    }

    /// How much of the pool would be closed to its holder, if that had `bytes` with `in_large_blocks` among them.
    pub fn unavailable(&self, bytes: u64, in_large_blocks: u64) -> u64 {
        let totals = &self.pool.0;
        let claimed_by_others = totals.claimed.load(Relaxed) - self.bytes;
        // Wasm memory never shrinks. What small blocks leave behind may be holes that no large block fits in,
        // so large ones must find room above the peak. For that they may use most of the spare beyond the pool.
        let highest_address = totals.small_blocks_peak.load(Relaxed) + in_large_blocks;
        let overhang = totals.size / OVERHANG_PARTS;
        let in_holes = highest_address.saturating_sub(bytes + overhang);
        claimed_by_others.max(in_holes)
    }
}

/// A clone of a lab shares all its memory with the original, until it moves and counts for itself.
impl Clone for Claim {
    fn clone(&self) -> Claim {
        Claim::new(&self.pool)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.set(0, 0);
    }
}
