//! Reads one line of a scenario.
//!
//! A dot line is matched as a list of words. Only its first word may be in either case. One that fits no form is
//! answered with the nearest forms from [`HELP`].

use std::ops::RangeInclusive;

use base64::{Engine, prelude::BASE64_STANDARD};

use super::{
    HELP, Line,
    units::{parse_duration, parse_number, parse_size},
};
use crate::{
    format::{Bytes, words},
    lab::{
        action::{Action, Change},
        console::Connection,
        error::Cause,
        options::MAX_START_MS,
        version::Version,
        workload::Load,
    },
    os::{Micros, SECOND, disk::Tear},
};

const ANY: RangeInclusive<u64> = 0..=u64::MAX;
/// The most steps that one `.step` takes.
const MAX_STEPS: u64 = 10_000_000;
/// The highest number of a connection to the master. The next one is the workload's.
pub const MAX_CLIENT: u64 = 9;
/// The largest that `.memory dataset` can count the process as.
const MAX_DATASET_BYTES: u64 = 64 << 30;
/// The bytes a second that a disk can have. At the least, the largest data set takes two years to save.
const BANDWIDTHS: RangeInclusive<u64> = (1 << 10)..=(64 << 30);
/// How long `.term` gives the server unless it is told otherwise. It is what `docker stop` gives.
const DEFAULT_GRACE: Micros = 10 * SECOND;
/// The most bytes that one `.file zeros` adds.
const MAX_ZEROS: u64 = 1 << 20;
/// How much of an unknown first word an error repeats.
const MAX_QUOTED_NAME: usize = 40;

impl Line {
    /// Reads one line. `None` if it has nothing to do: it is empty, or a comment.
    pub fn parse(text: &str) -> Result<Option<Line>, Cause> {
        let trimmed = text.trim_start();
        if trimmed.starts_with('#') {
            return Ok(None);
        }
        let args = words::split(text.as_bytes())?;
        if args.is_empty() {
            Ok(None)
        } else if trimmed.starts_with('.') {
            Ok(Some(parse_dot_line(&args)?))
        } else {
            Ok(Some(Line::Command(args.into())))
        }
    }
}

fn parse_dot_line(args: &[Bytes]) -> Result<Line, Cause> {
    let mut texts: Vec<String> = args.iter().map(|arg| String::from_utf8_lossy(arg).into_owned()).collect();
    texts[0].make_ascii_lowercase();
    let words: Vec<&str> = texts.iter().map(String::as_str).collect();
    let line = match words[..] {
        [".version", version] => Line::Version(parse_version(version)?),
        [".help", ..] => Line::Help,
        [".profile", name] => Line::Profile(name.parse().map_err(|_| usage(&words))?),
        [".seed", seed] => Line::Seed(parse_number(seed, ANY)?),
        [".clock", time_ms] => Line::Clock(parse_number(time_ms, 0..=MAX_START_MS)?),
        [".start"] => Line::Start,
        [".term"] => Line::Term(DEFAULT_GRACE),
        [".term", grace] if grace != "&" => Line::Term(parse_duration(grace).map_err(with_form(&words))?),
        [".wait", duration] => Line::Wait(parse_duration(duration)?),
        [".step"] => Line::Step(1),
        [".step", count] => Line::Step(parse_number(count, 0..=MAX_STEPS)?),
        _ => Line::Act(parse_action(&words, args)?),
    };
    Ok(line)
}

fn parse_version(word: &str) -> Result<Version, Cause> {
    let version = parse_number(word, 1..=u64::MAX)?;
    Version::numbered(version).ok_or(Cause::NewerVersion { version })
}

/// `args` are the same words as exact bytes, for the places where any bytes are allowed.
fn parse_action(words: &[&str], args: &[Bytes]) -> Result<Action, Cause> {
    let action = match *words {
        [".send", _, ..] => Action::Send(args[1..].into()),
        [".client", "replica"] => Action::Client(Connection::Replica),
        [".client", id] => Action::Client(Connection::Master(parse_number(id, 1..=MAX_CLIENT)? as u8)),
        [".conf", name, _, ..] => Action::Conf { name: name.to_owned(), value: words[2..].join(" ") },

        [".boot"] => Action::Boot,
        [".term", "&"] => Action::Term(DEFAULT_GRACE),
        [".term", grace, "&"] => Action::Term(parse_duration(grace).map_err(with_form(words))?),
        [".kill"] => Action::Kill,
        [".power-cut"] => Action::PowerCut(Tear::Clean),
        [".power-cut", tear] => Action::PowerCut(tear.parse().map_err(|_| usage(words))?),

        [".sample"] => Action::Sample,
        [".workload", "off"] => Action::Workload(None),
        [".workload", rate, keys, size] => Action::Workload(Some(parse_load(rate, keys, size)?)),

        [".child", "hold"] => Action::HoldChild(true),
        [".child", "release"] => Action::HoldChild(false),
        [".child", "kill"] => Action::KillChild,
        [".child", "duration", duration] => Action::ChildDuration(parse_duration(duration)?),

        [".disk", "fsync-latency", duration] => Action::FsyncLatency(parse_duration(duration)?),
        [".disk", "write-stalls", answer @ ("yes" | "no")] => Action::WriteStalls(answer == "yes"),
        [".disk", "bandwidth", "none"] => Action::Bandwidth(None),
        [".disk", "bandwidth", size] => {
            Action::Bandwidth(Some(parse_size(size, BANDWIDTHS).map_err(with_form(words))?))
        }
        [".disk", "fsync-errors", answer @ ("yes" | "no")] => Action::FsyncErrors(answer == "yes"),
        [".disk", "free", "all"] => Action::DiskFree(None),
        [".disk", "free", size] => Action::DiskFree(Some(parse_size(size, ANY)?)),
        [".disk", "writable", answer @ ("yes" | "no")] => Action::DiskWritable(answer == "yes"),

        [".memory", "limit", "none"] => Action::MemoryLimit(None),
        [".memory", "limit", size] => Action::MemoryLimit(Some(parse_size(size, ANY)?)),
        [".memory", "overcommit", answer @ ("yes" | "no")] => Action::Overcommit(answer == "yes"),
        [".memory", "huge-pages", kind] => Action::HugePages(kind.parse().map_err(|_| usage(words))?),
        [".memory", "dataset", size] => Action::Dataset(parse_size(size, 0..=MAX_DATASET_BYTES)?),

        [".replica", "start"] => Action::Replica(true),
        [".replica", "stop"] => Action::Replica(false),
        [".replica", "lag", duration] => Action::ReplicaLag(parse_duration(duration)?),

        [".file", _, name, ..] => Action::File(name.to_owned(), parse_change(words, args)?),
        _ => return Err(usage(words)),
    };
    Ok(action)
}

/// Reads the words of `.workload RATE KEYS SIZE`. The rate comes last, because its limit depends on the size.
fn parse_load(rate: &str, keys: &str, size: &str) -> Result<Load, Cause> {
    let keys = parse_number(keys, 1..=Load::MAX_KEYS)?;
    let size = parse_size(size, 1..=Load::MAX_SIZE)?;
    let rate = parse_number(rate, 1..=Load::max_rate(size))?;
    Ok(Load { rate, keys, size })
}

/// Reads what a `.file` line does to its file.
fn parse_change(words: &[&str], args: &[Bytes]) -> Result<Change, Cause> {
    let last_arg = || args.last().expect("a dot line has a word").clone();
    let change = match *words {
        [_, "cut", _name, length] => Change::Cut(length.parse().map_err(|_| usage(words))?),
        [_, "edit", _name, offset, _text] => Change::Edit { offset: parse_number(offset, ANY)?, bytes: last_arg() },
        [_, "append", _name, _text] => Change::Append(last_arg()),
        [_, "zeros", _name, count] => Change::Zeros(parse_size(count, 0..=MAX_ZEROS)?),
        [_, "repair", _name] => Change::Repair,
        [_, "copy", _name, other] => Change::CopyTo(other.to_owned()),
        [_, "delete", _name] => Change::Delete,
        [_, "put", _name, base64] => {
            let bytes = BASE64_STANDARD.decode(base64).map_err(|_| usage(words))?;
            Change::Put(bytes.into())
        }
        _ => return Err(usage(words)),
    };
    Ok(change)
}

/// Adds the line's form to the error of an argument, for the lines where another word could have stood in its place.
fn with_form(words: &[&str]) -> impl FnOnce(Cause) -> Cause {
    move |flaw| match usage(words) {
        Cause::Usage { usage } => Cause::BadArgument { flaw: Box::new(flaw), usage },
        _ => flaw,
    }
}

/// The error for a dot line that fits no form. It shows the forms that share the most leading words with the line.
fn usage(words: &[&str]) -> Cause {
    for shared_words in [2, 1] {
        let typed = &words[..shared_words.min(words.len())];
        let mut forms = Vec::new();
        for &(form, _) in HELP {
            let leading_words = form.split(' ').take(shared_words);
            if leading_words.eq(typed.iter().copied()) {
                forms.push(form);
            }
        }
        if !forms.is_empty() {
            return Cause::Usage { usage: forms.join("  or  ") };
        }
    }
    Cause::UnknownLine { name: words::readable(words[0].as_bytes(), MAX_QUOTED_NAME) }
}
