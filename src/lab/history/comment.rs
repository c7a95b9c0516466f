//! A scenario's comments, each at the position where it was read.
//!
//! A comment is not an action. It leaves the world alone, so a scenario gives the same bytes with its comments and
//! without, and one can be added to a lab that has been rewound without discarding what comes after.

use std::sync::Arc;

use super::History;
use crate::lab::{Lab, note::Remark, world::Position};

/// A caption that is longer than this would not be read.
const MAX_COMMENT_CHARACTERS: usize = 1000;
/// A history keeps no more comments than this.
const MAX_COMMENTS: usize = 1000;

/// Some plain text about the lines that follow it.
#[derive(Clone, Debug, PartialEq)]
pub struct Comment {
    /// Where the lab was when it was read.
    pub position: Position,
    /// How many of the console's exchanges came before it.
    pub exchanges_before: u64,
    /// Its lines, without their marks. None of them is empty.
    pub text: Arc<str>,
}

impl History {
    /// The comments, earliest first.
    pub fn comments(&self) -> &[Comment] {
        &self.comments
    }

    /// Those before `position`, and those at it.
    pub fn comments_until(&self, position: Position) -> &[Comment] {
        &self.comments[..self.comments.partition_point(|comment| comment.position <= position)]
    }
}

#[doc(hidden)]
impl Lab {
    /// Every comment, even those that a rewind has left ahead. Empty without a history.
    pub fn comments(&self) -> &[Comment] {
        self.history.as_ref().map_or(&[], History::comments)
    }

    /// Keeps a comment at this very step, after any others there. `line` is its number, for a note.
    pub(in crate::lab) fn add_comment(&mut self, line: Option<usize>, text: &str) {
        let position = self.position();
        let exchanges_before = self.exchange_count();
        let Some(history) = &mut self.history else { return };
        if history.comments.len() >= MAX_COMMENTS {
            let remark = Remark::TooManyComments { most: MAX_COMMENTS };
            if !self.has_just_noted(&remark) {
                self.note(line, remark);
            }
            return;
        }

        let shortened = shorten(text);
        let index = history.comments_until(position).len();
        let text = shortened.as_deref().unwrap_or(text).into();
        history.comments.insert(index, Comment { position, exchanges_before, text });
        history.edits += 1;
        if shortened.is_some() {
            self.note(line, Remark::CommentCut { most: MAX_COMMENT_CHARACTERS });
        }
    }
}

/// The start of a text that is too long. With its `…` it is short enough, so it is not cut again when it is read back.
fn shorten(text: &str) -> Option<String> {
    let is_too_long = text.chars().nth(MAX_COMMENT_CHARACTERS).is_some();
    is_too_long.then(|| text.chars().take(MAX_COMMENT_CHARACTERS - 1).chain(['…']).collect())
}
