//! Spells out one run of a comparison as a scenario, which the lab can open as it is.

use super::form::Form;
use crate::{
    lab::line::{VERSION, show_duration},
    server::profile::Profile,
};

const SETTINGS: [&str; 6] = [
    "appendonly",
    "appendfsync",
    "aof-use-rdb-preamble",
    "auto-aof-rewrite-percentage",
    "no-appendfsync-on-rewrite",
    "save",
];

impl Form {
    /// The form must have passed its check.
    pub fn scenario(&self, run: usize) -> String {
        let (work, own) = (self.workload(), &self.configurations()[run]);
        let profile: Profile = own.get("profile").parse().unwrap_or_default();
        let (keys, size) = (work.number("keys"), work.number("size"));

        let mut text = format!(".version {VERSION}\n.profile {profile}\n.seed {}\n", work.number("seed"));
        for name in SETTINGS.into_iter().filter(|name| own.heeds(name)) {
            text += &format!(".conf {name} \"{}\"\n", own.get(name));
        }
        // DEBUG POPULATE pads with zeros, which would compress where the workload's values do not.
        text += ".conf rdbcompression no\n.conf auto-aof-rewrite-min-size 64kb\n";
        text += &format!(".memory huge-pages {}\nDEBUG POPULATE {keys} key {size}\n", own.get("huge-pages"));

        // Every run begins with its keys safe on the disk, and with its save points counting from the start.
        if own.is_on("appendonly") {
            text += "BGREWRITEAOF\n.wait 7s\n";
        }
        if !own.is_on("appendonly") || !own.get("save").is_empty() {
            // Where nothing syncs the rename, it takes the next fsync to make it durable.
            text += if profile.spec().syncs_directory_after_save { "SAVE\n" } else { "SAVE\nSAVE\n" };
        }
        if let gib @ 1.. = work.number("process") {
            text += &format!(".memory dataset {gib}gb\n");
        }
        text += &format!(
            ".wait 1s\n.disk fsync-latency {}\n.child duration {}\n.workload {} {} {size}\n.wait {}\n.{}\n",
            show_duration(own.duration("fsync-latency")),
            show_duration(work.duration("child")),
            work.number("rate"),
            (keys * work.number("spread")).div_ceil(100),
            show_duration(work.duration("at")),
            work.get("crash"),
        );
        text + ".workload off\n.start\n"
    }
}
