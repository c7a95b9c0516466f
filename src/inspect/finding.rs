//! A problem or a note, as data. The messages that word it are in `www/locales/*/open.ftl`.
//!
//! A finding holds no sentence, so that the page can word it anew when the language changes.

use super::name;
use crate::format::{
    cursor::{Fault, ReadError},
    words,
};

/// How many characters of a key or another name from the file go into a message.
const MAX_NAME_CHARS: usize = 64;

/// What was found. Its kebab-case name is the `code` in JSON, and its message is `finding-<name>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Code {
    // Why a file cannot be read.
    /// A snapshot ends too early.
    CutShort,
    /// An AOF ends inside a command.
    CutCommand,
    /// The file ends in zeros, as it can after a power cut.
    ZeroTail,
    /// The stored checksum is not that of the contents.
    BadChecksum,
    /// A tool for text changed the line endings.
    LineEndings,
    /// An editor put a byte-order mark in front.
    ByteOrderMark,
    /// The lengths in commands count characters, not bytes.
    CharacterLengths,
    /// The file was read as text and saved in another encoding.
    TextEncoding,
    /// The file is compressed with gzip.
    Gzip,
    /// The file is an archive that we cannot unpack.
    Archive,
    /// The file is of no kind that Redis writes.
    NotRedis,
    /// A length points past the end of an AOF, though whole commands follow it.
    LengthPastEnd,
    /// What follows the last command is not a command.
    GarbageTail,
    /// Reading failed, and nothing shows why.
    Damaged,
    /// Reading failed in an RDB version that we do not know.
    TooNew,
    /// A value is in the first module format, which only its module can read past.
    OpaqueModule,

    // What is wrong with a file that can be read.
    /// The last MULTI has no EXEC.
    UnfinishedTransaction,
    /// A MULTI follows a MULTI, or an EXEC has none.
    TangledTransaction,
    /// A key comes twice in one database.
    DuplicateKey,
    /// A file that is named as a snapshot has no bytes.
    EmptySnapshot,
    /// A manifest is malformed.
    BadManifest,
    /// A manifest lists a file that is not there.
    MissingPart,

    // Notes, which leave a file sound.
    /// The file has no bytes, which is a valid AOF.
    Empty,
    /// An AOF starts with a snapshot.
    Preamble,
    /// The RDB version is one that we do not know.
    NewerVersion,
    /// The snapshot was saved with `rdbchecksum no`.
    NoChecksum,
    /// More bytes follow the end of a snapshot.
    Trailing,
    /// Keys are past their deadlines.
    Expired,
    /// The file holds a module's data.
    Module,
    /// No release that we know has one of the commands.
    UnknownCommand,
    /// Keys have an opcode that only Redis Enterprise reads.
    Enterprise,
    /// Functions are in the format of Redis 7.0's release candidates.
    PreReleaseFunction,
    /// The manifest beside this file does not have it loaded.
    Unlisted,
    /// The file is not Redis's, but came with others that are.
    Skipped,
    /// The file is a part of a multi-part AOF, and no manifest lists it.
    LonePart,
}

/// A value for a placeholder in a message.
#[derive(Clone, Debug, PartialEq)]
pub enum Arg {
    /// It stays a number, so that the message can choose a plural and group the digits.
    Number(usize),
    /// It is shown as it is.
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

/// Bytes from a file are escaped and shortened, since they can be anything.
impl From<&[u8]> for Arg {
    fn from(bytes: &[u8]) -> Arg {
        Arg::Text(words::readable(bytes, MAX_NAME_CHARS))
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

/// One thing that is wrong with a file, or worth knowing about it.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// What was found.
    pub code: Code,
    /// Where in the file, unless it is about the file as a whole.
    pub offset: Option<usize>,
    /// The values for its message, by the names of their placeholders.
    pub args: Vec<(&'static str, Arg)>,
    /// What the reader met, if this is why it stopped.
    pub stop: Option<ReadError>,
}

/// A translator. It gives the message with a key, or a `key.attribute`, with its placeholders filled in.
pub type Words<'a> = &'a dyn Fn(&str, &[(&str, Arg)]) -> String;

/// A finding in the user's language.
pub struct Worded {
    /// One sentence that says what was found.
    pub title: String,
    /// How it comes about, and what Redis does with such a file.
    pub detail: String,
    /// Where reading stopped and what was expected there, if it did stop.
    pub stop: Option<String>,
}

impl Finding {
    /// A finding about the file as a whole.
    pub(super) fn new(code: Code) -> Finding {
        Finding { code, offset: None, args: Vec::new(), stop: None }
    }

    /// Places the finding in the file. Its message gets the place as `offset`.
    pub(super) fn at(mut self, offset: usize) -> Finding {
        self.offset = Some(offset);
        self.with("offset", offset)
    }

    /// Gives a value to a placeholder of the message.
    pub(super) fn with(mut self, placeholder: &'static str, value: impl Into<Arg>) -> Finding {
        self.args.push((placeholder, value.into()));
        self
    }

    /// Puts the finding into words.
    pub fn word(&self, words: Words) -> Worded {
        let key = format!("finding-{}", name(self.code));
        let stop = self.stop.as_ref().map(|stop| word_stop(stop, words));
        let title = words(&key, &self.args);
        let detail = words(&format!("{key}.detail"), &self.args);
        Worded { title, detail, stop }
    }
}

/// Says where reading stopped, what the reader met and which field it expected.
fn word_stop(stop: &ReadError, words: Words) -> String {
    let number = match stop.fault {
        Fault::UnknownType(byte) => usize::from(byte),
        Fault::Version(version) => version as usize,
        // No other fault's message has a number.
        _ => 0,
    };
    let fault = words(&format!("fault-{}", name(&stop.fault)), &[("number", Arg::Number(number))]);
    let field = match stop.expected {
        Some(label) => words(&format!("label-{}", name(label)), &[]),
        // The message tests for this word, and then leaves its second sentence out.
        None => "none".to_owned(),
    };
    let args = [("offset", Arg::Number(stop.offset)), ("fault", Arg::Text(fault)), ("field", Arg::Text(field))];
    words("open-stopped", &args)
}
