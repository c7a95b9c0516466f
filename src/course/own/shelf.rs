//! Lessons that lie beside a copy of the site, and the plain list that names them.
//!
//! ```text
//! # lessons.txt
//! shutdown.toml
//! 第二课.toml
//! ```

/// The list, in the folder of index.html.
pub const LIST_NAME: &str = "lessons.txt";
/// Names after so many are left out, since the page fetches every file that it lists.
const MAX_LISTED: usize = 100;
/// File systems take no longer names.
const MAX_NAME_BYTES: usize = 255;
const EXTENSION: &str = ".toml";

/// The file that `name` stands for, with or without its `.toml`.
///
/// `None` unless that is a plain name in the site's own folder. Names come from links, so none may lead elsewhere.
pub fn file_name(name: &str) -> Option<String> {
    let is_allowed = |character: char| !character.is_control() && !r"/\:%?#".contains(character);
    let is_plain = !name.is_empty() && !name.starts_with('.') && name.chars().all(is_allowed);
    if !is_plain || name.len() > MAX_NAME_BYTES {
        return None;
    }
    Some(if has_extension(name) { name.to_owned() } else { format!("{name}{EXTENSION}") })
}

/// Whether a file's name says that it is a lesson.
pub fn has_extension(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(EXTENSION)
}

/// The names in the list, in order and each once. They have yet to pass [`file_name`].
pub fn listed(list: &str) -> Vec<String> {
    let list = list.trim_start_matches('\u{feff}').trim_start();
    // Some hosts answer with a page of their own for any file that they lack.
    if list.starts_with('<') {
        return Vec::new();
    }
    let mut names = Vec::new();
    for line in list.split(['\n', '\r']) {
        let name = line.trim().trim_start_matches("./").to_owned();
        if !name.is_empty() && !name.starts_with('#') && !names.contains(&name) && names.len() < MAX_LISTED {
            names.push(name);
        }
    }
    names
}
