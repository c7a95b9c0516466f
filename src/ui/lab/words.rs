//! Puts the engine's data into words: events, errors and the cron's reasons.

use fluent_bundle::FluentValue;
use serde::Serialize;
use serde_json::Value;

use crate::{
    i18n::{t, translate},
    markup::verbatim,
    units,
};
use durascope::{
    Error, Event, Place,
    internal::{Key, words::readable},
};

/// The message `key`, given the fields of `data`. Sizes and times are recognised by their names.
pub fn say(key: &str, data: &impl Serialize, lane: &str) -> String {
    let Ok(Value::Object(fields)) = serde_json::to_value(data) else { return t!(key) };
    let argument = |(name, value): (&String, &Value)| -> FluentValue<'static> {
        match (name.as_str(), value) {
            ("bytes" | "size" | "least" | "base", Value::Number(size)) => {
                units::bytes(size.as_u64().unwrap_or(0)).into()
            }
            (name, Value::Number(size)) if name.ends_with("_bytes") => units::bytes(size.as_u64().unwrap_or(0)).into(),
            ("wait", Value::Number(micros)) => units::duration(micros.as_u64().unwrap_or(0)).into(),
            ("job" | "to" | "choice" | "largest", Value::String(word)) => word.clone().into(),
            (_, Value::String(text)) => verbatim(text).into(),
            (_, Value::Number(number)) => number.as_f64().unwrap_or(0.0).into(),
            (_, other) => (if *other == Value::Bool(true) { "yes" } else { "no" }).into(),
        }
    };
    let arguments = fields.iter().map(|field| (field.0.as_str(), argument(field)));
    translate(key, &arguments.chain([("lane", lane.into())]).collect::<Vec<(&str, FluentValue)>>())
}

pub fn event(event: &Event) -> String {
    let variant = if event.copied_huge_pages() { ".huge" } else { "" };
    let text = say(&format!("event-{}{variant}", event.kind()), &event.data, event.lane.into());
    if event.lane == durascope::Lane::Replica { t!("event-on-replica", text) } else { text }
}

/// In the markup of `Rich`.
pub fn error(error: &Error) -> String {
    let text = say(&format!("error-{}", <&str>::from(&error.cause)), &error.cause, "");
    error.line.map_or(text.clone(), |line| t!("error-at-line", line, text))
}

/// For a notice, which shows plain text.
pub fn plain_error(failure: &Error) -> String {
    use crate::markup::{Piece, parse};
    let text = |piece: Piece| match piece {
        Piece::Text(text) | Piece::Code(text) => text,
        _ => String::new(),
    };
    parse(&error(failure)).into_iter().map(text).collect()
}

pub fn shorten(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

pub fn key((db, name): &Key) -> String {
    format!("{}{}", readable(name, 40), if db.0 == 0 { String::new() } else { format!(" (db{})", db.0) })
}

/// What the names in Redis 7's AOF directory begin with.
pub const AOF_PREFIX: &str = "appendonly.aof.";

/// Without the directory.
pub fn file(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

/// The part of its name that tells a file from its neighbours.
pub fn short_file(name: &str) -> &str {
    name.split_once('/').map_or(name, |(_, file)| file.strip_prefix(AOF_PREFIX).unwrap_or(file))
}

/// Its class, and the key of its name.
pub fn place(place: Place) -> (&'static str, &'static str) {
    match place {
        Place::Lost => ("lost", "place-lost"),
        Place::Memory => ("in-memory", "place-memory"),
        Place::PageCache => ("in-cache", "place-cache"),
        Place::Disk => ("on-disk", "place-disk"),
    }
}
