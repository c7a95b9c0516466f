//! Writes commands and actions as scenario lines, in full, so that reading a line gives the same bytes again.

use std::fmt;

use base64::{display::Base64Display, prelude::BASE64_STANDARD};

use super::units::{show_duration, show_size};
use crate::{
    format::{Bytes, words},
    lab::{
        action::{Action, Change},
        console::Connection,
        text,
        workload::Load,
    },
    os::disk::Tear,
};

/// A command as one line, with its arguments quoted where they need it.
pub fn show_command(args: &[Bytes]) -> String {
    let words: Vec<String> = args.iter().map(show_word).collect();
    words.join(" ")
}

/// A command as a line of its own. Its name is quoted unless it is plainly a command, as `save 900 1` is not.
pub fn show_command_line(args: &[Bytes]) -> String {
    let line = show_command(args);
    if text::is_plainly_a_command(&line) {
        return line;
    }
    let name = words::quote(&args[0]);
    if args.len() == 1 { name } else { format!("{name} {}", show_command(&args[1..])) }
}

/// One argument in full, quoted if it needs to be.
fn show_word(bytes: impl AsRef<[u8]>) -> String {
    let word = words::word(bytes.as_ref(), usize::MAX);
    let is_quoted = word.starts_with('"');
    // Bare, these could be taken for a dot line, a comment or a prompt.
    let is_ambiguous = word.starts_with(['.', '#']) || word.contains('>');
    if is_ambiguous && !is_quoted { format!("\"{word}\"") } else { word }
}

fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

/// The line that does this action and nothing more. So a command is written with `.send`, and a start as `.boot`.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Action::Send(args) => write!(f, ".send {}", show_command(args)),
            Action::Client(Connection::Master(id)) => write!(f, ".client {id}"),
            Action::Client(Connection::Replica) => write!(f, ".client replica"),
            Action::Conf { name, value } => write!(f, ".conf {} {}", show_word(name), show_word(value)),

            Action::Version(version) => write!(f, ".version {version}"),
            Action::Boot | Action::Start => write!(f, ".boot"),
            Action::Term(grace) => write!(f, ".term {} &", show_duration(*grace)),
            Action::Kill => write!(f, ".kill"),
            Action::PowerCut(Tear::Clean) => write!(f, ".power-cut"),
            Action::PowerCut(tear) => write!(f, ".power-cut {tear}"),

            Action::Sample => write!(f, ".sample"),
            Action::Workload(None) => write!(f, ".workload off"),
            Action::Workload(Some(Load { rate, keys, size })) => write!(f, ".workload {rate} {keys} {size}"),

            Action::HoldChild(true) => write!(f, ".child hold"),
            Action::HoldChild(false) => write!(f, ".child release"),
            Action::KillChild => write!(f, ".child kill"),
            Action::ChildDuration(duration) => write!(f, ".child duration {}", show_duration(*duration)),

            Action::FsyncLatency(latency) => write!(f, ".disk fsync-latency {}", show_duration(*latency)),
            Action::WriteStalls(stalls) => write!(f, ".disk write-stalls {}", yes_or_no(*stalls)),
            Action::Bandwidth(None) => write!(f, ".disk bandwidth none"),
            Action::Bandwidth(Some(bytes)) => write!(f, ".disk bandwidth {}", show_size(*bytes)),
            Action::FsyncErrors(fails) => write!(f, ".disk fsync-errors {}", yes_or_no(*fails)),
            Action::DiskFree(None) => write!(f, ".disk free all"),
            Action::DiskFree(Some(bytes)) => write!(f, ".disk free {}", show_size(*bytes)),
            Action::DiskWritable(is_writable) => write!(f, ".disk writable {}", yes_or_no(*is_writable)),

            Action::MemoryLimit(None) => write!(f, ".memory limit none"),
            Action::MemoryLimit(Some(bytes)) => write!(f, ".memory limit {}", show_size(*bytes)),
            Action::Overcommit(is_allowed) => write!(f, ".memory overcommit {}", yes_or_no(*is_allowed)),
            Action::HugePages(kind) => write!(f, ".memory huge-pages {kind}"),
            Action::Dataset(bytes) => write!(f, ".memory dataset {}", show_size(*bytes)),

            Action::Replica(true) => write!(f, ".replica start"),
            Action::Replica(false) => write!(f, ".replica stop"),
            Action::ReplicaLag(lag) => write!(f, ".replica lag {}", show_duration(*lag)),

            Action::File(name, change) => write_file_line(f, name, change),
        }
    }
}

fn write_file_line(f: &mut fmt::Formatter<'_>, name: &str, change: &Change) -> fmt::Result {
    let name = show_word(name);
    match change {
        // No bytes make no base64, and the line would be a word short.
        Change::Put(bytes) if bytes.is_empty() => write!(f, ".file put {name} \"\""),
        // Encoded as it is written, so that a large file is not held twice.
        Change::Put(bytes) => write!(f, ".file put {name} {}", Base64Display::new(bytes, &BASE64_STANDARD)),
        Change::CopyTo(other) => write!(f, ".file copy {name} {}", show_word(other)),
        Change::Delete => write!(f, ".file delete {name}"),
        Change::Cut(length) => write!(f, ".file cut {name} {length}"),
        Change::Edit { offset, bytes } => write!(f, ".file edit {name} {offset} {}", show_word(bytes)),
        Change::Append(bytes) => write!(f, ".file append {name} {}", show_word(bytes)),
        Change::Zeros(count) => write!(f, ".file zeros {name} {count}"),
        Change::Repair => write!(f, ".file repair {name}"),
    }
}
