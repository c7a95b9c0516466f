//! What is stored about each lab, and the drafts that change it.

use js_sys::JsString;
use serde::{Deserialize, Serialize};

/// The version of the format of records, rescue notes and a tab's source.
pub const VERSION: u64 = 1;

/// A name that no other tab will pick.
pub fn random_id() -> String {
    let half = || (js_sys::Math::random() * f64::from(u32::MAX)) as u32;
    format!("{:08x}{:08x}", half(), half())
}

/// The real time, in Unix milliseconds.
pub fn now_ms() -> u64 {
    js_sys::Date::now() as u64
}

/// One state of a lab. Tabs compare revisions to learn whether another has changed it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Revision {
    /// New each time that a tab opens a lab.
    pub writer: String,
    /// How many changes that writer has made.
    pub count: u64,
}

/// Why a lab is not opened unless the visitor asks for it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum SetAside {
    /// Its record or its text cannot be read.
    Unreadable,
    /// Some of its lines cannot run.
    Incomplete,
    /// The engine failed or hung while replaying it.
    Stuck,
    /// A newer Durascope wrote it, so it is never written to.
    Newer,
}

/// All about a lab but its text, which is stored apart so that the list is quick to read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The [`VERSION`] that wrote it, or 0 in the stand-in for a record that was not understood.
    pub version: u64,
    pub id: String,
    pub name: String,
    pub revision: Revision,
    /// When the visitor last changed it, in Unix milliseconds.
    pub changed_ms: u64,
    pub profile: String,
    /// The start of its last action, by which the visitor can tell it from the others.
    pub last_action: String,
    /// Whether it opens paused.
    pub paused: bool,
    /// While this stays the same, so do all pieces of the text but the last.
    pub text_id: String,
    /// How many pieces its text is stored in.
    pub piece_count: usize,
    /// The length of its text, in UTF-16 units, as JavaScript counts.
    pub length: u64,
    pub set_aside: Option<SetAside>,
}

impl Record {
    /// Reads a stored record. What cannot be read still gets a place in the list, so that its text can be downloaded.
    pub fn from_json(id: String, json: &str) -> Record {
        let value: serde_json::Value = serde_json::from_str(json).unwrap_or_default();
        let name = value["name"].as_str().unwrap_or(&id).to_owned();
        let is_newer = value["version"].as_u64().is_some_and(|version| version > VERSION);
        if is_newer {
            return Record { id, name, set_aside: Some(SetAside::Newer), ..Record::default() };
        }
        match serde_json::from_str::<Record>(json) {
            Ok(record) if record.is_understood() => Record { id, ..record },
            _ => Record { id, name, set_aside: Some(SetAside::Unreadable), ..Record::default() },
        }
    }

    /// The record as it is stored.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a record is plain data")
    }

    /// Whether this release understood the stored record, and so may write it back.
    pub fn is_understood(&self) -> bool {
        self.version == VERSION
    }
}

/// A lab's record and its scenario.
#[derive(Clone)]
pub struct StoredLab {
    pub record: Record,
    /// Strings of the browser's, which take no room in the engine's memory.
    pub pieces: Vec<JsString>,
}

/// The length of a text, in UTF-16 units.
pub fn length_of(pieces: &[JsString]) -> u64 {
    pieces.iter().map(|piece| u64::from(piece.length())).sum()
}

/// What a draft may do to a lab that is already stored.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    /// Stores something that the visitor did, whatever other tabs have done.
    Change,
    /// Stores only that time has passed, and gives way to any other tab.
    Clock,
    /// Adds the lab unless it is there already.
    Add,
}

/// A state of a lab that is on its way to the database. Committing it twice does no harm.
#[derive(Clone, Serialize, Deserialize)]
pub struct Draft {
    pub purpose: Purpose,
    pub record: Record,
    /// The revision that the writer opened.
    pub base: Option<Revision>,
    /// Where the draft goes if another tab has changed the lab.
    pub fork_id: String,
    /// How many pieces are left out at the start of `pieces`. Only a rescue note leaves out any.
    pub first_piece: usize,
    #[serde(skip)]
    pub pieces: Vec<JsString>,
}

impl Draft {
    /// A draft that adds a whole lab to the list.
    pub fn adding(lab: StoredLab) -> Draft {
        let record = Record {
            version: VERSION,
            revision: Revision { writer: lab.record.id.clone(), count: 0 },
            piece_count: lab.pieces.len(),
            length: length_of(&lab.pieces),
            ..lab.record
        };
        Draft { purpose: Purpose::Add, record, base: None, fork_id: random_id(), first_piece: 0, pieces: lab.pieces }
    }

    /// Who made the draft. A writer's later draft holds all that its earlier ones did.
    pub fn writer(&self) -> &str {
        &self.record.revision.writer
    }

    /// Whether no other tab has changed `stored` since this draft's writer opened it.
    pub fn continues(&self, stored: &Record) -> bool {
        let is_own = stored.revision.writer == self.writer();
        stored.is_understood() && (is_own || self.base.as_ref() == Some(&stored.revision))
    }
}
