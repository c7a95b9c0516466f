//! What users stored with the first release opens whole. tests/released/README.md describes the files.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use durascope::{
    Lab, Options, Reply,
    course::{
        attempt::Attempt,
        progress::{Progress, Standing},
    },
};
use serde_json::Value as Json;
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::{
    course::{course, course_of_one_lesson},
    support::program::{durascope, read_tree},
};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

fn text(name: &str) -> String {
    fs::read_to_string(path(name)).unwrap()
}

fn stored(key: &str) -> String {
    let storage: BTreeMap<String, String> = serde_json::from_str(&text("localStorage.json")).unwrap();
    storage[key].clone()
}

fn checksums(folder: &Path) -> String {
    let sum_line = |(file, bytes): (String, Vec<u8>)| format!("{:x}  ./{file}\n", Sha256::digest(bytes));
    read_tree(folder).into_iter().map(sum_line).collect()
}

/// What a scenario prints, and then the checksums of the files that it leaves.
fn outcome(scenario: &str) -> String {
    let folder = TempDir::new().unwrap();
    let (file, out) = (folder.path().join("scenario.txt"), folder.path().join("out"));
    fs::write(&file, scenario).unwrap();
    let output = durascope().args(["run", "--out"]).arg(&out).arg(file).output().unwrap();
    String::from_utf8(output.stdout).unwrap().replace('\r', "") + &checksums(&out)
}

#[test]
fn version_1_gives_the_same_replies_times_and_files_wherever_version_2_differs() {
    let cases = text("version-1.txt");
    for case in cases.split("=====\n").skip(1) {
        let (scenario, recorded) = case.split_once("-----\n").unwrap();
        assert_eq!(outcome(scenario), recorded, "{scenario}");
        assert_ne!(outcome(&scenario.replace(".version 1", ".version 2")), recorded, "{scenario}");
    }
}

/// A test in src/lab/share.rs shows that each link unpacks to the very text that is played here.
#[test]
fn each_scenario_gives_the_same_replies_and_files() {
    for name in ["7.0-replica", "textbook-rewrite"] {
        let out = TempDir::new().unwrap();
        let scenario = path(&format!("{name}.txt"));
        let output = durascope().args(["run", "--out"]).arg(out.path()).arg(scenario).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        assert_eq!(String::from_utf8(output.stdout).unwrap(), text(&format!("{name}.stdout")), "{name}");
        assert_eq!(checksums(out.path()), text(&format!("{name}.sha256")), "{name}");
    }
}

#[test]
fn the_labs_in_a_browsers_storage_replay_whole() {
    let replay = |key| {
        let mut lab = Lab::new(Options::new().keep_history());
        lab.run_scenario(&stored(key)).unwrap();
        lab
    };
    let mut lab = replay("durascope.lab");
    assert_eq!(lab.command(&["GET", "kept"]), Ok(Reply::Bulk("名字".into())));
    assert_eq!(lab.command(&["HGET", "cart", "apples"]), Ok(Reply::Bulk("3".into())));
    assert!(lab.run("INFO persistence").unwrap().unwrap().to_string().contains("rdb_bgsave_in_progress:1"));

    let mut previous = replay("durascope.lab.previous");
    assert_eq!(previous.command(&["GET", "earlier"]), Ok(Reply::Bulk("1".into())));
    assert_eq!(previous.file_names(), ["appendonly.aof", "dump.rdb"]);
}

#[test]
fn progress_is_read_from_storage_and_from_a_file() {
    for json in [stored("durascope.progress"), text("progress.json")] {
        let progress = Progress::parse(&json).unwrap();
        assert_eq!(progress.of("first-copy"), Some(Standing::Finished));
        assert_eq!(progress.of("disk-full"), Some(Standing::Finished));
    }
    // Progress is kept by id, so it would be worth nothing if the course lost those ids.
    assert!(["first-copy", "disk-full"].iter().all(|id| course().lesson(id).is_some()));
}

#[test]
fn a_lesson_file_is_read_and_its_solution_reaches_every_goal() {
    let course = course_of_one_lesson("10-pinned", &text("lesson.toml"));
    assert_eq!(course.problems, [""; 0]);
    let lesson = course.lesson("pinned").unwrap();
    assert_eq!(lesson.steps.len(), text("lesson.toml").matches("[[step]]").count());
    for (index, step) in lesson.steps.iter().enumerate() {
        let mut lab = lesson.lab_at(index, &Options::new().keep_history()).unwrap();
        let mut attempt = Attempt::begin(&lab);
        while attempt.solve_goal(step, &mut lab).unwrap() {}
        assert!(attempt.is_done(step), "step {}", index + 1);
    }
}

/// An object may have gained fields. Everything else must be as it was.
fn assert_still_holds(now: &Json, pinned: &Json, place: &str) {
    match (now, pinned) {
        (Json::Object(now), Json::Object(pinned)) => {
            for (name, value) in pinned {
                let place = format!("{place}.{name}");
                assert_still_holds(now.get(name).unwrap_or_else(|| panic!("{place} is gone")), value, &place);
            }
        }
        (Json::Array(now), Json::Array(pinned)) => {
            assert_eq!(now.len(), pinned.len(), "the length of {place}");
            for (index, (now, pinned)) in now.iter().zip(pinned).enumerate() {
                assert_still_holds(now, pinned, &format!("{place}[{index}]"));
            }
        }
        _ => assert_eq!(now, pinned, "{place}"),
    }
}

#[test]
fn every_field_of_a_json_report_keeps_its_value() {
    let output = durascope().args(["inspect", "--json"]).arg(path("inspect.aof")).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "the file ends in half a command");
    let now: Json = serde_json::from_slice(&output.stdout).unwrap();
    assert_still_holds(&now, &serde_json::from_str(&text("inspect.json")).unwrap(), "report");
}
