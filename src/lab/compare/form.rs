//! The choices of a comparison, kept as the text that was typed, and what makes them valid.

use crate::{
    lab::line::{parse_duration, show_duration},
    os::{MILLISECOND, Micros, SECOND},
    server::{config::ConfFile, profile::Profile},
};

/// What the configurations are called in a link, as in `b.appendfsync=no`.
pub const SLOTS: [&str; 3] = ["a", "b", "c"];
pub const FEWEST_RUNS: usize = 2;

/// These keep each step of a run short, and the whole of it within a browser's memory.
const MAX_DATA_MIB: u64 = 32;
const MAX_TRAFFIC_MIB: u64 = 64;
const MAX_WRITES: u64 = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number(u64, u64),
    Duration(Micros, Micros),
    Choice(&'static [&'static str]),
    SavePoints,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Field {
    pub name: &'static str,
    pub kind: Kind,
    default: &'static str,
}

const fn field(name: &'static str, kind: Kind, default: &'static str) -> Field {
    Field { name, kind, default }
}

const YES_NO: Kind = Kind::Choice(&["yes", "no"]);

/// The same for every run.
pub const WORKLOAD: &[Field] = &[
    field("keys", Kind::Number(1, 200_000), "5000"),
    field("size", Kind::Number(1, 65_536), "100"),
    field("rate", Kind::Number(1, 20_000), "200"),
    field("spread", Kind::Number(1, 100), "100"),
    field("child", Kind::Duration(0, 60 * SECOND), "1s"),
    field("process", Kind::Number(0, 64), "0"),
    field("seed", Kind::Number(0, u32::MAX as u64), "1"),
    field("crash", Kind::Choice(&["power-cut", "kill"]), "power-cut"),
    field("at", Kind::Duration(SECOND, 3600 * SECOND), "30s"),
];

/// Each run has its own.
pub const CONFIGURATION: &[Field] = &[
    field("profile", Kind::Choice(&["textbook", "6.2", "7.0"]), "7.0"),
    field("appendonly", YES_NO, "no"),
    field("appendfsync", Kind::Choice(&["always", "everysec", "no"]), "everysec"),
    field("aof-use-rdb-preamble", YES_NO, "yes"),
    field("auto-aof-rewrite-percentage", Kind::Number(0, 10_000), "100"),
    field("no-appendfsync-on-rewrite", YES_NO, "no"),
    field("save", Kind::SavePoints, ""),
    field("huge-pages", YES_NO, "no"),
    field("fsync-latency", Kind::Duration(0, 10 * SECOND), "5ms"),
    field("incremental", YES_NO, "no"),
];

#[derive(Clone, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Flaw {
    Number { least: u64, most: u64 },
    Duration { least: String, most: String },
    Choice { choices: String },
    SavePoints,
    TooMuchData { most: u64 },
    TooMuchTraffic { most: u64 },
    TooManyWrites { most: u64 },
    NeedsSnapshots,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// 0 is the workload, and the configurations follow.
    pub group: usize,
    pub field: &'static str,
    pub flaw: Flaw,
}

impl Field {
    fn check(&self, text: &str) -> Result<(), Flaw> {
        let (sound, flaw) = match self.kind {
            Kind::Number(least, most) => {
                (text.parse().is_ok_and(|number| (least..=most).contains(&number)), Flaw::Number { least, most })
            }
            Kind::Duration(least, most) => (
                parse_duration(text).is_ok_and(|micros| (least..=most).contains(&micros)),
                Flaw::Duration { least: show_duration(least), most: show_duration(most) },
            ),
            Kind::Choice(choices) => (choices.contains(&text), Flaw::Choice { choices: choices.join(", ") }),
            Kind::SavePoints => {
                (ConfFile::default().set("save", text, Profile::default().spec()).is_ok(), Flaw::SavePoints)
            }
        };
        if sound { Ok(()) } else { Err(flaw) }
    }
}

/// The values of [`WORKLOAD`], or of one [`CONFIGURATION`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group(Vec<(&'static Field, String)>);

impl Group {
    /// The defaults, changed by text such as `rate=100&seed=2`.
    pub(super) fn new(fields: &'static [Field], changes: &str) -> Group {
        let mut group = Group(fields.iter().map(|field| (field, field.default.to_owned())).collect());
        changes.split('&').filter_map(|pair| pair.split_once('=')).for_each(|(name, text)| group.set(name, text));
        group
    }

    pub fn get(&self, name: &str) -> &str {
        self.0.iter().find(|(field, _)| field.name == name).map_or("", |(_, text)| text)
    }

    pub fn set(&mut self, name: &str, text: &str) {
        if let Some((_, value)) = self.0.iter_mut().find(|(field, _)| field.name == name) {
            *value = text.split_whitespace().collect::<Vec<&str>>().join(" ");
        }
    }

    pub fn number(&self, name: &str) -> u64 {
        self.get(name).parse().unwrap_or(0)
    }

    pub fn duration(&self, name: &str) -> Micros {
        parse_duration(self.get(name)).unwrap_or(0)
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.get(name) == "yes"
    }

    /// Whether a setting can have any effect, given the others.
    pub fn heeds(&self, name: &str) -> bool {
        self.is_on("appendonly") || !(name.contains("appendfsync") || name.contains("aof"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    /// The workload, then each configuration.
    pub groups: Vec<Group>,
}

fn link_name(group: usize, field: &Field) -> String {
    group.checked_sub(1).map_or_else(|| field.name.to_owned(), |run| format!("{}.{}", SLOTS[run], field.name))
}

impl Form {
    pub fn workload(&self) -> &Group {
        &self.groups[0]
    }

    pub fn configurations(&self) -> &[Group] {
        &self.groups[1..]
    }

    /// A new configuration begins as a copy of the last.
    pub fn set_runs(&mut self, runs: usize) {
        let last = self.groups[self.groups.len() - 1].clone();
        self.groups.resize(1 + runs.clamp(FEWEST_RUNS, SLOTS.len()), last);
    }

    /// This form with the changes that a link names.
    pub fn edited(mut self, param: impl Fn(&str) -> Option<String>) -> Form {
        param("runs").and_then(|runs| runs.parse().ok()).into_iter().for_each(|runs| self.set_runs(runs));
        for (index, group) in self.groups.iter_mut().enumerate() {
            for field in if index == 0 { WORKLOAD } else { CONFIGURATION } {
                param(&link_name(index, field)).into_iter().for_each(|text| group.set(field.name, &text));
            }
        }
        self
    }

    /// What [`Form::edited`] needs to make `base` into this form.
    pub fn changes(&self, mut base: Form) -> Vec<(String, String)> {
        let runs = self.configurations().len();
        let mut changes =
            Vec::from_iter((runs != base.configurations().len()).then(|| ("runs".to_owned(), runs.to_string())));
        base.set_runs(runs);
        for (index, (group, base)) in self.groups.iter().zip(&base.groups).enumerate() {
            let changed = group.0.iter().filter(|(field, text)| base.get(field.name) != text);
            changes.extend(changed.map(|(field, text)| (link_name(index, field), text.clone())));
        }
        changes
    }

    /// The settings of Redis and its machine that set a run apart from some other.
    pub fn distinctions(&self, run: usize) -> Vec<(&'static str, &str)> {
        let (all, own) = (self.configurations(), &self.configurations()[run]);
        let settings = own.0.iter().map(|(field, text)| (field.name, text.as_str()));
        let differs = |name: &str, text: &str| all.iter().any(|other| other.heeds(name) && other.get(name) != text);
        settings.filter(|(name, text)| *name != "incremental" && own.heeds(name) && differs(name, text)).collect()
    }

    /// The first thing that is wrong with it.
    pub fn check(&self) -> Result<(), Problem> {
        for (group, values) in self.groups.iter().enumerate() {
            for (field, text) in &values.0 {
                field.check(text).map_err(|flaw| Problem { group, field: field.name, flaw })?;
            }
            if values.is_on("incremental") && (values.is_on("appendonly") || values.get("save").is_empty()) {
                return Err(Problem { group, field: "incremental", flaw: Flaw::NeedsSnapshots });
            }
        }
        let work = self.workload();
        let size = work.number("size");
        let writes = work.number("rate") * (work.duration("at") / MILLISECOND) as u64 / 1000;
        let limits = [
            (work.number("keys") * size > MAX_DATA_MIB << 20, "keys", Flaw::TooMuchData { most: MAX_DATA_MIB }),
            (writes > MAX_WRITES, "rate", Flaw::TooManyWrites { most: MAX_WRITES }),
            (writes * size > MAX_TRAFFIC_MIB << 20, "rate", Flaw::TooMuchTraffic { most: MAX_TRAFFIC_MIB }),
        ];
        let broken = limits.into_iter().find(|(exceeded, ..)| *exceeded);
        broken.map_or(Ok(()), |(_, field, flaw)| Err(Problem { group: 0, field, flaw }))
    }
}
