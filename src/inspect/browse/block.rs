//! One block of a file, and where its bytes are.
//!
//! A compressed string shows twice. One block lists its LZF instructions. Its sibling, the *expansion*, covers the same
//! bytes and lists what they decompress to, so the ranges below an expansion count in decompressed bytes.

use std::{ops::Range, sync::Arc};

use super::{Tint, tint::is_overhead};
use crate::{
    format::{Bytes, lzf, span::Decoded},
    inspect::{Label, Outline, Part, Span},
};

/// What a block stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// All of it.
    File,
    /// The snapshot that an AOF starts with.
    Preamble,
    /// The metadata or the database that is the section with this number.
    Section(usize),
    /// A key, a command or another record, with its first fields.
    Record(Span),
    /// A span inside a record.
    Field(Span),
    /// A key's deadline, after the opcode that announces it.
    ExpireTime(Vec<Span>),
    /// All that follows a key.
    Value(Vec<Span>),
    /// One byte of a field that has no parts.
    Byte,
}

/// A stretch of a file that has a name.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// What it stands for.
    pub content: Content,
    /// Offsets in the file or, inside an expansion, in the decompressed bytes.
    pub range: Range<usize>,
    /// Its colour.
    pub tint: Tint,
    /// The number of the record that it is, or is in.
    pub record: Option<usize>,
    /// The compressed string that it is inside.
    pub expansion: Option<Arc<Expansion>>,
}

/// A compressed string, decompressed.
#[derive(Debug, PartialEq)]
pub struct Expansion {
    /// Where its instructions are in the file.
    compressed: Range<usize>,
    /// What they yield.
    pub bytes: Bytes,
}

impl Expansion {
    /// Decompresses the string that `span` covers, if it is an expansion.
    pub(super) fn of(outline: &Outline, span: &Span) -> Option<Expansion> {
        let (Label::Expanded, &Decoded::Integer(original_size)) = (span.label, &span.value) else { return None };
        let bytes = lzf::decompress(&outline.bytes[span.range.clone()], original_size as u64)?;
        Some(Expansion { compressed: span.range.clone(), bytes })
    }

    /// Where the instructions are that yield the `decompressed` range. If none does, all of them.
    pub(super) fn range_in_file(&self, outline: &Outline, decompressed: Range<usize>) -> Range<usize> {
        let start = self.compressed.start;
        match lzf::sources(&outline.bytes[self.compressed.clone()], decompressed) {
            Some(sources) => start + sources.start..start + sources.end,
            None => self.compressed.clone(),
        }
    }
}

impl Block {
    /// The block that all others are inside.
    pub fn of_file(outline: &Outline) -> Block {
        Block::outside_records(Content::File, 0..outline.bytes.len(), Tint::Frame)
    }

    /// The record with this number.
    pub fn of_record(outline: &Outline, record: usize) -> Block {
        let head = outline.head(record);
        let tint = Tint::Frame.of_child(0, &head);
        Block { range: head.range.clone(), content: Content::Record(head), tint, record: Some(record), expansion: None }
    }

    /// The section with this number. One that can only have one record stands for that record.
    pub(super) fn of_section(outline: &Outline, index: usize) -> Block {
        let section = &outline.sections[index];
        let tint = match section.part {
            Part::Metadata => Tint::Frame,
            Part::Database(_) => Tint::Value,
            _ => return Block::of_record(outline, section.records.start),
        };
        Block::outside_records(Content::Section(index), outline.section_range(section), tint)
    }

    pub(super) fn outside_records(content: Content, range: Range<usize>, tint: Tint) -> Block {
        Block { content, range, tint, record: None, expansion: None }
    }

    /// The span that it stands for, if that is just one.
    pub fn span(&self) -> Option<&Span> {
        match &self.content {
            Content::Record(span) | Content::Field(span) => Some(span),
            Content::Value(spans) if spans.len() == 1 => spans.first(),
            _ => None,
        }
    }

    /// The label of its span.
    pub fn label(&self) -> Option<Label> {
        Some(self.span()?.label)
    }

    /// Whether nothing is inside it but bytes and bits.
    pub fn is_leaf(&self) -> bool {
        self.content == Content::Byte || self.span().is_some_and(Span::is_leaf)
    }

    /// Whether it is a length, a marker or a line end, rather than data.
    pub fn is_overhead(&self) -> bool {
        self.label().is_some_and(is_overhead)
    }

    /// Its own bytes, which inside an expansion are decompressed ones.
    pub fn bytes<'a>(&'a self, outline: &'a Outline) -> &'a [u8] {
        let all = self.expansion.as_ref().map_or(&outline.bytes, |expansion| &expansion.bytes);
        all.get(self.range.clone()).unwrap_or_default()
    }

    /// Whether the byte at `offset` of the file is in it. An expansion never counts: its fields are not in the file.
    pub(super) fn holds(&self, offset: usize) -> bool {
        self.label() != Some(Label::Expanded) && self.range.contains(&offset)
    }
}
