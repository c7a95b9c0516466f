//! Lessons, puzzles and claims. They are data, in www/course; docs/lessons.md describes the files.

pub mod attempt;
pub mod check;
pub mod claim;
pub mod lesson;
pub mod place;
pub mod probe;
pub mod progress;
pub mod replay;

use std::sync::LazyLock;

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use serde::de::DeserializeOwned;
use serde_json::Value;

use self::{claim::Claim, lesson::Lesson};
use crate::{
    Error, Lab,
    lab::{error::Cause, script::Script},
};

#[derive(Debug, Default)]
pub struct Course {
    pub lessons: Vec<Lesson>,
    pub puzzles: Vec<Lesson>,
    pub claims: Vec<Claim>,
    /// The files that were left out, each with its cause.
    pub problems: Vec<String>,
}

impl Course {
    pub fn built_in() -> &'static Course {
        static COURSE: LazyLock<Course> =
            LazyLock::new(|| Course::parse(include_str!(concat!(env!("OUT_DIR"), "/course.json"))));
        &COURSE
    }

    /// Reads what build.rs gathered: a folder, a name and the contents for each file.
    pub fn parse(json: &str) -> Course {
        let mut course = Course::default();
        let files: Vec<(String, String, Value)> = serde_json::from_str(json).unwrap_or_else(|error| {
            course.problems.push(error.to_string());
            Vec::new()
        });
        for (folder, name, body) in files {
            if let Err(cause) = course.add(&folder, &name, body) {
                course.problems.push(format!("{folder}/{name}.toml: {cause}"));
            }
        }
        course
    }

    fn add(&mut self, folder: &str, name: &str, body: Value) -> Result<(), String> {
        fn read<T: DeserializeOwned>(body: Value) -> Result<T, String> {
            serde_json::from_value(body).map_err(|error| error.to_string())
        }
        let is_id = |id: &str| !id.is_empty() && id.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-');
        let parts = name.split_once('-').and_then(|(number, id)| Some((number.parse().ok()?, id.to_owned())));
        let (number, id) = parts.filter(|(_, id)| is_id(id)).ok_or("the name must be like 07-big-keys")?;
        if self.lesson(&id).is_some() || self.claim(&id).is_some() {
            return Err(format!("another file is also called {id}"));
        }
        if folder == "claims" {
            self.claims.push(Claim { id, ..read(body)? });
        } else {
            let edition = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC).checksum(body.to_string().as_bytes());
            let lesson = Lesson { id, number, edition, is_puzzle: folder == "puzzles", ..read(body)? };
            lesson.validate()?;
            if lesson.is_puzzle { &mut self.puzzles } else { &mut self.lessons }.push(lesson);
        }
        Ok(())
    }

    /// The lessons, then the puzzles.
    pub fn playable(&self) -> impl Iterator<Item = &Lesson> {
        self.lessons.iter().chain(&self.puzzles)
    }

    pub fn lesson(&self, id: &str) -> Option<&Lesson> {
        self.playable().find(|lesson| lesson.id == id)
    }

    pub fn after(&self, id: &str) -> Option<&Lesson> {
        self.playable().skip_while(|lesson| lesson.id != id).nth(1)
    }

    pub fn claim(&self, id: &str) -> Option<&Claim> {
        self.claims.iter().find(|claim| claim.id == id)
    }
}

/// Runs scenario lines. A server that exits or will not start is no error here: lessons are about that.
pub fn play(lab: &mut Lab, lines: &str) -> Result<(), Error> {
    let mut script = Script::parse(lines)?;
    while !script.is_done() {
        work(lab, &mut script)?;
    }
    Ok(())
}

/// Takes one step of a script, with the same tolerance as [`play`].
fn work(lab: &mut Lab, script: &mut Script) -> Result<(), Error> {
    match lab.step_script(script) {
        Err(error) if matches!(error.cause, Cause::RefusedToStart { .. } | Cause::NoReply { .. }) => Ok(()),
        result => result,
    }
}
