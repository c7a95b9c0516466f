//! What new pages, moved values and huge pages cost.

use std::time::Duration;

use durascope::{EventData, Lab, Options};

use super::{MIB, time_to_run};
use crate::lab::play;

/// A value that fills its block, so that one byte more has to move it.
fn holding_a_big_key(header: &str) -> Lab {
    let mut lab = play(Options::new(), &format!("{header}\n.conf save \"\"\n.child hold"));
    lab.command(&[b"SET".to_vec(), b"key".to_vec(), vec![b'x'; 16 * MIB as usize]]).unwrap();
    lab.run("BGSAVE").unwrap();
    lab
}

#[test]
fn one_byte_more_moves_a_big_value_and_the_child_keeps_the_old_one() {
    let mut lab = holding_a_big_key("");
    let took = time_to_run(&mut lab, "APPEND key z");
    assert!(took > Duration::from_millis(16), "{took:?}");

    let growth = lab.events().filter_map(|event| match event.data() {
        EventData::Grow { moved_bytes, forked, .. } => Some((moved_bytes / MIB, *forked)),
        _ => None,
    });
    assert_eq!(growth.last(), Some((16, true)));
    assert_eq!(lab.page_counts().added_bytes / MIB, 16);

    // Now it has room to spare.
    assert!(time_to_run(&mut lab, "APPEND key z") < Duration::from_micros(100));
}

#[test]
fn version_1_moves_it_for_nothing() {
    assert!(time_to_run(&mut holding_a_big_key(".version 1"), "APPEND key z") < Duration::from_micros(100));
}

#[test]
fn touching_new_pages_takes_time_in_proportion() {
    let time_to_fill = |bytes: u64| time_to_run(&mut play(Options::new(), "PING"), &format!("SETRANGE key {bytes} x"));
    let (small, large) = (time_to_fill(4 * MIB), time_to_fill(40 * MIB));
    assert!(small > Duration::from_millis(1), "{small:?}");
    assert_eq!(large.div_duration_f64(small).round(), 10.0);
}

#[test]
fn the_zeros_that_pad_a_string_take_pages_except_in_version_1() {
    let resident_mib = |header: &str| {
        let lab = play(Options::new(), &format!("{header}\nSETRANGE key {} x", 8 * MIB));
        lab.page_counts().resident_bytes / MIB
    };
    assert_eq!([resident_mib(""), resident_mib(".version 1")], [8, 0]);
}

/// How long the fork took, and how much twenty small writes then made the kernel copy.
fn fork_and_write(huge_pages: &str) -> (Duration, u64) {
    let setup = format!(".conf save \"\"\n.child hold\n.memory huge-pages {huge_pages}\n.memory dataset 1gb");
    let mut lab = play(Options::new(), &format!("{setup}\nDEBUG POPULATE 40000 key 1000"));
    let fork = time_to_run(&mut lab, "BGSAVE");
    for index in 0..20 {
        lab.run(&format!("SETRANGE key:{} 0 x", index * 2000)).unwrap();
    }
    (fork, lab.page_counts().copied_bytes)
}

#[test]
fn todays_huge_pages_fork_as_quickly_as_the_old_and_copy_as_little_as_small_pages() {
    let [(small_fork, small), (old_fork, old), (split_fork, split)] = ["no", "yes", "split"].map(fork_and_write);
    assert_eq!(split_fork, old_fork);
    assert!(split_fork * 10 < small_fork);
    assert_eq!(split, small);
    assert!(split < 200_000, "{split}");
    assert!(old >= 40 * MIB, "{old}");
}
