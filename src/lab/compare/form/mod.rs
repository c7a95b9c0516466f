//! The choices of a comparison, and what makes them valid.
//!
//! Each is kept as the text that was typed, so that a wrong one can be shown again and put right. A link holds only
//! the fields in which a form differs from its preset.

mod field;

pub use self::field::{CONFIGURATION, Field, Flaw, Kind, WORKLOAD};
use crate::{
    lab::{line::parse_duration, version::Version},
    os::{MILLISECOND, Micros},
};

/// What the configurations are called in a link, as in `b.appendfsync=no`. There can be no more of them than these.
pub const SLOTS: [&str; 3] = ["a", "b", "c"];
/// With fewer configurations there would be nothing to compare.
pub const MIN_RUNS: usize = 2;

/// These keep each step of a run short, and the whole of it within a browser's memory.
const MAX_DATA_MIB: u64 = 32;
const MAX_TRAFFIC_MIB: u64 = 64;
const MAX_WRITES: u64 = 500_000;
const MIB: u64 = 1 << 20;

/// Where the workload and the first configuration are among a form's groups.
const WORKLOAD_GROUP: usize = 0;
const FIRST_CONFIGURATION_GROUP: usize = 1;

/// A flaw in a form, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// An index into [`Form::groups`]: 0 is the workload, and the configurations follow.
    pub group: usize,
    /// The name of the field to put right.
    pub field: &'static str,
    /// What is wrong with its value.
    pub flaw: Flaw,
}

/// A field and what was typed in it.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Entry {
    field: &'static Field,
    text: String,
}

impl Entry {
    /// Any run of white space becomes one space, so no value can add a line to the scenario.
    fn set(&mut self, text: &str) {
        let words: Vec<&str> = text.split_whitespace().collect();
        self.text = words.join(" ");
    }
}

/// The values of [`WORKLOAD`], or of one [`CONFIGURATION`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    entries: Vec<Entry>,
}

impl Group {
    /// The defaults, changed by text such as `rate=100&seed=2`.
    pub(super) fn new(fields: &'static [Field], changes: &str) -> Group {
        let entries = fields.iter().map(|field| Entry { field, text: field.default.to_owned() }).collect();
        let mut group = Group { entries };
        for change in changes.split('&') {
            if let Some((name, text)) = change.split_once('=') {
                group.set(name, text);
            }
        }
        group
    }

    /// The text of a field. It is empty if the group has no such field.
    pub fn get(&self, name: &str) -> &str {
        let entry = self.entries.iter().find(|entry| entry.field.name == name);
        entry.map_or("", |entry| &entry.text)
    }

    /// Changes the text of a field, if the group has it. The text is not checked.
    pub fn set(&mut self, name: &str, text: &str) {
        if let Some(entry) = self.entries.iter_mut().find(|entry| entry.field.name == name) {
            entry.set(text);
        }
    }

    /// A field as a number, or 0 if it is not one.
    pub fn number(&self, name: &str) -> u64 {
        self.get(name).parse().unwrap_or(0)
    }

    /// A field as a time, or 0 if it is not one.
    pub fn duration(&self, name: &str) -> Micros {
        parse_duration(self.get(name)).unwrap_or(0)
    }

    /// Whether a field says `yes`.
    pub fn is_on(&self, name: &str) -> bool {
        self.get(name) == "yes"
    }

    /// Whether a setting can have any effect, given the others.
    pub fn heeds(&self, name: &str) -> bool {
        match name {
            "grace" => self.get("crash") == "term",
            "touch" => self.number("big-key") > 0,
            _ if name.contains("appendfsync") || name.contains("aof") => self.is_on("appendonly"),
            _ => true,
        }
    }

    /// Whether something happens to this configuration at the workload's `fault-at`.
    pub(super) fn has_timed_fault(&self) -> bool {
        self.heeds("touch") || self.is_on("fsync-errors")
    }

    /// Checks each value, and that they go together. `group` is this group's index in its form.
    fn check(&self, group: usize) -> Result<(), Problem> {
        for Entry { field, text } in &self.entries {
            if !field.kind.accepts(text) {
                return Err(Problem { group, field: field.name, flaw: field.kind.flaw() });
            }
        }
        let relies_on_snapshots = !self.is_on("appendonly") && !self.get("save").is_empty();
        if self.is_on("incremental") && !relies_on_snapshots {
            return Err(Problem { group, field: "incremental", flaw: Flaw::NeedsSnapshots });
        }
        Ok(())
    }
}

/// All the choices of one comparison, valid or not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    /// The version of its scenarios.
    pub(super) version: Version,
    /// The workload, then each configuration.
    pub groups: Vec<Group>,
}

impl Form {
    /// What every run shares.
    pub fn workload(&self) -> &Group {
        &self.groups[WORKLOAD_GROUP]
    }

    /// What each run has for itself.
    pub fn configurations(&self) -> &[Group] {
        &self.groups[FIRST_CONFIGURATION_GROUP..]
    }

    /// Changes the number of configurations, as far as is allowed. A new one begins as a copy of the last.
    pub fn set_runs(&mut self, runs: usize) {
        let runs = runs.clamp(MIN_RUNS, SLOTS.len());
        let last = self.groups.last().expect("a form has configurations").clone();
        self.groups.resize(FIRST_CONFIGURATION_GROUP + runs, last);
    }

    /// This form with the changes that a link names. `param` looks up one parameter of the link.
    pub fn edited(mut self, param: impl Fn(&str) -> Option<String>) -> Form {
        if let Some(runs) = param("runs").and_then(|text| text.parse().ok()) {
            self.set_runs(runs);
        }
        for (index, group) in self.groups.iter_mut().enumerate() {
            for entry in &mut group.entries {
                if let Some(text) = param(&link_name(index, entry.field)) {
                    entry.set(&text);
                }
            }
        }
        self
    }

    /// The names and values of the parameters that [`Form::edited`] needs to make `base` into this form.
    pub fn changes(&self, mut base: Form) -> Vec<(String, String)> {
        let mut changes = Vec::new();
        let runs = self.configurations().len();
        if runs != base.configurations().len() {
            changes.push(("runs".to_owned(), runs.to_string()));
        }
        base.set_runs(runs);
        for (index, (group, base_group)) in self.groups.iter().zip(&base.groups).enumerate() {
            for Entry { field, text } in &group.entries {
                if base_group.get(field.name) != text {
                    changes.push((link_name(index, field), text.clone()));
                }
            }
        }
        changes
    }

    /// The names and values of the settings that set a run apart from some other.
    pub fn distinctions(&self, run: usize) -> Vec<(&'static str, &str)> {
        let all = self.configurations();
        let own = &all[run];
        let mut distinctions = Vec::new();
        for Entry { field, text } in &own.entries {
            let name = field.name;
            let differs = all.iter().any(|other| other.heeds(name) && other.get(name) != text);
            if own.heeds(name) && differs {
                distinctions.push((name, text.as_str()));
            }
        }
        distinctions
    }

    /// Finds the first thing that is wrong with it.
    pub fn check(&self) -> Result<(), Problem> {
        for (index, group) in self.groups.iter().enumerate() {
            group.check(index)?;
        }
        for run in 0..self.configurations().len() {
            self.check_against_workload(run)?;
        }
        self.check_workload_size()
    }

    /// Checks that a configuration goes with the workload.
    fn check_against_workload(&self, run: usize) -> Result<(), Problem> {
        let workload = self.workload();
        let configuration = &self.configurations()[run];
        if configuration.has_timed_fault() && workload.duration("fault-at") >= workload.duration("at") {
            return Err(Problem { group: WORKLOAD_GROUP, field: "fault-at", flaw: Flaw::AfterCrash });
        }
        if !configuration.is_on("incremental") {
            return Ok(());
        }
        let problem = |flaw| Problem { group: FIRST_CONFIGURATION_GROUP + run, field: "incremental", flaw };
        if workload.get("crash") == "term" {
            return Err(problem(Flaw::NeedsCrash));
        }
        if workload.number("process") > 0 && !configuration.get("bandwidth").is_empty() {
            return Err(problem(Flaw::NeedsRealSize));
        }
        Ok(())
    }

    /// Each value must already be within its own range, so that no product overflows.
    fn check_workload_size(&self) -> Result<(), Problem> {
        let workload = self.workload();
        let value_size = workload.number("size");
        // The workload goes on for as long as a server takes to shut down.
        let grace = if workload.heeds("grace") { workload.duration("grace") } else { 0 };
        let duration_ms = ((workload.duration("at") + grace) / MILLISECOND) as u64;
        let writes = workload.number("rate") * duration_ms / 1000;
        let problem = |field, flaw| Problem { group: WORKLOAD_GROUP, field, flaw };

        if workload.number("keys") * value_size > MAX_DATA_MIB * MIB {
            return Err(problem("keys", Flaw::TooMuchData { most: MAX_DATA_MIB }));
        }
        if writes > MAX_WRITES {
            return Err(problem("rate", Flaw::TooManyWrites { most: MAX_WRITES }));
        }
        if writes * value_size > MAX_TRAFFIC_MIB * MIB {
            return Err(problem("rate", Flaw::TooMuchTraffic { most: MAX_TRAFFIC_MIB }));
        }
        Ok(())
    }
}

/// What a link calls a field of the group at that index: `rate` in the workload, `b.save` in a configuration.
fn link_name(group: usize, field: &Field) -> String {
    if group == WORKLOAD_GROUP {
        return field.name.to_owned();
    }
    let slot = SLOTS[group - FIRST_CONFIGURATION_GROUP];
    format!("{slot}.{}", field.name)
}
