//! A test that cannot run here says so. The harness has no such outcome, and would count it as passed in silence.

use std::{
    env,
    fs::OpenOptions,
    io::{self, Write},
    thread,
};

/// Notes that the running test leaves out its work, or a part of it.
///
/// The line goes past the harness's capture, and into the file from which scripts/test makes its summary.
pub fn note(reason: &str) {
    let line = format!("skipped {}: {reason}\n", thread::current().name().unwrap_or("a test"));
    io::stderr().write_all(line.as_bytes()).unwrap();
    if let Some(path) = env::var_os("DURASCOPE_SKIPPED") {
        OpenOptions::new().append(true).create(true).open(path).unwrap().write_all(line.as_bytes()).unwrap();
    }
}

/// For what scripts/test installs. In CI its absence is a failure.
pub fn unless_in_ci(reason: &str) {
    assert!(env::var_os("CI").is_none(), "{reason}");
    note(reason);
}
