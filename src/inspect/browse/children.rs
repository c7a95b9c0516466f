//! What is inside a block, divided as the books divide it.
//!
//! That differs from the readers' spans in three ways. The header and the end are not blocks, but their fields are.
//! A deadline is one block with its opcode. All that follows a key is one block, the value.

use std::{ops::Range, sync::Arc};

use super::{Block, Content, Tint, block::Expansion};
use crate::inspect::{Kind, Label, Outline, Part, Span};

/// The blocks inside one block. There may be millions in the middle, so those are read only when they are asked for.
#[derive(Clone, Debug, Default)]
pub struct Children {
    front: Vec<Block>,
    middle: Middle,
    back: Vec<Block>,
}

#[derive(Clone, Debug, Default)]
enum Middle {
    #[default]
    Nothing,
    Sections(Range<usize>),
    Records(Range<usize>),
    /// The bytes of this leaf.
    Bytes(Box<Block>),
}

impl Children {
    /// The blocks inside `parent`.
    pub fn of(outline: &Outline, parent: &Block) -> Children {
        match &parent.content {
            Content::File if matches!(outline.kind, Kind::Aof | Kind::Hybrid | Kind::Manifest) => of_text(outline),
            Content::File => of_sections(outline, outline.sections.len()),
            Content::Preamble => of_sections(outline, snapshot_sections(outline)),
            Content::Section(index) => Children::many(Middle::Records(outline.sections[*index].records.clone())),
            Content::Byte => Children::default(),
            _ if parent.is_leaf() => of_leaf(outline, parent),
            Content::Record(head) => Children::listed(of_record(outline, parent, head)),
            Content::Field(span) => of_span(outline, parent, span),
            Content::Value(spans) if spans.len() == 1 => of_span(outline, parent, &spans[0]),
            Content::Value(spans) | Content::ExpireTime(spans) => Children::listed(fields(parent, spans)),
        }
    }

    fn listed(front: Vec<Block>) -> Children {
        Children { front, ..Children::default() }
    }

    fn many(middle: Middle) -> Children {
        Children { middle, ..Children::default() }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.middle_places().end + self.back.len()
    }

    /// The places of those that are all of one sort: sections, records or bytes.
    pub fn middle_places(&self) -> Range<usize> {
        let count = match &self.middle {
            Middle::Nothing => 0,
            Middle::Sections(numbers) | Middle::Records(numbers) => numbers.len(),
            Middle::Bytes(leaf) => leaf.range.len(),
        };
        self.front.len()..self.front.len() + count
    }

    /// The one at `place`, which must be below their count.
    pub fn get(&self, outline: &Outline, place: usize) -> Block {
        let middle = self.middle_places();
        if place < middle.start {
            return self.front[place].clone();
        }
        if place >= middle.end {
            return self.back[place - middle.end].clone();
        }
        let index = place - middle.start;
        match &self.middle {
            Middle::Nothing => unreachable!("no place is in an empty middle"),
            Middle::Sections(numbers) => Block::of_section(outline, numbers.start + index),
            Middle::Records(numbers) => Block::of_record(outline, numbers.start + index),
            Middle::Bytes(leaf) => {
                let offset = leaf.range.start + index;
                Block { content: Content::Byte, range: offset..offset + 1, ..Block::clone(leaf) }
            }
        }
    }

    /// The place of the one that holds the byte at `offset` of the file.
    pub(super) fn place_of(&self, outline: &Outline, offset: usize) -> Option<usize> {
        let middle = self.middle_places();
        if let Some(place) = self.front.iter().position(|block| block.holds(offset)) {
            return Some(place);
        }
        if let Some(index) = self.back.iter().position(|block| block.holds(offset)) {
            return Some(middle.end + index);
        }
        let record = outline.record_at(offset)?;
        let index = match &self.middle {
            Middle::Sections(numbers) => outline.section_of(record).checked_sub(numbers.start)?,
            Middle::Records(numbers) => record.checked_sub(numbers.start)?,
            Middle::Nothing | Middle::Bytes(_) => return None,
        };
        Some(middle.start + index).filter(|place| middle.contains(place))
    }
}

/// How many sections a snapshot has, if it is whole. Commands or extra bytes may follow them, and then damage.
fn snapshot_sections(outline: &Outline) -> usize {
    let follows = |part: Part| matches!(part, Part::Commands | Part::Trailing | Part::Unread);
    outline.sections.iter().rposition(|section| !follows(section.part)).map_or(0, |last| last + 1)
}

/// An AOF or a manifest: any preamble, the commands or lines, and any damage.
fn of_text(outline: &Outline) -> Children {
    let mut children = Children::default();
    let mut rest = 0..outline.sections.len();
    if outline.kind == Kind::Hybrid {
        rest.start = snapshot_sections(outline);
        let end = outline.section_range(&outline.sections[rest.start - 1]).end;
        children.front.push(Block::outside_records(Content::Preamble, 0..end, Tint::Value));
    }
    for index in rest {
        match outline.sections[index].part {
            Part::Commands | Part::Lines => children.middle = Middle::Records(outline.sections[index].records.clone()),
            _ => children.back.push(Block::of_section(outline, index)),
        }
    }
    children
}

/// The first `count` sections of a snapshot or a payload.
fn of_sections(outline: &Outline, count: usize) -> Children {
    let is_data = |index: &usize| matches!(outline.sections[*index].part, Part::Metadata | Part::Database(_));
    let start = (0..count).find(is_data).unwrap_or(count);
    let end = (0..count).rfind(is_data).map_or(count, |last| last + 1);
    let frame = |indexes: Range<usize>| indexes.flat_map(|index| frame_blocks(outline, index)).collect();
    Children { front: frame(0..start), middle: Middle::Sections(start..end), back: frame(end..count) }
}

/// The fields of the header or the end, or else the section itself.
fn frame_blocks(outline: &Outline, index: usize) -> Vec<Block> {
    let block = Block::of_section(outline, index);
    match &block.content {
        Content::Record(head) if matches!(head.label, Label::Header | Label::End) && !head.is_leaf() => {
            fields(&block, head.listed())
        }
        _ => vec![block],
    }
}

/// A number has bits inside it rather than bytes.
fn of_leaf(outline: &Outline, leaf: &Block) -> Children {
    let is_number = leaf.span().is_some_and(|span| !span.form.bits(leaf.bytes(outline)).is_empty());
    if is_number { Children::default() } else { Children::many(Middle::Bytes(Box::new(leaf.clone()))) }
}

fn of_span(outline: &Outline, parent: &Block, span: &Span) -> Children {
    let mut blocks = fields(parent, &outline.children(span));
    if let Some(expansion) = Expansion::of(outline, span).map(Arc::new) {
        for block in &mut blocks {
            block.expansion = Some(expansion.clone());
        }
    }
    Children::listed(blocks)
}

fn fields(parent: &Block, spans: &[Span]) -> Vec<Block> {
    let field = |(place, span): (usize, &Span)| {
        inside(parent, Content::Field(span.clone()), span.range.clone(), parent.tint.of_child(place, span))
    };
    spans.iter().enumerate().map(field).collect()
}

fn inside(parent: &Block, content: Content, range: Range<usize>, tint: Tint) -> Block {
    Block { content, range, tint, record: parent.record, expansion: parent.expansion.clone() }
}

/// A record's head leaves out the end of a key that is compressed into thousands of instructions.
fn is_wholly_listed(span: &Span) -> bool {
    let last = span.listed().iter().rfind(|child| child.label != Label::Expanded);
    last.is_none_or(|last| last.range.end == span.range.end && is_wholly_listed(last))
}

/// A record's fields. Those of a key are its expire time, type, key and value.
fn of_record(outline: &Outline, record: &Block, head: &Span) -> Vec<Block> {
    let whole = outline.explain(record.record.expect("a record has a number"));
    let first_fields = head.listed();
    let key_place = first_fields.iter().position(|span| span.label == Label::Key && is_wholly_listed(span));
    let Some(value_place) = key_place.map(|place| place + 1).filter(|&place| place < first_fields.len()) else {
        return fields(record, whole.listed());
    };

    let mut blocks = Vec::new();
    for parts in first_fields[..value_place].chunk_by(|span, _next| span.label == Label::ExpiryOpcode) {
        if let [opcode, .., deadline] = parts {
            let range = opcode.range.start..deadline.range.end;
            blocks.push(inside(record, Content::ExpireTime(parts.to_vec()), range, Tint::Time));
        } else {
            blocks.extend(fields(record, parts));
        }
    }
    // A value with too many fields to list is divided into pieces.
    let is_divided = whole.listed().first().is_some_and(|span| span.label == Label::Piece);
    let value = if is_divided { whole.listed() } else { &first_fields[value_place..] };
    let range = first_fields[value_place].range.start..record.range.end;
    blocks.push(inside(record, Content::Value(value.to_vec()), range, Tint::Value));
    blocks
}
