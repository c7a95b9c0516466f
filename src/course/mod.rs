//! Lessons, puzzles and claims. They are data, in www/course; docs/lessons.md describes the files.
//!
//! Nothing here reads a file: the page fetches them, and the tests take them from the disk.

pub mod attempt;
pub mod check;
pub mod claim;
pub mod detour;
pub mod fault;
pub mod findings;
pub mod lesson;
pub mod marks;
pub mod moment;
pub mod own;
pub mod place;
pub mod probe;
pub mod progress;
pub mod rehearsal;
pub mod replay;
mod step;
pub mod typed;
mod validate;

use std::{collections::BTreeMap, sync::OnceLock};

use crc::{CRC_32_ISO_HDLC, Crc};
use serde::de::DeserializeOwned;
use serde_json::Value;
use strum::IntoEnumIterator;

use self::{claim::Claim, lesson::Lesson};
use crate::{
    Error, Lab,
    lab::{error::Cause, script::Script},
};

/// The most steps of the engine that a lesson may take in one go. It is the same on every device.
pub const MAX_STEPS: u64 = 200_000;

/// The course that this program teaches, once it has been read.
static INSTALLED: OnceLock<Course> = OnceLock::new();

/// All that there is to learn, each part in the order of its files' names.
#[derive(Debug, Default)]
pub struct Course {
    /// Steps in which the learner predicts, acts and reads why.
    pub lessons: Vec<Lesson>,
    /// Incidents to diagnose and mend.
    pub puzzles: Vec<Lesson>,
    /// Statements about Redis, each with the experiment that settles it.
    pub claims: Vec<Claim>,
    /// The files that were left out, each with its cause.
    pub problems: Vec<String>,
}

/// A folder of www/course.
#[derive(Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumIter)]
#[strum(serialize_all = "lowercase")]
enum Folder {
    Lessons,
    Puzzles,
    Claims,
}

impl Course {
    /// Reads TOML texts, given by their paths in www/course, such as `lessons/07-big-keys.toml`.
    ///
    /// A faulty file is left out and named in [`Course::problems`], so that it spoils no other.
    pub fn parse(files: &BTreeMap<String, String>) -> Course {
        let mut course = Course::default();
        for folder in Folder::iter() {
            let prefix = format!("{folder}/");
            for (path, text) in files {
                let Some(name) = path.strip_prefix(&prefix) else { continue };
                if let Err(cause) = course.add(folder, name, text) {
                    course.problems.push(format!("{path}: {cause}"));
                }
            }
        }
        course
    }

    /// Keeps this course for as long as the program runs, unless one is kept already.
    pub fn install(self) {
        INSTALLED.get_or_init(|| self);
    }

    /// Whether [`Course::install`] has been called.
    pub fn is_installed() -> bool {
        INSTALLED.get().is_some()
    }

    /// The course that was installed. Only for code that cannot run before there is one.
    pub fn installed() -> &'static Course {
        INSTALLED.get().expect("the course is installed before any of it is shown")
    }

    /// The lessons, then the puzzles.
    pub fn playable(&self) -> impl Iterator<Item = &Lesson> {
        self.lessons.iter().chain(&self.puzzles)
    }

    /// The lesson or puzzle with this id, or with this [address](Lesson::address).
    pub fn lesson(&self, id: &str) -> Option<&Lesson> {
        self.playable().find(|lesson| lesson.id == id || lesson.address() == id)
    }

    /// The lesson or puzzle that follows the one with this id.
    pub fn after(&self, id: &str) -> Option<&Lesson> {
        self.playable().skip_while(|lesson| lesson.id != id).nth(1)
    }

    /// The claim with this id.
    pub fn claim(&self, id: &str) -> Option<&Claim> {
        self.claims.iter().find(|claim| claim.id == id)
    }

    /// Whether a lesson, a puzzle or a claim has this id.
    pub fn contains(&self, id: &str) -> bool {
        self.lesson(id).is_some() || self.claim(id).is_some()
    }

    fn add(&mut self, folder: Folder, name: &str, text: &str) -> Result<(), String> {
        let FileName { number, id } = FileName::parse(name).ok_or("the name must be like 07-big-keys")?;
        if self.contains(&id) {
            return Err(format!("another file is also called {id}"));
        }
        let mut contents: Value = toml::from_str(text).map_err(|error| error.to_string())?;
        trim_strings(&mut contents);

        if folder == Folder::Claims {
            self.claims.push(Claim { id, ..deserialize(contents)? });
            return Ok(());
        }

        let is_puzzle = folder == Folder::Puzzles;
        let lesson = Lesson { id, number, ..Lesson::from_contents(contents, is_puzzle)? };
        if is_puzzle {
            self.puzzles.push(lesson);
        } else {
            self.lessons.push(lesson);
        }
        Ok(())
    }
}

/// The parts of `<number>-<id>.toml`.
struct FileName {
    number: u32,
    id: String,
}

impl FileName {
    fn parse(name: &str) -> Option<FileName> {
        let (number, id) = name.strip_suffix(".toml")?.split_once('-')?;
        // The id goes into links as it is.
        let is_plain = id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        if id.is_empty() || !is_plain {
            return None;
        }
        Some(FileName { number: number.parse().ok()?, id: id.to_owned() })
    }
}

/// Trims every string, so that an author may put the closing quotes of a long one on a line of their own.
fn trim_strings(value: &mut Value) {
    match value {
        Value::String(text) => *text = text.trim().to_owned(),
        Value::Array(items) => items.iter_mut().for_each(trim_strings),
        Value::Object(fields) => fields.values_mut().for_each(trim_strings),
        Value::Null | Value::Bool(_) | Value::Number(_) => {}
    }
}

/// The checksum of a lesson as JSON, so that comments and layout do not count. Learners' stored places hold it.
fn edition_of(contents: &Value) -> u32 {
    const CRC_32: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
    CRC_32.checksum(contents.to_string().as_bytes())
}

fn deserialize<T: DeserializeOwned>(contents: Value) -> Result<T, String> {
    serde_json::from_value(contents).map_err(|error| error.to_string())
}

/// Runs scenario lines. A server that exits or will not start is no error here: lessons are about that.
///
/// The page cannot draw meanwhile, so it fails after [`MAX_STEPS`]. A lesson's own lines never take so many on the
/// lesson's own machine, but they may on one that a learner has put under a workload.
pub fn play(lab: &mut Lab, lines: &str) -> Result<(), Error> {
    let mut script = Script::parse(lines)?;
    for _ in 0..MAX_STEPS {
        if script.is_done() {
            return Ok(());
        }
        step_script(lab, &mut script)?;
    }
    Err(Cause::TooBusy { most: MAX_STEPS }.at(None))
}

/// Takes one step of a script, with the same tolerance as [`play`].
fn step_script(lab: &mut Lab, script: &mut Script) -> Result<(), Error> {
    match lab.step_script(script) {
        Err(error) if matches!(error.cause, Cause::RefusedToStart { .. } | Cause::NoReply { .. }) => Ok(()),
        result => result,
    }
}
