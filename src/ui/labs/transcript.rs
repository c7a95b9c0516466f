//! A lab's scenario in pieces. Only its end is written again at each change, so a save costs the same however long
//! the history is.

use std::fmt;

use js_sys::JsString;

use super::record::{StoredLab, length_of, random_id};
use crate::pacer::for_a_slice;
use durascope::{Lab, Position, internal::History};

/// Storing a piece of this size does not hold up a frame for long.
const MAX_PIECE_BYTES: usize = 1 << 20;
/// A longer tail is sealed.
const MAX_TAIL_LENGTH: u64 = 32 << 10;
/// How many actions are written at a time when many are waiting.
const ACTIONS_PER_BATCH: usize = 500;

/// The history of a lab in the page.
pub fn history(lab: &Lab) -> &History {
    lab.history().expect("the page's labs keep their history")
}

fn comments_before(lab: &Lab, position: Position) -> usize {
    lab.comments().partition_point(|comment| comment.position < position)
}

/// The text from the beginning of a lab to the furthest that it has got, wherever it is rewound to.
pub struct Transcript {
    /// Tells this text from any that begins differently.
    pub id: String,
    /// These never change.
    sealed: Vec<JsString>,
    /// Where the sealed pieces lead.
    sealed_to: Position,
    /// How many comments they have. More may be added at `sealed_to`.
    sealed_comments: usize,
    /// How many of those come before `sealed_to`.
    earlier_comments: usize,
}

impl Transcript {
    /// A transcript that has yet to catch up with `lab`.
    pub fn new(lab: &Lab) -> Transcript {
        let sealed = vec![lab.header().into()];
        Transcript { id: random_id(), sealed, sealed_to: Position::default(), sealed_comments: 0, earlier_comments: 0 }
    }

    /// Carries on the stored text from which `lab` has just been replayed.
    pub fn continuing(stored: &StoredLab, lab: &Lab) -> Transcript {
        let mut transcript =
            Transcript { id: stored.record.text_id.clone(), sealed: Vec::new(), ..Transcript::new(lab) };
        transcript.seal(lab, stored.pieces.clone(), lab.position());
        transcript
    }

    /// Adds the pieces that lead on to `end`.
    fn seal(&mut self, lab: &Lab, pieces: Vec<JsString>, end: Position) {
        self.sealed.extend(pieces);
        self.sealed_to = end;
        self.sealed_comments = history(lab).comments_until(end).len();
        self.earlier_comments = comments_before(lab, end);
    }

    /// Whether the sealed text is still true of a lab that took another path at `branch`.
    pub fn survives(&self, branch: Position) -> bool {
        self.sealed_to <= branch
    }

    /// Seals what waits, for one slice of time. Returns whether the tail is then short.
    pub fn catch_up(&mut self, lab: &Lab) -> bool {
        // A comment can be added to the past, without a branch.
        if comments_before(lab, self.sealed_to) != self.earlier_comments {
            *self = Transcript::new(lab);
        }
        let mut is_behind = false;
        for_a_slice(|| {
            is_behind = self.seal_batch(lab);
            is_behind
        });
        if !is_behind {
            self.seal_long_tail(lab);
        }
        !is_behind
    }

    /// Seals one batch of actions. Returns `false` if too few were waiting to fill one.
    fn seal_batch(&mut self, lab: &Lab) -> bool {
        let first_of_next_batch = self.sealed_to.actions() + ACTIONS_PER_BATCH;
        let Some(batch_end) = history(lab).position_of_action(first_of_next_batch) else { return false };
        self.seal(lab, self.write_to(lab, batch_end), batch_end);
        true
    }

    /// Seals the rest too, if it is too long to write at every save.
    fn seal_long_tail(&mut self, lab: &Lab) {
        let frontier = history(lab).frontier();
        let tail = self.write_to(lab, frontier);
        if length_of(&tail) > MAX_TAIL_LENGTH {
            self.seal(lab, tail, frontier);
        }
    }

    /// The whole text: the sealed pieces, and the tail as it is now.
    pub fn pieces(&self, lab: &Lab) -> Vec<JsString> {
        let mut pieces = self.sealed.clone();
        pieces.extend(self.write_to(lab, history(lab).frontier()));
        pieces
    }

    /// The lines from the end of the sealed text to `end`, as at least one piece.
    fn write_to(&self, lab: &Lab, end: Position) -> Vec<JsString> {
        let mut cutter = Cutter::default();
        history(lab)
            .write_between(&mut cutter, self.sealed_to, end, self.sealed_comments)
            .expect("a cutter takes any text");
        cutter.pieces.push(cutter.rest.into());
        cutter.pieces
    }
}

/// Moves text out of the engine's memory as it is written.
#[derive(Default)]
struct Cutter {
    pieces: Vec<JsString>,
    rest: String,
}

impl fmt::Write for Cutter {
    fn write_str(&mut self, mut text: &str) -> fmt::Result {
        while self.rest.len() + text.len() > MAX_PIECE_BYTES {
            let (head, tail) = text.split_at(text.floor_char_boundary(MAX_PIECE_BYTES - self.rest.len()));
            self.rest.push_str(head);
            self.pieces.push(self.rest.as_str().into());
            self.rest.clear();
            text = tail;
        }
        self.rest.push_str(text);
        Ok(())
    }
}
