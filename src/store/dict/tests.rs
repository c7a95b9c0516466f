//! How a dict resizes, with and without a child.

use std::ops::Range;

use super::Dict;
use crate::store::{Limits, Store, sds::Sds};

fn new_store() -> Store {
    let limits = Limits {
        hash_entries: 0,
        hash_value: 0,
        zset_entries: 0,
        zset_value: 0,
        intset_entries: 0,
        list_fill: 0,
        listpacks: false,
    };
    Store::new(limits, 1)
}

/// Adds each of `numbers` as a key, with itself as the value.
fn add(store: &mut Store, dict: Dict, numbers: Range<u64>) {
    for number in numbers {
        let text = number.to_string().into_bytes();
        let key = Sds::new(&mut store.heap, &text);
        dict.insert(store, &text, key, number);
    }
}

#[test]
fn with_a_child_four_slots_grow_to_32_on_the_25th_key() {
    let mut store = new_store();
    let dict = Dict::new(&mut store);
    store.heap.memory.fork(1);

    add(&mut store, dict, 0..24);
    assert_eq!(dict.table_sizes(&store), [4, 0]);
    add(&mut store, dict, 24..25);
    assert_eq!(dict.table_sizes(&store), [4, 32]);
}

#[test]
fn a_rehash_is_incremental_and_pauses_for_a_child() {
    let mut store = new_store();
    let dict = Dict::new(&mut store);
    add(&mut store, dict, 0..65);
    assert_eq!(dict.table_sizes(&store), [64, 128]);

    store.heap.memory.fork(1);
    dict.rehash(&mut store, 1000);
    assert_eq!(store.heap.memory.copied(), 0);

    store.heap.memory.drop_child();
    dict.rehash(&mut store, 1000);
    assert_eq!(dict.table_sizes(&store), [128, 0]);
    assert_eq!(dict.entries(&store).count(), 65);
}

#[test]
fn a_scan_misses_nothing_while_the_table_grows() {
    let mut store = new_store();
    let dict = Dict::new(&mut store);
    add(&mut store, dict, 0..100);

    let mut found = Vec::new();
    let mut next_number = 100;
    let mut cursor = dict.scan(&store, 0, &mut found);
    while cursor != 0 {
        add(&mut store, dict, next_number..(next_number + 5).min(900));
        next_number += 5;
        cursor = dict.scan(&store, cursor, &mut found);
    }
    for number in 0..100 {
        assert!(found.iter().any(|entry| entry.value(&store) == number));
    }
}
