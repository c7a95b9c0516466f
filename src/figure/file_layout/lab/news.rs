//! What a write has done to a file.

use std::ops::Range;

use crate::{
    figure::file_layout::words::{hex, size, text_of},
    format::{
        Bytes,
        rdb::NO_CHECKSUM,
        words::{readable, word},
    },
    inspect::{
        Outline,
        browse::{Block, Children, Content},
    },
    wording::{Words, markup::verbatim, say},
};

/// How many of the bytes that a write replaced are quoted.
const MAX_BYTES_QUOTED: usize = 9;
/// How much of a value or a key is quoted.
const MAX_CHARS_QUOTED: usize = 16;

/// What a write has to do with the picked block.
#[derive(Clone, Debug, PartialEq)]
pub struct News {
    /// The write's number.
    pub write: u64,
    pub effect: Effect,
}

/// What a write did.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// The picked bytes took the place of others.
    Changed(Before),
    /// The picked bytes were not there before.
    Added,
    /// The picked bytes are what they were.
    Unchanged,
    /// It took this key out.
    Removed(Bytes),
    /// It wrote the picked key, but nothing is known of what was there before.
    Wrote,
    /// The picked command spells it out.
    Logged,
    /// The file does not have it.
    Missing,
}

/// The bytes that a write replaced.
#[derive(Clone, Debug, PartialEq)]
pub struct Before {
    first_bytes: Bytes,
    size: usize,
    /// What they spelt, if they were a string.
    text: Option<Bytes>,
}

impl Before {
    fn of(outline: &Outline, block: &Block) -> Before {
        let bytes = block.bytes(outline);
        let first_bytes = bytes[..bytes.len().min(MAX_BYTES_QUOTED)].to_vec();
        Before { first_bytes, size: bytes.len(), text: block.span().and_then(text_of) }
    }
}

/// How the record of one key differs between two snapshots.
pub struct Difference {
    /// The place of the one block of the record that differs. `None` stands for the whole record.
    pub place: Option<usize>,
    pub effect: Effect,
}

impl Difference {
    pub fn between(old: &Outline, old_record: usize, new: &Outline, new_record: usize) -> Difference {
        let old_parts = parts_of(old, old_record);
        let new_parts = parts_of(new, new_record);
        // A key may gain an expire time in front, so the parts are paired from the back.
        let old_part_at = |place: usize| old_parts.get((place + old_parts.len()).checked_sub(new_parts.len())?);
        let differs = |&place: &usize| old_part_at(place).is_none_or(|part| part.bytes(old) != new_parts[place].bytes(new));
        let changed: Vec<usize> = (0..new_parts.len()).filter(differs).collect();

        let has_lost_a_part = old_parts.len() > new_parts.len();
        match changed[..] {
            [] if !has_lost_a_part => Difference { place: None, effect: Effect::Unchanged },
            [place] if !has_lost_a_part => {
                let effect = old_part_at(place).map_or(Effect::Added, |part| Effect::Changed(Before::of(old, part)));
                Difference { place: Some(place), effect }
            }
            _ => Difference { place: None, effect: Effect::Changed(Before::of(old, &Block::of_record(old, old_record))) },
        }
    }
}

fn parts_of(outline: &Outline, record: usize) -> Vec<Block> {
    let children = Children::of(outline, &Block::of_record(outline, record));
    (0..children.count()).map(|place| children.get(outline, place)).collect()
}

impl News {
    /// Whether the write has changed a snapshot, and so its checksum.
    pub fn has_changed_snapshot(&self) -> bool {
        matches!(self.effect, Effect::Changed(_) | Effect::Added | Effect::Removed(_))
    }

    /// Whether `block` is one that the write has changed, when the bytes at `picked` are picked.
    pub fn is_about(&self, block: &Block, picked: &Range<usize>) -> bool {
        let is_of_picked = matches!(self.effect, Effect::Changed(_) | Effect::Added | Effect::Logged);
        is_of_picked && block.range == *picked && !matches!(block.content, Content::Section(_))
    }

    /// With markup.
    pub fn sentence(&self, words: &Words, outline: &Outline, picked: &Range<usize>) -> String {
        let write = self.write;
        let has_checksum = outline.checksum.is_some_and(|(stored, _computed)| stored != NO_CHECKSUM);
        let checksum = if has_checksum { "yes" } else { "no" };
        match &self.effect {
            Effect::Changed(before) => {
                let more = if before.size > before.first_bytes.len() { " …" } else { "" };
                let bytes = hex(&before.first_bytes) + more;
                let meaning = match &before.text {
                    Some(text) => format!("`\"{}\"`", verbatim(&readable(text, MAX_CHARS_QUOTED))),
                    None => size(before.size),
                };
                say!(words, "layout-changed", write, bytes, meaning, checksum)
            }
            Effect::Added => say!(words, "layout-added", write, size = size(picked.len()), checksum),
            Effect::Unchanged => say!(words, "layout-unchanged", write),
            Effect::Removed(key) => say!(words, "layout-removed", write, key = verbatim(&word(key, MAX_CHARS_QUOTED))),
            Effect::Wrote => say!(words, "layout-wrote", write),
            Effect::Logged => say!(words, "layout-logged", write, size = size(picked.len())),
            Effect::Missing => say!(words, "layout-missing", write),
        }
    }
}
