//! Each scene that the page has to explain, as the steps of its trails.

use strum::IntoEnumIterator;

use super::*;
use crate::{Options, Profile};

const AOF: &str = ".conf appendonly yes\n.conf save \"\"\n.start\n.wait 2s";

fn play(profile: Profile, scenario: &str) -> Lab {
    let mut lab = Lab::new(Options::new().profile(profile).keep_history().keep_trails());
    lab.run_scenario(scenario).unwrap();
    lab
}

fn line(lab: &Lab, start: &str) -> Owner {
    let inputs: Vec<Arc<str>> = lab.exchanges_since(0).map(|exchange| exchange.input.clone()).collect();
    Owner::Line(inputs.iter().rposition(|input| input.starts_with(start)).unwrap() as u64)
}

/// The names of a trail's steps. A decisive one has a `!`.
fn told(lab: &Lab, owner: Owner) -> String {
    let name = |step: &Arc<Step>| {
        let name: &str = if step.fact == Fact::Plain { step.event.kind().into() } else { step.fact.into() };
        format!("{name}{}", if step.pace == Pace::Decisive { "!" } else { "" })
    };
    let steps = lab.trails().unwrap().of(owner).map(|trail| trail.steps.clone()).unwrap_or_default();
    steps.iter().map(name).collect::<Vec<String>>().join(" ")
}

fn told_of(lab: &Lab, start: &str) -> String {
    told(lab, line(lab, start))
}

fn told_since_the_last_line(lab: &Lab) -> String {
    told(lab, Owner::Meanwhile(lab.exchange_count()))
}

#[test]
fn each_policy_has_its_own_decisive_moment() {
    for profile in Profile::iter() {
        for (policy, awaited, steps) in [
            ("always", None, "execute feed written reply-waits! synced answered-on-disk"),
            ("everysec", Some(Awaited::Fsync), "execute feed written answered-in-cache! synced"),
            ("no", Some(Awaited::Kernel), "execute feed written answered-in-cache! written-back"),
        ] {
            let mut lab = play(profile, &format!(".conf appendfsync {policy}\n{AOF}\n.wait 9s\nSET a 1"));
            assert_eq!(lab.awaited_by(line(&lab, "SET")), awaited, "{profile}, {policy}");
            lab.run(".wait 40s").unwrap();
            assert_eq!(told_of(&lab, "SET"), steps, "{profile}, {policy}");
            assert_eq!(lab.awaited_by(line(&lab, "SET")), None);
        }
    }
}

#[test]
fn without_an_aof_a_write_waits_for_a_snapshot() {
    let mut lab = play(Profile::V6_2, "SET a 1");
    assert_eq!(lab.awaited_by(line(&lab, "SET")), Some(Awaited::Snapshot));
    lab.run_scenario("SAVE\n.wait 6s").unwrap();
    assert_eq!(told_of(&lab, "SET"), "execute answered-in-memory! in-new-file committed");
    assert_eq!(told_of(&lab, "SAVE"), "save-keys fsync rename answered-late");
    assert_eq!(lab.trails().unwrap().of(line(&lab, "SAVE")).unwrap().steps[0].function, "rdbSave");
}

#[test]
fn a_read_has_no_trail_unless_it_is_held_up() {
    let mut lab = play(Profile::V7_0, &format!("{AOF}\n.disk fsync-latency 10s\nSET a 1\nGET a\nSET b 2\n.wait 4s"));
    assert_eq!(told_of(&lab, "GET"), "");
    assert_eq!(told_of(&lab, "SET b"), "execute feed postpone answered-in-memory! write-stall!");
    lab.run("GET b").unwrap();
    assert_eq!(told_of(&lab, "GET"), "answered-late");
}

#[test]
fn a_write_beside_a_child_copies_a_page_and_the_child_goes_on_meanwhile() {
    let lab = play(Profile::V7_0, &format!("{AOF}\nSET a 1\n.child duration 2s\n.wait 2s\nBGSAVE\nSET a 2\n.wait 3s"));
    assert_eq!(told_of(&lab, "SET"), "execute page-fault! feed written answered-in-cache! synced");
    assert!(told_of(&lab, "BGSAVE").starts_with("fork"));
    assert!(told_since_the_last_line(&lab).ends_with("rename reap"), "{}", told_since_the_last_line(&lab));
}

#[test]
fn a_rewrite_ends_in_one_swap() {
    for (profile, steps) in [
        (Profile::Textbook, "fork save-keys reap hand-off swapped!"),
        (Profile::V6_2, "fork save-keys reap hand-off swapped!"),
        (Profile::V7_0, "create fork answered-late save-keys reap swapped!"),
    ] {
        let lab = play(profile, &format!("{AOF}\nSET a 1\n.child duration 1s\n.wait 2s\nBGREWRITEAOF\n.wait 3s"));
        assert_eq!(told_of(&lab, "BGREWRITEAOF"), steps, "{profile}");
    }
}

#[test]
fn a_save_point_is_nobodys_line() {
    let lab = play(Profile::V7_0, ".conf save 5 1\nSET a 1\n.wait 8s");
    assert_eq!(told_since_the_last_line(&lab), "save-point fork save-keys rename reap");
    assert_eq!(told_of(&lab, "SET"), "execute answered-in-memory! in-new-file committed");
}

#[test]
fn a_crash_ends_the_trail_of_what_it_loses_and_a_start_tells_what_it_loads() {
    let lab = play(Profile::V6_2, &format!("{AOF}\nSET old 1\n.wait 2s\nSET new 2\n.power-cut\n.start"));
    assert_eq!(told_of(&lab, "SET new"), "execute feed written answered-in-cache! lost");
    assert!(told_of(&lab, "SET old").ends_with("synced"));
    assert_eq!(told_of(&lab, ".power-cut"), "power-cut!");
    assert_eq!(told_of(&lab, ".start"), "start choose replay ready");
}

#[test]
fn a_workload_adds_nothing_to_a_line() {
    let lab = play(Profile::V7_0, &format!("{AOF}\n.workload 500 50 10\n.wait 1500ms\nSET mine 1\n.wait 20s"));
    assert_eq!(told_of(&lab, "SET"), "execute feed written answered-in-cache! synced");
    assert_eq!(told_since_the_last_line(&lab), "");
}

#[test]
fn seeking_to_a_step_shows_the_machine_as_the_step_says() {
    let mut lab = play(Profile::V7_0, &format!("{AOF}\nSET a 1\n.wait 2s"));
    let steps = lab.trails().unwrap().of(line(&lab, "SET")).unwrap().steps.clone();
    let places = [Place::Memory, Place::Memory, Place::PageCache, Place::PageCache, Place::Disk];
    assert_eq!(steps.len(), places.len());
    for (step, place) in steps.iter().zip(places) {
        lab.seek(step.position);
        assert_eq!(lab.step_just_taken(), Some(step));
        assert_eq!(lab.place_of(1), place);
    }
}

#[test]
fn keeping_trails_changes_nothing_else() {
    let scenario = format!("{AOF}\n.sample\n.workload 50 50 10\nBGREWRITEAOF\nSET a 1\n.wait 2s\n.kill\n.start");
    let mut without = Lab::new(Options::new());
    without.run_scenario(&scenario).unwrap();
    assert_eq!(play(Profile::V6_2, &scenario).fingerprint(), without.fingerprint());
}
