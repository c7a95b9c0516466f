//! Bad input changes nothing, and no input makes the lab panic, hang or grow without end.

use std::time::Duration;

use durascope::{Crash, Lab, Options};

use super::{PROFILES, play, seeds};
use crate::support::data::{Dice, Redis, files_of};

fn busy_lab() -> Lab {
    play(Options::new().keep_history(), ".conf appendonly yes\nSET a 1\n.workload 1000 5 5")
}

#[test]
fn a_refused_line_names_its_cause_and_changes_nothing() {
    let mut lab = busy_lab();
    let before = (lab.fingerprint(), lab.scenario());
    for (line, cause) in [
        ("SET a \"open", "the quote at column 7 is never closed"),
        ("SET a 'b'c", "must be followed by a space"),
        (".conf appendfsync sometimes", "one of the following: everysec, always, no"),
        (".conf apendonly yes", "no setting called 'apendonly'"),
        (".conf maxmemory 1gb", "does not simulate"),
        (".conf dbfilename ../dump.rdb", "can't be a path"),
        (".wiat 1s", "no line called .wiat"),
        (".wait 10", "not a duration"),
        (".wait -1s", "not a duration"),
        (".wait 3650d", "from 0 to 30d"),
        (".wait 1d", "more than 10000000 commands"),
        (".disk free lots", "not a size"),
        (".power-cut gently", "expected .power-cut [clean|torn|zeros]"),
        (".start", "already running"),
        (".child kill", "no child"),
        (".client replica", "no replica"),
        (".file cut nothing 1", "no file called 'nothing'"),
        (".file cut appendonly.aof 999", "only 50 bytes long"),
        (".file copy appendonly.aof ../out", "not a file name"),
        (".file repair appendonly.aof", "it is sound"),
        (".profile 7.0", "before every other line"),
        (".version 3", "from a newer Durascope"),
    ] {
        let error = lab.run(line).unwrap_err().to_string();
        assert!(error.contains(cause), "{line}: {error}");
        assert_eq!((lab.fingerprint(), lab.scenario()), before, "{line}");
    }
    assert_eq!(lab.run_scenario("SET b 2\nSET c \"").unwrap_err().line(), Some(2));
    assert!(lab.wait(Duration::MAX).is_err());
    assert_eq!((lab.fingerprint(), lab.scenario()), before);
}

#[test]
fn a_refused_command_changes_no_data_file_or_setting() {
    for profile in PROFILES {
        let mut lab = play(Options::new().profile(profile), ".conf appendonly yes\nSET a 1");
        let state = |lab: &mut Lab| (lab.data(), files_of(lab), lab.texts(&["CONFIG", "GET", "*"]), lab.last_write());
        let before = state(&mut lab);
        let lines = "STE a 2|SET a|SET a 2 EX soon|CONFIG SET appendfsync sometimes|CONFIG SET save 900|\
            CONFIG SET appendonly no hz|DEBUG POPULATE 9999999999|DEBUG POPULATE 3 k 536870912|\
            SETRANGE a 9999999999 x|SETBIT a 99999999999 1|FLUSHALL now|SHUTDOWN maybe|SELECT 16";
        for line in lines.split('|') {
            assert!(lab.run(line).unwrap().unwrap().to_string().starts_with("(error) ERR"), "{line}");
            assert_eq!(state(&mut lab), before, "{line}");
        }
    }
}

#[test]
fn an_idle_day_leaves_nothing_behind() {
    for profile in PROFILES {
        let setup = ".conf appendonly yes\n.sample\nSET k v EX 999999\n.replica start\n.wait 2d";
        let mut lab = play(Options::new().profile(profile).keep_history(), setup);
        let sizes = |lab: &Lab| (lab.events().count(), lab.log().count(), lab.scenario().unwrap().lines().count());
        let before = sizes(&lab);
        (0..24).for_each(|_| lab.wait(Duration::from_secs(3600)).unwrap());
        assert_eq!(sizes(&lab), before);
    }
}

#[test]
fn a_server_that_retries_for_ever_ends_a_long_wait() {
    let setup = ".conf appendonly yes\n.conf auto-aof-rewrite-min-size 1\n.start\n.disk writable no\nSET a 1";
    let mut lab = play(Options::new(), setup);
    assert!(lab.run(".wait 30d").unwrap_err().to_string().contains("too busy"));
    assert_eq!(lab.text(&["GET", "a"]), "1");
}

#[test]
fn a_reply_that_would_come_after_the_end_of_time_is_not_waited_for() {
    let mut lab = play(Options::new(), "DEBUG POPULATE 400000\nCONFIG SET rdb-key-save-delay 2147483647");
    assert!(lab.run("SAVE").unwrap_err().to_string().contains("ten years"));
}

#[test]
fn a_replica_that_falls_far_behind_is_dropped_and_syncs_again() {
    let mut lab = play(Options::new(), ".replica start\n.wait 1s\n.replica lag 1h\n.workload 4 1 16mb\n.wait 4500ms");
    assert!(lab.log().any(|line| line.ends_with("output buffer limits.")));
    lab.run_scenario(".workload off\nDEL key:0\nSET a 1\n.replica lag 1ms\n.wait 2s\n.client replica").unwrap();
    assert_eq!(lab.texts(&["KEYS", "*"]), ["a"]);
}

const TEMPLATES: &str = ".conf SETTING|CONFIG SET SETTING|CONFIG SET SETTING|CONFIG REWRITE|.start|.start|.start|.boot|.kill|\
    .power-cut TEAR|.wait SHORT|.wait SHORT|.step COUNT|.client WHO|.child VERB|.child duration TIME|\
    .disk fsync-latency TIME|.disk free SIZE|.disk free all|.disk writable FLAG|.memory limit SIZE|.memory limit none|\
    .memory overcommit FLAG|.memory huge-pages FLAG|.memory dataset SIZE|.file cut FILE NUMBER|.file edit FILE NUMBER TEXT|\
    .file append FILE TEXT|.file zeros FILE NUMBER|.file repair FILE|.file copy FILE FILE|.file delete FILE|\
    .workload COUNT NUMBER COUNT|.workload off|.sample|.replica start|.replica stop|.replica lag TIME|\
    SAVE|BGSAVE|BGSAVE SCHEDULE|BGREWRITEAOF|BGREWRITEAOF|FLUSHALL|SHUTDOWN|SHUTDOWN FORCE|SHUTDOWN NOSAVE|MULTI|EXEC|EXEC|\
    DISCARD|WATCH s0|RESET|QUIT|SUBSCRIBE c|PUBLISH c TEXT|INFO|DEBUG RELOAD|DEBUG RELOAD NOSAVE|DEBUG SLEEP NUMBER|\
    DEBUG POPULATE NUMBER k NUMBER|DEBUG SET-ACTIVE-EXPIRE NUMBER|SELECT NUMBER|PEXPIRE s0 NUMBER|PEXPIREAT s1 NUMBER|\
    SETRANGE s0 NUMBER x|CONFIG SET appendonly FLAG|CONFIG SET appendonly FLAG|CONFIG RESETSTAT";

fn expand(dice: &mut Dice, template: &str) -> String {
    let words = template.split(' ').map(|word| {
        let choices = match word {
            "SETTING" => {
                "appendonly FLAG|appendfsync always|appendfsync everysec|appendfsync no|save \"1 1\"|save \"\"|\
                 no-appendfsync-on-rewrite FLAG|auto-aof-rewrite-min-size SIZE|auto-aof-rewrite-percentage NUMBER|\
                 aof-use-rdb-preamble FLAG|aof-load-truncated FLAG|aof-timestamp-enabled FLAG|dbfilename FILE|\
                 appendfilename FILE|rdb-key-save-delay COUNT|key-load-delay COUNT|hz NUMBER|rdbchecksum FLAG|\
                 loading-process-events-interval-bytes 1024|list-max-ziplist-size NUMBER|hash-max-ziplist-entries NUMBER"
            }
            "NUMBER" => "0|1|-1|-3|9|60|2147483648|9223372036854775807|-9223372036854775808|1e400|nan|\"\"",
            "COUNT" => "0|1|3|40",
            "SIZE" => "0|1|90|20000|1mb|64gb|9223372036854775807|99999999999999999999",
            "SHORT" => "0s|1us|100ms|1s|7s",
            "TIME" => "0s|1us|3ms|2s|40s|31d",
            "FLAG" => "yes|no",
            "TEAR" => "clean|torn|zeros",
            "WHO" => "1|1|2|replica|0",
            "VERB" => "hold|release|kill",
            "TEXT" => "\"\"|\"\\xff\\xff\\xff\\xff\"|REDIS0009|\"*1\\r\\n$5\\r\\nMULTI\\r\\n\"|\"$99999999999\\r\\n\"|#",
            "FILE" => {
                "dump.rdb|dump.rdb|appendonly.aof|appendonly.aof|temp-101.rdb|temp-rewriteaof-101.aof|..|\
                 appendonlydir/appendonly.aof.manifest|appendonlydir/appendonly.aof.1.incr.aof|\
                 appendonlydir/appendonly.aof.1.base.rdb"
            }
            _ => return word.to_owned(),
        };
        let choice = dice.one_of(choices);
        expand(dice, choice)
    });
    words.collect::<Vec<String>>().join(" ")
}

#[test]
fn random_lines_with_extreme_arguments_are_survived() {
    for seed in seeds(90) {
        let options = Options::new().profile(PROFILES[seed as usize % 3]).seed(seed).keep_history();
        let (mut lab, mut dice) = (Lab::new(options), Dice::new(seed));
        for _ in 0..250 {
            let template = if lab.is_running() || dice.below(3) > 0 { dice.one_of(TEMPLATES) } else { ".boot" };
            let line = if dice.below(5) == 0 { dice.write(1_767_225_600) } else { expand(&mut dice, template) };
            // Sleeping for a day is allowed, and beside a workload or a failing save it is a day's work.
            if line.starts_with("DEBUG SLEEP") && line.len() > "DEBUG SLEEP 60".len() && !line.contains(['-', 'n']) {
                continue;
            }
            let line = if !line.starts_with('.') && dice.below(3) == 0 { format!(".send {line}") } else { line };
            let (before, position) = (lab.clone(), lab.position());
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                let _ = lab.run(&line);
                (lab.if_it_crashed(Crash::PowerCut), lab.place_of(lab.last_write()))
            }));
            assert!(outcome.is_ok() && lab.position() >= position, "{}{line}", before.scenario().unwrap());
        }
        assert!(files_of(&lab).iter().map(|(_, bytes)| bytes.len()).sum::<usize>() < 50 << 20);
        assert_eq!(play(Options::new(), &lab.scenario().unwrap()).fingerprint(), lab.fingerprint(), "seed {seed}");
    }
}
