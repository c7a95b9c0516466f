//! Arranges cards in rows. The first gets what room is left, and those for which there is none fold into a count.

use std::ops::Range;

use super::{Breadth, Card, Frame, PADDING_ACROSS, Verdict};
use crate::figure::{Canvas, Rect, Text};

const GAP: f64 = 4.0;
/// Two lines of text.
const MIN_HEIGHT: f64 = 40.0;
/// A title above a row of chips, or above a bar and a remark.
const GOOD_HEIGHT: f64 = 50.0;
/// A card without chips has no use for more.
const MAX_HEIGHT: f64 = 66.0;
/// What a warning adds to a card that is too narrow to have it beside the chips.
const WARNING_HEIGHT: f64 = 42.0;

/// What a card that writes pass through needs beside its title, without a warning and with one.
const CHIP_WIDTH: f64 = 62.0;
const WARNING_WIDTH: f64 = 150.0;
/// These do not depend on what is in a card, so that it stays in place while writes come and go.
const WIDE_WIDTH: f64 = 520.0;
const USUAL_WIDTH: f64 = 190.0;

impl Card {
    fn has_warning(&self) -> bool {
        self.verdict.is_some_and(Verdict::is_warning)
    }

    fn min_width(&self) -> f64 {
        let chip = if self.breadth == Breadth::Wide { CHIP_WIDTH } else { 0.0 };
        let warning = if self.has_warning() { WARNING_WIDTH } else { 0.0 };
        2.0 * PADDING_ACROSS + self.title_width() + self.download_width() + chip + warning + 1.0
    }

    fn wanted_width(&self) -> f64 {
        match self.breadth {
            // All that there is.
            Breadth::Wide if self.has_warning() => 4.0 * WIDE_WIDTH,
            Breadth::Wide => self.min_width().max(WIDE_WIDTH),
            Breadth::Usual => self.min_width().max(USUAL_WIDTH),
            Breadth::Narrow => self.min_width(),
        }
    }

    fn wanted_height(&self, shelf_width: f64) -> f64 {
        let has_warning_below = self.has_warning() && shelf_width < WIDE_WIDTH;
        if has_warning_below { GOOD_HEIGHT + WARNING_HEIGHT } else { GOOD_HEIGHT }
    }

    /// Stands for cards that are not shown.
    fn folded(cards: &[Card]) -> Card {
        let count = cards.len();
        let names: Vec<&str> = cards.iter().map(|card| card.names.as_str()).collect();
        Card {
            names: names.join(", "),
            frame: Frame::Ghost,
            breadth: Breadth::Narrow,
            ..Card::new("folded", Text::new(format!("+{count}")).muted())
        }
    }
}

/// Which cards are in each row, if each takes the width that `width_of` says for its index.
fn pack(count: usize, shelf_width: f64, width_of: impl Fn(usize) -> f64) -> Vec<Range<usize>> {
    let mut rows: Vec<Range<usize>> = Vec::new();
    let mut room = 0.0;
    for index in 0..count {
        match rows.last_mut() {
            Some(row) if width_of(index) <= room => row.end += 1,
            _ => {
                rows.push(index..index + 1);
                room = shelf_width;
            }
        }
        room -= width_of(index) + GAP;
    }
    rows
}

/// The roomiest arrangement in which all cards fit.
fn arrange(cards: &[Card], area: Rect) -> Option<Vec<Range<usize>>> {
    let fits = |rows: &Vec<Range<usize>>, first_height: f64| {
        rows.len() == 1 || first_height + (rows.len() - 1) as f64 * (GAP + MIN_HEIGHT) <= area.height
    };
    let first = cards.first()?;
    let roomy = pack(cards.len(), area.width, |index| cards[index].wanted_width().max(USUAL_WIDTH));
    let first_apart = pack(cards.len(), area.width, |index| match index {
        0 => first.wanted_width(),
        _ => cards[index].min_width(),
    });
    let tight = pack(cards.len(), area.width, |index| cards[index].min_width());
    let good = [roomy, first_apart].into_iter().find(|rows| fits(rows, first.wanted_height(area.width)));
    good.or(fits(&tight, MIN_HEIGHT).then_some(tight))
}

/// Draws cards, of which the most important comes first.
pub fn draw_shelf(canvas: &mut Canvas, area: Rect, cards: &[Card]) {
    for shown in (1..=cards.len()).rev() {
        let mut kept = cards[..shown].to_vec();
        if shown < cards.len() {
            kept.push(Card::folded(&cards[shown..]));
        }
        if let Some(rows) = arrange(&kept, area) {
            return draw_rows(canvas, area, &kept, &rows);
        }
    }
    if let Some(first) = cards.first() {
        first.draw(canvas, area);
    }
}

fn draw_rows(canvas: &mut Canvas, mut area: Rect, cards: &[Card], rows: &[Range<usize>]) {
    let first = &cards[0];
    let other_rows = (rows.len() - 1) as f64;
    // A card that writes pass through counts double.
    let weight = if first.breadth == Breadth::Wide { 2.0 } else { 1.0 };
    let room = area.height - other_rows * GAP;
    let fair = (room / (other_rows + weight)).min((room - first.wanted_height(area.width)) / other_rows.max(1.0));
    let height = fair.clamp(MIN_HEIGHT, MAX_HEIGHT);
    let rest = room - other_rows * height;
    let first_height = if first.breadth == Breadth::Wide { rest } else { rest.min(MAX_HEIGHT) };
    for (index, row) in rows.iter().enumerate() {
        draw_row(canvas, area.take_top(if index == 0 { first_height } else { height }), &cards[row.clone()]);
        area.take_top(GAP);
    }
}

/// Each card gets the least that it needs, the same share of what more it wants, and an equal part of the rest.
fn draw_row(canvas: &mut Canvas, mut row: Rect, cards: &[Card]) {
    let count = cards.len() as f64;
    let least: f64 = cards.iter().map(Card::min_width).sum();
    let wished: f64 = cards.iter().map(|card| card.wanted_width() - card.min_width()).sum();
    let spare = (row.width - least - GAP * (count - 1.0)).max(0.0);
    let share = (spare / wished.max(1.0)).min(1.0);
    let bonus = (spare - share * wished) / count;
    for card in cards {
        let width = card.min_width() + share * (card.wanted_width() - card.min_width()) + bonus;
        card.draw(canvas, row.take_left(width));
        row.take_left(GAP);
    }
}
