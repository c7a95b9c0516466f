//! The engine's events, errors and notes in the current language. Every function here tracks the language.

use serde::Serialize;

use crate::{i18n::with_words, markup};
pub use durascope::wording::names::{file, key, short_file, shorten};
use durascope::{Error, Event, Note, internal::trail::Step};

/// The message `key`, with the fields of `data` as its arguments.
pub fn say(key: &str, data: &impl Serialize) -> String {
    with_words(|words| words.say_data(key, data))
}

/// The sentence that tells an event in full, in the markup of `Rich`.
pub fn event(event: &Event) -> String {
    with_words(|words| words.event(event))
}

/// The sentence of a trail's step, in the markup of `Rich`.
pub fn step(step: &Step) -> String {
    with_words(|words| words.step(step))
}

/// Why the lab refused something, in the markup of `Rich`.
pub fn error(error: &Error) -> String {
    with_words(|words| words.error(error))
}

/// What the lab has to say about a line, in the markup of `Rich`. The names of any settings are to follow it.
pub fn note(note: &Note) -> String {
    let name: &str = note.remark().into();
    let text = say(&format!("note-{name}"), note.remark());
    with_words(|words| words.at_line(note.line(), text))
}

/// Why the lab refused something, without markup. It is for a notice, which shows plain text.
pub fn plain_error(failure: &Error) -> String {
    markup::plain(&error(failure))
}
