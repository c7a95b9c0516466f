//! A session of redis-cli, copied from a terminal or a book. Its prompts go, and so do the replies under them.
//!
//! A reply can look like anything: a book changes `OK` to `ok`, and a value may be the word `flushall`. So what is
//! under a prompt is a reply unless there is a reason to think that the reply has ended.

use super::{
    characters::{narrow, unquoted},
    foreign::{self, Foreign},
    row::{Kind, Row, busy_row_before, first_word},
};
use crate::lab::line::HELP;

/// The replies that redis-cli prints as one bare word: statuses, and the answers to TYPE.
const BARE_REPLIES: [&str; 9] = ["OK", "QUEUED", "PONG", "none", "string", "list", "hash", "zset", "set"];

/// Where a row is, going by the rows above it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// Not under a prompt.
    Outside,
    /// Right under a prompt.
    BeforeReply,
    /// In a reply that is not in redis-cli's usual form, so that only a blank line shows its end.
    InReply,
    /// Under a reply that may be whole. Here a command without a prompt is a command.
    AfterReply,
    /// In what redis-cli's own HELP prints, which has both blank lines and commands.
    InManual,
}

/// Marks all that a session printed, and what only started or ended redis-cli, to be dropped.
pub(super) fn drop_replies(rows: &mut [Row]) {
    let is_session = rows.iter().filter(|row| !row.is_idle()).count() > 1;
    let mut place = Place::Outside;
    let mut is_under_info = false;
    for index in 0..rows.len() {
        if rows[index].is_prompted {
            drop_launch_before(rows, index);
            place = place_under_prompt(&mut rows[index], is_session);
            is_under_info = first_word(&rows[index].text).eq_ignore_ascii_case("info");
        } else if place != Place::Outside {
            // The headings of INFO's sections look like comments.
            let is_authors_own = !is_under_info && matches!(place, Place::BeforeReply | Place::AfterReply);
            if rows[index].kind == Kind::Comment && is_authors_own {
                continue;
            }
            place = judge(&mut rows[index], place);
        }
    }
}

/// Drops the `$ redis-cli` that led to the prompt at `index`.
fn drop_launch_before(rows: &mut [Row], index: usize) {
    // An empty prompt is idle itself, and many of them must not each search all the way up.
    if !rows[index].is_idle()
        && let Some(before) = busy_row_before(rows, index)
        && foreign::starts_redis_cli(&rows[before])
    {
        rows[before].kind = Kind::Skipped;
    }
}

fn place_under_prompt(row: &mut Row, is_session: bool) -> Place {
    match row.kind {
        Kind::Blank => Place::Outside,
        Kind::Dot | Kind::Comment | Kind::Skipped => Place::AfterReply,
        // The server never saw these, so the session is the same without them.
        Kind::Foreign(Foreign::ClientHelp) if is_session => {
            row.kind = Kind::Skipped;
            Place::InManual
        }
        Kind::Foreign(Foreign::ClientWord) if is_session => {
            row.kind = Kind::Skipped;
            Place::AfterReply
        }
        _ => Place::BeforeReply,
    }
}

/// Decides whether a row under a prompt is kept, and returns the place of the next.
fn judge(row: &mut Row, place: Place) -> Place {
    if is_never_a_reply(row) {
        return Place::Outside;
    }
    let could_run = match row.kind {
        Kind::Command | Kind::Setting => !is_usual_reply(&row.text),
        // A mistyped dot line, which deserves its error.
        Kind::Dot => true,
        _ => false,
    };
    if could_run && place == Place::AfterReply {
        return Place::Outside;
    }

    let next = match (place, row.kind) {
        (Place::InManual, _) | (_, Kind::Comment | Kind::Skipped) => place,
        (_, Kind::Blank) => Place::AfterReply,
        (Place::BeforeReply, _) if is_usual_reply(&row.text) => Place::AfterReply,
        (Place::BeforeReply, _) => Place::InReply,
        _ => place,
    };
    let has_arguments = row.text.split_whitespace().nth(1).is_some();
    let is_doubtful = could_run && has_arguments && place != Place::InManual;
    row.kind = if is_doubtful { Kind::DoubtfulReply } else { Kind::Skipped };
    next
}

fn is_never_a_reply(row: &Row) -> bool {
    match row.kind {
        Kind::Dot => HELP.iter().any(|(form, _)| first_word(form).eq_ignore_ascii_case(first_word(&row.text))),
        Kind::Monitor => true,
        Kind::Foreign(Foreign::Shell) => foreign::after_shell_prompt(&row.text).is_some(),
        _ => false,
    }
}

/// Whether it is in redis-cli's form: `1) "a"`, `(integer) 1`, `"ada"`, `Background saving started` or `OK`.
fn is_usual_reply(line: &str) -> bool {
    let line = line.trim();
    let is_array_item = line.split_once(") ").is_some_and(|(number, _)| number.parse::<u32>().is_ok());
    let is_bare_reply = BARE_REPLIES.iter().any(|reply| reply.eq_ignore_ascii_case(line));
    is_array_item || is_bare_reply || line.starts_with(['(', '"', '（', '“']) || line.starts_with("Background ")
}

/// The command before a book's remark, as in `SAVE  // blocks`. `None` if there is no remark.
///
/// The mark must stand alone, or be `//` before Chinese, because `#redis` and `//host/path` are likely values.
pub(super) fn before_comment(line: &str) -> Option<&str> {
    let begins_comment = |offset: usize| {
        let rest = &line[offset..];
        let stands_alone = matches!(first_word(rest), "#" | "＃" | "//") && rest.split_whitespace().nth(1).is_some();
        let is_before_chinese =
            rest.strip_prefix("//").is_some_and(|text| text.starts_with(|next: char| !next.is_ascii()));
        stands_alone || is_before_chinese
    };
    let mut marks = unquoted(line).filter(|(_, character)| matches!(character, '#' | '＃' | '/'));
    let (offset, _) =
        marks.find(|&(offset, _)| line[..offset].ends_with(char::is_whitespace) && begins_comment(offset))?;
    Some(line[..offset].trim_end())
}

/// What follows `127.0.0.1:6379>`, `redis>`, `redis 127.0.0.1:6379[1]>` or a bare `>`.
pub(super) fn after_prompt(line: &str) -> Option<&str> {
    let (prompt, rest) = line.split_once('>')?;
    // Every part of a prompt is optional. They are taken off in turn, until at most the address is left.
    let prompt = prompt.trim().trim_end_matches("(TX)").trim_end_matches("(subscribed mode)");
    let prompt = without_program_name(prompt);
    let address = without_database(prompt);
    let is_socket = address.starts_with('/') && !address.contains(' ');
    let is_prompt = address.is_empty() || address == "not connected" || is_socket || is_address(address);
    if is_prompt { Some(rest.trim_start()) } else { None }
}

/// What follows a prompt that was typed with a Chinese keyboard: `127.0.0.1：6379＞`.
pub(super) fn after_wide_prompt(line: &str) -> Option<&str> {
    if line.is_ascii() {
        return None;
    }
    let (prompt, rest) = line.split_once(|character| narrow(character) == '>')?;
    let narrowed: String = prompt.chars().map(narrow).chain(['>']).collect();
    after_prompt(&narrowed).map(|_| rest.trim_start())
}

fn without_program_name(prompt: &str) -> &str {
    let after_name = prompt.strip_prefix("redis").or(prompt.strip_prefix("valkey"));
    after_name.unwrap_or(prompt).trim_start()
}

/// Takes off the `[1]` that redis-cli shows after SELECT.
fn without_database(prompt: &str) -> &str {
    if let Some(unclosed) = prompt.strip_suffix(']')
        && let Some((address, database)) = unclosed.rsplit_once('[')
        && database.parse::<u8>().is_ok()
    {
        return address;
    }
    prompt
}

/// Whether it is `HOST:PORT`, and not the start of a command that happens to end so.
fn is_address(text: &str) -> bool {
    let Some((host, port)) = text.rsplit_once(':') else { return false };
    !host.contains([' ', '\t', '"', '\'']) && port.parse::<u16>().is_ok()
}
