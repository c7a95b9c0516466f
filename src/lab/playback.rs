//! Plays a scenario for a terminal. A bad line does not stop the others, and all is told in the order of the lines.
//!
//! That is how redis-cli treats a file of commands. A [`Script`] is stricter: one unreadable line and nothing runs.

use super::{
    Lab,
    error::{Cause, Error},
    line::{HELP, Line},
    options::Options,
    script::Script,
    text::{self, Hint},
};
use crate::format::reply::Reply;

/// Something that a scenario has to tell whoever plays it.
pub enum Told {
    /// A reply, as redis-cli prints it.
    Reply(String),
    /// A step, or a line of the server's log.
    Trace(String),
    /// A hint, or a line of `.help`.
    Advice(String),
    /// A line could not be read, or was refused.
    Error(Error),
}

/// One line of the text.
struct Entry {
    number: usize,
    hint: Option<Hint>,
    /// What [`Line::parse`] made of it.
    line: Result<Option<Line>, Cause>,
}

/// A scenario that has been read and not yet played.
pub struct Playback {
    entries: Vec<Entry>,
}

impl Playback {
    /// Reads a scenario. Fails only on one from a newer release, whose lines could mean something else here.
    pub fn parse(scenario: &str) -> Result<Playback, Error> {
        let mut entries = Vec::new();
        for (number, source) in text::lines(scenario) {
            match Line::parse(source) {
                Err(cause @ Cause::NewerVersion { .. }) => return Err(cause.at(Some(number))),
                line => entries.push(Entry { number, hint: text::hint(source), line }),
            }
        }
        Ok(Playback { entries })
    }

    /// Takes the header lines off the top, and returns `options` as they change it.
    pub fn take_header(&mut self, mut options: Options) -> Options {
        for entry in &mut self.entries {
            let line = match &entry.line {
                // These do nothing to the lab, so a header may still follow them.
                Ok(None | Some(Line::Help)) | Err(_) => continue,
                Ok(Some(line)) => line,
            };
            let Some(changed) = options.with_header(line) else { break };
            options = changed;
            entry.line = Ok(None);
        }
        options
    }

    /// Runs every line. Steps and log lines are told only if `trace` is set.
    pub fn play(self, lab: &mut Lab, trace: bool, mut tell: impl FnMut(Told)) {
        for Entry { number, hint, line } in self.entries {
            if let Some(hint) = hint {
                tell(Told::Advice(format!("hint: line {number}: {hint}")));
            }
            match line {
                Ok(None) => {}
                Ok(Some(Line::Help)) => {
                    for (form, effect) in HELP {
                        tell(Told::Advice(format!("{form:<32} {effect}")));
                    }
                }
                Ok(Some(line)) => play_line(lab, number, line, trace, &mut tell),
                Err(cause) => tell(Told::Error(cause.at(Some(number)))),
            }
        }
    }
}

/// Runs one line to its end, and tells what each of its steps brings.
fn play_line(lab: &mut Lab, number: usize, line: Line, trace: bool, tell: &mut impl FnMut(Told)) {
    let mut script = Script::default();
    script.push(Some(number), line);
    while !script.is_done() {
        let events_before = lab.moment_count();
        let log_before = lab.log_count();
        let result = lab.step_script(&mut script);
        if trace {
            for moment in lab.moments_since(events_before) {
                tell(Told::Trace(moment.event.to_string()));
            }
            for log_line in lab.log_since(log_before) {
                tell(Told::Trace(log_line.to_string()));
            }
        }
        for (tag, reply) in script.replies.drain(..) {
            tell(Told::Reply(show_reply(lab, tag, &reply)));
        }
        if let Some(jump) = script.clock_jump.take() {
            tell(Told::Advice(format!("note: {jump}")));
        }
        if let Err(error) = result {
            tell(Told::Error(error));
        }
    }
}

/// A reply as redis-cli prints it, which can depend on the command that `tag` leads to.
fn show_reply(lab: &Lab, tag: Option<u64>, reply: &Reply) -> String {
    let exchange = tag.and_then(|tag| lab.world.console.exchange(tag));
    let plain_text = exchange.and_then(|exchange| exchange.as_text(reply));
    plain_text.unwrap_or_else(|| reply.to_string())
}
