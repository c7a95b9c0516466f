//! The kinds of value that settings take, read and shown as Redis does.

use crate::format::number::parse_i64;

pub trait Setting: Sized {
    /// An error is Redis's wording of the cause, in which `{name}` stands for the setting.
    fn parse(text: &str) -> Result<Self, String>;
    fn show(&self) -> String;
}

impl Setting for bool {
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Fsync {
    Always,
    #[default]
    Everysec,
    No,
}

impl Setting for Fsync {
    fn parse(text: &str) -> Result<Fsync, String> {
        text.parse().map_err(|_| "argument must be one of the following: everysec, always, no".to_owned())
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Int<const MIN: i64, const MAX: i64>(pub i64);

impl<const MIN: i64, const MAX: i64> Setting for Int<MIN, MAX> {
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

pub fn parse_bytes(text: &str) -> Option<u64> {
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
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
    digits.parse::<u64>().ok()?.checked_mul(scale).filter(|&bytes| i64::try_from(bytes).is_ok())
}

impl Setting for Memory {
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

pub fn is_file_name(text: &str) -> bool {
    !matches!(text, "" | "." | "..") && text.len() <= 200 && !text.contains(['/', '\\', '\0'])
}

impl Setting for FileName {
    fn parse(text: &str) -> Result<FileName, String> {
        let name = is_file_name(text).then(|| FileName(text.to_owned()));
        name.ok_or_else(|| "{name} can't be a path, just a filename".to_owned())
    }

    fn show(&self) -> String {
        self.0.clone()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SavePoint {
    pub seconds: i64,
    pub changes: u64,
}

impl Setting for Vec<SavePoint> {
    fn parse(text: &str) -> Result<Self, String> {
        let point = |pair: &[&str]| {
            let seconds = pair[0].parse::<i32>().ok().filter(|&seconds| seconds >= 1)?.into();
            Some(SavePoint { seconds, changes: pair.get(1)?.parse().ok()? })
        };
        let words: Vec<&str> = text.split_whitespace().collect();
        words.chunks(2).map(point).collect::<Option<Self>>().ok_or_else(|| "Invalid save parameters".to_owned())
    }

    fn show(&self) -> String {
        self.iter().map(|point| format!("{} {}", point.seconds, point.changes)).collect::<Vec<String>>().join(" ")
    }
}
