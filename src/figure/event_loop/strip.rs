//! The event loop in one line: `commands → serverCron → flush AOF → reply`.

use strum::IntoEnumIterator;

use super::{EventLoop, name_of};
use crate::{
    figure::{Canvas, Color, Group, Point, Rect, Text},
    view::Phase,
};

const PILL_HEIGHT: f64 = 21.0;
/// On either side of a pill's text.
const PADDING: f64 = 8.0;
const ARROW_WIDTH: f64 = 17.0;

struct Pill {
    phase: Phase,
    label: Text,
}

impl Pill {
    fn width(&self) -> f64 {
        self.label.width() + 2.0 * PADDING
    }
}

fn width_of(pills: &[Pill]) -> f64 {
    pills.iter().map(|pill| pill.width() + ARROW_WIDTH).sum::<f64>() - ARROW_WIDTH
}

pub fn draw(figure: &EventLoop, canvas: &mut Canvas) {
    let Some(current) = figure.view.phase else { return };
    let words = canvas.words();
    let pill = |phase: Phase| {
        let name = name_of(phase, words);
        let stuck = figure.stuck_label(words).filter(|_| phase == current);
        Pill { phase, label: Text::new(stuck.map_or(name.clone(), |stuck| format!("{name}: {stuck}"))) }
    };
    let mut pills: Vec<Pill> = Phase::iter().filter(|&phase| phase != Phase::Sleep).map(pill).collect();

    let mut room = canvas.area();
    room.take_right(canvas.corner().width);
    // Where there is no room for all, those furthest from the current one go.
    while !pills.is_empty() && width_of(&pills) > room.width {
        let is_in_first_half = pills[..pills.len() / 2].iter().any(|pill| pill.phase == current);
        pills.remove(if is_in_first_half { pills.len() - 1 } else { 0 });
    }

    let mut row = room.centered(width_of(&pills), PILL_HEIGHT);
    for (index, pill) in pills.iter().enumerate() {
        if index > 0 {
            draw_arrow(canvas, row.take_left(ARROW_WIDTH));
        }
        let rect = row.take_left(pill.width());
        let (paint, ink) = figure.look_of(pill.phase);
        canvas.group(Group::keyed(<&str>::from(pill.phase)), |canvas| {
            canvas.rect(rect, paint.rounded(PILL_HEIGHT));
            canvas.text(rect, &pill.label.clone().color(ink).centered());
        });
    }
}

fn draw_arrow(canvas: &mut Canvas, gap: Rect) {
    let line = gap.inset(3.0, 0.0);
    let y = line.center().y;
    canvas.arrow(Point::new(line.x, y), Point::new(line.right(), y), Color::Muted, 1.2);
}
