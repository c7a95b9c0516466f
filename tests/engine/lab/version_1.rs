//! Each way in which a scenario of version 1 differs from one of today, and that Redis's own code decides.

use durascope::{Lab, Options};

/// The last reply, or the error, under each version.
fn outcomes(profile: &str, lines: &str) -> [String; 2] {
    [1, 2].map(|version| {
        let scenario = format!(".version {version}\n.profile {profile}\n{}", lines.replace("; ", "\n"));
        match Lab::new(Options::new()).run_scenario(&scenario) {
            Ok(replies) => replies.last().unwrap().to_string(),
            Err(error) => error.to_string(),
        }
    })
}

#[test]
fn version_1_keeps_its_replies() {
    let lagging = ".start; .replica start; .wait 7s; .replica lag 1h; SET a 1";
    let loading = ".conf appendonly yes; .start; .workload 2000 10 10; .wait 2s; .workload off; .kill; .boot";
    let backing_off = "SET a 1; .disk free 0; CONFIG SET appendonly yes; .wait 2s; .disk free all";
    for (profile, lines, old, new) in [
        ("7.0", ".conf save \"\"; SET a 1; .replica start; .wait 7s; .kill; .start; GET a", "\"1\"", "(nil)"),
        ("7.0", &format!("{lagging}; SHUTDOWN; .start; TIME"), "1767225607", "1767225617"),
        ("7.0", &format!("{lagging}; ROLE"), "(integer) 0", "(integer) 50"),
        ("textbook", "SET a 1; SAVE; .wait 4s; .power-cut; .start; GET a", "(nil)", "\"1\""),
        ("textbook", "SET a 1; BGSAVE; .wait 4s; .power-cut; .start; GET a", "(nil)", "\"1\""),
        ("6.2", "SAVE; .file edit dump.rdb 0 X; DEBUG RELOAD NOSAVE", "Exiting", "Error trying to load"),
        ("7.0", "CONFIG SET dbfilename other.rdb", "OK", "protected config"),
        ("7.0", ".start; .replica start; .wait 7s; .client replica; CONFIG SET dbfilename x", "OK", "protected config"),
        ("7.0", "CONFIG SET shutdown-timeout 1", "does not simulate", "OK"),
        ("6.2", "CONFIG GET repl-diskless-sync", "(empty array)", "\"no\""),
        ("7.0", &format!("{backing_off}; CONFIG RESETSTAT; .wait 1s; INFO"), "scheduled:1", "scheduled:0"),
        ("6.2", &format!("{loading}; INFO"), "cow_size:0\\r\\nloading_total", "loading_eta_seconds"),
    ] {
        let [first, second] = outcomes(profile, lines).map(|text| text.replace('\r', "\\r").replace('\n', "\\n"));
        assert!(first.contains(old) && !first.contains(new), "{lines}: {first}");
        assert!(second.contains(new) && !second.contains(old), "{lines}: {second}");
    }
}
