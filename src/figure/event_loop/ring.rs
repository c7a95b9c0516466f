//! The event loop with room: a box for each part, the way back to the first, and the commands that wait.

use strum::IntoEnumIterator;

use super::{EventLoop, name_of};
use crate::{
    figure::{Canvas, Color, FontSize, Group, Paint, Path, Point, Rect, Text, Tone},
    view::Phase,
    wording::say,
};

/// From this size on the boxes are side by side.
const MIN_WIDE: f64 = 680.0;
const MIN_WIDE_HEIGHT: f64 = 240.0;
/// With less height than this, stacked boxes leave no room for the commands that wait.
const MIN_HEIGHT_FOR_QUEUE: f64 = 330.0;
const MAX_BOX_HEIGHT: f64 = 132.0;
const TITLE_HEIGHT: f64 = 38.0;
const MAX_ROW_HEIGHT: f64 = 56.0;
/// The room beside the boxes for the way back.
const RETURN_ROOM: f64 = 22.0;
const GAP: f64 = 8.0;
const CHIP_HEIGHT: f64 = 24.0;
const MAX_CHIP_WIDTH: f64 = 190.0;

pub fn draw(figure: &EventLoop, canvas: &mut Canvas) {
    let words = canvas.words();
    let mut area = canvas.area();
    let summaries = [Text::new(say!(words, "loop-title.summary")), Text::new(say!(words, "loop-title.short"))];
    canvas.heading(&mut area, &say!(words, "loop-title"), &summaries);
    area.take_top(GAP / 2.0);

    let is_wide = area.width >= MIN_WIDE && area.height >= MIN_WIDE_HEIGHT;
    let size = if is_wide { FontSize::Large } else { FontSize::Small };
    let sentence_lines = if is_wide { 2.0 } else { 3.0 };
    let sentence = area.take_bottom(sentence_lines * size.line());
    canvas.text(sentence, &Text::new(figure.sentence(words)).size(size));

    if is_wide || area.height >= MIN_HEIGHT_FOR_QUEUE {
        draw_queue(figure, canvas, area.take_bottom(CHIP_HEIGHT + 2.0 * GAP).inset(0.0, GAP));
    }
    if is_wide {
        draw_side_by_side(figure, canvas, area);
    } else {
        draw_stacked(figure, canvas, area);
    }
}

fn draw_side_by_side(figure: &EventLoop, canvas: &mut Canvas, area: Rect) {
    let mut ring = area.centered(area.width - 2.0, area.height.min(MAX_BOX_HEIGHT + RETURN_ROOM));
    let way_back_y = ring.take_bottom(RETURN_ROOM).bottom() - 2.0;
    let boxes = ring.columns(Phase::iter().count(), 2.5 * GAP);
    for (phase, &rect) in Phase::iter().zip(&boxes) {
        draw_box(figure, canvas, phase, rect);
    }
    let y = ring.center().y;
    for pair in boxes.windows(2) {
        canvas.arrow(Point::new(pair[0].right() + 3.0, y), Point::new(pair[1].x - 3.0, y), Color::Muted, 1.5);
    }
    let first_x = boxes[0].center().x;
    let last_x = boxes[boxes.len() - 1].center().x;
    let way = [Point::new(last_x, ring.bottom()), Point::new(last_x, way_back_y), Point::new(first_x, way_back_y)];
    draw_way_back(canvas, &way, Point::new(first_x, ring.bottom() + 3.0));
}

fn draw_stacked(figure: &EventLoop, canvas: &mut Canvas, area: Rect) {
    let count = Phase::iter().count();
    let mut ring = area.centered(area.width - 2.0, area.height.min(count as f64 * MAX_ROW_HEIGHT));
    let way_back_x = ring.take_left(RETURN_ROOM).x + 2.0;
    let gap = ring.height / 22.0;
    let boxes = ring.rows(count, gap);
    for (phase, &rect) in Phase::iter().zip(&boxes) {
        draw_box(figure, canvas, phase, rect);
    }
    let x = ring.center().x;
    for pair in boxes.windows(2) {
        canvas.arrow(Point::new(x, pair[0].bottom()), Point::new(x, pair[1].y - 1.0), Color::Muted, 1.5);
    }
    let first_y = boxes[0].center().y;
    let last_y = boxes[count - 1].center().y;
    let way = [Point::new(ring.x, last_y), Point::new(way_back_x, last_y), Point::new(way_back_x, first_y)];
    draw_way_back(canvas, &way, Point::new(ring.x - 3.0, first_y));
}

fn draw_way_back(canvas: &mut Canvas, way: &[Point; 3], end: Point) {
    canvas.path(Path::through(way), Paint::stroke(Color::Muted, 1.5));
    canvas.arrow(way[2], end, Color::Muted, 1.5);
}

/// One part of the loop: its name, and what it does or how long it is stuck.
fn draw_box(figure: &EventLoop, canvas: &mut Canvas, phase: Phase, rect: Rect) {
    let words = canvas.words();
    let (paint, ink) = figure.look_of(phase);
    let is_current = figure.view.phase == Some(phase);
    let key = format!("loop-{}", <&str>::from(phase));
    let name = Text::new(name_of(phase, words)).bold().size(FontSize::Medium).color(ink);
    let is_tall = rect.height > 2.0 * MAX_ROW_HEIGHT;
    let detail = match figure.stuck_label(words).filter(|_| is_current) {
        Some(stuck) => Text::new(stuck).bold(),
        None => Text::new(say!(words, format!("{key}.{}", if is_tall { "about" } else { "short" }))),
    };
    let detail = detail.color(if is_current { ink } else { Color::Muted });

    canvas.group(Group::keyed(&key), |canvas| {
        canvas.rect(rect, paint.rounded(GAP));
        if is_tall {
            let mut inside = rect.inset(GAP * 0.75, GAP);
            canvas.text(inside.take_top(TITLE_HEIGHT), &name.centered());
            canvas.text(inside, &detail.centered().at_top());
        } else {
            let mut inside = rect.inset(GAP, 0.0);
            canvas.text(inside.take_left(name.width() + GAP), &name);
            canvas.text(inside, &detail.at_right());
        }
    });
}

/// The commands whose clients have no reply yet.
fn draw_queue(figure: &EventLoop, canvas: &mut Canvas, mut row: Rect) {
    let words = canvas.words();
    let count = (figure.view.commands_to_run + figure.view.replies_to_send).max(figure.waiting.len());
    let label = Text::new(say!(words, "loop-waiting", count)).muted();
    canvas.text(row.take_left(label.width() + GAP), &label);

    let tone = if figure.view.hold_up.is_some() { Tone::DANGER } else { Tone::ACCENT };
    for command in &figure.waiting {
        let text = Text::code(command).color(tone.ink);
        let width = (text.width() + 2.0 * GAP).min(MAX_CHIP_WIDTH);
        if row.width < width.min(MAX_CHIP_WIDTH / 2.0) {
            break;
        }
        let chip = row.take_left(width);
        canvas.rect(chip, Paint::fill(tone.soft).rounded(GAP * 0.75));
        canvas.text(chip.inset(GAP, 0.0), &text);
        row.take_left(GAP / 2.0);
    }
}
