//! What is written on a block, in more or less detail.

use std::ops::Range;

use super::{Rows, line::HEADER_FIELDS};
use crate::{
    figure::{
        Text,
        file_layout::words::{Reading, hex, size},
    },
    format::Bytes,
    inspect::{
        Form, Label,
        browse::{Block, Content},
    },
    wording::{say, units},
};

/// No block is so wide as to show more bytes.
const MAX_HEX_BYTES: usize = 40;
/// A block with more bytes gives what they mean, or their number, where it has only two lines.
const MAX_BYTES_IN_PLACE_OF_READING: usize = 6;
/// In the least detail, that is so of a block with more bytes than this.
const MAX_BYTES_WHEN_SHORT: usize = 1;
/// No block asks for more, however long its text.
const MAX_FULL_WIDTH: f64 = 480.0;

/// How much a block says. The fullest is first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Detail {
    /// Its name, its bytes and what they mean, on three lines.
    Full,
    /// Its name, and its bytes if they are few.
    Bytes,
    /// Its name and what it means.
    Plain,
    /// As narrow as two lines can be.
    Short,
}

impl Detail {
    pub const ALL: [Detail; 4] = [Detail::Full, Detail::Bytes, Detail::Plain, Detail::Short];

    /// The room that text from the file can count on. It is cut where it gets no more.
    fn data_width(self) -> f64 {
        match self {
            Detail::Full | Detail::Bytes => 130.0,
            Detail::Plain => 96.0,
            Detail::Short => 62.0,
        }
    }

    /// To the left and right of the text, together.
    fn padding(self) -> f64 {
        if self == Detail::Short { 7.0 } else { 14.0 }
    }
}

/// One line of a block.
#[derive(Clone)]
pub enum Line {
    /// In the block's own colour.
    Name(Text),
    /// In the colour of text.
    Value(Text),
    /// As many of these as fit. The first `lead` say how to read the rest.
    Hex { bytes: Bytes, lead: usize, is_whole: bool },
}

/// What is written on a tile.
#[derive(Clone, Default)]
pub struct Face {
    pub lines: Vec<Line>,
    /// The least that it can do with.
    pub width: f64,
    /// The width at which nothing is cut.
    uncut_width: f64,
    /// For a line of a list: what stands at its right.
    pub remark: Option<Text>,
}

impl Face {
    pub fn full_width(&self) -> f64 {
        self.uncut_width.min(MAX_FULL_WIDTH).max(self.width)
    }
}

/// Collects the lines of a face.
pub struct FaceBuilder<'a> {
    rows: Rows<'a>,
    detail: Detail,
    pub face: Face,
}

impl FaceBuilder<'_> {
    fn push(&mut self, line: Line, width: f64, least_width: f64) {
        let padding = self.detail.padding();
        self.face.width = self.face.width.max(width.min(least_width) + padding);
        self.face.uncut_width = self.face.uncut_width.max(width + padding);
        self.face.lines.push(line);
    }

    /// Words of ours, on a line or more. They are never cut.
    pub fn name(&mut self, name: &str) {
        for line in name.lines() {
            let text = Text::new(line).size(self.rows.font);
            self.push(Line::Name(text.clone()), text.width(), f64::MAX);
        }
    }

    /// Text from the file, which is cut where room ends.
    pub fn data(&mut self, data: &str) {
        let text = Text::code(data).size(self.rows.font);
        self.push(Line::Value(text.clone()), text.width(), self.detail.data_width());
    }

    /// Text from the file that must be whole.
    pub fn digits(&mut self, digits: &str) {
        let text = Text::code(digits).size(self.rows.font);
        self.push(Line::Value(text.clone()), text.width(), f64::MAX);
    }

    fn words(&mut self, words: &str) {
        let text = Text::new(words).size(self.rows.font);
        self.push(Line::Value(text.clone()), text.width(), f64::MAX);
    }

    fn reading(&mut self, reading: &Reading) {
        match reading {
            Reading::Data(data) => self.data(data),
            Reading::Words(words) => self.words(words),
        }
    }

    fn hex(&mut self, block: &Block) {
        let all = block.bytes(self.rows.namer.outline);
        let bytes = all[..all.len().min(MAX_HEX_BYTES)].to_vec();
        let width = Text::code(hex(&bytes)).size(self.rows.font).width();
        let line = Line::Hex { is_whole: bytes.len() == all.len(), bytes, lead: lead_of(block) };
        self.push(line, width, self.detail.data_width());
    }

    fn is_narrow(&self, words: &str) -> bool {
        Text::new(words).size(self.rows.font).width() <= self.detail.data_width()
    }
}

/// How many of a block's bytes are the opcode, the length or the tag that it starts with.
fn lead_of(block: &Block) -> usize {
    let Some(span) = block.span() else { return usize::from(matches!(block.content, Content::ExpireTime(_))) };
    match span.listed().first() {
        Some(first) if first.is_leaf() => first.range.len(),
        _ => usize::from(span.form == Form::IntegerString),
    }
}

/// A name on two lines, broken at the space nearest its middle.
fn in_two_lines(name: &str) -> String {
    let spaces = name.match_indices(' ').map(|(index, _)| index);
    match spaces.min_by_key(|index| index.abs_diff(name.len() / 2)) {
        Some(index) => format!("{}\n{}", &name[..index], &name[index + 1..]),
        None => name.to_owned(),
    }
}

impl<'a> Rows<'a> {
    pub(super) fn builder(self, detail: Detail) -> FaceBuilder<'a> {
        FaceBuilder { rows: self, detail, face: Face::default() }
    }

    /// The face of one block of a level, or of several that are folded into one.
    pub(super) fn face(self, depth: usize, places: Range<usize>, detail: Detail) -> Face {
        let block = self.block(depth, places.start);
        let mut builder = self.builder(detail);
        if places.len() == 1 {
            self.write_block(&mut builder, &block);
        } else if places == (0..HEADER_FIELDS) && block.label() == Some(Label::Magic) {
            builder.name(&self.namer.name(&block));
            builder.data(&String::from_utf8_lossy(self.block(depth, 1).bytes(self.namer.outline)));
        } else {
            let tally = self.namer.tally(self.level(depth), places);
            builder.name(&format!("…{}\n{}", units::count(tally.count as u64), tally.noun));
        }
        builder.face
    }

    /// The face of a part of a picked fold: how many it has, and which is the first.
    pub(super) fn part_face(self, depth: usize, places: Range<usize>) -> Face {
        if places.len() == 1 {
            return self.face(depth, places, Detail::Short);
        }
        let first = self.block(depth, places.start);
        let words = self.namer.words;
        let mut builder = self.builder(Detail::Plain);
        builder.name(&self.namer.tally(self.level(depth), places).phrase(words));
        match self.namer.title_in_file(&first) {
            Some(title) => builder.data(&format!("{title}, …")),
            None => builder.words(&say!(words, "layout-from", offset = first.range.start)),
        }
        builder.face
    }

    fn write_block(self, builder: &mut FaceBuilder, block: &Block) {
        let namer = self.namer;
        let reading = namer.reading(block);
        if let Some(title) = namer.title_in_file(block) {
            return self.write_titled(builder, block, &title, reading);
        }
        let has_own_bytes = block.record.is_some() && !matches!(block.label(), Some(Label::Expanded | Label::Piece));
        let fits_in_hex = |max_bytes: usize| has_own_bytes && block.range.len() <= max_bytes;

        let detail = builder.detail;
        if detail == Detail::Short {
            let name = namer.short_name(block).unwrap_or_else(|| namer.name(block));
            builder.name(&if builder.is_narrow(&name) || name.contains('\n') { name } else { in_two_lines(&name) });
            if builder.face.lines.len() > 1 {
                return;
            }
        } else {
            builder.name(&namer.name(block));
        }
        let reading = reading.filter(|reading| match reading {
            Reading::Words(words) => detail != Detail::Short || builder.is_narrow(words),
            Reading::Data(_) => true,
        });
        let max_hex_bytes = if detail == Detail::Short { MAX_BYTES_WHEN_SHORT } else { MAX_BYTES_IN_PLACE_OF_READING };
        match (detail, &reading) {
            (Detail::Full, _) if has_own_bytes => {
                builder.hex(block);
                if let Some(reading) = &reading {
                    builder.reading(reading);
                }
            }
            (Detail::Bytes, _) | (_, None) if fits_in_hex(max_hex_bytes) => builder.hex(block),
            _ if block.content == Content::Byte => builder.hex(block),
            (_, Some(reading)) => builder.reading(reading),
            (_, None) => builder.words(&size(block.range.len())),
        }
    }

    /// A key, an aux field or a command goes by what the file calls it.
    fn write_titled(self, builder: &mut FaceBuilder, block: &Block, title: &str, reading: Option<Reading>) {
        let is_picked = self.descent.block.record == block.record;
        if builder.detail <= Detail::Bytes && is_picked {
            builder.name(&self.namer.name(block));
            let value = reading.map(|reading| format!(" → {}", reading.into_text()));
            builder.data(&format!("{title}{}", value.unwrap_or_default()));
            return;
        }
        builder.data(title);
        match reading {
            Some(reading) if block.label() == Some(Label::Aux) => builder.reading(&reading),
            _ => builder.name(&size(block.range.len())),
        }
    }
}
