//! On a machine whose disk or memory fails, we answer, log and recover as Redis does.

use durascope::Profile;

use super::{Pair, assert_same, by_writer, each_pair_with_faults};
use crate::support::{faults::Fault, real::wait_until};

const AOF: [(&str, &str); 2] = [("appendonly", "yes"), ("save", "")];

fn with_policy(policy: &str) -> Vec<(&str, &str)> {
    [&AOF[..], &[("appendfsync", policy)]].concat()
}

fn assert_same_logs(both: &Pair, profile: Profile) {
    assert_same(both.logs().map(by_writer), &profile.to_string());
}

#[test]
fn everysec_acknowledges_a_write_whose_fsync_fails_and_refuses_the_next() {
    each_pair_with_faults(&AOF, |profile, mut both, faults| {
        both.lab.run(".disk fsync-errors yes").unwrap();
        faults.stage(Fault::FsyncFails);
        both.agree("SET a 1");
        both.wait_for_log("Fail to fsync");
        wait_until("the error is noted", || both.client().info("aof_last_write_status") == "err");
        both.agree("SET a 2; PING; GET a");
        assert!(both.lab.run("SET a 2").unwrap().unwrap().to_string().contains("MISCONF"));

        // Only another fsync could clear the error, and without writes there is none.
        both.lab.run(".disk fsync-errors no").unwrap();
        faults.end(Fault::FsyncFails);
        for stage in [
            "DEBUG SLEEP 1.1; settle; SET a 3",
            "BGREWRITEAOF; settle",
            "CONFIG SET appendonly no",
            "CONFIG SET appendonly yes; settle; SET a 4",
        ] {
            both.agree(stage);
            both.assert_same_info(&format!("{profile}: {stage}"));
        }
        assert_same_logs(&both, profile);
    });
}

#[test]
fn always_exits_rather_than_acknowledge_a_write_whose_fsync_fails() {
    each_pair_with_faults(&with_policy("always"), |profile, mut both, faults| {
        both.lab.run(".disk fsync-errors yes").unwrap();
        faults.stage(Fault::FsyncFails);
        assert!(both.lab.run("SET a 1").is_err());
        both.client().send(b"SET a 1\r\n");
        assert!(both.client().receive().is_err());
        both.wait_for_exit();
        assert_same_logs(&both, profile);
    });
}

#[test]
fn no_save_or_rewrite_survives_a_failing_fsync() {
    each_pair_with_faults(&with_policy("no"), |profile, mut both, faults| {
        both.lab.run(".disk fsync-errors yes").unwrap();
        faults.stage(Fault::FsyncFails);
        for stage in
            ["SET a 1; SAVE", "BGSAVE; settle", "BGREWRITEAOF; settle", "SHUTDOWN SAVE", "CONFIG SET appendonly no"]
        {
            both.agree(stage);
            both.assert_same_info(&format!("{profile}: {stage}"));
        }
        both.agree("SHUTDOWN");
        assert_same_logs(&both, profile);
    });
}

#[test]
fn a_rewrite_does_not_end_the_refusal_after_a_failed_write() {
    each_pair_with_faults(&with_policy("no"), |profile, mut both, faults| {
        // There is room for a rewrite, which leaves the value out, but not for the command.
        let value = "x".repeat(5000);
        both.lab.run(".disk free 2000").unwrap();
        faults.stage(Fault::AofWriteFails);
        for stage in [&format!("SET a {value}; SET b 1"), "BGREWRITEAOF; settle; SET b 1"] {
            both.agree(stage);
            both.assert_same_info(&format!("{profile}: {stage:.20}"));
        }
        assert_eq!(both.client().info("aof_last_bgrewrite_status"), "ok");

        both.lab.run(".disk free all").unwrap();
        faults.end(Fault::AofWriteFails);
        both.lab.run(".wait 2s").unwrap();
        wait_until("aof_buf is empty", || both.client().info("aof_buffer_length") == "0");
        both.agree("SET b 1");
        both.assert_same_info(&profile.to_string());
    });
}

#[test]
fn closing_the_old_incr_file_postpones_no_write() {
    each_pair_with_faults(&AOF, |profile, mut both, faults| {
        both.lab.run(".disk fsync-latency 1500ms").unwrap();
        faults.stage(Fault::BackgroundFsyncHangs);
        both.agree("BGREWRITEAOF; SET new 2");
        for files in both.files() {
            let holds_it = |(_, bytes): &(String, Vec<u8>)| bytes.ends_with(b"new\r\n$1\r\n2\r\n");
            assert!(files.iter().any(holds_it), "{profile}");
        }
        faults.end(Fault::BackgroundFsyncHangs);
        both.settle();
    });
}

#[test]
fn a_refused_fork_counts_alike() {
    each_pair_with_faults(&AOF, |profile, mut both, faults| {
        both.lab.run_scenario(".memory dataset 700mb\n.memory limit 1gb\n.memory overcommit no").unwrap();
        faults.stage(Fault::StrictOvercommit);
        // We count a refused fork towards the back-off, and Redis does not.
        for stage in ["SET a 1; BGREWRITEAOF; CONFIG RESETSTAT", "BGSAVE", "CONFIG SET save 3600_1; SET b 2"] {
            both.agree(stage);
            both.assert_same_info(&format!("{profile}: {stage}"));
        }
        both.assert_same_log_and_names(&profile.to_string());
    });
}

#[test]
fn a_directory_that_is_not_writable_refuses_renames_and_unlinks() {
    each_pair_with_faults(&[("save", "")], |profile, mut both, faults| {
        // The child has its file open before the directory changes, and can fill it but not give it its name.
        both.lab.run(".child duration 1s").unwrap();
        faults.stage(Fault::BackgroundFsyncHangs);
        both.agree("SET a 1; BGSAVE");
        both.wait_for_file("temp-");
        both.forbid_writing();
        faults.end(Fault::BackgroundFsyncHangs);
        both.lab.run(".wait 2s").unwrap();
        both.agree("settle; SAVE");
        both.assert_same_info(&profile.to_string());
        both.assert_same_log_and_names(&profile.to_string());
        assert!(both.real.log().contains("Error moving temp DB file"), "{}", both.real.log());
    });
}

#[test]
fn resetting_the_statistics_ends_the_back_off() {
    each_pair_with_faults(&[("save", "")], |profile, mut both, faults| {
        if profile != Profile::V7_0 {
            return;
        }
        both.lab.run(".disk fsync-errors yes").unwrap();
        faults.stage(Fault::FsyncFails);
        both.agree("SET a 1; CONFIG SET appendonly yes");
        both.wait_for_log("will retry in 1 minutes");
        both.assert_same_info("backing off");

        both.lab.run(".disk fsync-errors no").unwrap();
        faults.end(Fault::FsyncFails);
        both.agree("CONFIG RESETSTAT; settle");
        both.assert_same_info("afterwards");
        assert_eq!(both.client().info("aof_rewrites"), "1");
        assert_same_logs(&both, profile);
    });
}
