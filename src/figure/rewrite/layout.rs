//! Where the cards of the whole rewrite go. Writes run from the top down, and time from the first step to the last.
//!
//! ```text
//!      one file                      with a manifest
//!        a write                       a write
//! aof_buf    rewrite buffer         aof_buf      manifest
//!            (pipe, child)          incr file
//! old log    new log                old files    new snapshot
//! ```

use super::{Lit, Phase, Rewrite, compact::manifest_title};
use crate::{
    figure::{
        Canvas, Color, FontSize, Group, Paint, Path, Point, Rect, Text,
        card::{Card, Direction, Flow, Frame, strip},
        chip,
    },
    view::HandOff,
    wording::say,
};

const LINE: f64 = FontSize::Small.line();
const GAP: f64 = 8.0;
const STEPS_HEIGHT: f64 = 22.0;
const ARROW_HEIGHT: f64 = 19.0;
/// That of the write at the top, and of the lines that lead from it.
const COMMAND_HEIGHT: f64 = chip::HEIGHT + 16.0;
/// A card with its title beside a chip, and one with its title above.
const LOW_CARD: f64 = 30.0;
const CARD: f64 = 50.0;
/// What a warning adds to a narrow card.
const WARNING: f64 = 40.0;
/// The cards need this much, so only what is beyond it goes to the sentence, the steps and the write.
const MIN_CARDS_HEIGHT: f64 = 170.0;
const GOOD_CARDS_HEIGHT: f64 = 245.0;
/// From this width on, the steps fit in the heading.
const MIN_WIDTH_FOR_STEPS_IN_HEADING: f64 = 600.0;

impl Rewrite {
    pub(super) fn draw_in_full(&self, canvas: &mut Canvas) {
        let mut area = canvas.area();
        canvas.group(Group::keyed("head").hook("data-phase", self.phase.name()), |canvas| {
            self.draw_head(canvas, &mut area);
        });
        let mut area = area.inset(1.0, 1.0);
        if area.height >= GOOD_CARDS_HEIGHT + COMMAND_HEIGHT {
            let row = area.take_top(COMMAND_HEIGHT);
            canvas.group(Group::keyed("command"), |canvas| self.draw_command(canvas, row));
        }
        let logs = if self.hand_off == HandOff::Manifest {
            self.draw_way_to_incr_file(canvas, area)
        } else {
            self.draw_ways_to_both_logs(canvas, area)
        };
        let words = canvas.words();
        let mut cards = [self.current_card(words), self.other_card(words)];
        if self.phase.is_swapped() {
            cards.reverse();
        }
        canvas.group(Group::keyed("logs"), |canvas| {
            for (card, rect) in cards.into_iter().zip(logs) {
                canvas.group(Group::keyed(&card.key).gliding(Point::new(rect.x, rect.y)), |canvas| {
                    card.draw(canvas, rect)
                });
            }
        });
    }

    /// Cuts the heading, the steps and the sentence off the top of `area`.
    fn draw_head(&self, canvas: &mut Canvas, area: &mut Rect) {
        let words = canvas.words();
        let [full, short] = self.sentences(words);
        let is_wide = area.width >= MIN_WIDTH_FOR_STEPS_IN_HEADING;
        let mut heading = *area;
        let has_no_line_to_spare = area.height < MIN_CARDS_HEIGHT + STEPS_HEIGHT + 2.0 * LINE;
        let summary = match (is_wide, has_no_line_to_spare) {
            (true, _) => Vec::new(),
            (false, true) => vec![Text::new(short.replace('\n', " "))],
            (false, false) => vec![Text::new(say!(words, "rewrite-title.purpose"))],
        };
        let title = say!(words, "rewrite-title");
        canvas.heading(area, &title, &summary);
        heading.take_left(Text::new(title).bold().size(FontSize::Medium).width() + GAP);
        heading.height -= area.height;
        heading.take_right(canvas.corner().width + GAP);

        if is_wide {
            let width = (self.steps_width(words) + 8.0 * GAP).min(heading.width);
            self.draw_steps(canvas, strip(heading, STEPS_HEIGHT).centered(width, STEPS_HEIGHT));
        } else if area.height >= GOOD_CARDS_HEIGHT + 3.0 * LINE + STEPS_HEIGHT {
            self.draw_steps(canvas, area.take_top(STEPS_HEIGHT + 4.0).take_top(STEPS_HEIGHT));
        }
        // Its room does not depend on what it says, so that the cards stay where they are.
        let spare_lines = ((area.height - MIN_CARDS_HEIGHT) / LINE).floor();
        let lines = spare_lines.min(if is_wide || area.height < GOOD_CARDS_HEIGHT + 3.0 * LINE { 2.0 } else { 3.0 });
        if !has_no_line_to_spare {
            // A wide heading has the steps where a narrow one says what a rewrite is for.
            let has_why = is_wide && self.phase.is_under_way();
            let with_why = has_why.then(|| say!(words, "rewrite-title.why", sentence = full));
            let texts = with_why.into_iter().chain([full, short]).map(Text::new);
            let texts: Vec<Text> = texts.map(|text| if is_wide { text.centered() } else { text }).collect();
            canvas.first_that_fits(area.take_top(lines * LINE + 4.0), &texts);
        }
    }

    /// The latest write, and a line to each buffer that it enters.
    fn draw_command(&self, canvas: &mut Canvas, mut row: Rect) {
        let words = canvas.words();
        let has_one_buffer = self.hand_off == HandOff::Manifest;
        let columns = row.columns(if self.phase.is_swapped() && !has_one_buffer { 1 } else { 2 }, GAP);
        let mut top = row.take_top(chip::HEIGHT);
        if has_one_buffer {
            top.width = columns[0].width;
        }
        if self.command.is_empty() {
            canvas.text(top, &Text::new(say!(words, "rewrite-each-write")).muted().centered());
        } else {
            self.command.draw(canvas, top.centered(self.command.first_width(true).min(top.width), chip::HEIGHT));
        }
        let color = if self.lit == Some(Lit::Buffers) { Color::Accent } else { Color::Muted };
        let count = if self.phase.is_under_way() && !has_one_buffer { 2 } else { 1 };
        for column in columns.iter().take(count).filter(|_| self.aof_buf.takes_writes()) {
            let start = Point::new(top.center().x, row.y + 1.0);
            let bend = Point::new(column.center().x, row.y + 5.0);
            canvas.path(Path::through(&[start, Point::new(start.x, bend.y), bend]), Paint::stroke(color, 1.4));
            canvas.arrow(bend, Point::new(bend.x, row.bottom() - 1.0), color, 1.4);
        }
    }

    /// The height of `aof_buf`'s card, if that is `usual` while it has no warning.
    fn aof_buf_height(&self, column: Rect, usual: f64) -> f64 {
        let has_room = column.height >= usual.max(CARD) + WARNING + ARROW_HEIGHT + CARD;
        if self.aof_buf.verdict().is_some() && has_room { usual.max(CARD + WARNING) } else { usual }
    }

    /// Draws the buffers of a profile whose AOF is one file. Returns the room that is left for each log.
    fn draw_ways_to_both_logs(&self, canvas: &mut Canvas, area: Rect) -> Vec<Rect> {
        let words = canvas.words();
        let mut columns = area.columns(2, GAP);
        let is_low = area.height < GOOD_CARDS_HEIGHT;
        let height = if is_low { CARD } else { CARD + chip::HEIGHT + chip::GAP };

        if self.phase.is_swapped() {
            return self.draw_way_to_new_log(canvas, area, height);
        }

        let left = &mut columns[0];
        let aof_buf_height = self.aof_buf_height(*left, height);
        self.aof_buf_card(words).draw(canvas, left.take_top(aof_buf_height));
        self.write.draw(canvas, left.take_top(ARROW_HEIGHT), Direction::Down);

        let right = &mut columns[1];
        self.buffer_card(words).draw(canvas, right.take_top(height));
        if let Some([pipe, child]) = self.pipe_cards(words) {
            draw_short_arrow(canvas, right.take_top(GAP + 4.0).columns(2, 2.0 * GAP)[0], Direction::Down);
            let row = right.take_top(CARD);
            let halves = row.columns(2, 2.0 * GAP);
            pipe.draw(canvas, halves[0]);
            draw_short_arrow(canvas, row, Direction::Right);
            child.draw(canvas, halves[1]);
            draw_short_arrow(canvas, right.take_top(GAP + 4.0).columns(2, 2.0 * GAP)[1], Direction::Down);
        } else {
            let between = right.take_top(ARROW_HEIGHT);
            match self.phase {
                Phase::HandedOff { .. } => Flow::new("flow-hand-off", true).draw(canvas, between, Direction::Down),
                _ if self.phase.is_under_way() => {
                    Flow::new("flow-at-end", false).draw(canvas, between, Direction::Down)
                }
                _ => {}
            }
        }
        columns
    }

    /// Draws `aof_buf` above both logs, with its arrow to the new one. Returns the room that is left for each log.
    fn draw_way_to_new_log(&self, canvas: &mut Canvas, mut area: Rect, usual_height: f64) -> Vec<Rect> {
        let height = self.aof_buf_height(area, usual_height);
        self.aof_buf_card(canvas.words()).draw(canvas, area.take_top(height));
        self.write.draw(canvas, area.take_top(ARROW_HEIGHT).columns(2, GAP)[1], Direction::Down);
        area.columns(2, GAP)
    }

    /// Draws `aof_buf`, the open incr file and the manifest. Returns the room that is left for each log.
    fn draw_way_to_incr_file(&self, canvas: &mut Canvas, mut area: Rect) -> Vec<Rect> {
        let words = canvas.words();
        let is_low = area.height < GOOD_CARDS_HEIGHT;
        let logs = area.take_bottom(if is_low { CARD - 8.0 } else { CARD + 20.0 }).columns(2, GAP);
        area.take_bottom(if is_low { GAP / 2.0 } else { GAP });
        let mut columns = area.columns(2, GAP);

        let left = &mut columns[0];
        let aof_buf_height = self.aof_buf_height(*left, if is_low { LOW_CARD } else { CARD });
        self.aof_buf_card(words).draw(canvas, left.take_top(aof_buf_height));
        self.write.draw(canvas, left.take_top(ARROW_HEIGHT), Direction::Down);
        self.incr_card(words).draw(canvas, *left);

        let card = Card {
            frame: if self.manifest.is_none() { Frame::Ghost } else { self.frame(Lit::NewLog) },
            ..Card::new("manifest", Text::new(manifest_title(words, columns[1].width - 2.0 * GAP, FontSize::Small)))
        };
        card.draw(canvas, columns[1]);
        let mut inside = columns[1].inset(GAP - 1.0, GAP - 2.0);
        inside.take_top(LINE + 2.0);
        self.draw_manifest(canvas, inside, None);
        logs
    }
}

/// An arrow with no label, in the middle of `rect`.
fn draw_short_arrow(canvas: &mut Canvas, rect: Rect, direction: Direction) {
    let Point { x, y } = rect.center();
    match direction {
        Direction::Down => canvas.arrow(Point::new(x, y - 5.0), Point::new(x, y + 4.0), Color::Muted, 1.4),
        Direction::Right => canvas.arrow(Point::new(x - 5.0, y), Point::new(x + 5.0, y), Color::Muted, 1.4),
    }
}
