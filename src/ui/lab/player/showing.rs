//! Plays a lab's past again, for someone who was not there.
//!
//! It rests on each step as it did the first time, and on each comment for as long as that takes to read. A long wait
//! is hurried through.

use super::Player;
use durascope::{
    Position,
    internal::{Comment, History, Micros, SECOND},
};

/// The time between two actions takes no longer than this to watch, at normal speed and without its rests.
const MAX_GAP: Micros = 4 * SECOND;
/// How long it takes to notice a new caption.
const NOTICING_MS: f64 = 1200.0;
/// How long it takes to read a letter, and a Chinese character.
const LETTER_MS: f64 = 45.0;
const CHARACTER_MS: f64 = 180.0;
/// Whoever needs longer can pause.
const MAX_READING_MS: f64 = 12_000.0;

/// The playing of a lab's past, while it lasts.
#[derive(Clone, Copy)]
pub struct Showing {
    /// Where it is over.
    pub end: Position,
    /// Whether the lab pauses there.
    pub ends_paused: bool,
    /// How many comments have had their turn. One waits for the rest on the step before it, and for others at its place.
    pub comments_told: usize,
}

fn reading_ms(comment: &Comment) -> f64 {
    let characters = comment.text.chars().map(|character| if character.is_ascii() { LETTER_MS } else { CHARACTER_MS });
    (NOTICING_MS + characters.sum::<f64>()).min(MAX_READING_MS)
}

impl Player {
    fn history(&self) -> &History {
        self.lab.history().expect("only a lab with a history is shown")
    }

    /// How many times faster than usual the clock runs.
    pub(super) fn showing_haste(&self) -> f64 {
        let Some(showing) = self.showing else { return 1.0 };
        let actions = self.lab.position().actions();
        let last_action = actions.checked_sub(1).and_then(|index| self.history().position_of_action(index));
        let next_action = self.history().position_of_action(actions).unwrap_or(showing.end);
        let gap = next_action.min(showing.end).time() - last_action.map_or(0, Position::time);
        (gap as f64 / MAX_GAP as f64).max(1.0)
    }

    /// Tells a comment or takes a step, and rests on it. Returns `false` if neither is due by `limit`.
    pub(super) fn show_step(&mut self, showing: Showing, limit: Micros, speed: f64) -> bool {
        let next_comment = self.history().comments_until(showing.end).get(showing.comments_told);
        let stop = next_comment.map_or(showing.end, |comment| comment.position);
        let reading_ms = next_comment.map(reading_ms);
        if self.lab.position() < stop {
            let seen = self.lab.moment_count();
            let has_stepped = self.check_room() && self.lab.step_within(limit.min(stop.time()));
            if let Some(pace) = self.read_step(seen) {
                self.rest.begin(pace, speed);
            }
            return has_stepped;
        }

        // The lab has not moved, but its caption has changed.
        self.is_arriving = true;
        match reading_ms {
            Some(reading_ms) => {
                self.showing = Some(Showing { comments_told: showing.comments_told + 1, ..showing });
                self.rest.begin_reading(reading_ms);
            }
            None => {
                self.showing = None;
                self.news.should_pause = showing.ends_paused;
                self.resumes = showing.ends_paused;
            }
        }
        false
    }
}
