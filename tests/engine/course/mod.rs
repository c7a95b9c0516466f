//! The course: every lesson can be solved and none solves itself; every claim's verdict is its experiment's.

mod files;
mod places;
mod playing;
mod progress;

use durascope::{Options, course::Course};

fn course() -> &'static Course {
    Course::built_in()
}

/// The page starts its labs at the real time, so nothing may depend on where in a second that falls.
fn beginnings() -> [Options; 3] {
    [1_767_225_600_000, 1_800_000_000_437, 1_900_000_123_981].map(|ms| Options::new().start_time_ms(ms).keep_history())
}

fn assert_none(problems: Vec<String>) {
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}
