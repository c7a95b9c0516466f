//! Help while typing: what the word could become, and which arguments are still to come.
//!
//! redis-cli completes and hints in much the same way. We also complete keys, settings, files and the lab's own lines,
//! whose syntax comes from the forms that `.help` lists, such as `.conf NAME VALUE...`.

use std::collections::BTreeSet;

use super::keys::some_keys;
use crate::{
    Lab,
    format::words,
    lab::line::HELP,
    server::{
        Server,
        commands::{self, Command},
        config,
    },
};

const MAX_CANDIDATES: usize = 12;
/// A key is offered with at most this many of its characters.
const MAX_KEY_CHARS: usize = 200;

/// What the console can offer for a line that is being typed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completion {
    /// Where the word being typed begins.
    pub start: usize,
    /// The first few things that the word could become, sorted.
    pub candidates: Vec<String>,
    /// To be shown faintly after the text.
    pub ghost: String,
}

impl Completion {
    /// What all the candidates begin with.
    pub fn common(&self) -> &str {
        let Some(first) = self.candidates.first() else { return "" };
        let mut common = "";
        for (at, character) in first.char_indices() {
            let longer = &first[..at + character.len_utf8()];
            if !self.candidates.iter().all(|other| other.starts_with(longer)) {
                break;
            }
            common = longer;
        }
        common
    }
}

/// A line as far as it has been typed.
struct PartialLine<'a> {
    text: &'a str,
    /// The words that are finished.
    before: Vec<&'a str>,
    /// The word being typed. It is empty just after a space.
    word: &'a str,
}

impl<'a> PartialLine<'a> {
    fn new(text: &'a str) -> PartialLine<'a> {
        let (finished, word) = text.rsplit_once(' ').unwrap_or(("", text));
        PartialLine { text, before: finished.split_whitespace().collect(), word }
    }

    /// How many words have been begun.
    fn word_count(&self) -> usize {
        if self.word.is_empty() { self.before.len() } else { self.before.len() + 1 }
    }

    /// The Redis command that the first word names, finished or not.
    fn command(&self, server: &Server) -> Option<&'static Command> {
        let name = self.before.first().unwrap_or(&self.word);
        commands::find(name.as_bytes(), server.spec().release)
    }

    /// Whether the word being typed is the beginning of `name`, in either case.
    fn could_become(&self, name: &str) -> bool {
        name.get(..self.word.len()).is_some_and(|head| head.eq_ignore_ascii_case(self.word))
    }

    /// The forms of the lab's own lines that agree with the finished words.
    fn fitting_forms(&self) -> Vec<&'static str> {
        let fits = |form: &str| form.split(' ').zip(&self.before).all(|(part, word)| part_allows(part, word));
        HELP.iter().map(|(form, _)| *form).filter(|form| fits(form)).collect()
    }

    /// The fixed words that those forms have in the place of the word being typed.
    fn keywords(&self) -> BTreeSet<String> {
        let mut keywords = BTreeSet::new();
        for form in self.fitting_forms() {
            let Some(part) = form.split(' ').nth(self.before.len()) else { continue };
            for choice in part.trim_matches(['[', ']']).split('|') {
                if !is_placeholder(choice) {
                    keywords.insert(choice.to_owned());
                }
            }
        }
        keywords
    }

    /// The rest of the only candidate, or else the arguments that have yet to be typed.
    fn ghost(&self, server: &Server, candidates: &[String]) -> String {
        let gap = if self.word.is_empty() { "" } else { " " };
        if let Some(command) = self.command(server) {
            // A command's hint leaves out its name.
            let arguments_typed = self.word_count() - 1;
            return format!("{gap}{}", still_to_come(command.hint, arguments_typed));
        }
        if let [only] = candidates
            && only.len() > self.word.len()
        {
            return only[self.word.len()..].to_owned();
        }
        if !self.before.is_empty()
            && let [form] = self.fitting_forms()[..]
        {
            return format!("{gap}{}", still_to_come(form, self.word_count()));
        }
        gap.to_owned()
    }
}

/// Whether a part of a form stands for something of the user's, as `NAME` does in `.conf NAME VALUE`.
fn is_placeholder(part: &str) -> bool {
    part.bytes().any(|byte| byte.is_ascii_uppercase())
}

/// Whether `word` can be typed for a part of a form, such as `yes|no` or `SIZE`.
fn part_allows(part: &str, word: &str) -> bool {
    is_placeholder(part) || part.split('|').any(|choice| choice == word)
}

/// A hint without the required arguments that have been typed.
fn still_to_come(hint: &str, typed: usize) -> String {
    let parts: Vec<&str> = hint.split(' ').collect();
    let required = parts.iter().take_while(|part| !part.starts_with('[')).count();
    parts[typed.min(required)..].join(" ")
}

fn setting_names(server: &Server) -> BTreeSet<String> {
    config::settings(server.spec().release).map(|setting| setting.name.to_owned()).collect()
}

fn command_names(server: &Server) -> BTreeSet<String> {
    commands::all(server.spec().release).map(|command| command.name.to_ascii_uppercase()).collect()
}

/// Keys that begin with `prefix`, as they would be typed.
fn key_names(server: &Server, prefix: &str) -> BTreeSet<String> {
    let matching = some_keys(server).filter(|(_, name)| name.starts_with(prefix.as_bytes()));
    matching.map(|(_, name)| words::word(&name, MAX_KEY_CHARS)).collect()
}

#[doc(hidden)]
impl Lab {
    /// What to offer at the end of `text`.
    pub fn complete(&self, text: &str) -> Completion {
        let line = PartialLine::new(text);
        let names = self.names_in_place(&line);
        let candidates: Vec<String> =
            names.into_iter().filter(|name| line.could_become(name)).take(MAX_CANDIDATES).collect();
        let ghost = line.ghost(self.master(), &candidates);
        Completion { start: text.len() - line.word.len(), candidates, ghost }
    }

    /// The names that make sense in the place of the word being typed.
    fn names_in_place(&self, line: &PartialLine) -> BTreeSet<String> {
        if line.word.is_empty() {
            return BTreeSet::new();
        }
        let server = self.master();
        let takes_key_first = line.command(server).is_some_and(|command| command.hint.starts_with("key"));
        match line.before[..] {
            [".conf"] => setting_names(server),
            [name, _] if name.eq_ignore_ascii_case("config") => setting_names(server),
            [".file", _, ..] => self.file_names().into_iter().collect(),
            _ if line.text.starts_with('.') => line.keywords(),
            [] => command_names(server),
            [_] if takes_key_first => key_names(server, line.word),
            _ => BTreeSet::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Lab, Options};

    #[test]
    fn names_keys_and_settings_are_completed_and_arguments_hinted() {
        let mut lab = Lab::new(Options::new());
        lab.run("MSET 名字 1 名片 2").unwrap();
        assert_eq!(lab.complete("bgr").candidates, ["BGREWRITEAOF"]);
        assert_eq!(lab.complete("GET 名").common(), "名");
        assert_eq!(lab.complete("config set appendfs").candidates, ["appendfsync"]);
        assert_eq!(lab.complete(".child h").ghost, "old");
        assert_eq!(lab.complete("setex k ").ghost, "seconds value");
        assert_eq!(lab.complete("").ghost, "");
    }
}
