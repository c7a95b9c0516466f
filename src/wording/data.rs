//! Puts the engine's data into words.
//!
//! The engine gives an enum, whose variant names a message and whose fields become that message's arguments.

use fluent_bundle::FluentValue;
use serde::Serialize;
use serde_json::{Map, Number, Value};

use super::{Words, markup::verbatim, say, units};
use crate::{
    Error, Event, Lane,
    lab::{
        error::Cause,
        trail::{Fact, Step},
    },
};

/// The fields that hold a size in bytes, besides those whose names end in `_bytes`.
const SIZE_FIELDS: [&str; 4] = ["bytes", "size", "least", "base"];
/// The field that holds a time in microseconds.
const WAIT_FIELD: &str = "wait";
/// The fields by which a message chooses its wording. Any other text may be the user's, and must not become markup.
const SELECTOR_FIELDS: [&str; 6] = ["lane", "job", "to", "choice", "largest", "behind"];

impl Words {
    /// The message `key`, with the fields of `data` as its arguments. Sizes and times are recognised by their names.
    pub fn say_data(&self, key: &str, data: &impl Serialize) -> String {
        self.say(key, &arguments(&fields_of(data)))
    }

    /// The sentence that tells an event in full, with markup.
    pub fn event(&self, event: &Event) -> String {
        let fields = event_fields(event);
        let text = self.say(&event_key("event", event), &arguments(&fields));
        if event.lane() == Lane::Replica { say!(self, "event-on-replica", text) } else { text }
    }

    /// Why the lab refused something, with markup.
    pub fn error(&self, error: &Error) -> String {
        self.at_line(error.line(), self.cause(error.cause()))
    }

    /// Why a lab refused something, with markup and without its line.
    pub fn cause(&self, cause: &Cause) -> String {
        let text = self.say_data(&format!("error-{}", <&str>::from(cause)), cause);
        match cause {
            Cause::BadArgument { flaw, .. } => format!("{}\n{text}", self.cause(flaw)),
            _ => text,
        }
    }

    /// `text`, after the number of the line that it is about, if there is one.
    pub fn at_line(&self, line: Option<usize>, text: String) -> String {
        match line {
            Some(line) => say!(self, "error-at-line", line, text),
            None => text,
        }
    }

    /// The sentence of a trail's step, with markup.
    pub fn step(&self, step: &Step) -> String {
        if step.fact != Fact::Plain {
            return self.say_data(&format!("fact-{}", <&str>::from(step.fact)), &step.fact);
        }
        // The common events have a short sentence. The rare ones deserve their whole one.
        let fields = event_fields(&step.event);
        let short = self.lookup(&event_key("trail", &step.event), &arguments(&fields));
        short.unwrap_or_else(|| self.event(&step.event))
    }
}

fn event_key(prefix: &str, event: &Event) -> String {
    format!("{prefix}-{}{}", event.kind(), event.wording())
}

/// An event's sentence also depends on which thread or process is acting.
fn event_fields(event: &Event) -> Map<String, Value> {
    let mut fields = fields_of(event.data());
    fields.insert("lane".to_owned(), <&str>::from(event.lane()).into());
    fields
}

fn fields_of(data: &impl Serialize) -> Map<String, Value> {
    match serde_json::to_value(data) {
        Ok(Value::Object(fields)) => fields,
        // A unit variant serialises as null.
        _ => Map::new(),
    }
}

fn arguments(fields: &Map<String, Value>) -> Vec<(&str, FluentValue<'static>)> {
    fields.iter().map(|(name, value)| (name.as_str(), argument(name, value))).collect()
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
