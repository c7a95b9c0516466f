//! What the sweep has found, and what it has reached. A sweep that never got to a situation says nothing about it.

use std::{collections::BTreeMap, fmt};

use durascope::Event;

use super::check::Wrong;
use crate::support::real::Release;

/// There has to be a crash point right after an event of each of these kinds.
const EVENTS: &str = "postpone delayed-fsync skip-fsync write-stall write-ballast sync-file-range fsync-error io-error \
    hand-off pipe-write agree-stop fsync-directory unlink writeback journal-commit page-fault child-killed save-point \
    auto-rewrite active-expire lazy-expire queue replay load-keys load-tail truncate exit full-sync";

const SITUATIONS: [&str; 15] = [
    "a key lost",
    "a key that comes back",
    "a string changed",
    "a list changed",
    "a set changed",
    "a hash changed",
    "a sorted set changed",
    "only a deadline changed",
    "a key changed in another database",
    "keys loaded from an outside file",
    "SIGTERM",
    "acknowledged writes lost",
    "always is held to its promise",
    "a torn tail that keeps some writes",
    "a write that outlives an earlier one",
];

/// Each of these has to have been needed.
const CAVEATS: &str = "missing-file changed-file other-data never-logged cannot-write unfinished-tail damaged-tail \
    carried-over gap-in-log aof-read-in-place-of-dump";

/// At least this share of the predictions has to be right, and made without any caveat.
const MIN_PERCENT_WITHOUT_CAVEAT: u64 = 50;

#[derive(Default)]
struct Counts(BTreeMap<&'static str, u64>);

impl Counts {
    fn add(&mut self, name: &'static str) {
        *self.0.entry(name).or_default() += 1;
    }

    fn total(&self) -> u64 {
        self.0.values().sum()
    }

    fn lacks(&self, names: impl IntoIterator<Item = &'static str>) -> impl Iterator<Item = &'static str> {
        names.into_iter().filter(|name| !self.0.contains_key(name))
    }

    fn write(&self, f: &mut fmt::Formatter, title: &str) -> fmt::Result {
        writeln!(f, "{:>9} {title}", self.total())?;
        self.0.iter().try_for_each(|(name, count)| writeln!(f, "{count:>13} {name}"))
    }
}

#[derive(Default)]
pub struct Tally {
    crash_points: Counts,
    right_without_caveat: u64,
    right_despite_caveat: u64,
    excused: Counts,
    not_judged: u64,
    /// A scenario ends at its first.
    wrong: Counts,
    /// For each kind of those, the shortest scenario.
    examples: BTreeMap<&'static str, String>,
    real_starts: Counts,
    situations: Counts,
    events: Counts,
}

impl Tally {
    pub fn note_crash_point(&mut self, line: &'static str) {
        self.crash_points.add(line);
    }

    pub fn note_right(&mut self, had_caveat: bool) {
        if had_caveat { self.right_despite_caveat += 1 } else { self.right_without_caveat += 1 }
    }

    pub fn note_excused(&mut self, caveat: &'static str) {
        self.excused.add(caveat);
    }

    /// The prediction names a write from before the oracle last had to begin anew.
    pub fn note_not_judged(&mut self) {
        self.not_judged += 1;
    }

    pub fn note_wrong(&mut self, wrong: Wrong, scenario: String) {
        self.wrong.add(wrong.what);
        let example = format!("{scenario}\n{}", wrong.details);
        if self.examples.get(wrong.what).is_none_or(|shortest| example.len() < shortest.len()) {
            self.examples.insert(wrong.what, example);
        }
    }

    pub fn note_real_start(&mut self, release: Release, has_loaded: bool) {
        self.real_starts.add(real_start(release, has_loaded));
    }

    pub fn note(&mut self, situation: &'static str) {
        assert!(SITUATIONS.contains(&situation), "{situation}");
        self.situations.add(situation);
    }

    pub fn note_event(&mut self, event: &Event) {
        self.events.add(event.kind().into());
    }

    pub fn assert_nothing_was_wrong(&self) {
        let examples: Vec<String> = self.examples.iter().map(|(what, text)| format!("== {what}\n{text}")).collect();
        assert!(examples.is_empty(), "{}", examples.join("\n\n"));
    }

    pub fn assert_most_predictions_stood_alone(&self) {
        assert!(100 * self.right_without_caveat >= MIN_PERCENT_WITHOUT_CAVEAT * self.crash_points.total());
    }

    /// What no scenario has got to yet.
    pub fn not_reached(&self, has_real_servers: bool) -> Vec<&'static str> {
        let mut missing = Vec::new();
        missing.extend(self.crash_points.lacks([".kill", ".power-cut", ".power-cut torn", ".power-cut zeros"]));
        missing.extend(self.events.lacks(EVENTS.split(' ')));
        missing.extend(self.situations.lacks(SITUATIONS));
        missing.extend(self.excused.lacks(CAVEATS.split(' ')));
        if has_real_servers {
            for release in [Release::V6_2, Release::V7_0] {
                missing.extend(self.real_starts.lacks([real_start(release, true), real_start(release, false)]));
            }
        }
        missing
    }
}

fn real_start(release: Release, has_loaded: bool) -> &'static str {
    match (release, has_loaded) {
        (Release::V7_0, true) => "7.0 loaded",
        (Release::V7_0, false) => "7.0 refused",
        (_, true) => "6.2 loaded",
        (_, false) => "6.2 refused",
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.crash_points.write(f, "crash points, each with its report's keys checked")?;
        writeln!(f, "{:>9} predictions right, without a caveat", self.right_without_caveat)?;
        writeln!(f, "{:>9} right, though they had a caveat", self.right_despite_caveat)?;
        self.excused.write(f, "excused by a caveat")?;
        writeln!(f, "{:>9} not judged, as they name a write that the oracle cannot take back", self.not_judged)?;
        self.wrong.write(f, "wrong")?;
        self.real_starts.write(f, "starts of a real server")?;
        self.situations.write(f, "situations")
    }
}
