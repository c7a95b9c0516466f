//! Text as people bring it: a redis.conf, a book's transcript, MONITOR's output, and what is not commands at all.

mod comments;
mod conf;
mod dot_lines;
mod foreign;
mod monitor;
mod real_conf;
mod stored;
mod transcripts;

use durascope::{Lab, Options, Profile};
use tempfile::TempDir;

use super::run::run;

fn new_lab(profile: Profile) -> Lab {
    Lab::new(Options::new().profile(profile).keep_history())
}

/// The replies to a text, as redis-cli prints them.
fn replies(lab: &mut Lab, text: &str) -> Vec<String> {
    let replies = lab.run_scenario(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    replies.iter().map(ToString::to_string).collect()
}

fn notes(lab: &mut Lab) -> Vec<String> {
    lab.take_notes().iter().map(ToString::to_string).collect()
}

/// What the running server, or one that is started for it, has for a setting.
fn setting(lab: &mut Lab, name: &str) -> String {
    let reply = lab.command(&["CONFIG", "GET", name]).unwrap();
    let [_, value] = &crate::support::client::items(reply)[..] else { panic!("there is no {name}") };
    String::from_utf8(crate::support::client::bulk(value.clone())).unwrap()
}

/// The commands and actions that a text comes to, without its waits.
fn actions(text: &str) -> Vec<String> {
    let mut lab = new_lab(Profile::V7_0);
    lab.run(".start").unwrap();
    replies(&mut lab, text);
    let actions = lab.history().unwrap().actions().skip(1);
    actions.map(|(_, action)| action.to_string().trim_start_matches(".send ").to_owned()).collect()
}

/// The exit status, standard output and standard error of `durascope run` on a text.
fn run_text(text: &str) -> (i32, String, String) {
    run(&TempDir::new().unwrap(), "-", text)
}

/// Checks that a lab's scenario leads to the same state, and to the same scenario.
fn assert_replays(lab: &Lab) {
    let scenario = lab.scenario().unwrap();
    let mut copy = new_lab(Profile::Textbook);
    replies(&mut copy, &scenario);
    assert_eq!(copy.fingerprint(), lab.fingerprint(), "{scenario}");
    assert_eq!(copy.redis_conf(), lab.redis_conf(), "{scenario}");
    assert_eq!(copy.scenario().unwrap(), scenario);
}
