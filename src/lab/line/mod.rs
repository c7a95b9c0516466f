//! Scenario lines. docs/scenarios.md describes them.
//!
//! A line is a Redis command, split into words as redis-cli does it; or a *dot line* such as `.kill`, which drives the
//! machine around Redis; or a comment, after `#`. Whatever else people paste is the business of [`text`](super::text).
//!
//! `read` turns text into a [`Line`], and `write` turns an action back into text. Stored labs and links are such text,
//! so whatever is written must be read back as the same action, by every later release too.

mod read;
mod units;
mod write;

pub(super) use self::{read::MAX_CLIENT, write::show_command_line};
pub use self::{
    units::{MAX_WAIT, parse_duration, show_duration},
    write::show_command,
};
use super::{action::Action, conf::ConfLines, note::Remark, script::Monitored, version::Version};
use crate::{
    os::Micros,
    server::{client::Args, profile::Profile},
};

/// The form of each line that drives the machine, and what it does. Errors quote these forms too.
pub const HELP: &[(&str, &str)] = &[
    (".conf NAME VALUE...", "edit redis.conf, which is read at each start"),
    (".start", "start the server and finish loading"),
    (".boot", "start it without waiting for it to load"),
    (".wait DURATION", "let time pass: 200ms, 10s, 5m, 2h, 1d"),
    (".step [COUNT]", "let one thing happen, or several"),
    (".send COMMAND...", "send a command without waiting for its reply"),
    (".client 1-9|replica", "type on another connection"),
    (".term [GRACE] [&]", "SIGTERM, then kill -9 after GRACE (10s); with & the next line does not wait"),
    (".kill", "kill -9 the server"),
    (".power-cut [clean|torn|zeros]", "lose power, and with it the page cache"),
    (".child hold|release|kill", "stop, resume or kill the forked child"),
    (".child duration DURATION", "make every child take at least this long"),
    (".disk fsync-latency DURATION", "make each fsync take this long"),
    (".disk write-stalls yes|no", "whether a write waits for an fsync of the same file"),
    (".disk bandwidth SIZE|none", "the bytes a second that saves and the AOF share"),
    (".disk fsync-errors yes|no", "make every fsync fail"),
    (".disk free SIZE|all", "leave this much room on the disk"),
    (".disk writable yes|no", "allow or refuse creating, renaming and deleting files"),
    (".memory limit SIZE|none", "the RAM that parent and child share"),
    (".memory overcommit yes|no", "with no, a fork needs room for a whole copy"),
    (".memory huge-pages yes|split|no", "a fault copies 2 MiB, as on old Linux, or splits them, as today"),
    (".memory dataset SIZE", "count the process as this large, up to 64gb"),
    (".file cut NAME LENGTH|-COUNT", "cut a file short"),
    (".file edit NAME OFFSET TEXT", "overwrite some of its bytes"),
    (".file append NAME TEXT", "add bytes to its end"),
    (".file zeros NAME COUNT", "add zero bytes to its end"),
    (".file repair NAME", "cut an AOF as redis-check-aof --fix does"),
    (".file copy NAME OTHER", "copy one file over another"),
    (".file delete NAME", "delete a file"),
    (".file put NAME BASE64", "put a file on the disk"),
    (".workload RATE KEYS SIZE|off", "SETs per second in the background, over so many keys, of this size"),
    (".sample", "write about 200 sample keys"),
    (".replica start|stop", "add or remove a replica"),
    (".replica lag DURATION", "delay what the master sends it"),
    (".profile textbook|6.2|7.0", "which Redis; only at the top"),
    (".seed NUMBER", "decides every random choice; only at the top"),
    (".clock UNIX-MILLISECONDS", "the time at the start; only at the top"),
    (".version 1|2", "the scenario format"),
    (".help", "this list"),
];

/// One line of a scenario that has something to do or to say.
#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    /// Sends a Redis command, and runs until its reply.
    Command(Args),
    /// Starts the server, and runs until it has loaded its data.
    Start,
    /// Sends SIGTERM, and runs until the server is gone, which it is after this long at the latest.
    Term(Micros),
    /// Runs for this long.
    Wait(Micros),
    /// Takes this many steps.
    Step(u64),
    /// Does an action, and lets no time pass.
    Act(Action),
    /// A header line: the version of the format.
    Version(Version),
    /// A header line: which Redis to simulate.
    Profile(Profile),
    /// A header line: the seed of every random choice.
    Seed(u64),
    /// A header line: the Unix time at the start, in milliseconds.
    Clock(u64),
    /// Asks for [`HELP`], which is for whoever reads the lines to show. The lab ignores it.
    Help,
    /// Edits redis.conf with lines that were brought without `.conf`.
    Settings(ConfLines),
    /// Replays a command of MONITOR's output.
    Monitored(Box<Monitored>),
    /// Says how the text around it was understood, in its place among the lines.
    Note(Remark),
    /// Words for whoever follows the scenario. A lab with a history keeps them, and is otherwise as it was.
    Comment(String),
}

impl Line {
    /// Whether a server that has never run is started for it.
    pub fn needs_server(&self) -> bool {
        match self {
            Line::Command(_) | Line::Term(_) | Line::Wait(_) | Line::Step(_) | Line::Monitored(_) => true,
            Line::Act(action) => action.needs_server(),
            Line::Start | Line::Settings(_) | Line::Help | Line::Note(_) | Line::Comment(_) => false,
            Line::Version(_) | Line::Profile(_) | Line::Seed(_) | Line::Clock(_) => false,
        }
    }

    /// Its first word, if it is a header line: one that sets an option, and so must come before all others.
    pub(super) fn header_name(&self) -> Option<&'static str> {
        match self {
            Line::Version(_) => Some(".version"),
            Line::Profile(_) => Some(".profile"),
            Line::Seed(_) => Some(".seed"),
            Line::Clock(_) => Some(".clock"),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_action_is_written_as_it_is_read() {
        let lines = ".send SET \"a b\" \"\\xff\"|.client 2|.client replica|.conf save \"\"|.boot|.kill|.power-cut torn|.sample|\
            .workload 10 5 100|.workload off|.child hold|.child kill|.child duration 8s|.disk fsync-latency 1500ms|\
            .disk free all|.disk free 7|.disk writable no|.memory limit none|.memory overcommit no|.memory huge-pages yes|\
            .memory huge-pages split|.disk write-stalls no|.disk bandwidth 100mb|.disk bandwidth none|.disk fsync-errors yes|.term 3s &|\
            .memory dataset 24gb|.memory limit 1025|.replica start|.replica lag 1.000001s|.file put a \"\"|.file put a YQ==|.file copy a b/c|\
            .file delete a|.file cut a -3|.file edit a 2 \"\\x00\"|.file append a x|.file zeros a 512|.file repair a";
        for text in lines.split('|') {
            let Ok(Some(Line::Act(action))) = Line::parse(text) else { panic!("{text}") };
            assert_eq!(action.to_string(), text);
        }
    }

    #[test]
    fn a_mistake_shows_the_nearest_forms() {
        let error = |text| Line::parse(text).unwrap_err().to_string();
        assert_eq!(error(".disk free"), "expected .disk free SIZE|all");
        assert_eq!(error(".wiat 1s"), "there is no line called .wiat; .help lists them");
        assert_eq!(error(".wait 9999d"), "9999d is out of range; it must be from 0 to 30d");
        assert!(error(".wait 10").starts_with("'10' is not a duration"));
    }
}
