//! The names of keys and files, as short as a reader can still tell them by.

use crate::{format::words::readable, lab::view::keys::Key};

/// What the names in Redis 7's AOF directory begin with.
pub const AOF_PREFIX: &str = "appendonly.aof.";

/// A longer key is cut short.
const MAX_KEY_CHARS: usize = 40;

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
