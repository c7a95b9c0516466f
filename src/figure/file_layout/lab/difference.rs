//! Finds the smallest part of a key's record that has all that a write changed.

use super::news::{Before, Effect};
use crate::{
    figure::file_layout::words::text_of,
    inspect::{
        Label, Outline,
        browse::{Block, Children, Content},
    },
};

/// How the record of one key differs between two snapshots.
pub struct Difference {
    /// The way down from the record to the first block that differs.
    pub path: Vec<usize>,
    /// How many neighbours differ, from that one on.
    pub count: usize,
    pub effect: Effect,
}

/// A block, and the snapshot that it is in.
struct Side<'a> {
    outline: &'a Outline,
    block: Block,
    /// Its place among its neighbours.
    place: usize,
}

impl Difference {
    pub fn between(old: &Outline, old_record: usize, new: &Outline, new_record: usize) -> Difference {
        let mut old = Side { outline: old, block: Block::of_record(old, old_record), place: 0 };
        let mut new = Side { outline: new, block: Block::of_record(new, new_record), place: 0 };
        let mut path = Vec::new();
        if old.bytes() == new.bytes() {
            return Difference { path, count: 1, effect: Effect::Unchanged };
        }
        while !old.is_string() && !new.is_string() {
            let mut old_parts = old.parts();
            let mut new_parts = new.parts();
            drop_common_ends(&mut old_parts, &mut new_parts);
            if let (true, Some(first), Some(last)) = (old_parts.is_empty(), new_parts.first(), new_parts.last()) {
                path.push(first.place);
                return Difference { path, count: last.place + 1 - first.place, effect: Effect::Added };
            }
            if old_parts.len() != 1 || new_parts.len() != 1 {
                break;
            }
            old = old_parts.remove(0);
            new = new_parts.remove(0);
            path.push(new.place);
        }
        Difference { path, count: 1, effect: Effect::Changed(Before::of(old.outline, &old.block)) }
    }
}

impl<'a> Side<'a> {
    fn bytes(&self) -> &[u8] {
        self.block.bytes(self.outline)
    }

    /// Whether it is one thing to a reader, so that there is no point in looking inside it.
    fn is_string(&self) -> bool {
        let has_text = self.block.label() != Some(Label::Expanded) && self.block.span().and_then(text_of).is_some();
        has_text || self.block.is_leaf() || matches!(self.block.content, Content::ExpireTime(_))
    }

    /// The blocks inside it that hold data. Lengths and counts only follow from those, as do LZF instructions.
    fn parts(&self) -> Vec<Side<'a>> {
        let outline = self.outline;
        let children = Children::of(outline, &self.block);
        let all = (0..children.count()).map(|place| Side { outline, block: children.get(outline, place), place });
        all.filter(|part| !part.block.is_overhead() && part.block.label() != Some(Label::LzfStream)).collect()
    }

    /// An entry of a ziplist starts with the size of the one before it, which may change without it.
    fn says_same_as(&self, other: &Side) -> bool {
        let data = |side: &Side| {
            let first = side.block.span().and_then(|span| span.listed().first());
            let skipped = first.filter(|span| span.label == Label::PreviousLength).map_or(0, |span| span.range.len());
            side.bytes().get(skipped..).map(<[u8]>::to_vec)
        };
        data(self) == data(other)
    }
}

/// Leaves only what lies between the parts that both start with and those that both end with.
fn drop_common_ends(old: &mut Vec<Side>, new: &mut Vec<Side>) {
    let at_start = old.iter().zip(new.iter()).take_while(|(old, new)| old.says_same_as(new)).count();
    old.drain(..at_start);
    new.drain(..at_start);
    let at_end = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old.says_same_as(new)).count();
    old.truncate(old.len() - at_end);
    new.truncate(new.len() - at_end);
}
