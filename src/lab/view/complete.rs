//! Help while typing: what the word could become, and which arguments are still to come.

use std::collections::BTreeSet;

use super::keys::some_keys;
use crate::{
    Lab,
    format::words,
    lab::line::HELP,
    server::{commands, config},
};

const MAX_CANDIDATES: usize = 12;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completion {
    /// Where the word being typed begins.
    pub start: usize,
    pub candidates: Vec<String>,
    /// To be shown faintly after the text.
    pub ghost: String,
}

impl Completion {
    /// What all the candidates begin with.
    pub fn common(&self) -> &str {
        let Some(first) = self.candidates.first() else { return "" };
        let ends = first.char_indices().map(|(at, c)| at + c.len_utf8());
        let shared = ends.take_while(|&end| self.candidates.iter().all(|other| other.starts_with(&first[..end])));
        &first[..shared.last().unwrap_or(0)]
    }
}

/// As `NAME` is in `.conf NAME VALUE`.
fn is_placeholder(part: &str) -> bool {
    part.bytes().any(|byte| byte.is_ascii_uppercase())
}

/// A hint without the required arguments that have been typed.
fn still_to_come(hint: &str, typed: usize) -> String {
    let required = hint.split(' ').take_while(|word| !word.starts_with('[')).count();
    hint.split(' ').skip(typed.min(required)).collect::<Vec<&str>>().join(" ")
}

#[doc(hidden)]
impl Lab {
    pub fn complete(&self, text: &str) -> Completion {
        let server = &self.world.master;
        let start = text.rfind(' ').map_or(0, |space| space + 1);
        let (before, word): (Vec<&str>, &str) = (text[..start].split_whitespace().collect(), &text[start..]);
        let fits = |form: &&str| {
            form.split(' ')
                .zip(&before)
                .all(|(part, typed)| part.split('|').any(|choice| choice == *typed) || is_placeholder(part))
        };
        let forms = || HELP.iter().map(|(form, _)| *form).filter(fits);
        let command = before.first().and_then(|name| commands::find(name.as_bytes(), server.spec().release));
        let names: BTreeSet<String> = match before[..] {
            _ if word.is_empty() => BTreeSet::new(),
            [".conf"] => config::settings(server.spec().release).map(|row| row.name.to_owned()).collect(),
            [name, _] if name.eq_ignore_ascii_case("config") => {
                config::settings(server.spec().release).map(|row| row.name.to_owned()).collect()
            }
            [".file", _, ..] => self.file_names().into_iter().collect(),
            _ if text.starts_with('.') => {
                let parts = forms()
                    .filter_map(|form| form.split(' ').nth(before.len()))
                    .flat_map(|part| part.trim_matches(['[', ']']).split('|'));
                parts.filter(|part| !is_placeholder(part)).map(str::to_owned).collect()
            }
            [] => commands::all(server.spec().release).map(|command| command.name.to_ascii_uppercase()).collect(),
            [_] if command.is_some_and(|command| command.hint.starts_with("key")) => some_keys(server)
                .filter(|(_, key)| key.starts_with(word.as_bytes()))
                .map(|(_, key)| words::word(&key, 200))
                .collect(),
            _ => BTreeSet::new(),
        };
        let begins = |name: &String| name.get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word));
        let candidates: Vec<String> = names.into_iter().filter(begins).take(MAX_CANDIDATES).collect();

        let named =
            command.or_else(|| commands::find(word.as_bytes(), server.spec().release).filter(|_| before.is_empty()));
        let typed = before.len() + usize::from(!word.is_empty());
        let arguments = match (named, &candidates[..]) {
            (Some(command), _) => still_to_come(command.hint, typed - 1),
            (None, [only]) if only.len() > word.len() => {
                return Completion { start, ghost: only[word.len()..].to_owned(), candidates };
            }
            _ if !before.is_empty() && forms().count() == 1 => still_to_come(forms().next().unwrap_or_default(), typed),
            _ => String::new(),
        };
        Completion { start, candidates, ghost: format!("{}{arguments}", if word.is_empty() { "" } else { " " }) }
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
