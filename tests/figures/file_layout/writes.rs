//! What the figure says of a write.

use durascope::{Lab, Options, Profile};
use strum::IntoEnumIterator;

use super::{COLUMN, LESSON, Viewer, assert_says, last_aof, picked_bytes, sample_viewer};
use crate::{
    scenes::{Data, opening},
    support::text_of,
};

#[test]
fn a_write_selects_the_bytes_that_it_changed_and_says_what_they_were() {
    let mut viewer = sample_viewer(None);
    let write = viewer.lab.last_write() + 1;
    let figure = viewer.after("SET name grace");
    assert_eq!(picked_bytes(&figure), b"\x05grace");
    let sentence = format!("#{write} changed these bytes, from 03 61 64 61 (\"ada\"), and so the checksum.");
    assert_says(&figure, COLUMN, &[&sentence]);

    let figure = viewer.after("EXPIRE name 60");
    assert_eq!(picked_bytes(&figure)[0], 0xFC);
    assert_says(&figure, LESSON, &["added these 9 B", "expire time", "1 min after the save"]);
    assert_says(&viewer.after("PERSIST name"), COLUMN, &["changed these bytes, from FC "]);
    assert_says(&viewer.after("SET name grace"), COLUMN, &["left these bytes as they were"]);
    assert_says(&viewer.after("DEL name"), COLUMN, &["took name out"]);
    assert_eq!(picked_bytes(&viewer.after("SET k v")), b"\0\x01k\x01v");
    // Nothing is known of the snapshot between these two.
    assert_says(&viewer.after("SET k w\nSET k x"), COLUMN, &["wrote this key"]);
}

#[test]
fn a_write_to_a_collection_selects_the_entries_that_it_changed() {
    let mut viewer = sample_viewer(None);
    assert_says(&viewer.after("HSET user:1 plan gold"), COLUMN, &["(\"free\")"]);
    assert!(picked_bytes(&viewer.look()).ends_with(b"\x04gold"));
    assert!(picked_bytes(&viewer.after("HSET user:1 city rome")).ends_with(b"city\x06\x04rome"));
    assert_eq!(picked_bytes(&viewer.after("SADD primes 17")), [17, 0]);
    assert!(picked_bytes(&viewer.after("LPUSH queue print")).ends_with(b"\x05print"));
    assert_says(&viewer.after("LPOP queue"), COLUMN, &["changed these bytes"]);
}

#[test]
fn a_file_says_which_write_it_lacks() {
    let mut viewer = sample_viewer(Some("dump.rdb"));
    let figure = viewer.after("SET name grace");
    assert_eq!(picked_bytes(&figure), b"\0\x04name\x03ada");
    assert_says(&figure, COLUMN, &["is not in this file"]);
    assert!(!text_of(&viewer.after("SAVE"), COLUMN).contains("is not in this file"));
    assert_says(
        &sample_viewer(None).after("SET name grace\n.power-cut\n.start"),
        COLUMN,
        &["ada", "is not in this file"],
    );
}

#[test]
fn an_aof_selects_the_learners_command_and_not_what_redis_put_around_it() {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(".conf appendonly yes\n.start\n.wait 1500ms").unwrap();
    let mut viewer = Viewer::of(lab, Some("appendonly.aof"));
    let figure = viewer.after("SET name ada");
    assert_eq!(picked_bytes(&figure), b"*3\r\n$3\r\nSET\r\n$4\r\nname\r\n$3\r\nada\r\n");
    assert_says(&figure, COLUMN, &["SELECT 0", "SET name ada", r"*3\r\n", r"$4\r\n name\r\n", "#1 added this command"]);
}

#[test]
fn each_write_of_a_transaction_selects_its_own_command() {
    for profile in Profile::iter() {
        let lab = opening(profile, Data::Empty);
        let file = last_aof(&lab);
        let mut viewer = Viewer::of(lab, file.as_deref());
        viewer.after("MULTI\nSET a 1 EX 100\nINCR b\nDEL a\nEXEC\n.wait 3s");
        for (write, command) in [(1, "SET"), (2, "INCR"), (3, "DEL")] {
            viewer.subject.write = Some(write);
            let picked = String::from_utf8_lossy(picked_bytes(&viewer.look())).into_owned();
            assert!(picked.contains(command), "{profile:?}, #{write}: {picked}");
        }
    }
}

#[test]
fn an_aof_says_what_is_only_in_the_page_cache() {
    let mut viewer = sample_viewer(Some("appendonly.aof"));
    assert_says(
        &viewer.after("INCR visits\n.wait 1100ms\n.disk fsync-latency 1s\nSET name grace"),
        COLUMN,
        &["The last 34 B"],
    );
    assert!(!text_of(&viewer.after(".wait 4s"), COLUMN).contains("page cache"));
}
