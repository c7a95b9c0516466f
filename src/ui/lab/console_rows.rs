//! What the console's record holds, and in which order: exchanges, trails, comments and the page's own notes.

use std::sync::Arc;

use super::{console::is_dot_line, session::Note};
use durascope::{
    Lab,
    internal::{
        Comment, Exchange,
        trail::{Owner, Trail},
    },
};

/// One entry of the record.
#[derive(Clone, PartialEq)]
pub enum Row {
    /// `index` is how many exchanges came before it.
    Exchange {
        index: u64,
        exchange: Arc<Exchange>,
    },
    Note(Note),
    /// `index` is how many comments came before it.
    Comment {
        index: usize,
        comment: Comment,
    },
    /// It is a row of its own, so that a step keeps the focus when a seek changes the exchange above it.
    Trail {
        owner: Owner,
        steps: usize,
        /// How many comments came before its first step.
        comments_before: usize,
    },
}

/// What tells a row from all others, and from what it was before it changed.
#[derive(PartialEq, Eq, Hash)]
pub enum RowKey {
    /// Its address. An exchange that changes is a new allocation, since the list of rows still holds the old one.
    Exchange(usize),
    Note(u64),
    /// Its index, and the address of its text.
    Comment(usize, usize),
    Trail(Owner),
}

impl Row {
    /// Rows go by the exchanges before them, and then by the comments. Between two of those come the notes, and then what
    /// the server did meanwhile. An exchange's trail follows it at once.
    fn place(&self) -> (u64, usize, u8) {
        match self {
            Row::Note(note) => (note.after, note.comments_before, 0),
            Row::Trail { owner: Owner::Meanwhile(after), comments_before, .. } => (*after, *comments_before, 1),
            Row::Comment { index, comment } => (comment.exchanges_before, *index, 2),
            Row::Exchange { index, .. } => (*index, usize::MAX, 3),
            Row::Trail { owner: Owner::Line(index), .. } => (*index, usize::MAX, 4),
        }
    }

    /// The fewest lines that it can take.
    fn min_lines(&self) -> usize {
        match self {
            Row::Exchange { exchange, .. } => 1 + exchange.replies.len(),
            Row::Note(_) | Row::Comment { .. } => 1,
            Row::Trail { steps, .. } => *steps,
        }
    }

    /// What the list of rows knows it by.
    pub fn key(&self) -> RowKey {
        match self {
            Row::Exchange { exchange, .. } => RowKey::Exchange(Arc::as_ptr(exchange).addr()),
            Row::Note(note) => RowKey::Note(note.id),
            Row::Comment { index, comment } => RowKey::Comment(*index, comment.text.as_ptr().addr()),
            Row::Trail { owner, .. } => RowKey::Trail(*owner),
        }
    }
}

/// The whole record, oldest first, without the dot lines and comments among the first `backstage` exchanges.
pub fn all_rows(lab: &Lab, backstage: u64, comments_told: usize, notes: &[Note], trails: &[Arc<Trail>]) -> Vec<Row> {
    let first_kept = lab.exchange_count() - lab.exchanges_since(0).count() as u64;
    let mut rows = Vec::new();
    for (index, exchange) in (first_kept..).zip(lab.exchanges_since(0)) {
        let is_hidden = index < backstage && is_dot_line(&exchange.input);
        if !is_hidden {
            rows.push(Row::Exchange { index, exchange: exchange.clone() });
        }
    }
    rows.extend(notes.iter().cloned().map(Row::Note));
    for (index, comment) in lab.comments().iter().take(comments_told).enumerate() {
        // A comment at the very top is about the whole scenario, and the card above the console has it.
        let is_at_top = index == 0 && comment.exchanges_before == 0;
        if !is_at_top && comment.exchanges_before >= first_kept.max(backstage) {
            rows.push(Row::Comment { index, comment: comment.clone() });
        }
    }
    for trail in trails {
        // After a rewind there are trails of lines that have yet to be typed.
        let has_place = match trail.owner {
            Owner::Line(index) => (first_kept.max(backstage)..lab.exchange_count()).contains(&index),
            Owner::Meanwhile(after) => (first_kept..=lab.exchange_count()).contains(&after),
        };
        if has_place {
            let began = trail.steps.first().map(|step| step.position);
            let comments_before = lab.comments().partition_point(|comment| Some(comment.position) < began);
            rows.push(Row::Trail { owner: trail.owner, steps: trail.steps.len(), comments_before });
        }
    }
    rows.sort_by_key(Row::place);
    rows
}

/// The last rows, enough of them to be sure to overfill `lines` lines, so that the record can be scrolled.
pub fn last_rows(mut rows: Vec<Row>, lines: usize) -> Vec<Row> {
    let mut first = rows.len();
    let mut filled = 0;
    while first > 0 && filled <= lines {
        first -= 1;
        filled += rows[first].min_lines();
    }
    rows.split_off(first)
}
