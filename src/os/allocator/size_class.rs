//! jemalloc's size classes: the sizes to which a request is rounded up.
//!
//! ```text
//! 8 16 24 32 40 48 56 64 | 80 96 112 128 | 160 192 224 256 | 320 ...
//! steps of 8             | then four classes for each doubling
//! ```
//!
//! The steps of 8 are those of the jemalloc that Redis bundles.

/// The smallest class, and the step between the evenly spaced ones.
pub(super) const QUANTUM: usize = 8;
/// The largest of the evenly spaced classes.
const MAX_EVENLY_SPACED: usize = 64;
const CLASSES_PER_DOUBLING: usize = 4;

/// How many bytes a request for `size` really takes.
#[inline]
pub fn size_class(size: usize) -> usize {
    let step = if size <= MAX_EVENLY_SPACED {
        QUANTUM
    } else {
        let doubling_start = size.next_power_of_two() / 2;
        doubling_start / CLASSES_PER_DOUBLING
    };
    // The step is a power of two, so a mask rounds to it without a division.
    (size.max(1) + step - 1) & !(step - 1)
}

/// The place of a size class among them all, counted from 0.
#[inline]
pub(super) fn class_index(class: usize) -> usize {
    if class <= MAX_EVENLY_SPACED {
        return class / QUANTUM - 1;
    }
    // A power of two is the last class of its doubling, not the first of the next.
    let last_byte = class - 1;
    let start_log2 = last_byte.ilog2();
    let step_log2 = start_log2 - CLASSES_PER_DOUBLING.ilog2();
    let earlier_doublings = (start_log2 - MAX_EVENLY_SPACED.ilog2()) as usize;
    let index_in_doubling = (last_byte - (1 << start_log2)) >> step_log2;
    MAX_EVENLY_SPACED / QUANTUM + earlier_doublings * CLASSES_PER_DOUBLING + index_in_doubling
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn sizes_round_up_to_jemalloc_classes() {
        let sizes = [1, 17, 64, 65, 104, 129, 4097, 16385];
        assert_eq!(sizes.map(size_class), [8, 24, 64, 80, 112, 160, 5120, 20480]);

        let classes: BTreeSet<usize> = (0..100_000).map(size_class).collect();
        for (index, class) in classes.into_iter().enumerate() {
            assert_eq!(class_index(class), index);
        }
    }
}
