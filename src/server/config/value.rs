//! The kinds of value that settings take, read and shown as Redis does.

use crate::{format::number::parse_i64, server::shutdown::ShutdownFlags};

/// It leaves room, within the 255 of most file systems, for what Redis adds to a name.
const MAX_FILE_NAME_BYTES: usize = 200;

/// A type that a setting can have.
pub trait Value: Sized {
    /// An error is Redis's wording of the cause, in which `{name}` stands for the setting.
    fn parse(text: &str) -> Result<Self, String>;

    /// As CONFIG GET gives it.
    fn show(&self) -> String;
}

impl Value for bool {
    fn parse(text: &str) -> Result<bool, String> {
        match text.to_ascii_lowercase().as_str() {
            "yes" => Ok(true),
            "no" => Ok(false),
            _ => Err("argument must be 'yes' or 'no'".to_owned()),
        }
    }

    fn show(&self) -> String {
        (if *self { "yes" } else { "no" }).to_owned()
    }
}

/// `appendfsync`: when the AOF is synced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Fsync {
    /// After each write, before the reply.
    Always,
    /// Once a second, in the background.
    #[default]
    Everysec,
    /// Never: the kernel writes back when it likes.
    No,
}

impl Value for Fsync {
    fn parse(text: &str) -> Result<Fsync, String> {
        text.parse().map_err(|_| "argument must be one of the following: everysec, always, no".to_owned())
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

/// Which clients may do something that would be dangerous in a stranger's hands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Permission {
    /// None.
    #[default]
    No,
    /// All.
    Yes,
    /// Those on the same machine, as all of ours are.
    Local,
}

impl Permission {
    /// Whether our clients have it.
    pub fn is_given(self) -> bool {
        self != Permission::No
    }
}

impl Value for Permission {
    fn parse(text: &str) -> Result<Permission, String> {
        text.parse().map_err(|_| "argument must be one of the following: no, yes, local".to_owned())
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

impl Value for ShutdownFlags {
    fn parse(text: &str) -> Result<ShutdownFlags, String> {
        const NAMES: [&str; 5] = ["default", "save", "nosave", "now", "force"];
        let text = text.to_ascii_lowercase();
        let words: Vec<&str> = text.split(' ').collect();
        if !words.iter().all(|word| NAMES.contains(word)) {
            return Err(format!("argument must be one of the following: {}", NAMES.join(", ")));
        }
        let flags = ShutdownFlags::of(|name| words.contains(&name));
        flags.ok_or_else(|| "shutdown options SAVE and NOSAVE can't be used simultaneously".to_owned())
    }

    fn show(&self) -> String {
        let names = self.names();
        if names.is_empty() { "default".to_owned() } else { names.join(" ") }
    }
}

/// An integer from `MIN` to `MAX`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Int<const MIN: i64, const MAX: i64>(pub i64);

impl<const MIN: i64, const MAX: i64> Value for Int<MIN, MAX> {
    fn parse(text: &str) -> Result<Self, String> {
        match parse_i64(text.as_bytes()) {
            Some(number) if (MIN..=MAX).contains(&number) => Ok(Int(number)),
            Some(_) => Err(format!("argument must be between {MIN} and {MAX} inclusive")),
            None => Err("argument couldn't be parsed into an integer".to_owned()),
        }
    }

    fn show(&self) -> String {
        self.0.to_string()
    }
}

/// Bytes, with an optional unit: `1k` is 1000 and `1kb` is 1024.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Memory(pub u64);

/// Redis's `memtoll`. `None` if it is not a size, or too large for a signed 64-bit number.
pub fn parse_bytes(text: &str) -> Option<u64> {
    let digit_count = text.bytes().take_while(u8::is_ascii_digit).count();
    let (digits, unit) = text.split_at(digit_count);
    let scale: u64 = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "k" => 1000,
        "kb" => 1 << 10,
        "m" => 1_000_000,
        "mb" => 1 << 20,
        "g" => 1_000_000_000,
        "gb" => 1 << 30,
        _ => return None,
    };
    let bytes = digits.parse::<u64>().ok()?.checked_mul(scale)?;
    i64::try_from(bytes).is_ok().then_some(bytes)
}

impl Value for Memory {
    fn parse(text: &str) -> Result<Memory, String> {
        parse_bytes(text).map(Memory).ok_or_else(|| "argument must be a memory value".to_owned())
    }

    fn show(&self) -> String {
        self.0.to_string()
    }
}

/// Never a path, so that no setting can make `--out` write outside its directory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileName(pub String);

/// Whether `text` names a file in the working directory, and nowhere else.
pub fn is_file_name(text: &str) -> bool {
    !matches!(text, "" | "." | "..") && text.len() <= MAX_FILE_NAME_BYTES && !text.contains(['/', '\\', '\0'])
}

impl Value for FileName {
    fn parse(text: &str) -> Result<FileName, String> {
        if !is_file_name(text) {
            return Err("{name} can't be a path, just a filename".to_owned());
        }
        Ok(FileName(text.to_owned()))
    }

    fn show(&self) -> String {
        self.0.clone()
    }
}

/// `save <seconds> <changes>`: take a snapshot when the last one is that old and that many changes behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SavePoint {
    /// More than this many must have passed.
    pub seconds: i64,
    /// At least this many must have been made.
    pub changes: u64,
}

fn parse_save_point(words: &[&str]) -> Option<SavePoint> {
    let [seconds, changes] = words else { return None };
    let seconds: i32 = seconds.parse().ok().filter(|&seconds| seconds >= 1)?;
    Some(SavePoint { seconds: seconds.into(), changes: changes.parse().ok()? })
}

impl Value for Vec<SavePoint> {
    fn parse(text: &str) -> Result<Self, String> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let points: Option<Vec<SavePoint>> = words.chunks(2).map(parse_save_point).collect();
        points.ok_or_else(|| "Invalid save parameters".to_owned())
    }

    fn show(&self) -> String {
        self.iter().map(|point| format!("{} {}", point.seconds, point.changes)).collect::<Vec<String>>().join(" ")
    }
}
