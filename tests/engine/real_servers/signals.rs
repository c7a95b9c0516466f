//! SIGTERM, and what a shutdown does to a child.

use durascope::{Lab, Options};
use nix::sys::signal::Signal;

use super::{Files, Pair, assert_same, each_pair, each_pair_with_faults, loading_pair, read_files};
use crate::support::{
    faults::{Fault, Faults},
    real::{PAIRS, wait_until},
};

const A_MINUTE_A_KEY: &str = "CONFIG SET rdb-key-save-delay 60000000";

#[test]
fn sigterm_saves_what_shutdown_would() {
    for settings in [[("appendonly", "no")], [("save", "")], [("appendonly", "yes")]] {
        each_pair(&settings, |profile, mut both| {
            both.agree("SET a 1");
            both.terminate();
            both.wait_for_exit();
            both.assert_same_log_and_names(&format!("{profile}, {settings:?}"));
        });
    }
}

#[test]
fn a_setting_gives_sigterm_the_options_of_shutdown() {
    for (save, options) in [("", "save"), ("3600 1", "nosave_now")] {
        let Some(mut both) = Pair::start(PAIRS[1], &[("save", save)], &Files::new()) else { return };
        both.agree("CONFIG SET shutdown-on-sigterm save_nosave; CONFIG SET shutdown-on-sigterm force_default_NOW");
        both.agree(&format!("CONFIG GET shutdown-on-sigterm; CONFIG SET shutdown-on-sigterm {options}; SET a 1"));
        both.terminate();
        both.wait_for_exit();
        both.assert_same_log_and_names(options);
    }
}

#[test]
fn a_server_that_cannot_save_outlives_sigterm() {
    each_pair_with_faults(&[], |profile, mut both, _| {
        both.agree("SET a 1");
        both.forbid_writing();
        both.terminate();
        both.wait_for_log("rrors trying to shut down");
        both.agree("SET b 2; DBSIZE; SHUTDOWN SAVE");
        assert_same(both.logs(), &profile.to_string());
    });
}

#[test]
fn the_first_rewrite_holds_up_sigterm() {
    each_pair(&[("save", "")], |profile, mut both| {
        both.agree(&format!("SET a 1; {A_MINUTE_A_KEY}; CONFIG SET appendonly yes"));
        both.wait_for_file("temp-rewriteaof");
        both.terminate();
        both.wait_for_log("rrors trying to shut down");
        // The parent waits for a rewrite child that it has signalled, so the child's last line is whole.
        both.agree("CONFIG SET appendonly no");
        assert!(both.real.log().contains("Received SIGUSR1 in child"));
        assert_same(both.logs(), &profile.to_string());
    });
}

#[test]
fn force_exits_whatever_is_lost() {
    let Some(mut both) = Pair::start(PAIRS[1], &[("save", "")], &Files::new()) else { return };
    both.agree(&format!("SET a 1; {A_MINUTE_A_KEY}; CONFIG SET appendonly yes"));
    both.wait_for_file("temp-rewriteaof");
    both.shut_down("SHUTDOWN FORCE");
    both.assert_same_log_and_names("the first rewrite");
}

#[test]
fn sigkill_cuts_a_long_last_save_short() {
    each_pair(&[], |profile, mut both| {
        both.agree(&format!("SET a 1; SAVE; SET b 2; {A_MINUTE_A_KEY}"));
        let before = both.files();
        both.lab.run(".term 10s").unwrap();
        both.real.signal(Signal::SIGTERM);
        both.wait_for_file("temp-");
        both.real.signal(Signal::SIGKILL);
        both.wait_for_exit();

        both.assert_same_log_and_names(&profile.to_string());
        for (before, after) in before.iter().zip(both.files()) {
            assert_eq!(before[..], after[..1], "the old dump stays");
        }
        assert_eq!(both.lab.run_scenario(".start\nDBSIZE").unwrap()[0].to_string(), "(integer) 1");
    });
}

#[test]
fn sigterm_during_a_load_exits_without_saving() {
    for pair in PAIRS {
        let Some(mut both) = loading_pair(pair) else { continue };
        both.agree("PING");
        both.terminate();
        both.wait_for_exit();
        both.assert_same_log_and_names(&pair.0.to_string());
    }
}

#[test]
fn shutdown_with_the_aof_off_deals_alike_with_a_rewrite() {
    each_pair_with_faults(&[("save", "")], |profile, mut both, faults| {
        both.lab.run(".child duration 1h").unwrap();
        faults.stage(Fault::BackgroundFsyncHangs);
        both.agree("SET a 1; BGREWRITEAOF");
        both.wait_for_file("temp-rewriteaof");
        // A real child that is still at its keys would find that its parent has gone, and log that.
        let has_flushed = |(name, bytes): &(String, Vec<u8>)| name.starts_with("temp-") && !bytes.is_empty();
        wait_until("the child has come to its fsync", || read_files(&both.real.dir(), "").iter().any(has_flushed));
        both.agree("SHUTDOWN");
        both.assert_same_log_and_names(&profile.to_string());
    });
}

#[test]
fn a_start_without_overcommit_is_warned_of() {
    let warning =
        |log: &str| Some(log.lines().find(|line| line.contains("overcommit"))?.split_once(" # ")?.1.to_owned());
    for (profile, release) in PAIRS {
        let Some(setup) = release.setup() else { continue };
        let faults = Faults::none();
        faults.stage(Fault::StrictOvercommit);
        let real = faults.drive(setup).start().unwrap();
        let mut lab = Lab::new(Options::new().profile(profile));
        lab.run_scenario(".memory overcommit no\n.start").unwrap();
        assert_eq!(warning(&lab.log().collect::<Vec<String>>().join("\n")), Some(warning(&real.log()).unwrap()));
    }
}
