//! Spells out one run of a comparison as a scenario, which the lab can open as it is.

use super::form::{Form, Group};
use crate::{
    lab::{line::show_duration, version::Version},
    server::profile::Profile,
};

/// The fields of a configuration that go into redis.conf under their own names.
const SETTINGS: [&str; 6] = [
    "appendonly",
    "appendfsync",
    "aof-use-rdb-preamble",
    "auto-aof-rewrite-percentage",
    "no-appendfsync-on-rewrite",
    "save",
];

impl Form {
    /// The scenario of the configuration with index `run`. The form must have passed its check.
    pub fn scenario(&self, run: usize) -> String {
        let workload = self.workload();
        let configuration = &self.configurations()[run];
        let profile: Profile = configuration.get("profile").parse().unwrap_or_default();

        let mut text = format!(".version {}\n", Version::default());
        text += &format!(".profile {profile}\n");
        text += &format!(".seed {}\n", workload.number("seed"));
        configure(&mut text, configuration);
        text += &format!("DEBUG POPULATE {} key {}\n", workload.number("keys"), workload.number("size"));
        make_keys_durable(&mut text, configuration, profile);
        slow_the_machine(&mut text, workload, configuration);
        crash_and_restart(&mut text, workload);
        text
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
        // Where nothing syncs the rename, it takes the next fsync to make it durable.
        if !profile.spec().syncs_directory_after_save {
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
    *text += &format!(".child duration {}\n", show_duration(workload.duration("child")));
}

/// Adds the part that is measured: the workload, the crash that ends it, and the restart.
fn crash_and_restart(text: &mut String, workload: &Group) {
    let keys_written = (workload.number("keys") * workload.number("spread")).div_ceil(100);
    *text += &format!(".workload {} {keys_written} {}\n", workload.number("rate"), workload.number("size"));
    *text += &format!(".wait {}\n", show_duration(workload.duration("at")));
    *text += &format!(".{}\n", workload.get("crash"));
    *text += ".workload off\n";
    *text += ".start\n";
}
