//! What is selected in a file: a node of its tree, and the bytes that go with it.

use std::ops::Range;

use super::Reveal;
use durascope::inspect::{
    Outline,
    browse::{self, Node, Path, Unpacked},
};

/// A selected node. It means something only together with the file that it was found in.
#[derive(Clone, Debug, PartialEq)]
pub struct Selection {
    /// The way to the node.
    pub path: Path,
    /// What the path leads to.
    pub node: Node,
    /// The highlighted bytes. A revealed range can be more than the node's own.
    pub range: Range<usize>,
    /// The byte from which the arrow keys move.
    pub caret: usize,
    /// The decompressed string, if the node is a part of a compressed one.
    pub unpacked: Option<Unpacked>,
}

impl Selection {
    /// The node at `path`, with the caret on its first byte.
    pub fn of(outline: &Outline, path: Path) -> Option<Selection> {
        let node = Node::at(outline, &path)?;
        let range = node.range(outline);
        Some(Selection { caret: range.start, unpacked: node.unpacked(outline), path, node, range })
    }

    /// The smallest node that holds what is asked for, if the file has it.
    pub fn revealing(outline: &Outline, reveal: &Reveal) -> Option<Selection> {
        let range = match reveal {
            Reveal::Bytes(range) => range.start..range.end.min(outline.bytes.len()),
            Reveal::Record(offset) => outline.range(outline.record_at(*offset)?),
            Reveal::Key { db, key } => outline.range(outline.find_key(*db as u64, key)?),
        };
        let path = browse::path_to(outline, range.clone())?;
        let mut selection = Selection::of(outline, path)?;
        selection.caret = range.start;
        // No node holds a range that runs on into later records.
        if range.end > selection.range.end {
            selection.range = range;
        }
        Some(selection)
    }

    /// What stands for this selection after the file has changed from `old` to `new`.
    pub fn carried_over(&self, old: &Outline, new: &Outline) -> Option<Selection> {
        let path = browse::carry_over(old, new, &self.path)?;
        let mut carried = Selection::of(new, path)?;
        if carried.range.contains(&self.caret) {
            carried.caret = self.caret;
        }
        Some(carried)
    }

    /// Whether all the bytes of `other` are selected here too.
    pub fn covers(&self, other: &Selection) -> bool {
        self.range.start <= other.range.start && other.range.end <= self.range.end
    }

    /// For an LZF back-reference: where in the file the bytes that it copies came from.
    pub fn copied_bytes(&self) -> Option<&Range<usize>> {
        self.unpacked.as_ref()?.origin.as_ref()
    }
}
