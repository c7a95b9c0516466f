//! A problem or a note, as data. The messages that word it are in www/locales/*/open.ftl.

use super::name;
use crate::format::{
    cursor::{Fault, ReadError},
    words,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Code {
    // Why a file cannot be read.
    CutShort,
    CutCommand,
    ZeroTail,
    BadChecksum,
    LineEndings,
    ByteOrderMark,
    CharacterLengths,
    TextEncoding,
    Gzip,
    Archive,
    NotRedis,
    LengthPastEnd,
    GarbageTail,
    Damaged,
    TooNew,
    OpaqueModule,
    // What is wrong with one that can.
    UnfinishedTransaction,
    TangledTransaction,
    DuplicateKey,
    EmptySnapshot,
    BadManifest,
    MissingPart,
    // Notes.
    Empty,
    Preamble,
    NewerVersion,
    NoChecksum,
    Trailing,
    Expired,
    Module,
    UnknownCommand,
    Enterprise,
    PreReleaseFunction,
    Unlisted,
    Skipped,
    LonePart,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Arg {
    Number(usize),
    Text(String),
}

impl From<usize> for Arg {
    fn from(number: usize) -> Arg {
        Arg::Number(number)
    }
}

impl From<&str> for Arg {
    fn from(text: &str) -> Arg {
        Arg::Text(text.to_owned())
    }
}

impl From<&[u8]> for Arg {
    fn from(bytes: &[u8]) -> Arg {
        Arg::Text(words::readable(bytes, 64))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub code: Code,
    pub offset: Option<usize>,
    pub args: Vec<(&'static str, Arg)>,
    /// What the reader met, if this is why it stopped.
    pub stop: Option<ReadError>,
}

/// Gives the message with this key, or this `key.attribute`.
pub type Words<'a> = &'a dyn Fn(&str, &[(&str, Arg)]) -> String;

pub struct Worded {
    pub title: String,
    pub detail: String,
    pub stop: Option<String>,
}

impl Finding {
    pub fn new(code: Code) -> Finding {
        Finding { code, offset: None, args: Vec::new(), stop: None }
    }

    pub fn at(self, offset: usize) -> Finding {
        Finding { offset: Some(offset), ..self }.with("offset", offset)
    }

    pub fn with(mut self, name: &'static str, value: impl Into<Arg>) -> Finding {
        self.args.push((name, value.into()));
        self
    }

    pub fn word(&self, words: Words) -> Worded {
        let key = format!("finding-{}", name(self.code));
        let stop = self.stop.as_ref().map(|ReadError { offset, fault, expected }| {
            let number = match *fault {
                Fault::UnknownType(byte) => byte.into(),
                Fault::Version(version) => version as usize,
                _ => 0,
            };
            let fault = words(&format!("fault-{}", name(fault)), &[("number", number.into())]);
            let field = expected.map_or("none".to_owned(), |label| words(&format!("label-{}", name(label)), &[]));
            words(
                "open-stopped",
                &[("offset", (*offset).into()), ("fault", Arg::Text(fault)), ("field", Arg::Text(field))],
            )
        });
        Worded { title: words(&key, &self.args), detail: words(&format!("{key}.detail"), &self.args), stop }
    }
}

impl<'a> From<&'a Arg> for fluent_bundle::FluentValue<'a> {
    fn from(arg: &'a Arg) -> Self {
        match arg {
            Arg::Number(number) => number.into(),
            Arg::Text(text) => text.as_str().into(),
        }
    }
}
