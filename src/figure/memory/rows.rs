//! The three rows that every column has, and their names at the left.

use super::Memory;
use crate::{
    figure::{Canvas, Color, Entrance, Group, Rect, Text},
    wording::say,
};

const ENTRY_HEIGHT: f64 = 20.0;
/// Taller frames would only be emptier.
const MAX_FRAME_HEIGHT: f64 = 190.0;
/// The wires' share of the height, and the least and the most that they take. The upper ones have to curve.
const WIRE_SHARE: f64 = 0.1;
const MIN_WIRE: f64 = 9.0;
const MAX_WIRE: f64 = 24.0;
const LOWER_WIRE_SHARE: f64 = 0.6;
/// Between the names and the columns.
const LABEL_GAP: f64 = 8.0;
const BAR_HEIGHT: f64 = 4.0;

/// The rows, without their names.
#[derive(Clone, Copy)]
pub struct Rows {
    pub parent: Rect,
    pub frames: Rect,
    /// It stays when there is no child, so that a fork moves nothing.
    pub child: Rect,
}

impl Rows {
    fn within(mut area: Rect) -> Rows {
        let wire = (area.height * WIRE_SHARE).clamp(MIN_WIRE, MAX_WIRE);
        let all_but_frames = 2.0 * ENTRY_HEIGHT + wire * (1.0 + LOWER_WIRE_SHARE);
        area = area.centered(area.width, area.height.min(all_but_frames + MAX_FRAME_HEIGHT));
        let parent = area.take_top(ENTRY_HEIGHT);
        let child = area.take_bottom(ENTRY_HEIGHT);
        area.take_top(wire);
        area.take_bottom(wire * LOWER_WIRE_SHARE);
        Rows { parent, frames: area, child }
    }

    /// Names the rows at the left of `area`, and returns the rest of them.
    pub fn draw_labels(memory: &Memory, canvas: &mut Canvas, area: Rect) -> Rows {
        let words = canvas.words();
        let parent = Text::new(say!(words, "memory-parent")).muted();
        let ram = Text::new(say!(words, "memory-ram")).muted();
        let child = Text::new(say!(words, "memory-child-row")).color(Color::Child);
        let width = parent.width().max(ram.width()).max(child.width());

        // An outline needs room inside the paper.
        let rows = Rows::within(Rect { width: area.width - 1.0, ..area });
        let labels = rows.part(area.x, width);
        let alone = Text::new(say!(words, "memory-process")).muted();
        canvas.text(labels.parent, if memory.counts.is_forked { &parent } else { &alone });
        canvas.first_that_fits(labels.frames, &[ram]);
        if memory.counts.is_forked {
            canvas.group(Group::keyed("child").entering(Entrance::Fade), |canvas| canvas.text(labels.child, &child));
        }
        if let Some(child) = memory.child.as_ref().filter(|_| memory.counts.is_forked) {
            let bar = Rect::new(area.x, labels.child.y - BAR_HEIGHT, width, BAR_HEIGHT);
            let sentence = child.sentence(words);
            let group = Group::keyed("progress").hook("data-child-percent", child.percent);
            let share = child.percent as f64 / 100.0;
            canvas.group(group.picture(&sentence).tip(&sentence), |canvas| canvas.bar(bar, share, Color::Child));
        }
        rows.part(area.x + width + LABEL_GAP, rows.frames.width - width - LABEL_GAP)
    }

    /// The room that the columns share.
    pub fn columns(self) -> Rect {
        self.frames
    }

    /// The part of each row that begins at `x`.
    pub fn part(self, x: f64, width: f64) -> Rows {
        let cut = |row: Rect| Rect::new(x, row.y, width, row.height);
        Rows { parent: cut(self.parent), frames: cut(self.frames), child: cut(self.child) }
    }
}
