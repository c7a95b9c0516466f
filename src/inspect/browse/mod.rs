//! A file as blocks inside blocks.
//!
//! ```text
//! REDIS | version | metadata | database 0 | EOF | checksum
//!                             /            \
//!            select DB | table sizes | key-value pair | ...
//!                                     /              \
//!                           expire time | type | key | value
//! ```
//!
//! The tree is never built. A [`Pick`] names a place in it, and a [`Descent`] reads just the record that the way there
//! goes through, so browsing costs the same in a file of any size. This module finds picks.

mod block;
mod children;
mod descent;
mod tint;

pub use block::{Block, Content};
pub use children::Children;
pub use descent::{Descent, Level, Repeat};
pub use tint::{Patch, Tint, patches};

use super::Outline;
use crate::format::glob;

/// A search looks at a command's name and its first argument, which is usually its key.
const SEARCHED_ARGUMENTS: usize = 2;

/// One block of a file, or a run of neighbours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pick {
    /// The way down from the file: each block's place among its neighbours.
    pub path: Vec<usize>,
    /// How many blocks are picked, from that one on. At least one is.
    pub count: usize,
    /// Whether what is inside the block is wanted too.
    pub is_open: bool,
    /// The byte of the file that was asked for, if one was.
    pub caret: Option<usize>,
}

impl Pick {
    /// The block at `path`, open.
    pub fn at(path: Vec<usize>) -> Pick {
        Pick { path, count: 1, is_open: true, caret: None }
    }

    /// The smallest field that holds the byte at `offset`.
    pub fn of_byte(outline: &Outline, offset: usize) -> Option<Pick> {
        let pick = Pick::first_holding(outline, offset, Block::is_leaf)?;
        Some(Pick { caret: Some(offset), ..pick })
    }

    /// The record with this number. For a snapshot's header or end, that is its first field.
    pub fn of_record(outline: &Outline, record: usize) -> Option<Pick> {
        Pick::first_holding(outline, outline.range(record).start, |block| block.record.is_some())
    }

    /// Goes down through the blocks that hold the byte at `offset`, to the first that `is_wanted` or else the last.
    fn first_holding(outline: &Outline, offset: usize, is_wanted: impl Fn(&Block) -> bool) -> Option<Pick> {
        let mut path = Vec::new();
        let mut block = Block::of_file(outline);
        while !is_wanted(&block) {
            let children = Children::of(outline, &block);
            let Some(place) = children.place_of(outline, offset) else { break };
            path.push(place);
            block = children.get(outline, place);
        }
        (!path.is_empty()).then(|| Pick::at(path))
    }

    /// The same, without what is inside it.
    pub fn closed(self) -> Pick {
        Pick { is_open: false, ..self }
    }

    /// What stands for the same thing after the file has changed: the same key, or else the same place.
    pub fn carried_over(&self, old: &Outline, new: &Outline) -> Option<Pick> {
        let mut pick = self.clone();
        if let Some(old_record) = Descent::to(old, self)?.block.record
            && let Some((db, key)) = old.key(old_record)
            && (self.count == 1 || self.path.len() > Pick::of_record(old, old_record)?.path.len())
        {
            // Looking in the old place first spares a search through the whole database.
            let has_stayed = old_record < new.records() && new.key(old_record) == Some((db, key.clone()));
            let new_record = if has_stayed { old_record } else { new.find_key(db, &key)? };
            let within_record = pick.path.split_off(Pick::of_record(old, old_record)?.path.len());
            pick.path = Pick::of_record(new, new_record)?.path;
            pick.path.extend(within_record);
        }
        // If the block itself is gone, the nearest one around it stands in.
        while Descent::to(new, &pick).is_none() {
            pick.path.pop()?;
            pick.count = 1;
        }
        Some(pick)
    }
}

/// Whether a record's key, or a command's name or first argument, contains `query` or matches it as a pattern.
pub fn matches(outline: &Outline, record: usize, query: &[u8]) -> bool {
    if let Some((_db, key)) = outline.key(record) {
        return text_matches(&key, query);
    }
    let Some(args) = outline.command(record) else { return false };
    args.iter().take(SEARCHED_ARGUMENTS).any(|arg| text_matches(arg, query))
}

/// Whether `text` matches `query` as a pattern of KEYS, or contains it in upper or lower case.
fn text_matches(text: &[u8], query: &[u8]) -> bool {
    if query.is_empty() {
        return false;
    }
    let is_pattern = query.iter().any(|byte| b"*?[".contains(byte));
    if is_pattern && glob::selects(query, text) {
        return true;
    }
    text.windows(query.len()).any(|window| window.eq_ignore_ascii_case(query))
}
