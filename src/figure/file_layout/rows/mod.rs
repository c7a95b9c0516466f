//! Fits the blocks of one level into the room that there is.
//!
//! A row that something opens out of is one `line`, with the neighbours that do not fit folded up. The last row may
//! `flow` over several, and a picked fold opens as a grid. The commands of an AOF, and their arguments, are a `list`.

mod face;
mod flow;
mod line;
mod list;
mod tile;

use std::ops::Range;

use self::{
    face::Face,
    tile::{Button, Look},
};
pub use self::{list::is_text, tile::Tile};
use super::{FileLayout, words::Namer};
use crate::{
    figure::{Color, FontSize, Rect, Tone},
    format::span::Decoded,
    inspect::{
        Label,
        browse::{Block, Descent, Level, Pick, Tint},
    },
};

/// Between neighbours.
pub const GAP: f64 = 3.0;

/// The blocks of one level, placed from the top left of the row.
#[derive(Default)]
pub struct Row {
    pub tiles: Vec<Tile>,
    pub height: f64,
    /// The tile that the next row opens out of. In a list, the tiles below it make way for that row.
    pub opening: Option<Rect>,
    pub is_list: bool,
}

/// Lays out the rows of one drawing.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub namer: Namer<'a>,
    pub figure: &'a FileLayout,
    pub descent: &'a Descent,
    pub font: FontSize,
    /// Above and below the text of a block, together.
    pub padding: f64,
}

impl<'a> Rows<'a> {
    /// The height of a block with so many lines of text.
    pub fn block_height(self, lines: usize) -> f64 {
        lines as f64 * self.font.line() + self.padding
    }

    fn level(self, depth: usize) -> &'a Level {
        &self.descent.levels[depth]
    }

    fn block(self, depth: usize, place: usize) -> Block {
        self.level(depth).children.get(self.namer.outline, place)
    }

    /// Whether the blocks of a level are inside a record, and so few enough bytes to be worth showing.
    fn has_fields(self, depth: usize) -> bool {
        self.level(depth).parent.record.is_some()
    }

    pub fn pick(self) -> &'a Pick {
        self.figure.pick.as_ref().expect("a descent comes of a pick")
    }

    /// The tile for the blocks at `places` of a level. It has yet to be given its place.
    fn tile(self, depth: usize, places: Range<usize>, face: Face) -> Tile {
        let level = self.level(depth);
        let first = self.block(depth, places.start);
        let is_on_the_way = level.picked.as_ref() == Some(&places);
        let is_picked = is_on_the_way && depth + 1 == self.pick().path.len();
        let path = [&self.pick().path[..depth], &[places.start]].concat();
        let pick = Pick { count: places.len(), ..Pick::at(path) };

        let is_fold = places.len() > 1;
        let label = if is_fold { self.namer.tally(level, places).phrase(self.namer.words) } else { self.label(&first) };
        let look = Look {
            tone: if is_fold { Tone::PLAIN } else { self.tone(&first) },
            is_on_the_way,
            is_picked,
            is_overhead: !is_fold && first.is_overhead(),
            place: None,
            is_ahead: self.figure.loaded_to().is_some_and(|offset| self.starts_from(&first, offset)),
            changed_by: self.write_that_changed(&first, is_picked),
        };
        Tile { rect: Rect::default(), face, look, button: Some(Button { pick, label }) }
    }

    /// What a screen reader calls a block.
    fn label(self, block: &Block) -> String {
        let namer = self.namer;
        let reading = namer.reading(block).map(|reading| reading.into_text());
        let parts = [Some(namer.name(block)), namer.title_in_file(block), reading];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    fn starts_from(self, block: &Block, offset: usize) -> bool {
        block.expansion.is_none() && block.range.start >= offset
    }

    fn tone(self, block: &Block) -> Tone {
        let is_checksum = block.span().is_some_and(|span| matches!(span.value, Decoded::Checksum { .. }));
        let is_broken = block.tint == Tint::Unread || self.namer.is_unfinished(block);
        if is_broken && self.figure.marks.is_being_written {
            return Tone::MUTED;
        }
        if is_broken || (is_checksum && self.namer.outline.wrong_checksum().is_some()) {
            return Tone::DANGER;
        }
        match block.tint {
            Tint::Frame | Tint::Unread => Tone::PLAIN,
            Tint::Opcode => Tone::CHILD,
            Tint::Key => Tone::SHARED,
            Tint::Value => Tone::SELECTION,
            Tint::Time => Tone::COPIED,
        }
    }

    fn write_that_changed(self, block: &Block, is_picked: bool) -> Option<u64> {
        let news = self.figure.marks.news.as_ref()?;
        let is_changed_checksum = block.label() == Some(Label::Checksum) && news.has_changed_snapshot();
        (is_changed_checksum || (is_picked && news.has_written_pick())).then_some(news.write)
    }
}

impl Row {
    /// The colour of the tile that the next row opens out of.
    pub fn opening_color(&self) -> Option<Color> {
        Some(self.tiles.iter().find(|tile| tile.look.is_on_the_way)?.look.color())
    }

    /// Tiles that have been given their places, of which any that is on the way to the pick is the opening.
    fn of(tiles: Vec<Tile>) -> Row {
        let height = tiles.iter().map(|tile| tile.rect.bottom()).fold(0.0, f64::max);
        let opening = tiles.iter().find(|tile| tile.look.is_on_the_way).map(|tile| tile.rect);
        Row { tiles, height, opening, is_list: false }
    }
}

/// Places `tiles` side by side in `line`. What they do not need goes first to text that is cut, and then to all, but
/// most to the one that is picked.
fn place_in_line(tiles: &mut [Tile], line: Rect) {
    const PICKED_SHARE: f64 = 3.0;
    let room = line.width - GAP * tiles.len().saturating_sub(1) as f64;
    let needed: f64 = tiles.iter().map(|tile| tile.face.width).sum();
    let wanted: f64 = tiles.iter().map(|tile| tile.face.full_width() - tile.face.width).sum();
    let granted = (room - needed).clamp(0.0, wanted);
    let spare = room - needed - granted;

    let share_of = |tile: &Tile| if tile.look.is_on_the_way && !tile.look.is_overhead { PICKED_SHARE } else { 1.0 };
    let shares: f64 = tiles.iter().map(share_of).sum();
    let mut x = line.x;
    for tile in tiles {
        let own_grant = if wanted > 0.0 { granted * (tile.face.full_width() - tile.face.width) / wanted } else { 0.0 };
        // Where even the least does not fit, all shrink alike.
        let own_spare = if spare < 0.0 { spare * tile.face.width / needed } else { spare * share_of(tile) / shares };
        tile.rect = Rect::new(x, line.y, tile.face.width + own_grant + own_spare, line.height);
        x += tile.rect.width + GAP;
    }
}

/// How wide a line of these faces is at the least.
fn width_of<'f>(faces: impl Iterator<Item = &'f Face>) -> f64 {
    faces.map(|face| face.width + GAP).sum::<f64>() - GAP
}
