//! Labs in a pool small enough to fill in a moment.

use super::{Holdings, Pool, holdings::Holder};
use crate::{
    Lab, Options, Position, Reply,
    lab::error::{Cause, Error},
    os::{Micros, SECOND, random::Random},
};

const MIB: u64 = 1 << 20;
const POOL: u64 = 24 * MIB;

fn lab_in(pool: &Pool) -> Lab {
    Lab::new(Options::new().keep_history().within(pool))
}

fn small_lab() -> Lab {
    lab_in(&Pool::new(POOL))
}

fn holdings(error: Error) -> Holdings {
    match error.cause {
        Cause::MemoryFull { holdings } | Cause::NoMemoryForLine { holdings, .. } => *holdings,
        other => panic!("{other}"),
    }
}

fn checkpoint_bytes(lab: &Lab) -> u64 {
    lab.history.as_ref().unwrap().checkpoints.bytes()
}

/// Lets time pass with no line, until memory runs short.
fn run_as_the_page_does(lab: &mut Lab, duration: Micros) {
    let limit = lab.position().time + duration;
    while lab.check_memory().is_ok() {
        let has_stepped = lab.step_within(limit);
        if !has_stepped {
            break;
        }
    }
}

/// Its scenario leads to this very step without an error, in a pool as small and in none.
fn assert_replays(lab: &Lab) {
    let scenario = lab.scenario().unwrap();
    for mut copy in [small_lab(), Lab::new(Options::new())] {
        copy.run_scenario(&scenario).unwrap_or_else(|error| panic!("{error}\n{scenario}"));
        assert_eq!((copy.position(), copy.fingerprint()), (lab.position(), lab.fingerprint()), "{scenario}");
    }
}

#[test]
fn whatever_grows_stops_the_lab_and_is_named() {
    let no_rewrite = ".conf appendonly yes\n.conf auto-aof-rewrite-percentage 0";
    let cases = [
        (".workload 500 5000 100kb\n.wait 90s".to_owned(), Holder::Data),
        (".workload 500 5000 100kb\n.step 100000".to_owned(), Holder::Data),
        // The child's originals.
        ("DEBUG POPULATE 140 key 100000\n.child hold\nBGSAVE\n.workload 500 140 100kb\n.wait 9s".into(), Holder::Data),
        // The replica's copy.
        (".replica start\n.wait 1s\n.workload 500 140 100kb\n.wait 9s".into(), Holder::Data),
        (format!("{no_rewrite}\n.workload 500 1 100kb\n.wait 9s"), Holder::Files),
        // The old dump has lost its name, but a power cut would bring it back.
        (".conf rdbcompression no\nDEBUG POPULATE 80 key 100000\nSAVE\nSAVE".into(), Holder::Files),
        // aof_buf behind a slow fsync, and the rewrite buffer.
        (
            format!("{no_rewrite}\n.disk fsync-latency 9s\nSET a 1\n.wait 1500ms\n.workload 500 1 100kb\n.wait 9s"),
            Holder::Buffers,
        ),
        (format!("{no_rewrite}\n.child hold\nBGREWRITEAOF\n.workload 500 1 100kb\n.wait 9s"), Holder::Buffers),
        // The link to a replica, requests behind a blocked server, and a transaction's replies.
        (".replica start\n.wait 1s\n.replica lag 1h\n.workload 500 1 100kb\n.wait 9s".into(), Holder::Buffers),
        (".workload 500 1 100kb\nDEBUG SLEEP 1\n.wait 1s".into(), Holder::Buffers),
        (format!("SETRANGE a 1000000 x\nMULTI\n{}EXEC", "GET a\n".repeat(30)), Holder::Buffers),
        (format!("SET a {}\n", "x".repeat(200_000)).repeat(130), Holder::History),
    ];
    for (scenario, holder) in cases {
        let mut lab = small_lab();
        let error = lab.run_scenario(&scenario).expect_err(&scenario);
        assert_eq!(holdings(error).largest, holder, "{scenario:.200}");
        assert!(lab.held_bytes() > POOL * 3 / 4, "{scenario:.200}");
        assert_replays(&lab);
    }
}

#[test]
fn a_full_lab_can_be_read_emptied_and_rewound() {
    let mut lab = small_lab();
    lab.run_scenario("SET kept yes\n.wait 1s").unwrap();
    let early = lab.position();
    let early_fingerprint = lab.fingerprint();
    lab.run_scenario(".workload 500 5000 100kb\n.wait 90s").unwrap_err();
    assert!(lab.is_full() && lab.held_bytes() <= POOL);

    let stopped = lab.fingerprint();
    for line in [".wait 1s", ".step", "SET more 1", ".sample", ".file put more YQ=="] {
        assert_eq!(holdings(lab.run(line).unwrap_err()).largest, Holder::Data, "{line}");
        assert_eq!(lab.fingerprint(), stopped, "{line}");
    }
    assert_eq!(lab.run("GET kept"), Ok(Some(Reply::bulk("yes"))));
    lab.run_scenario(".workload off\n.wait 10s\nFLUSHALL\n.wait 20s\nSET more 1").unwrap();
    assert!(!lab.is_full());
    assert_replays(&lab);

    let end = lab.position();
    let end_fingerprint = lab.fingerprint();
    lab.seek(early);
    assert_eq!(lab.fingerprint(), early_fingerprint);
    lab.seek(end);
    assert_eq!(lab.fingerprint(), end_fingerprint);
}

#[test]
fn a_line_that_would_not_fit_is_refused_before_it_runs() {
    let mut lab = small_lab();
    lab.run_scenario("DEBUG POPULATE 1 big 4000000").unwrap();
    lab.put_file("file", vec![1; 2_000_000]).unwrap();
    let before = (lab.fingerprint(), lab.scenario());
    let long_value = format!("SET a {}", "x".repeat(1_000_000));
    let lines =
        ["DEBUG POPULATE 100000", "SETRANGE a 9000000 x", "SETBIT a 72000000 1", "COPY big:0 b", ".file copy file b"];
    for line in lines.into_iter().chain([&long_value[..]]) {
        assert!(matches!(lab.run(line).expect_err(line).cause, Cause::NoMemoryForLine { .. }), "{line:.40}");
        assert_eq!((lab.fingerprint(), lab.scenario()), before, "{line:.40}");
    }
    // What is beyond the server's own limits still gets the server's own reply.
    for line in ["DEBUG POPULATE 9999999999", "SETRANGE a 9999999999 x", "SETRANGE a -1 x", "DEBUG", "COPY"] {
        assert!(matches!(lab.run(line), Ok(Some(Reply::Error(_)))), "{line}");
    }
    lab.run_scenario(".file delete file\nDEL big:0\n.wait 20s\nMULTI").unwrap();
    lab.run_scenario("DEBUG POPULATE 120 a 100000\nDEBUG POPULATE 120 b 100000").unwrap();
    assert!(matches!(lab.run("EXEC").unwrap_err().cause, Cause::NoMemoryForLine { .. }));
}

#[test]
fn checkpoints_are_given_up_before_anything_is_refused() {
    let mut lab = small_lab();
    lab.run_scenario(".workload 500 20 100kb\n.wait 3s\n.workload off").unwrap();
    assert!(checkpoint_bytes(&lab) > POOL / 2);
    assert!(lab.held_bytes() + checkpoint_bytes(&lab) <= POOL);
    lab.run("DEBUG POPULATE 150 more 100000").unwrap();
    assert!(lab.held_bytes() + checkpoint_bytes(&lab) <= POOL);

    let end = lab.position();
    let fingerprint = lab.fingerprint();
    lab.seek(Position::default());
    while !lab.step_towards(end) {
        assert!(lab.held_bytes() + checkpoint_bytes(&lab) <= POOL);
    }
    assert_eq!(lab.fingerprint(), fingerprint);
}

#[test]
fn labs_share_their_pool_until_they_are_dropped() {
    let pool = Pool::new(POOL);
    let mut old = lab_in(&pool);
    let mut new = lab_in(&pool);
    old.run_scenario(".workload 500 5000 100kb\n.wait 90s").unwrap_err();
    new.run_scenario(".sample\nSAVE").unwrap();
    let populate = "DEBUG POPULATE 100 key 100000";
    assert_eq!(holdings(new.run(populate).unwrap_err()).largest, Holder::Elsewhere);
    drop(old);
    let reserved = pool.reserve(POOL * 3 / 4);
    assert_eq!(holdings(new.run(populate).unwrap_err()).largest, Holder::Elsewhere);
    drop(reserved);
    new.run(populate).unwrap();
}

#[test]
fn memory_that_was_freed_in_small_pieces_is_not_counted_on_for_a_large_block() {
    let pool = Pool::new(POOL);
    let large_string = "SETRANGE a 4000000 x";
    lab_in(&pool).run(large_string).unwrap();
    lab_in(&pool).run_scenario(".workload 500 5000 100kb\n.wait 90s").unwrap_err();
    assert_eq!(holdings(lab_in(&pool).run(large_string).unwrap_err()).largest, Holder::Elsewhere);
}

#[test]
fn a_file_that_is_deleted_while_it_is_loaded_still_counts() {
    let mut lab = small_lab();
    lab.run_scenario(".conf rdbcompression no\nDEBUG POPULATE 5000 key 1000\nSHUTDOWN\n.boot\n.step 10").unwrap();
    let files = lab.world.footprint().files;
    assert!((5_000_000..6_000_000).contains(&files));
    lab.run(".file delete dump.rdb").unwrap();
    assert!(lab.world.footprint().files > 5_000_000);
}

#[test]
fn whatever_is_done_to_a_full_lab_it_stays_in_its_pool_and_replays() {
    let lines: Vec<&str> = ".workload 500 5000 20kb|.workload 2000 100 20kb|.workload off|.wait 3s|.wait 3s|.step 300|\
        GET key:1|SET a 1|DEL key:1|FLUSHALL|SAVE|BGSAVE|BGREWRITEAOF|CONFIG SET appendonly yes|.child hold|\
        .child release|.kill|.start|.start|.replica start|.replica stop|.file delete dump.rdb|.file copy dump.rdb b"
        .split('|')
        .collect();
    let mut stops = 0;
    for seed in 0..12 {
        let mut lab = small_lab();
        let mut random = Random::new(seed);
        lab.run(lines[0]).unwrap();
        for _ in 0..25 {
            let _ = lab.run(lines[random.below(lines.len())]);
            run_as_the_page_does(&mut lab, SECOND / 10);
            if lab.check_memory().is_err() {
                stops += 1;
            }
            assert!(lab.held_bytes() + checkpoint_bytes(&lab) <= POOL + POOL / 4, "{}", lab.scenario().unwrap());
        }
        assert_replays(&lab);
    }
    assert!(stops > 12);
}
