//! The levels that read as text, a line to a block: the commands of an AOF, the RESP of one, and a manifest.

use std::ops::Range;

use super::{
    Row, Rows, Tile,
    face::{Face, Line},
    line::divide,
};
use crate::{
    Place,
    figure::{
        Rect, Text, Tone,
        file_layout::words::{Reading, size, text_of},
    },
    format::{resp::LINE_END, words::readable},
    inspect::{
        Kind, Label, Outline,
        browse::{Block, Content, Level},
    },
    wording::say,
};

/// Above and below a line's text, together.
const PADDING_DOWN: f64 = 5.0;
/// Between two lines.
const GAP: f64 = 2.0;
/// More lines than this are not taken in at a glance.
const MAX_LINES: usize = 9;
/// How much of a long argument, or of damage, a line has.
const MAX_CHARS: usize = 100;
/// A narrower list has two lines for each line of a manifest.
const MANIFEST_WIDTH: f64 = 480.0;

/// Whether the blocks of a level are lines of text.
pub fn is_text(outline: &Outline, level: &Level) -> bool {
    match level.parent.content {
        Content::File => matches!(outline.kind, Kind::Aof | Kind::Hybrid | Kind::Manifest),
        _ => level.parent.label() == Some(Label::Command),
    }
}

impl Rows<'_> {
    /// From one line of a list to the next.
    fn line_step(self, width: f64) -> f64 {
        let is_wrapped = self.namer.outline.kind == Kind::Manifest && width < MANIFEST_WIDTH;
        self.font.line() * if is_wrapped { 2.0 } else { 1.0 } + PADDING_DOWN + GAP
    }

    /// The places of the lines that must show: those that are picked, or else the first.
    fn wanted_lines(self, depth: usize) -> Range<usize> {
        let level = self.level(depth);
        // A command that could not be read to its end goes wrong at its last line.
        let place = if self.namer.is_unfinished(&level.parent) { level.children.count() - 1 } else { 0 };
        level.picked.clone().unwrap_or(place..place + 1)
    }

    /// The height of those lines, with a fold on either side from which all others can be reached.
    pub fn least_list_height(self, depth: usize, width: f64) -> f64 {
        let lines = divide(self.level(depth).children.count(), &self.wanted_lines(depth), 0, 0).len();
        lines as f64 * self.line_step(width) - GAP
    }

    /// The level at `depth`, with the lines around the picked one that `max_height` has room for.
    pub fn list(self, depth: usize, width: f64, max_height: f64) -> Row {
        let count = self.level(depth).children.count();
        let step = self.line_step(width);
        let lines = (((max_height + GAP) / step + 0.01) as usize).min(MAX_LINES);
        let picked = self.wanted_lines(depth);
        let preambles = usize::from(depth == 0 && self.namer.outline.kind == Kind::Hybrid);

        let mut with_neighbours = (0..=lines).rev().map(|neighbours| divide(count, &picked, preambles, neighbours));
        let division = with_neighbours.find(|division| division.len() <= lines);
        let mut tiles = Vec::new();
        for (index, places) in division.unwrap_or_else(|| divide(count, &picked, 0, 0)).into_iter().enumerate() {
            let rect = Rect::new(0.0, index as f64 * step, width, step - GAP);
            tiles.push(Tile { rect, ..self.line_tile(depth, places) });
        }
        Row { is_list: true, ..Row::of(tiles) }
    }

    fn line_tile(self, depth: usize, places: Range<usize>) -> Tile {
        let words = self.namer.words;
        let first = self.block(depth, places.start);
        let end = self.block(depth, places.end - 1).range.end;
        let mut face = Face::default();
        let (text, remark) = if places.len() > 1 {
            let tally = self.namer.tally(self.level(depth), places.clone()).phrase(words);
            (Text::new(format!("… {tally}")).muted(), size(end - first.range.start))
        } else {
            (self.line_text(&first), self.line_remark(&first))
        };
        face.lines.push(Line::Value(text.size(self.font)));

        let mut tile = self.tile(depth, places, face);
        let remark = tile.look.changed_by.map_or(remark, |write| format!("#{write}"));
        tile.face.remark = Some(Text::new(remark).size(self.font));
        // Among commands, the colour says where each one is.
        if depth == 0 && tile.look.tone != Tone::DANGER {
            tile.look.place = self.figure.marks.cached_from.map(|from| place_of(end, from));
            if tile.look.place == Some(Place::PageCache) {
                tile.look.tone = Tone::CACHE;
            }
        }
        tile
    }

    fn line_text(self, block: &Block) -> Text {
        let bytes = block.bytes(self.namer.outline);
        match block.label() {
            Some(Label::ArgumentCount | Label::Argument) => resp_lines(bytes),
            Some(Label::Unread) => Text::code(readable(bytes, MAX_CHARS)),
            _ => match self.namer.title_in_file(block) {
                Some(title) => Text::code(title),
                None => Text::new(self.namer.name(block)),
            },
        }
    }

    fn line_remark(self, block: &Block) -> String {
        let words = self.namer.words;
        let length = |block: &Block| {
            let digits = text_of(block.span()?.listed().first().or(block.span())?)?;
            String::from_utf8(digits).ok()?.parse::<u64>().ok()
        };
        match (block.label(), self.namer.reading(block)) {
            (Some(Label::ArgumentCount), _) => say!(words, "layout-words", count = length(block).unwrap_or(0)),
            (Some(Label::Argument), _) => say!(words, "layout-bytes", count = length(block).unwrap_or(0)),
            (Some(Label::Unread), _) => self.namer.name(block),
            (Some(Label::ManifestLine), _) => String::new(),
            (_, Some(Reading::Words(reading))) => reading,
            _ => size(block.range.len()),
        }
    }
}

/// Where bytes are that end at `end`, in a file that is only in the page cache from `cached_from` on.
fn place_of(end: usize, cached_from: usize) -> Place {
    if end > cached_from { Place::PageCache } else { Place::Disk }
}

/// A count, or a length and its argument, with the line ends toned down: `$3\r\n SET\r\n`.
fn resp_lines(bytes: &[u8]) -> Text {
    let line_end = || Text::code(r"\r\n").muted();
    let Some(header_size) = bytes.windows(LINE_END.len()).position(|pair| pair == LINE_END) else {
        return Text::code(readable(bytes, MAX_CHARS));
    };
    let header = Text::code(readable(&bytes[..header_size], MAX_CHARS)).then(line_end());
    let rest = &bytes[header_size + LINE_END.len()..];
    let argument = |bytes: &[u8]| Text::code(format!(" {}", readable(bytes, MAX_CHARS))).bold();
    match rest.strip_suffix(LINE_END) {
        Some(whole) => header.then(argument(whole)).then(line_end()),
        None => header.then(argument(rest)),
    }
}
