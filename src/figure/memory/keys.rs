//! Memory at its plainest: the keys and their values, for a reader who has met no page.

use crate::{
    Lab, Place,
    figure::{Canvas, Color, Entrance, Figure, Group, Paint, Point, Rect, Text, chip},
    wording::{markup::verbatim, names, say},
};

const PADDING: f64 = 10.0;
const HEAD_HEIGHT: f64 = 25.0;
const SYMBOL_WIDTH: f64 = 16.0;

/// The keys of a small data set.
#[derive(Clone, Debug, PartialEq)]
pub struct Keys {
    /// Each key with its value, in order. `None` while the server is not running.
    pairs: Option<Vec<String>>,
}

impl Keys {
    /// Those of the lab's server.
    pub fn of(lab: &Lab) -> Keys {
        let rows = lab.key_rows("").into_iter();
        let mut pairs: Vec<String> =
            rows.filter_map(|row| Some(format!("{} → {}", names::key(&row.key), row.master?.glimpse))).collect();
        pairs.sort();
        Keys { pairs: lab.is_running().then_some(pairs) }
    }
}

impl Figure for Keys {
    fn draw(&self, canvas: &mut Canvas) {
        let words = canvas.words();
        let area = canvas.area().inset(1.0, 1.0);
        let paint =
            if self.pairs.is_some() { Paint::fill(Color::Sunken) } else { Paint::stroke(Color::Muted, 1.0).dashed() };
        canvas.rect(area, paint.rounded(PADDING));
        let mut inside = area.inset(PADDING, 0.0);
        // With room for only one row, whatever is above it has to say what it is.
        if inside.height >= HEAD_HEIGHT + chip::HEIGHT {
            let mut head = inside.take_top(HEAD_HEIGHT);
            let symbol = head.take_left(SYMBOL_WIDTH);
            canvas.place_symbol(Point::new(symbol.x + 5.0, symbol.center().y), 4.5, Place::Memory, Color::Text);
            canvas.text(head, &Text::new(say!(words, "band-memory")).bold());
            inside.take_bottom(PADDING / 2.0);
        }
        let absence = match &self.pairs {
            Some(pairs) if !pairs.is_empty() => return draw_pairs(canvas, inside, pairs),
            Some(_) => say!(words, "memory-is-empty"),
            None => say!(words, "memory-gone"),
        };
        canvas.describe(&absence);
        canvas.text(inside, &Text::new(absence).muted());
    }
}

/// Draws as many as fit in one row.
fn draw_pairs(canvas: &mut Canvas, mut row: Rect, pairs: &[String]) {
    canvas.describe(&verbatim(&pairs.join(", ")));
    for pair in pairs {
        let text = Text::code(pair).color(Color::Memory).centered();
        let width = text.width() + PADDING;
        if width > row.width {
            canvas.first_that_fits(row, &[Text::new("…").muted()]);
            return;
        }
        let rect = row.take_left(width).centered(width, chip::HEIGHT);
        row.take_left(chip::GAP);
        canvas.group(Group::keyed(pair).entering(Entrance::Fade), |canvas| {
            canvas.rect(rect, Paint::fill(Color::MemorySoft).rounded(7.0));
            canvas.text(rect, &text);
        });
    }
}
