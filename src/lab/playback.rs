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
    /// A hint, a note, or a line of `.help`.
    Advice(String),
    /// A line could not be read, or was refused.
    Error(Error),
}

/// One line of the text.
struct Entry {
    number: usize,
    hint: Option<Hint>,
    /// `None` for a header line that has been taken.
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
        for text::Entry { number, hint, line, .. } in text::read(scenario) {
            match line {
                Err(cause @ Cause::NewerVersion { .. }) => return Err(cause.at(Some(number))),
                line => entries.push(Entry { number, hint, line: line.map(Some) }),
            }
        }
        Ok(Playback { entries })
    }

    /// Takes the header lines off the top, and returns `options` as they change it.
    pub fn take_header(&mut self, mut options: Options) -> Options {
        for entry in &mut self.entries {
            let line = match &entry.line {
                // These do nothing to the lab, so a header may still follow them.
                Ok(None | Some(Line::Help | Line::Note(_) | Line::Comment(_))) | Err(_) => continue,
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
        let mut script = Script::default();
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
                Ok(Some(line)) => {
                    script.push(Some(number), line);
                    play_script(lab, &mut script, trace, &mut tell);
                }
                Err(cause) => tell(Told::Error(cause.at(Some(number)))),
            }
        }
    }
}

/// Runs a script to its end, and tells what each of its steps brings.
fn play_script(lab: &mut Lab, script: &mut Script, trace: bool, tell: &mut impl FnMut(Told)) {
    while !script.is_done() {
        let events_before = lab.moment_count();
        let log_before = lab.log_count();
        let result = lab.step_script(script);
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
        for note in lab.take_notes() {
            tell(Told::Advice(format!("note: {note}")));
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
