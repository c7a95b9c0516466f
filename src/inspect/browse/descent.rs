//! The way down from a file to the blocks that are picked in it, with the neighbours at each level.

use std::ops::Range;

use super::{Block, Children, Pick, block::Expansion};
use crate::{
    format::{Bytes, span::Decoded},
    inspect::{Label, Outline, Span},
};

/// The blocks inside one block.
#[derive(Clone, Debug)]
pub struct Level {
    /// What they are inside.
    pub parent: Block,
    /// The blocks.
    pub children: Children,
    /// The places of those that are picked, or that the picked ones are inside. Below those, none are.
    pub picked: Option<Range<usize>>,
}

/// What a [`Pick`] leads to.
#[derive(Clone, Debug)]
pub struct Descent {
    /// From the file down to the picked blocks, and then what is inside the picked block if it is open.
    pub levels: Vec<Level>,
    /// The picked block, or the first of them.
    pub block: Block,
    /// The offsets of all that are picked, counted as that block's are.
    pub range: Range<usize>,
    /// Those bytes in the file. For a decompressed field, those of the instructions that yield it.
    pub range_in_file: Range<usize>,
    /// What the block copies, if it is an LZF back-reference.
    pub repeat: Option<Repeat>,
}

/// What an LZF back-reference does.
#[derive(Clone, Debug, PartialEq)]
pub struct Repeat {
    /// The decompressed bytes that were there to be copied. A copy may run on from them into its own output.
    pub copied: Bytes,
    /// The bytes that it yields.
    pub yielded: Bytes,
    /// Where in the file the copied bytes came from.
    pub origin: Range<usize>,
}

impl Descent {
    /// Follows `pick`, if the file has such blocks.
    pub fn to(outline: &Outline, pick: &Pick) -> Option<Descent> {
        let mut levels = Vec::new();
        let mut block = Block::of_file(outline);
        let mut end = 0;
        for (depth, &place) in pick.path.iter().enumerate() {
            let children = Children::of(outline, &block);
            let count = if depth + 1 == pick.path.len() { pick.count } else { 1 };
            if place + count > children.count() {
                return None;
            }
            let child = children.get(outline, place);
            end = children.get(outline, place + count - 1).range.end;
            levels.push(Level { parent: block, children, picked: Some(place..place + count) });
            block = child;
        }
        if levels.is_empty() {
            return None;
        }

        let range = block.range.start..end;
        let range_in_file = match &block.expansion {
            Some(expansion) => expansion.range_in_file(outline, range.clone()),
            None => range.clone(),
        };
        let repeat = if pick.count == 1 { Repeat::of(outline, &block, &levels) } else { None };
        if pick.is_open && pick.count == 1 {
            let children = Children::of(outline, &block);
            if children.count() > 0 {
                levels.push(Level { parent: block.clone(), children, picked: None });
            }
        }
        Some(Descent { levels, block, range, range_in_file, repeat })
    }
}

impl Repeat {
    fn of(outline: &Outline, instruction: &Block, levels: &[Level]) -> Option<Repeat> {
        let Decoded::Lzf { yields, repeats: Some(repeats) } = &instruction.span()?.value else { return None };
        // The expansion is a sibling of the instruction's stream, and only it knows the original size.
        let relatives = levels.iter().filter_map(|level| level.parent.span()).flat_map(Span::listed);
        let mut expansions = relatives.filter(|span| span.label == Label::Expanded);
        let expansion = Expansion::of(outline, expansions.find(|span| span.range.contains(&instruction.range.start))?)?;

        let already_there = repeats.start..repeats.end.min(yields.start);
        Some(Repeat {
            copied: expansion.bytes.get(already_there.clone())?.to_vec(),
            yielded: expansion.bytes.get(yields.clone())?.to_vec(),
            origin: expansion.range_in_file(outline, already_there),
        })
    }
}
