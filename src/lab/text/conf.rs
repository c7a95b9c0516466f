//! Lines of redis.conf, brought without `.conf` before them: a few from a book, or a whole file.
//!
//! Names and values are checked here, against every release at once. Which of them the lab's own profile has is known
//! only when they run.

use std::borrow::Cow;

use super::{
    Entry,
    characters::{narrow, unquoted},
    row::{Kind, Row, first_word},
};
use crate::{
    format::words,
    lab::{
        conf::{ConfLine, ConfLines},
        error::Cause,
        line::Line,
        note::Remark,
    },
    server::config::{self, ConfigError},
};

/// How much of an unknown name an error repeats.
const MAX_QUOTED_NAME: usize = 60;

/// Whether a line is a real setting's name with something after it.
pub(super) fn is_setting(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next().is_some_and(config::is_real) && words.next().is_some()
}

/// Whether it is `save 900 1` or `save ""`. The command SAVE takes no arguments.
pub(super) fn is_save_line(line: &str) -> bool {
    if !first_word(line).eq_ignore_ascii_case("save") {
        return false;
    }
    let line = before_comment(line).unwrap_or(line);
    let words: Vec<&str> = line.split_whitespace().collect();
    match words[1..] {
        [empty] => ["\"\"", "''", "“”"].contains(&empty),
        [seconds, _, ..] => seconds.trim_start_matches(['"', '\'']).parse::<i64>().is_ok(),
        [] => false,
    }
}

/// Whether a text is a redis.conf and nothing else. A few unknown lines among many settings are mistyped settings.
pub(super) fn is_whole_file(rows: &[Row]) -> bool {
    let mut settings = 0;
    let mut unknown = 0;
    for row in rows.iter().filter(|row| !row.is_idle()) {
        match row.kind {
            _ if row.is_prompted => return false,
            Kind::Setting => settings += 1,
            Kind::Unknown => unknown += 1,
            // `replicaof` is both a command and a setting.
            Kind::Command if is_setting(&row.text) => {}
            _ => return false,
        }
    }
    settings > unknown
}

/// Takes every row that is not plainly something else for a setting.
pub(super) fn mark_all_as_settings(rows: &mut [Row]) {
    for row in rows {
        if !row.is_idle() && !matches!(row.kind, Kind::Foreign(_)) {
            row.kind = Kind::Setting;
        }
    }
}

/// Reads consecutive settings. Those that are sound become one line, so that there is one account of them all.
pub(super) fn read(rows: Vec<Row<'_>>, is_whole_file: bool) -> Vec<Entry<'_>> {
    let first_number = rows[0].number;
    let mut lines = Vec::new();
    let mut first_commented = None;
    let mut errors = Vec::new();
    for row in rows {
        match read_setting(&row.text) {
            Ok((line, has_comment)) => {
                lines.push(line);
                first_commented = first_commented.or(has_comment.then_some(row.number));
            }
            Err(cause) => errors.push(Entry::new(row.number, row.text, Err(cause))),
        }
    }

    let mut entries = Vec::new();
    if !lines.is_empty() {
        // One line typed alone adds to those typed before it.
        let lines = ConfLines { is_whole_file: is_whole_file && lines.len() > 1, lines };
        entries.push(Entry::new(first_number, lines.as_dot_lines().into(), Ok(Line::Settings(lines))));
    }
    entries.extend(first_commented.map(|number| Entry::note(number, Remark::CommentAfterSetting {})));
    entries.extend(errors);
    entries
}

/// A setting, and whether a comment followed it.
fn read_setting(line: &str) -> Result<(ConfLine, bool), Cause> {
    let name = first_word(line).to_ascii_lowercase();
    match config::find_in_any_release(&name) {
        Ok(_) => {}
        // Its value is not even read: it has a syntax of its own, and may be a password.
        Err(ConfigError::LeftOut(_)) => return Ok((ConfLine::LeftOut { name }, false)),
        Err(_) => return Err(Cause::UnknownSetting { name: words::readable(name.as_bytes(), MAX_QUOTED_NAME) }),
    }

    let uncommented = before_comment(line);
    let args = words::split(with_plain_spaces_and_quotes(uncommented.unwrap_or(line)).as_bytes())?;
    let values: Vec<Cow<str>> = args.iter().skip(1).map(|arg| String::from_utf8_lossy(arg)).collect();
    if values.is_empty() {
        return Err(Cause::Usage { usage: format!("{name} VALUE") });
    }
    let value = values.join(" ");
    let line = match config::check(&name, &value) {
        Ok(()) => ConfLine::Simulated { name, value },
        Err(ConfigError::LeftOut(name)) => ConfLine::LeftOut { name },
        Err(error) => return Err(error.into()),
    };
    Ok((line, uncommented.is_some()))
}

/// What comes before `# a comment` or `// a comment`. `None` if there is none. `dump#1.rdb` has none.
fn before_comment(line: &str) -> Option<&str> {
    let begins_comment = |offset: usize| {
        let Some(comment) = ["#", "＃", "//"].into_iter().find_map(|mark| line[offset..].strip_prefix(mark)) else {
            return false;
        };
        let is_within_word = !line[..offset].ends_with(char::is_whitespace);
        !(is_within_word && comment.starts_with(|next: char| next.is_ascii_graphic()))
    };
    let (offset, _) = unquoted(line).find(|&(offset, _)| begins_comment(offset))?;
    Some(&line[..offset])
}

/// A blog's typography is never part of a setting.
fn with_plain_spaces_and_quotes(line: &str) -> String {
    let plain = |character| match narrow(character) {
        space_or_quote @ (' ' | '"') => space_or_quote,
        _ => character,
    };
    line.chars().map(plain).collect()
}
