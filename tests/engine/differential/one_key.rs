//! A dump.rdb with one key has no table order in it, so it can be compared whole.

use super::{
    twins::{Twins, agree, shown},
    words,
};
use crate::support::real::PAIRS;

/// The file without its checksum and the value of `used-mem`, an integer of 1, 2 or 4 bytes.
/// Both servers read one clock, so even `ctime` must agree.
fn comparable(mut file: Vec<u8>) -> String {
    const FIELD: &[u8] = b"used-mem";
    let at = file.windows(FIELD.len()).position(|window| window == FIELD).unwrap() + FIELD.len();
    file.drain(at..=at + (1 << (file[at] - 0xC0)));
    shown(&file[..file.len() - 8], usize::MAX)
}

#[test]
fn a_snapshot_of_one_key_is_the_real_one() {
    let many = |item: fn(usize) -> String, count: usize| (0..count).map(item).collect::<Vec<_>>().join(" ");
    let long = "持久化".repeat(30);
    let cases = [
        ("SET k 12345".to_owned(), "int"),
        ("SET k 你好".to_owned(), "embstr"),
        (format!("SET k {long}"), "raw"),
        ("RPUSH k a 5 300 -70000 8589934592".to_owned(), "quicklist"),
        (format!("RPUSH k {}", many(|n| format!("element-{n}"), 3000)), "quicklist"),
        ("SADD k 3 -1 70000".to_owned(), "intset"),
        ("SADD k one".to_owned(), "hashtable"),
        ("HSET k name 张三 age 30".to_owned(), "list"),
        (format!("HSET k field {long}"), "hashtable"),
        ("ZADD k 0.1 a 1e17 b -inf c -0 d 3 e".to_owned(), "list"),
        (format!("ZADD k {}", many(|n| format!("{n}.5 m{n}"), 200)), "skiplist"),
    ];
    for (profile, release) in PAIRS {
        let Some(mut twins) = Twins::start(profile, release, 0) else { continue };
        for (write, encoding) in &cases {
            for setup in [
                ["SELECT 0", "PERSIST k", "CONFIG SET rdbcompression yes"],
                ["SELECT 9", "EXPIRE k 100", "CONFIG SET rdbcompression no"],
            ] {
                for line in ["FLUSHALL", setup[0], write, setup[1], setup[2], "SAVE"] {
                    twins.same(&words(line)).unwrap();
                }
                assert!(twins.same(&["OBJECT", "ENCODING", "k"]).unwrap().to_string().contains(encoding), "{write}");
                let files = [twins.lab.file("dump.rdb"), twins.server.file("dump.rdb")];
                if let Err(difference) = agree("dump.rdb", files.map(|file| comparable(file.unwrap()))) {
                    panic!("{profile}, {encoding}: {difference}");
                }
            }
        }
    }
}
