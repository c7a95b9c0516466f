//! What a learner has done, in the form that is stored and exported.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

const FORMAT: &str = "durascope-progress";
const VERSION: u64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Standing {
    /// Finished with the help of "show me".
    Shown,
    Solved,
}

/// By id. Ids that this course lacks are kept, as they may be another edition's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress(BTreeMap<String, Standing>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Unreadable {
    Damaged,
    Newer,
}

impl Progress {
    pub fn parse(text: &str) -> Result<Progress, Unreadable> {
        let mut file: Value =
            serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|_| Unreadable::Damaged)?;
        match file["version"].as_u64().filter(|_| file["format"] == FORMAT) {
            Some(VERSION) => serde_json::from_value(file["done"].take()).map(Progress).map_err(|_| Unreadable::Damaged),
            Some(version) if version > VERSION => Err(Unreadable::Newer),
            _ => Err(Unreadable::Damaged),
        }
    }

    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!({ "format": FORMAT, "version": VERSION, "done": self.0 }))
    }

    pub fn of(&self, id: &str) -> Option<Standing> {
        self.0.get(id).copied()
    }

    /// Never takes away what was earned.
    pub fn record(&mut self, id: &str, standing: Standing) {
        let held = self.0.entry(id.to_owned()).or_insert(standing);
        *held = standing.max(*held);
    }

    pub fn merge(&mut self, other: &Progress) {
        other.0.iter().for_each(|(id, standing)| self.record(id, *standing));
    }
}
