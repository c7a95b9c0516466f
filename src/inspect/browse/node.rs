//! One node of a file's tree, and where its bytes are.
//!
//! A compressed string shows twice. One span lists its LZF instructions. Its sibling, the *expansion*, covers the same
//! bytes and lists what they decompress to, so the ranges below an expansion count in decompressed bytes.

use std::{ops::Range, sync::Arc};

use super::{Tint, has_single_record};
use crate::{
    format::{Bytes, lzf, span::Decoded},
    inspect::{Label, Outline, Span},
};

/// What a path leads to.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// The section with this number.
    Section(usize),
    /// A record, or a span inside one.
    Field {
        /// The record's number in the file.
        record: usize,
        /// The spans from the record's own down to the last on the path. Never empty.
        chain: Vec<Span>,
    },
}

/// The decompressed bytes of a string, and what one node has to do with them.
#[derive(Clone, Debug, PartialEq)]
pub struct Unpacked {
    /// The whole string.
    pub bytes: Arc<Bytes>,
    /// The part of `bytes` that is the field itself, or that an instruction yields.
    pub marked: Range<usize>,
    /// The part of `bytes` that a back-reference copies.
    pub repeats: Option<Range<usize>>,
    /// Where in the file the copied bytes came from.
    pub origin: Option<Range<usize>>,
}

impl Node {
    /// The node at the end of `path`, if the file has one there.
    pub fn at(outline: &Outline, path: &[usize]) -> Option<Node> {
        let (&index, below_section) = path.split_first()?;
        let section = outline.sections.get(index)?;
        if has_single_record(section.part) {
            return Node::in_record(outline, section.records.start, below_section);
        }
        match below_section.split_first() {
            None => Some(Node::Section(index)),
            Some((&record, places)) if section.records.contains(&record) => Node::in_record(outline, record, places),
            Some(_) => None,
        }
    }

    /// Goes down from a record, to the child at each of `places` in turn.
    fn in_record(outline: &Outline, record: usize, places: &[usize]) -> Option<Node> {
        let mut chain = vec![outline.explain(record)];
        for &place in places {
            let children = outline.children(last_of(&chain));
            chain.push(children.get(place)?.clone());
        }
        Some(Node::Field { record, chain })
    }

    /// The number of the record that this node is, or is in. A section has none.
    pub fn record(&self) -> Option<usize> {
        match self {
            Node::Section(_) => None,
            Node::Field { record, .. } => Some(*record),
        }
    }

    /// The spans from the record's own down to this node's. A section has none.
    pub fn chain(&self) -> &[Span] {
        match self {
            Node::Section(_) => &[],
            Node::Field { chain, .. } => chain,
        }
    }

    /// Whether there is nothing below this node to open.
    pub fn is_leaf(&self) -> bool {
        self.chain().last().is_some_and(Span::is_leaf)
    }

    /// The colour of this node, given the path that leads to it.
    pub fn tint(&self, path: &[usize]) -> Tint {
        let chain = self.chain();
        let places = &path[path.len() - chain.len()..];
        let mut tint = Tint::Frame;
        for (span, &place) in chain.iter().zip(places) {
            tint = tint.of_child(place, span);
        }
        tint
    }

    /// The numbers that can follow this node's path.
    pub fn children(&self, outline: &Outline) -> Range<usize> {
        match self {
            Node::Section(index) => outline.sections[*index].records.clone(),
            Node::Field { chain, .. } => 0..outline.children(last_of(chain)).len(),
        }
    }

    /// The compressed string that this node is inside, if its range counts in decompressed bytes.
    pub fn expansion(&self) -> Option<&Span> {
        let (_own, ancestors) = self.chain().split_last()?;
        ancestors.iter().rfind(|span| span.label == Label::Expanded)
    }

    /// This node's bytes in the file. For a decompressed field, those of the instructions that yield it.
    pub fn range(&self, outline: &Outline) -> Range<usize> {
        let own_range = match self {
            Node::Section(index) => outline.section_range(&outline.sections[*index]),
            Node::Field { chain, .. } => last_of(chain).range.clone(),
        };
        match self.expansion() {
            Some(expansion) => range_in_file(outline, expansion, own_range),
            None => own_range,
        }
    }

    /// The decompressed bytes, if this node is an expansion, a field in one, or an LZF instruction.
    pub fn unpacked(&self, outline: &Outline) -> Option<Unpacked> {
        let span = self.chain().last()?;
        if let Some(expansion) = self.expansion() {
            return Unpacked::new(outline, expansion, span.range.clone());
        }
        if span.label == Label::Expanded {
            return Unpacked::new(outline, span, 0..0);
        }
        let Decoded::Lzf { yields, repeats } = &span.value else { return None };
        let expansion = self.expansion_beside(span)?;
        let mut unpacked = Unpacked::new(outline, expansion, yields.clone())?;
        if let Some(repeats) = repeats {
            // A copy may run on into its own output. Only the part before that has another origin.
            let already_there = repeats.start..repeats.end.min(yields.start);
            unpacked.origin = Some(range_in_file(outline, expansion, already_there));
            unpacked.repeats = Some(repeats.clone());
        }
        Some(unpacked)
    }

    /// The expansion of an LZF instruction's string. It is a sibling of the instruction's stream, and only it knows
    /// the original size.
    fn expansion_beside(&self, instruction: &Span) -> Option<&Span> {
        let mut relatives = self.chain().iter().flat_map(Span::listed);
        relatives.find(|span| span.label == Label::Expanded && span.range.contains(&instruction.range.start))
    }
}

impl Unpacked {
    /// Decompresses the string that `expansion` covers.
    fn new(outline: &Outline, expansion: &Span, marked: Range<usize>) -> Option<Unpacked> {
        let Decoded::Integer(original_size) = expansion.value else { return None };
        let compressed = &outline.bytes[expansion.range.clone()];
        let bytes = lzf::decompress(compressed, original_size as u64)?;
        Some(Unpacked { bytes: Arc::new(bytes), marked, repeats: None, origin: None })
    }
}

fn last_of(chain: &[Span]) -> &Span {
    chain.last().expect("a chain starts with its record's span")
}

/// Where the instructions are that yield the `decompressed` range of an expansion. If none does, all of them.
fn range_in_file(outline: &Outline, expansion: &Span, decompressed: Range<usize>) -> Range<usize> {
    let compressed = expansion.range.clone();
    match lzf::sources(&outline.bytes[compressed.clone()], decompressed) {
        Some(sources) => compressed.start + sources.start..compressed.start + sources.end,
        None => compressed,
    }
}
