//! The course: every lesson can be solved and none solves itself; every claim's verdict is its experiment's.

mod files;
mod places;
mod playing;
mod progress;

use std::{collections::BTreeMap, fs, path::Path, sync::LazyLock};

use durascope::{Options, course::Course};

/// The course in www/course.
pub fn course() -> &'static Course {
    static COURSE: LazyLock<Course> = LazyLock::new(|| Course::parse(&read_files()));
    &COURSE
}

fn read_files() -> BTreeMap<String, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("www/course");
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
