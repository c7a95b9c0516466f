//! Spells out one run of a comparison as a scenario, which the lab can open as it is.

use super::form::{Form, Group};
use crate::{lab::line::show_duration, server::profile::Profile};

/// The fields of a configuration that go into redis.conf under their own names.
const SETTINGS: [&str; 6] = [
    "appendonly",
    "appendfsync",
    "aof-use-rdb-preamble",
    "auto-aof-rewrite-percentage",
    "no-appendfsync-on-rewrite",
    "save",
];

/// The name that `DEBUG POPULATE 1 big` gives its key.
const BIG_KEY: &str = "big:0";

impl Form {
    /// The scenario of the configuration with index `run`. The form must have passed its check.
    ///
    /// `gives_up` says whether the server exits by itself before the crash is due, which only running it can tell.
    pub fn scenario(&self, run: usize, gives_up: bool) -> String {
        self.lines_until_crash(run) + &self.lines_from_crash(run, gives_up)
    }

    /// The setting up, and the workload.
    pub(super) fn lines_until_crash(&self, run: usize) -> String {
        let workload = self.workload();
        let configuration = &self.configurations()[run];
        let profile: Profile = configuration.get("profile").parse().unwrap_or_default();

        let mut text = format!(".version {}\n", self.version);
        text += &format!(".profile {profile}\n");
        text += &format!(".seed {}\n", workload.number("seed"));
        configure(&mut text, configuration);
        populate(&mut text, workload, configuration);
        make_keys_durable(&mut text, configuration, profile);
        slow_the_machine(&mut text, workload, configuration);
        run_workload(&mut text, workload, configuration);
        text
    }

    /// The crash, and the restart.
    pub(super) fn lines_from_crash(&self, run: usize, has_given_up: bool) -> String {
        let workload = self.workload();
        let mut text = match workload.get("crash") {
            // There is no process to send a signal to.
            "kill" | "term" if has_given_up => String::new(),
            "term" => format!(".term {}\n", show_duration(workload.duration("grace"))),
            crash => format!(".{crash}\n"),
        };
        text += ".workload off\n";
        if self.configurations()[run].is_on("fsync-errors") {
            text += ".disk fsync-errors no\n";
        }
        text + ".start\n"
    }
}

/// Adds what must be set before the server starts.
fn configure(text: &mut String, configuration: &Group) {
    for name in SETTINGS {
        if configuration.heeds(name) {
            *text += &format!(".conf {name} \"{}\"\n", configuration.get(name));
        }
    }
    // DEBUG POPULATE pads with zeros, which would compress where the workload's values do not.
    *text += ".conf rdbcompression no\n";
    *text += ".conf auto-aof-rewrite-min-size 64kb\n";
    *text += &format!(".memory huge-pages {}\n", configuration.get("huge-pages"));
    *text += &format!(".disk write-stalls {}\n", configuration.get("write-stalls"));
}

/// Adds the keys that there are at the start.
fn populate(text: &mut String, workload: &Group, configuration: &Group) {
    *text += &format!("DEBUG POPULATE {} key {}\n", workload.number("keys"), workload.number("size"));
    let big_key_mib = configuration.number("big-key");
    if big_key_mib > 0 {
        *text += &format!("DEBUG POPULATE 1 big {}\n", big_key_mib << 20);
    }
}

/// Every run begins with its keys safe on the disk, and with its save points counting from the start.
fn make_keys_durable(text: &mut String, configuration: &Group, profile: Profile) {
    let has_aof = configuration.is_on("appendonly");
    let has_save_points = !configuration.get("save").is_empty();
    if has_aof {
        *text += "BGREWRITEAOF\n";
        *text += ".wait 7s\n";
    }
    if !has_aof || has_save_points {
        *text += "SAVE\n";
        // Where nothing syncs the rename, it takes the next fsync to make it durable. The releases with a
        // multi-part AOF sync it in every version of the scenario format.
        if !profile.spec().has_multi_part_aof() {
            *text += "SAVE\n";
        }
    }
}

/// Adds the costs of forks, fsyncs and children. They come late, so that the setting up does not pay them.
fn slow_the_machine(text: &mut String, workload: &Group, configuration: &Group) {
    let process_gib = workload.number("process");
    if process_gib > 0 {
        *text += &format!(".memory dataset {process_gib}gb\n");
    }
    *text += ".wait 1s\n";
    *text += &format!(".disk fsync-latency {}\n", show_duration(configuration.duration("fsync-latency")));
    let bandwidth = configuration.get("bandwidth");
    if !bandwidth.is_empty() {
        *text += &format!(".disk bandwidth {bandwidth}\n");
    }
    *text += &format!(".child duration {}\n", show_duration(workload.duration("child")));
}

/// Adds the part that is measured: the workload, and the faults that come in the middle of it.
fn run_workload(text: &mut String, workload: &Group, configuration: &Group) {
    let keys_written = (workload.number("keys") * workload.number("spread")).div_ceil(100);
    *text += &format!(".workload {} {keys_written} {}\n", workload.number("rate"), workload.number("size"));
    let mut time_left = workload.duration("at");
    if configuration.has_timed_fault() {
        *text += &format!(".wait {}\n", show_duration(workload.duration("fault-at")));
        time_left -= workload.duration("fault-at");
        begin_faults(text, configuration);
    }
    *text += &format!(".wait {}\n", show_duration(time_left));
}

/// The command is not waited for, so that every run crashes at the same time.
fn begin_faults(text: &mut String, configuration: &Group) {
    if configuration.heeds("touch") {
        *text += &match configuration.get("touch") {
            "setrange" => format!(".send SETRANGE {BIG_KEY} 0 z\n"),
            _ => format!(".send APPEND {BIG_KEY} z\n"),
        };
    }
    if configuration.is_on("fsync-errors") {
        *text += ".disk fsync-errors yes\n";
    }
}
