//! The course: every lesson can be solved and none solves itself; every claim's verdict is its experiment's.
//!
//! The files are those under the current directory. `LESSON=copy-on-write` plays only the lessons with that in their id.

mod claims;
mod detours;
mod files;
mod incidents;
mod judging;
mod learner;
mod places;
mod playing;
mod progress;
mod rules;

use std::{collections::BTreeMap, env, fs, path::Path, sync::LazyLock};

use durascope::{
    Options,
    course::{Course, lesson::Lesson},
};

/// The course in www/course.
pub fn course() -> &'static Course {
    static COURSE: LazyLock<Course> = LazyLock::new(|| Course::parse(&read_files()));
    &COURSE
}

/// The lessons and puzzles to play.
fn lessons() -> impl Iterator<Item = &'static Lesson> {
    let wanted = env::var("LESSON").unwrap_or_default();
    let is_any_found = course().playable().any(|lesson| lesson.id.contains(&wanted));
    assert!(is_any_found, "no lesson that could be read is called {wanted}:\n{}", course().problems.join("\n"));
    course().playable().filter(move |lesson| lesson.id.contains(&wanted))
}

fn read_files() -> BTreeMap<String, String> {
    let root = Path::new("www/course");
    let mut files = BTreeMap::new();
    for folder in ["lessons", "puzzles", "claims"] {
        for entry in fs::read_dir(root.join(folder)).unwrap() {
            let path = format!("{folder}/{}", entry.unwrap().file_name().display());
            if path.ends_with(".toml") {
                let text = fs::read_to_string(root.join(&path)).unwrap();
                files.insert(path, text);
            }
        }
    }
    files
}

/// A course that has only the file `lessons/<name>.toml`.
pub fn course_of_one_lesson(name: &str, text: &str) -> Course {
    Course::parse(&BTreeMap::from([(format!("lessons/{name}.toml"), text.to_owned())]))
}

/// The page starts its labs at the real time, so nothing may depend on where in a second that falls.
fn beginnings() -> [Options; 3] {
    [1_767_225_600_000, 1_800_000_000_437, 1_900_000_123_981].map(|ms| Options::new().start_time_ms(ms).keep_history())
}

fn assert_none(problems: Vec<String>) {
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}
