//! The rows that nothing opens out of, which may take several lines: the last level, a picked fold, and bits.

use std::ops::Range;

use super::{
    GAP, Row, Rows, Tile,
    face::{Detail, Face},
    place_in_line,
    tile::Look,
};
use crate::{
    figure::{Rect, Tone},
    format::words::readable,
    inspect::{BitRole, Form, browse::Content, name},
    wording::say,
};

/// More blocks than this are folded, however much room there is.
const MAX_BLOCKS: usize = 30;
/// More lines than this are not taken in at a glance.
const MAX_LINES: usize = 5;
/// Where not all blocks can be shown, this many lines give the idea.
const MAX_LINES_BEFORE_FOLD: usize = 3;
/// The digits of so many bytes fit across a phone.
const MAX_BYTES_OF_BITS: usize = 4;
/// How much is shown of what a back-reference copies.
const MAX_REPEATED_CHARS: usize = 60;

impl Rows<'_> {
    /// The level at `depth`, on as many lines as it needs and `max_height` allows.
    pub fn flow(self, depth: usize, width: f64, max_height: f64) -> Row {
        let level = self.level(depth);
        let count = level.children.count();
        let tile = |places: Range<usize>, detail| self.tile(depth, places.clone(), self.face(depth, places, detail));
        let singles = |count: usize, detail| (0..count).map(|place| tile(place..place + 1, detail)).collect::<Vec<_>>();

        if depth == 0 || level.parent.content == Content::Preamble {
            return self.line(depth, width, max_height);
        }
        let details: &[Detail] = if self.has_fields(depth) { &[Detail::Full, Detail::Plain] } else { &[Detail::Plain] };
        if count <= MAX_BLOCKS {
            let mut rows = details.iter().filter_map(|&detail| self.wrap(singles(count, detail), width, max_height));
            if let Some(row) = rows.next() {
                return row;
            }
        }
        if level.picked.is_none() && max_height >= 2.0 * self.block_height(2) + GAP {
            // The first few, and a fold for the rest.
            let max_height = max_height.min(MAX_LINES_BEFORE_FOLD as f64 * (self.block_height(2) + GAP));
            let first_few = singles(count.min(MAX_BLOCKS), Detail::Plain);
            for shown in (1..first_few.len().min(count - 1)).rev() {
                let tiles = [&first_few[..shown], &[tile(shown..count, Detail::Plain)]].concat();
                if let Some(row) = self.wrap(tiles, width, max_height) {
                    return row;
                }
            }
        }
        self.line(depth, width, max_height)
    }

    /// Sets tiles like words in a paragraph. `None` if they need more room.
    fn wrap(self, mut tiles: Vec<Tile>, width: f64, max_height: f64) -> Option<Row> {
        let mut rest = tiles.as_mut_slice();
        let mut top = 0.0;
        for _ in 0..MAX_LINES {
            let mut used = -GAP;
            let fitting = rest.iter().take_while(|tile| {
                used += GAP + tile.face.width;
                used <= width
            });
            let count = fitting.count();
            let (line, after) = rest.split_at_mut(count);
            let height = self.block_height(line.iter().map(|tile| tile.face.lines.len()).max()?);
            if top + height > max_height {
                return None;
            }
            place_in_line(line, Rect::new(0.0, top, width, height));
            top += height + GAP;
            rest = after;
            if rest.is_empty() {
                return Some(Row::of(tiles));
            }
        }
        None
    }

    /// What is in the fold that is picked at `depth`: its blocks or, if they are too many, smaller folds.
    pub fn grid(self, depth: usize, width: f64, max_height: f64) -> Row {
        let run = self.level(depth).picked.clone().expect("a fold is picked");
        let height = self.block_height(2);
        let lines = (((max_height + GAP) / (height + GAP)) as usize).clamp(1, MAX_LINES);
        let parts_of = |size: usize| run.clone().step_by(size).map(move |start| start..run.end.min(start + size));

        let mut faces: Vec<Face> = Vec::new();
        let mut size = 1;
        let mut columns = 1;
        let round_sizes = (0..usize::MAX.ilog10()).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
        for round_size in round_sizes.take_while(|&size| size < run.len()) {
            if run.len().div_ceil(round_size) > MAX_BLOCKS {
                continue;
            }
            size = round_size;
            faces = parts_of(size).map(|places| self.part_face(depth, places)).collect();
            let widest = faces.iter().map(|face| face.width).fold(0.0, f64::max);
            columns = (((width + GAP) / (widest + GAP)) as usize).max(faces.len().div_ceil(lines).min(2));
            if faces.len() <= columns * lines {
                break;
            }
        }

        // The fewest columns that need no further line leave each the most room.
        let lines = faces.len().div_ceil(columns).clamp(1, lines);
        let cells = Rect::new(0.0, 0.0, width, height).columns(faces.len().div_ceil(lines), GAP);
        let mut tiles = Vec::new();
        for (index, (places, face)) in parts_of(size).zip(faces).enumerate() {
            let rect = Rect { y: (index / cells.len()) as f64 * (height + GAP), ..cells[index % cells.len()] };
            tiles.push(Tile { rect, ..self.tile(depth, places, face) });
        }
        Row::of(tiles)
    }

    /// The runs of bits in the picked block, and for a back-reference what it copies. A block with parts has none.
    pub fn bit_tiles(self) -> Vec<Tile> {
        let block = &self.descent.block;
        let words = self.namer.words;
        let form = block
            .span()
            .map_or(if block.content == Content::Byte { Form::Byte } else { Form::Group }, |span| span.form);
        let tile = |face: Face, tone: Tone| Tile { rect: Rect::default(), face, look: Look::of(tone), button: None };

        let mut tiles = Vec::new();
        for (role, digits) in form.bits(block.bytes(self.namer.outline)) {
            let bytes: Vec<&str> = digits.split(' ').collect();
            for some_bytes in
                bytes.chunks(if bytes.len() > MAX_BYTES_OF_BITS { MAX_BYTES_OF_BITS - 1 } else { bytes.len() })
            {
                let mut builder = self.builder(Detail::Short);
                builder.name(&say!(words, format!("bits-{}", name(role))));
                builder.digits(&some_bytes.join(" "));
                tiles.push(tile(builder.face, tone_of(role)));
            }
        }
        if let Some(repeat) = &self.descent.repeat {
            let copied = (say!(words, "bytes-repeats"), &repeat.copied, Tone::COPIED);
            let yielded = (say!(words, "bytes-yields"), &repeat.yielded, Tone::SELECTION);
            for (name, bytes, tone) in [copied, yielded] {
                let mut builder = self.builder(Detail::Full);
                builder.name(&name);
                builder.data(&readable(bytes, MAX_REPEATED_CHARS));
                tiles.push(tile(builder.face, tone));
            }
        }
        tiles
    }

    /// As many of [`Rows::bit_tiles`] as there is room for.
    pub fn bits(self, width: f64, max_height: f64) -> Row {
        let tiles = self.bit_tiles();
        let mut rows =
            (1..=tiles.len()).rev().filter_map(|count| self.wrap(tiles[..count].to_vec(), width, max_height));
        rows.next().unwrap_or_default()
    }
}

fn tone_of(role: BitRole) -> Tone {
    match role {
        BitRole::Tag | BitRole::Sign => Tone::CHILD,
        BitRole::Format | BitRole::Length | BitRole::Exponent | BitRole::Name => Tone::SHARED,
        BitRole::Distance => Tone::COPIED,
        BitRole::Number | BitRole::Fraction | BitRole::Data => Tone::SELECTION,
    }
}
