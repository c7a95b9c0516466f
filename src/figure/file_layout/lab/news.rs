//! What a write has done to a file.

use std::ops::Range;

use crate::{
    figure::file_layout::words::{hex, size, text_of},
    format::{
        Bytes,
        rdb::NO_CHECKSUM,
        words::{readable, word},
    },
    inspect::{Outline, browse::Block},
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
    pub fn of(outline: &Outline, block: &Block) -> Before {
        let bytes = block.bytes(outline);
        let first_bytes = bytes[..bytes.len().min(MAX_BYTES_QUOTED)].to_vec();
        Before { first_bytes, size: bytes.len(), text: block.span().and_then(text_of) }
    }
}

impl News {
    /// Whether the write has changed a snapshot, and so its checksum.
    pub fn has_changed_snapshot(&self) -> bool {
        matches!(self.effect, Effect::Changed(_) | Effect::Added | Effect::Removed(_))
    }

    /// Whether the picked bytes are the write's own work.
    pub fn has_written_pick(&self) -> bool {
        matches!(self.effect, Effect::Changed(_) | Effect::Added | Effect::Logged)
    }

    /// Whether the news is that the file does not have the write.
    pub fn is_missing(&self) -> bool {
        self.effect == Effect::Missing
    }

    /// With markup.
    pub fn sentence(&self, words: &Words, outline: &Outline, picked: &Range<usize>) -> String {
        let write = self.write;
        let has_checksum = outline.checksum.is_some_and(|(stored, _computed)| stored != NO_CHECKSUM);
        let checksum = if has_checksum { "yes" } else { "no" };
        match &self.effect {
            Effect::Changed(before) => {
                let more = if before.size > before.first_bytes.len() { "…" } else { "" };
                // Bytes are read together, so no line ends among them.
                let bytes = hex(&before.first_bytes).replace(' ', "\u{a0}") + more;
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
