//! Scenario lines, read and written. docs/scenarios.md describes them.

use std::{fmt, ops::RangeInclusive};

use base64::{Engine, display::Base64Display, prelude::BASE64_STANDARD};

use super::{
    action::{Action, Change},
    console::Connection,
    error::Cause,
    options::LATEST_START_MS,
    workload::Load,
};
use crate::{
    format::{Bytes, words},
    os::{MILLISECOND, Micros, SECOND, disk::Tear},
    server::{client::Args, config::parse_bytes, profile::Profile},
};

/// Of the scenario format.
pub const VERSION: u64 = 1;
pub const MAX_WAIT: Micros = 30 * DAY;
const DAY: Micros = 86_400 * SECOND;
const UNITS: [(&str, Micros); 6] =
    [("d", DAY), ("h", 3600 * SECOND), ("m", 60 * SECOND), ("s", SECOND), ("ms", MILLISECOND), ("us", 1)];

/// Each line that drives the machine, and what it does.
pub const HELP: &[(&str, &str)] = &[
    (".conf NAME VALUE...", "edit redis.conf, which is read at each start"),
    (".start", "start the server and finish loading"),
    (".boot", "start it without waiting for it to load"),
    (".wait DURATION", "let time pass: 200ms, 10s, 5m, 2h, 1d"),
    (".step [COUNT]", "let one thing happen, or several"),
    (".send COMMAND...", "send a command without waiting for its reply"),
    (".client 1-9|replica", "type on another connection"),
    (".kill", "kill -9 the server"),
    (".power-cut [clean|torn|zeros]", "lose power, and with it the page cache"),
    (".child hold|release|kill", "stop, resume or kill the forked child"),
    (".child duration DURATION", "make every child take at least this long"),
    (".disk fsync-latency DURATION", "make each fsync take this long"),
    (".disk free SIZE|all", "leave this much room on the disk"),
    (".disk writable yes|no", "allow or refuse new files"),
    (".memory limit SIZE|none", "the RAM that parent and child share"),
    (".memory overcommit yes|no", "with no, a fork needs room for a whole copy"),
    (".memory huge-pages yes|no", "copy 2 MiB at a fault instead of 4 KiB"),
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
    (".version 1", "the scenario format"),
    (".help", "this list"),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    /// Runs to its reply.
    Command(Args),
    Start,
    Wait(Micros),
    Step(u64),
    Act(Action),
    Profile(Profile),
    Seed(u64),
    Clock(u64),
    Help,
}

impl Line {
    /// `None` for a line with nothing to do.
    pub fn parse(text: &str) -> Result<Option<Line>, Cause> {
        if text.trim_start().starts_with('#') {
            return Ok(None);
        }
        let args = words::split(text.as_bytes())?;
        match args.first() {
            None => Ok(None),
            Some(_) if text.trim_start().starts_with('.') => parse_dot_line(&args),
            Some(_) => Ok(Some(Line::Command(args.into()))),
        }
    }

    pub fn needs_server(&self) -> bool {
        match self {
            Line::Act(action) => action.needs_server(),
            _ => matches!(self, Line::Command(_) | Line::Wait(_) | Line::Step(_)),
        }
    }
}

fn out_of_range(word: &str, least: impl ToString, most: impl ToString) -> Cause {
    Cause::OutOfRange { word: word.to_owned(), least: least.to_string(), most: most.to_string() }
}

pub fn parse_duration(word: &str) -> Result<Micros, Cause> {
    let bad = || Cause::BadDuration { word: word.to_owned() };
    let (number, unit) = word.split_at(word.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(word.len()));
    let number: f64 = number.parse().map_err(|_| bad())?;
    let scale = UNITS.iter().find(|(name, _)| unit.eq_ignore_ascii_case(name)).map(|(_, scale)| *scale);
    let micros = (number * scale.or((number == 0.0 && unit.is_empty()).then_some(0)).ok_or_else(bad)? as f64).round();
    if micros <= MAX_WAIT as f64 { Ok(micros as Micros) } else { Err(out_of_range(word, 0, "30d")) }
}

pub fn show_duration(micros: Micros) -> String {
    match UNITS.iter().find(|(_, scale)| micros % scale == 0) {
        _ if micros == 0 => "0s".to_owned(),
        Some((unit, scale)) if *scale > 1 || micros < MILLISECOND => format!("{}{unit}", micros / scale),
        _ => format!("{}.{:06}s", micros / SECOND, micros % SECOND),
    }
}

fn show_size(bytes: u64) -> String {
    let whole =
        [("gb", 30), ("mb", 20), ("kb", 10)].into_iter().find(|(_, bits)| bytes > 0 && bytes.trailing_zeros() >= *bits);
    whole.map_or(bytes.to_string(), |(unit, bits)| format!("{}{unit}", bytes >> bits))
}

fn size(word: &str, range: RangeInclusive<u64>) -> Result<u64, Cause> {
    let bytes = parse_bytes(word).ok_or_else(|| Cause::BadSize { word: word.to_owned() })?;
    range.contains(&bytes).then_some(bytes).ok_or_else(|| out_of_range(word, range.start(), range.end()))
}

fn number(word: &str, range: RangeInclusive<u64>) -> Result<u64, Cause> {
    word.parse()
        .ok()
        .filter(|number| range.contains(number))
        .ok_or_else(|| out_of_range(word, range.start(), range.end()))
}

fn parse_dot_line(args: &[Bytes]) -> Result<Option<Line>, Cause> {
    let mut texts: Vec<String> = args.iter().map(|arg| String::from_utf8_lossy(arg).into_owned()).collect();
    texts[0].make_ascii_lowercase();
    let words: Vec<&str> = texts.iter().map(String::as_str).collect();
    let any = 0..=u64::MAX;
    let action = match words[..] {
        [".version", version] => match number(version, 1..=u64::MAX)? {
            ..=VERSION => return Ok(None),
            version => return Err(Cause::NewerVersion { version }),
        },
        [".help", ..] => return Ok(Some(Line::Help)),
        [".profile", name] => return Ok(Some(Line::Profile(name.parse().map_err(|_| usage(&words))?))),
        [".seed", seed] => return Ok(Some(Line::Seed(number(seed, any)?))),
        [".clock", ms] => return Ok(Some(Line::Clock(number(ms, 0..=LATEST_START_MS)?))),
        [".start"] => return Ok(Some(Line::Start)),
        [".wait", duration] => return Ok(Some(Line::Wait(parse_duration(duration)?))),
        [".step"] => return Ok(Some(Line::Step(1))),
        [".step", count] => return Ok(Some(Line::Step(number(count, 0..=10_000_000)?))),

        [".send", _, ..] => Action::Send(args[1..].into()),
        [".client", "replica"] => Action::Client(Connection::Replica),
        [".client", id] => Action::Client(Connection::Master(number(id, 1..=9)? as u8)),
        [".conf", name, _, ..] => Action::Conf { name: name.to_owned(), value: words[2..].join(" ") },
        [".boot"] => Action::Boot,
        [".kill"] => Action::Kill,
        [".power-cut"] => Action::PowerCut(Tear::Clean),
        [".power-cut", tear] => Action::PowerCut(tear.parse().map_err(|_| usage(&words))?),
        [".sample"] => Action::Sample,
        [".workload", "off"] => Action::Workload(None),
        [".workload", rate, keys, bytes] => {
            let (keys, size) = (number(keys, 1..=10_000_000)?, size(bytes, 1..=Load::LARGEST_VALUE)?);
            Action::Workload(Some(Load { rate: number(rate, 1..=Load::fastest(size))?, keys, size }))
        }
        [".child", verb @ ("hold" | "release")] => Action::HoldChild(verb == "hold"),
        [".child", "kill"] => Action::KillChild,
        [".child", "duration", duration] => Action::ChildDuration(parse_duration(duration)?),
        [".disk", "fsync-latency", duration] => Action::FsyncLatency(parse_duration(duration)?),
        [".disk", "free", "all"] => Action::DiskFree(None),
        [".disk", "free", bytes] => Action::DiskFree(Some(size(bytes, any)?)),
        [".disk", "writable", flag @ ("yes" | "no")] => Action::DiskWritable(flag == "yes"),
        [".memory", "limit", "none"] => Action::MemoryLimit(None),
        [".memory", "limit", bytes] => Action::MemoryLimit(Some(size(bytes, any)?)),
        [".memory", "overcommit", flag @ ("yes" | "no")] => Action::Overcommit(flag == "yes"),
        [".memory", "huge-pages", flag @ ("yes" | "no")] => Action::HugePages(flag == "yes"),
        [".memory", "dataset", bytes] => Action::Dataset(size(bytes, 0..=64 << 30)?),
        [".replica", verb @ ("start" | "stop")] => Action::Replica(verb == "start"),
        [".replica", "lag", duration] => Action::ReplicaLag(parse_duration(duration)?),
        [".file", verb, name, ref rest @ ..] => {
            let change = match (verb, rest) {
                ("cut", [length]) => Change::Cut(length.parse().map_err(|_| usage(&words))?),
                ("edit", [offset, _]) => Change::Edit { offset: number(offset, any)?, bytes: args[4].clone() },
                ("append", [_]) => Change::Append(args[3].clone()),
                ("zeros", [count]) => Change::Zeros(size(count, 0..=1 << 20)?),
                ("repair", []) => Change::Repair,
                ("copy", [other]) => Change::CopyTo((*other).to_owned()),
                ("delete", []) => Change::Delete,
                ("put", [text]) => Change::Put(BASE64_STANDARD.decode(text).map_err(|_| usage(&words))?.into()),
                _ => return Err(usage(&words)),
            };
            Action::File(name.to_owned(), change)
        }
        _ => return Err(usage(&words)),
    };
    Ok(Some(Line::Act(action)))
}

/// The forms that share the most leading words with what was typed.
fn usage(words: &[&str]) -> Cause {
    let sharing = |count: usize| {
        let forms = HELP.iter().map(|(form, _)| *form);
        forms.filter(|form| form.split(' ').take(count).eq(words.iter().copied().take(count))).collect::<Vec<&str>>()
    };
    match [2, 1].map(sharing).into_iter().find(|forms| !forms.is_empty()) {
        Some(forms) => Cause::Usage { usage: forms.join("  or  ") },
        None => Cause::UnknownLine { name: words::readable(words[0].as_bytes(), 40) },
    }
}

/// An argument in full, so that reading it gives the same bytes.
fn word(bytes: impl AsRef<[u8]>) -> String {
    let word = words::word(bytes.as_ref(), usize::MAX);
    // Bare, these could be taken for a dot line, a comment or a prompt.
    let ambiguous = word.starts_with(['.', '#']) || word.contains('>');
    if ambiguous && !word.starts_with('"') { format!("\"{word}\"") } else { word }
}

pub fn show_command(args: &[Bytes]) -> String {
    args.iter().map(word).collect::<Vec<String>>().join(" ")
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let yes_no = |flag: &bool| if *flag { "yes" } else { "no" };
        match self {
            Action::Send(args) => write!(f, ".send {}", show_command(args)),
            Action::Client(Connection::Master(id)) => write!(f, ".client {id}"),
            Action::Client(Connection::Replica) => write!(f, ".client replica"),
            Action::Conf { name, value } => write!(f, ".conf {} {}", word(name), word(value)),
            Action::Boot | Action::Start => write!(f, ".boot"),
            Action::Kill => write!(f, ".kill"),
            Action::PowerCut(Tear::Clean) => write!(f, ".power-cut"),
            Action::PowerCut(tear) => write!(f, ".power-cut {tear}"),
            Action::Sample => write!(f, ".sample"),
            Action::Workload(None) => write!(f, ".workload off"),
            Action::Workload(Some(Load { rate, keys, size })) => write!(f, ".workload {rate} {keys} {size}"),
            Action::HoldChild(hold) => write!(f, ".child {}", if *hold { "hold" } else { "release" }),
            Action::KillChild => write!(f, ".child kill"),
            Action::ChildDuration(duration) => write!(f, ".child duration {}", show_duration(*duration)),
            Action::FsyncLatency(latency) => write!(f, ".disk fsync-latency {}", show_duration(*latency)),
            Action::DiskFree(None) => write!(f, ".disk free all"),
            Action::DiskFree(Some(bytes)) => write!(f, ".disk free {}", show_size(*bytes)),
            Action::DiskWritable(flag) => write!(f, ".disk writable {}", yes_no(flag)),
            Action::MemoryLimit(None) => write!(f, ".memory limit none"),
            Action::MemoryLimit(Some(bytes)) => write!(f, ".memory limit {}", show_size(*bytes)),
            Action::Overcommit(flag) => write!(f, ".memory overcommit {}", yes_no(flag)),
            Action::HugePages(flag) => write!(f, ".memory huge-pages {}", yes_no(flag)),
            Action::Dataset(bytes) => write!(f, ".memory dataset {}", show_size(*bytes)),
            Action::Replica(start) => write!(f, ".replica {}", if *start { "start" } else { "stop" }),
            Action::ReplicaLag(lag) => write!(f, ".replica lag {}", show_duration(*lag)),
            Action::File(name, change) => {
                let name = word(name);
                match change {
                    Change::Put(bytes) if bytes.is_empty() => write!(f, ".file put {name} \"\""),
                    // Encoded as it is written, so that a large file is not held twice.
                    Change::Put(bytes) => write!(f, ".file put {name} {}", Base64Display::new(bytes, &BASE64_STANDARD)),
                    Change::CopyTo(other) => write!(f, ".file copy {name} {}", word(other)),
                    Change::Delete => write!(f, ".file delete {name}"),
                    Change::Cut(length) => write!(f, ".file cut {name} {length}"),
                    Change::Edit { offset, bytes } => write!(f, ".file edit {name} {offset} {}", word(bytes)),
                    Change::Append(bytes) => write!(f, ".file append {name} {}", word(bytes)),
                    Change::Zeros(count) => write!(f, ".file zeros {name} {count}"),
                    Change::Repair => write!(f, ".file repair {name}"),
                }
            }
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
