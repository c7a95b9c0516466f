//! The arrow from one place to the next, with the system call that moves writes along it.

use super::fsync_timer;
use crate::{
    figure::{Canvas, Color, Group, Point, Rect, Text, chip::Scene},
    lab::trail::Fact,
    os::{MILLISECOND, Micros, SECOND},
    view::{AofBufState, Why},
    wording::{Words, say},
};

/// The room of the arrow, before its label.
const ARROW_WIDTH: f64 = 16.0;
/// Half of its length.
const ARROW_REACH: f64 = 6.0;
/// A wait of less than a second is counted down in these steps.
const TENTH: Micros = 100 * MILLISECOND;

/// Where an arrow points.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Down,
    Right,
}

/// An arrow and its label.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flow {
    /// That of its message, which has a `.short` wording.
    key: &'static str,
    /// How long until something happens, for the messages that say so.
    wait: Micros,
    color: Color,
}

impl Flow {
    /// One that is accented while `is_lit`.
    pub fn new(key: &'static str, is_lit: bool) -> Flow {
        Flow { key, wait: 0, color: if is_lit { Color::Accent } else { Color::Muted } }
    }

    /// From `aof_buf` to the page cache.
    pub fn of_write(scene: &Scene, state: AofBufState) -> Flow {
        let blocked = |key| Flow { key, wait: 0, color: Color::Danger };
        let has_just_run = scene.lab.step_just_taken().is_some_and(|step| matches!(step.fact, Fact::Written { .. }));
        match state {
            AofBufState::Postponed => blocked("flow-write-postponed"),
            AofBufState::Failing => blocked("flow-write-failing"),
            AofBufState::Stalled => blocked("flow-write-stalled"),
            _ => Flow::new("flow-write", has_just_run),
        }
    }

    /// From the page cache to the disk. The kernel would write the AOF back by itself in `writeback_in_s`.
    pub fn of_fsync(scene: &Scene, writeback_in_s: Option<i64>) -> Flow {
        let fact = scene.lab.step_just_taken().map(|step| step.fact);
        let plain = |key| Flow::new(key, matches!(fact, Some(Fact::Synced { .. } | Fact::ReplyWaits { .. })));
        let timed = |key, wait| Flow { key, wait: rounded_up(wait), color: Color::Text };
        match (fsync_timer(scene), writeback_in_s) {
            _ if !scene.lab.is_running() => plain("flow-fsync"),
            (Why::NextSecond { wait }, _) => timed("flow-fsync-soon", wait),
            (Why::Syncing { wait: ..TENTH }, _) => timed("flow-fsync-ending", 0),
            (Why::Syncing { wait }, _) => timed("flow-fsync-running", wait),
            (Why::AllSynced, _) => plain("flow-fsync-everysec"),
            (Why::EveryWrite, _) => plain("flow-fsync-always"),
            (Why::LeftToKernel, Some(seconds)) => timed("flow-writeback-soon", seconds * SECOND),
            (Why::LeftToKernel, None) => plain("flow-writeback"),
            (Why::Suspended, _) => plain("flow-fsync-suspended"),
            _ => plain("flow-fsync"),
        }
    }

    /// Its wordings, the fullest first.
    fn labels(self, words: &Words) -> [Text; 2] {
        let seconds = self.wait as f64 / SECOND as f64;
        [self.key.to_owned(), format!("{}.short", self.key)].map(|key| {
            let text = Text::new(say!(words, key, seconds)).color(self.color);
            if matches!(self.color, Color::Accent | Color::Danger) { text.bold() } else { text }
        })
    }

    /// The width that it needs with its fullest label.
    pub fn width(self, words: &Words) -> f64 {
        ARROW_WIDTH + self.labels(words)[0].width()
    }

    /// Draws it in the middle of `row`.
    pub fn draw(self, canvas: &mut Canvas, row: Rect, direction: Direction) {
        let fits = |label: &Text| ARROW_WIDTH + label.width() <= row.width + 0.1 && label.fits(row);
        let label = self.labels(canvas.words()).into_iter().find(fits).unwrap_or_default();
        let mut room = row.centered(ARROW_WIDTH + label.width(), row.height);
        let arrow = match direction {
            Direction::Down => room.take_left(ARROW_WIDTH),
            Direction::Right => room.take_right(ARROW_WIDTH),
        };
        let Point { x, y } = arrow.center();
        let ends = match direction {
            Direction::Down => [Point::new(x - 2.0, y - ARROW_REACH), Point::new(x - 2.0, y + ARROW_REACH)],
            Direction::Right => [Point::new(x + 3.0 - ARROW_REACH, y), Point::new(x + 3.0 + ARROW_REACH, y)],
        };
        canvas.group(Group::default().hook("data-flow", self.key), |canvas| {
            canvas.arrow(ends[0], ends[1], self.color, 1.4);
            canvas.text(room, &label);
        });
    }
}

/// To a tenth of a second, or from a second on to a whole one, so that a figure is not redrawn for less.
fn rounded_up(wait: Micros) -> Micros {
    let step = if wait > SECOND { SECOND } else { TENTH };
    (wait.max(1) + step - 1) / step * step
}
