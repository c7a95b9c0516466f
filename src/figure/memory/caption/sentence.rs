//! The one sentence that says what the picture shows.

use crate::{
    figure::memory::{
        Memory,
        page::{Page, State},
    },
    lab::view::{key_blocks::Views, keys::Key, touch::Touch},
    server::imprint::ValueChange,
    wording::{Words, markup::verbatim, names, say},
};

/// Two values that begin alike for longer than this are quoted from just before where they part.
const MAX_COMMON_START: usize = 8;
const KEPT_OF_COMMON_START: usize = 3;
/// The sentence about a page names this many of its keys.
const MAX_KEYS_NAMED: usize = 3;

/// `value`, without a long beginning that it has in common with `other`. Cut short, they would look the same.
pub fn without_common_start(value: &str, other: Option<&String>) -> String {
    let Some(other) = other.filter(|other| *other != value) else { return value.to_owned() };
    let common = value.chars().zip(other.chars()).take_while(|(one, other)| one == other).count();
    if common <= MAX_COMMON_START {
        return value.to_owned();
    }
    std::iter::once('…').chain(value.chars().skip(common - KEPT_OF_COMMON_START)).collect()
}

/// Puts a sentence together, quoting so many characters of each key and value.
struct Teller<'a> {
    words: &'a Words,
    max_chars: usize,
}

/// The sentence, with markup.
pub fn of(memory: &Memory, words: &Words, max_chars: usize) -> String {
    let teller = Teller { words, max_chars };
    if let Some(load) = &memory.load {
        let file = verbatim(&names::shorten(names::short_file(&load.file), max_chars.max(16)));
        return say!(words, "memory-loading", file, percent = load.percent);
    }
    if let (Some(write), Some((key, views))) = (memory.lost_write, &memory.key) {
        return teller.after_loss(write, key, views);
    }
    let selected = memory.pages.iter().find(|page| memory.selected == Some(page.number()));
    match (memory.lit_touch(), &memory.key, selected) {
        (Some(touch), Some((key, views)), _) if memory.counts.is_forked => teller.two_views(touch, key, views),
        (Some(touch), _, _) if memory.counts.is_forked => teller.parents_alone(touch),
        (Some(touch), _, _) => teller.write(touch),
        (None, _, Some(page)) => teller.page(page),
        (None, Some((key, _)), _) if !memory.pages_of_key.is_empty() => {
            say!(words, "memory-key", key = teller.key(key), count = memory.pages_of_key.len())
        }
        _ if memory.counts.copied > 0 => say!(words, "memory-tip-copied"),
        _ if memory.counts.is_forked => say!(words, "memory-tip-child"),
        _ if !memory.is_ready => say!(words, "memory-starting"),
        _ if memory.key_count == 0 => say!(words, "memory-tip-empty"),
        _ => say!(words, "memory-tip"),
    }
}

impl Teller<'_> {
    fn quote(&self, text: &str) -> String {
        verbatim(&names::shorten(text, self.max_chars))
    }

    fn key(&self, key: &Key) -> String {
        self.quote(&names::key(key))
    }

    fn value(&self, value: &str, other: &Option<String>) -> String {
        let is_whole = |text: &str| text.chars().count() <= self.max_chars;
        if is_whole(value) && other.as_deref().is_none_or(is_whole) {
            return verbatim(value);
        }
        self.quote(&without_common_start(value, other.as_ref()))
    }

    fn command(&self, touch: &Touch) -> String {
        verbatim(&names::shorten(&touch.command, 2 * self.max_chars))
    }

    /// What a write has done while there is no child.
    fn write(&self, touch: &Touch) -> String {
        let words = self.words;
        let write = touch.write;
        let (Some(key), Some(ValueChange { before, after })) = (&touch.key, &touch.change) else {
            return say!(words, "memory-stored", write, command = self.command(touch));
        };
        let key = self.key(key);
        if touch.copied_bytes > Some(0) {
            return say!(words, "memory-child-gone", write);
        }
        match (before, after) {
            (Some(old), Some(new)) if old != new => {
                say!(words, "memory-changed", write, key, old = self.value(old, after), new = self.value(new, before))
            }
            (None, Some(new)) => say!(words, "memory-created", write, key, new = self.quote(new)),
            (Some(old), None) => say!(words, "memory-deleted", write, key, old = self.quote(old)),
            _ => say!(words, "memory-stored", write, command = self.command(touch)),
        }
    }

    /// What a restart has brought back of a key whose latest write was lost.
    fn after_loss(&self, write: u64, key: &Key, views: &Views) -> String {
        let words = self.words;
        let key = self.key(key);
        match &views.parent {
            Some(value) => say!(words, "memory-after-loss", write, key, value = self.quote(value)),
            None => say!(words, "memory-after-loss.gone", write, key),
        }
    }

    /// What the parent and the child each find under a key.
    fn two_views(&self, touch: &Touch, key: &Key, views: &Views) -> String {
        let words = self.words;
        let key = self.key(key);
        match (&views.parent, &views.child) {
            (Some(parent), Some(child)) if parent != child => {
                let parent = self.value(parent, &views.child);
                say!(words, "page-differs", key, parent, child = self.value(child, &views.parent))
            }
            (Some(parent), None) => say!(words, "page-differs.new", key, parent = self.quote(parent)),
            (None, Some(child)) => say!(words, "page-differs.deleted", key, child = self.quote(child)),
            _ => self.parents_alone(touch),
        }
    }

    /// For a write whose change does not show in the start of a value.
    fn parents_alone(&self, touch: &Touch) -> String {
        let words = self.words;
        say!(words, "page-differs.unseen", write = touch.write, command = self.command(touch))
    }

    /// Whose a page is, and what is on it.
    fn page(&self, page: &Page) -> String {
        let words = self.words;
        let named = page.contents.neighbours.iter().take(MAX_KEYS_NAMED);
        let names: Vec<String> = named.map(|neighbour| format!("`{}`", self.key(&neighbour.key))).collect();
        let keys = names.join(&say!(words, "list-separator"));
        let contents = match page.contents.key_count {
            _ if names.is_empty() => say!(words, "page-about", kind = <&str>::from(page.kind())),
            Some(count) => say!(words, "page-about.keys", count, keys),
            None => say!(words, "page-about.some-keys", keys),
        };
        match page.state() {
            State::Own => contents,
            state => say!(words, "page-about.sharing", contents, state = <&str>::from(state)),
        }
    }
}
