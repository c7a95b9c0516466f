//! The replies and log lines of the commands that drive persistence.

use super::{Files, Pair, assert_same, each_pair, loading_pair};
use crate::support::{data::Redis, real::PAIRS};

/// Compares replies without stopping at the first that differs.
fn assert_same_replies(both: &mut Pair, lines: &str, context: &str) {
    let mut sides = [Vec::new(), Vec::new()];
    for line in lines.split(';').map(str::trim) {
        sides.iter_mut().zip(both.replies(line)).for_each(|(side, reply)| side.push(format!("{line} → {reply}")));
    }
    assert_same(sides, context);
}

#[test]
fn the_conflict_matrix() {
    for child in ["PING", "BGSAVE", "BGREWRITEAOF"] {
        for command in ["SAVE", "BGSAVE", "BGSAVE SCHEDULE", "BGREWRITEAOF", "CONFIG SET appendonly yes"] {
            for lines in [command.to_owned(), format!("MULTI; {command}; EXEC")] {
                each_pair(&[], |profile, mut both| {
                    // A child keeps the delay that it was forked with.
                    both.agree("SET a 1; CONFIG SET rdb-key-save-delay 60000000");
                    both.agree(&format!("{child}; CONFIG SET rdb-key-save-delay 0"));
                    let context = format!("{profile}: {lines} after {child}");
                    assert_same_replies(&mut both, &lines, &context);
                    if child != "PING" {
                        both.assert_same_info(&context);
                    }
                    both.agree("CONFIG SET appendonly no; SHUTDOWN NOSAVE");
                });
            }
        }
    }
}

#[test]
fn settings_are_read_and_written_alike() {
    each_pair(&[], |profile, mut both| {
        let names = both.lab.texts(&["CONFIG", "GET", "*"]).into_iter().step_by(2).filter(|name| name != "dir");
        let mut lines = Vec::new();
        for name in names {
            lines.push(format!("CONFIG GET {name}"));
            let values = "no YES 2000 2kb 3K -7 1.5 x always 9_1 a/b";
            // Negative delays are fractions of a microsecond, which the model has no room for.
            for value in
                values.split(' ').filter(|value| name != "appendonly" && !(name.ends_with("delay") && *value == "-7"))
            {
                lines.push(format!("CONFIG SET {name} {value}; CONFIG GET {name}"));
            }
        }
        assert_same_replies(&mut both, &lines.join(";"), &profile.to_string());
    });
}

#[test]
fn control_commands_answer_alike() {
    let lines = "CONFIG; CONFIG GET; CONFIG GET nothing; CONFIG GET HZ; CONFIG SET hz; CONFIG SET nothing 1; CONFIG NOPE; \
        CONFIG SET hz 20 save ''; CONFIG SET hz 20 save; CONFIG SET hz 20 hz 30; CONFIG SET hz 0; CONFIG GET hz; \
        CONFIG SET save 0_1; CONFIG SET save 1_-1; CONFIG SET appendonly maybe; CONFIG RESETSTAT; CONFIG RESETSTAT x; \
        DEBUG; DEBUG NOPE; DEBUG SLEEP 0; DEBUG SLEEP x; DEBUG SLEEP; DEBUG POPULATE; DEBUG POPULATE x; DEBUG POPULATE -1; \
        DEBUG POPULATE 3; DEBUG POPULATE 2 p 9; DEBUG POPULATE 1 q x; DEBUG POPULATE 1 r 3; GET key:2; GET p:1; GET r:0; \
        DEBUG SET-ACTIVE-EXPIRE 0; DEBUG RELOAD x; DEBUG RELOAD NOSAVE; DBSIZE; SET a 1; DEBUG RELOAD; DBSIZE; \
        SHUTDOWN x; SHUTDOWN SAVE NOSAVE; SHUTDOWN ABORT; SAVE x; BGSAVE x; BGSAVE SCHEDULE x; BGREWRITEAOF x; LASTSAVE x; \
        FLUSHALL x; FLUSHALL SYNC ASYNC; INFO nothing; INFO keyspace; SELECT x; SELECT 16; SELECT -1; SELECT 9999999999; \
        PING a b; PING a; ECHO a; AUTH x; AUTH a b; HELLO 4; HELLO x; CLIENT GETNAME; CLIENT SETNAME a_b; CLIENT NOPE; \
        ROLE; EXEC; DISCARD; MULTI; MULTI; WATCH a; NOPE; EXEC; PUBLISH c x; UNSUBSCRIBE; SUBSCRIBE c; GET a; PING; RESET";
    each_pair(&[], |profile, mut both| assert_same_replies(&mut both, lines, &profile.to_string()));
}

#[test]
fn a_life_gives_the_same_log_and_counters() {
    let stages = [
        "SET a 1; RPUSH l x y z; SAVE",
        "SET b 2; BGSAVE; settle",
        "SET c 3; FLUSHALL; SET d 4",
        "BGREWRITEAOF; settle",
        "CONFIG SET appendonly yes; settle; SET e 5",
        "CONFIG SET aof-use-rdb-preamble no; BGREWRITEAOF; settle",
        "DEBUG RELOAD",
        "CONFIG SET appendonly no",
        "CONFIG SET appendonly yes; settle",
    ];
    for appendonly in ["yes", "no"] {
        each_pair(&[("appendonly", appendonly)], |profile, mut both| {
            for stage in stages {
                both.agree(stage);
                both.assert_same_info(&format!("{profile}: {stage}"));
            }
            both.agree("SHUTDOWN");
            assert_same(both.logs(), &profile.to_string());
        });
    }
}

#[test]
fn a_child_that_is_dismissed_gives_the_same_log() {
    for lines in [
        "BGSAVE; SHUTDOWN NOSAVE",
        "BGREWRITEAOF; SHUTDOWN NOSAVE",
        "BGREWRITEAOF; CONFIG SET appendonly no; SHUTDOWN NOSAVE",
        "BGSAVE; CONFIG SET appendonly no; CONFIG SET appendonly yes; SHUTDOWN NOSAVE",
        "CONFIG SET appendonly no; CONFIG SET appendonly yes; SHUTDOWN SAVE; CONFIG SET appendonly no; SHUTDOWN NOSAVE",
        "BGSAVE; FLUSHALL; settle; SHUTDOWN",
    ] {
        each_pair(&[("appendonly", "yes")], |profile, mut both| {
            both.agree(&format!("SET a 1; CONFIG SET rdb-key-save-delay 60000000; {lines}"));
            // A child that is signalled before it has set up its handler dies differently.
            let without_handler = |log: Vec<String>| log.into_iter().filter(|line| !line.starts_with("handler"));
            assert_same(both.logs().map(|log| without_handler(log).collect()), &format!("{profile}: {lines}"));
        });
    }
}

#[test]
fn the_same_commands_are_served_while_loading() {
    let lines = "PING; GET a; DBSIZE; SAVE; BGSAVE; BGREWRITEAOF; FLUSHALL; SELECT 1; ECHO a; CONFIG GET hz; CONFIG SET hz 20; \
        CONFIG RESETSTAT; PUBLISH c x; MULTI; SET a 1; EXEC; MULTI; DISCARD; WATCH a; UNWATCH; \
        ROLE; DEBUG SLEEP 0; CONFIG SET appendonly no";
    for pair in PAIRS {
        let Some(mut both) = loading_pair(pair) else { continue };
        // The two have replayed different numbers of commands by now.
        both.assert_same_info_but_for(&["changes", "loading_loaded", "eta_seconds"], &pair.0.to_string());
        assert_same_replies(&mut both, lines, &pair.0.to_string());
    }
}

#[test]
fn where_files_go_is_protected_unless_that_is_switched_off() {
    let lines =
        "CONFIG SET dbfilename other.rdb; CONFIG SET hz 20 dbfilename a/b; CONFIG GET hz; CONFIG GET dbfilename";
    for enabled in ["no", "yes", "local"] {
        let settings = [("enable-protected-configs", enabled)];
        let Some(mut both) = Pair::start(PAIRS[1], &settings, &Files::new()) else { return };
        assert_same_replies(&mut both, lines, enabled);
        if enabled == "no" {
            both.agree("CONFIG SET dir elsewhere");
        }
    }
}
