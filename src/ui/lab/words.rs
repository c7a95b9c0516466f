//! Puts the engine's data into words: events, errors, the cron's reasons, and the names of keys and files.
//!
//! The engine has no sentences for the page. It gives an enum, whose variant names a message and whose fields become
//! that message's arguments. Every function here that looks up a message tracks the language.

use fluent_bundle::FluentValue;
use serde::Serialize;
use serde_json::{Map, Number, Value};

use crate::{
    i18n::{has_message, t, translate},
    markup::{self, Piece, verbatim},
    units,
};
use durascope::{
    Error, Event, Lane, Note,
    internal::{
        Cause, Key,
        trail::{Fact, Step},
        words::readable,
    },
};

/// What the names in Redis 7's AOF directory begin with.
pub const AOF_PREFIX: &str = "appendonly.aof.";

/// A longer key is cut short.
const MAX_KEY_CHARS: usize = 40;

/// The fields that hold a size in bytes, besides those whose names end in `_bytes`.
const SIZE_FIELDS: [&str; 4] = ["bytes", "size", "least", "base"];
/// The field that holds a time in microseconds.
const WAIT_FIELD: &str = "wait";
/// The fields by which a message chooses its wording. Any other text may be the user's, and must not become markup.
const SELECTOR_FIELDS: [&str; 5] = ["job", "to", "choice", "largest", "behind"];

/// The message `key`, with the fields of `data` as its arguments. Sizes and times are recognised by their names.
pub fn say(key: &str, data: &impl Serialize) -> String {
    say_in_lane(key, data, "")
}

/// Like [`say`], for a message that also depends on which thread or process is acting.
fn say_in_lane(key: &str, data: &impl Serialize, lane: &str) -> String {
    let fields = match serde_json::to_value(data) {
        Ok(Value::Object(fields)) => fields,
        // A unit variant serialises as null.
        _ => Map::new(),
    };
    let mut arguments = Vec::new();
    for (name, value) in &fields {
        arguments.push((name.as_str(), argument(name, value)));
    }
    arguments.push(("lane", lane.into()));
    translate(key, &arguments)
}

fn argument(name: &str, value: &Value) -> FluentValue<'static> {
    match value {
        Value::Number(number) => number_argument(name, number),
        Value::String(word) if SELECTOR_FIELDS.contains(&name) => word.clone().into(),
        Value::String(text) => verbatim(text).into(),
        // A message can say how long a list is, and leaves showing it to others.
        Value::Array(items) => items.len().into(),
        // Fluent has no booleans.
        Value::Bool(true) => "yes".into(),
        _ => "no".into(),
    }
}

fn number_argument(name: &str, number: &Number) -> FluentValue<'static> {
    if SIZE_FIELDS.contains(&name) || name.ends_with("_bytes") {
        units::bytes(number.as_u64().unwrap_or(0)).into()
    } else if name == WAIT_FIELD {
        units::duration(number.as_u64().unwrap_or(0)).into()
    } else {
        number.as_f64().unwrap_or(0.0).into()
    }
}

/// The sentence that tells an event in full, in the markup of `Rich`.
pub fn event(event: &Event) -> String {
    let key = format!("event-{}{}", event.kind(), event.wording());
    let text = say_in_lane(&key, event.data(), event.lane().into());
    if event.lane() == Lane::Replica { t!("event-on-replica", text) } else { text }
}

/// The sentence of a trail's step, in the markup of `Rich`. It has no terms of the glossary, as it is inside a button.
pub fn step(step: &Step) -> String {
    if step.fact != Fact::Plain {
        return say(&format!("fact-{}", <&str>::from(step.fact)), &step.fact);
    }
    // The common events have a short sentence. The rare ones deserve their whole one.
    let short_key = format!("trail-{}{}", step.event.kind(), step.event.wording());
    if has_message(&short_key) {
        say_in_lane(&short_key, step.event.data(), step.event.lane().into())
    } else {
        event(&step.event)
    }
}

/// Why the lab refused something, in the markup of `Rich`.
pub fn error(error: &Error) -> String {
    at_line(error.line(), cause(error.cause()))
}

fn cause(cause: &Cause) -> String {
    let name: &str = cause.into();
    let text = say(&format!("error-{name}"), cause);
    match cause {
        Cause::BadArgument { flaw, .. } => format!("{}\n{text}", self::cause(flaw)),
        _ => text,
    }
}

/// What the lab has to say about a line, in the markup of `Rich`. The names of any settings are to follow it.
pub fn note(note: &Note) -> String {
    let name: &str = note.remark().into();
    at_line(note.line(), say(&format!("note-{name}"), note.remark()))
}

fn at_line(line: Option<usize>, text: String) -> String {
    match line {
        Some(line) => t!("error-at-line", line, text),
        None => text,
    }
}

/// Why the lab refused something, without markup. It is for a notice, which shows plain text.
pub fn plain_error(failure: &Error) -> String {
    let mut plain = String::new();
    for piece in markup::parse(&error(failure)) {
        if let Piece::Text(text) | Piece::Code(text) = piece {
            plain.push_str(&text);
        }
    }
    plain
}

/// The first `max_chars` characters of `text`, and an ellipsis if there were more.
pub fn shorten(text: &str, max_chars: usize) -> String {
    match text.char_indices().nth(max_chars) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// A key's name, followed by its database unless that is the default one: `name (db3)`.
pub fn key((db, name): &Key) -> String {
    let name = readable(name, MAX_KEY_CHARS);
    if db.0 == 0 { name } else { format!("{name} (db{})", db.0) }
}

/// A file's name without its directory.
pub fn file(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

/// The part of its name that tells a file from its neighbours.
pub fn short_file(name: &str) -> &str {
    match name.split_once('/') {
        Some((_directory, file)) => file.strip_prefix(AOF_PREFIX).unwrap_or(file),
        None => name,
    }
}
