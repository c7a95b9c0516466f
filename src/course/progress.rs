//! Which lessons, puzzles and claims a learner has finished, in the form that is stored and exported:
//!
//! ```json
//! { "format": "durascope-progress", "version": 2, "done": { "hybrid": "understood", "startup": "finished" } }
//! ```
//!
//! Progress only ever grows, so two copies can be merged in any order. How far the learner is inside a lesson is kept
//! apart, in a [`Place`](super::place::Place).

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const FORMAT: &str = "durascope-progress";
const VERSION: u64 = 2;

/// Some editors put this before the text of a file that they save.
const BYTE_ORDER_MARK: char = '\u{feff}';

/// How something was finished. The better standing compares greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Standing {
    /// Played to its end, with help or after a wrong guess.
    Finished,
    /// Its tasks were done unaided, and its diagnosis or claim was guessed right at once.
    Understood,
}

/// A standing of version 1. Both could be earned by pressing what was offered, so both count as finished.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum FirstStanding {
    Shown,
    Solved,
}

/// All that a learner has finished.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// By id. Ids that this course lacks are kept, as they may be another edition's.
    done: BTreeMap<String, Standing>,
}

/// Why a text cannot be read as progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Unreadable {
    /// It is not a progress file, or not a whole one.
    Damaged,
    /// A later release wrote it.
    Newer,
}

impl Progress {
    /// Reads what [`Progress::to_json`] wrote, in this version or the first.
    pub fn parse(text: &str) -> Result<Progress, Unreadable> {
        let text = text.trim_start_matches(BYTE_ORDER_MARK);
        let mut file: Value = serde_json::from_str(text).map_err(|_| Unreadable::Damaged)?;
        if file["format"] != FORMAT {
            return Err(Unreadable::Damaged);
        }
        let done = file["done"].take();
        let done = match file["version"].as_u64() {
            Some(1) => serde_json::from_value(done).map(migrate),
            Some(VERSION) => serde_json::from_value(done),
            Some(version) if version > VERSION => return Err(Unreadable::Newer),
            _ => return Err(Unreadable::Damaged),
        };
        Ok(Progress { done: done.map_err(|_| Unreadable::Damaged)? })
    }

    /// The text to store or export, indented for people to read.
    pub fn to_json(&self) -> String {
        let file = json!({ "format": FORMAT, "version": VERSION, "done": self.done });
        format!("{file:#}\n")
    }

    /// The standing of a lesson, a puzzle or a claim. `None` if it has not been finished.
    pub fn of(&self, id: &str) -> Option<Standing> {
        self.done.get(id).copied()
    }

    /// Notes that something was finished. A better standing that was earned earlier stays.
    pub fn record(&mut self, id: &str, standing: Standing) {
        let best = self.done.entry(id.to_owned()).or_insert(standing);
        *best = standing.max(*best);
    }

    /// Takes in another copy, keeping the better standing for each id.
    pub fn merge(&mut self, other: &Progress) {
        for (id, &standing) in &other.done {
            self.record(id, standing);
        }
    }
}

/// What the standings of version 1 are worth.
fn migrate(done: BTreeMap<String, FirstStanding>) -> BTreeMap<String, Standing> {
    done.into_keys().map(|id| (id, Standing::Finished)).collect()
}
