//! Text as people bring it: saved on Windows, or copied from a terminal, a book or a redis.conf.
//!
//! [`decode`] finds its encoding, and [`read`] makes scenario lines of it in three passes:
//!
//! 1. `row` takes off each line's prompt, has `characters` tidy it, and says what it is when looked at alone.
//! 2. The rows around it may say better: `transcript` finds the replies under prompts, and `foreign` the stretches that
//!    are not commands at all.
//! 3. What is left is parsed: settings by `conf`, MONITOR's output by `monitor`, comments by `comment`, and all else
//!    by [`Line::parse`].
//!
//! A lab's own scenario must come through unchanged. So a command whose name is in quotes is always a command, and
//! after `.version 1`, which was written without that care, every line is taken literally.

mod characters;
mod comment;
mod conf;
mod encoding;
mod foreign;
mod hint;
mod monitor;
mod row;
mod transcript;

use std::{
    borrow::Cow,
    iter::{self, Peekable},
    mem, vec,
};

pub use self::{encoding::decode, hint::Hint};
use self::{
    monitor::Seats,
    row::{Kind, Reading, Row},
};
use super::{error::Cause, line::Line, note::Remark, version::Version};

/// Something to run or to refuse, and where it came from.
pub struct Entry<'a> {
    /// The number of its line in the text, or of the first of its lines.
    pub number: usize,
    /// Its text, without prompt or colours.
    pub source: Cow<'a, str>,
    /// What is suspect in it.
    pub hint: Option<Hint>,
    /// What it means, or why it cannot be run.
    pub line: Result<Line, Cause>,
}

impl<'a> Entry<'a> {
    fn new(number: usize, source: Cow<'a, str>, line: Result<Line, Cause>) -> Entry<'a> {
        Entry { number, source, hint: None, line }
    }

    fn note(number: usize, remark: Remark) -> Entry<'a> {
        Entry::new(number, "".into(), Ok(Line::Note(remark)))
    }
}

/// All that a text has to do, in order.
pub fn read(text: &str) -> impl Iterator<Item = Entry<'_>> {
    let mut rows = row::rows(text);
    monitor::drop_openings(&mut rows);
    transcript::drop_replies(&mut rows);
    foreign::gather(&mut rows);
    let is_conf_file = conf::is_whole_file(&rows);
    Parser::new(rows, is_conf_file).entries()
}

/// Reads a text that is known to be a redis.conf, so that nothing in it is a command.
pub(super) fn read_conf(text: &str) -> impl Iterator<Item = Entry<'_>> {
    let mut rows = row::rows(text);
    foreign::gather(&mut rows);
    Parser::new(rows, true).entries()
}

/// Reads one line for a lab of this version. A line break in it is only white space.
pub(super) fn read_line(line: &str, version: Version) -> impl Iterator<Item = Entry<'_>> {
    Parser::new(vec![Row::new(1, line, Reading::of(version))], false).entries()
}

/// Whether a command that is written so is read as that command, whatever is around it in a lab's scenario.
pub(super) fn is_plainly_a_command(line: &str) -> bool {
    row::kind_of(line) == Kind::Command
}

/// Gives the entries of one row at a time, or of several that belong together.
struct Parser<'a> {
    rows: Peekable<vec::IntoIter<Row<'a>>>,
    /// They are kept apart from the rows, so that none divides a run of settings or a recording of MONITOR.
    comments: Vec<Entry<'a>>,
    is_conf_file: bool,
    seats: Seats,
    has_noted_comment: bool,
}

impl<'a> Parser<'a> {
    fn new(mut rows: Vec<Row<'a>>, is_conf_file: bool) -> Parser<'a> {
        if is_conf_file {
            conf::mark_all_as_settings(&mut rows);
        }
        // Those of a redis.conf are its manual, and run to a thousand lines.
        let comments = if is_conf_file { Vec::new() } else { comment::read(&rows) };
        rows.retain(|row| !row.is_idle());
        let rows = rows.into_iter().peekable();
        Parser { rows, comments, is_conf_file, seats: Seats::default(), has_noted_comment: false }
    }

    /// The entries of all the rows, with each comment before the first that comes from a later line.
    fn entries(mut self) -> impl Iterator<Item = Entry<'a>> {
        let mut comments = mem::take(&mut self.comments).into_iter().peekable();
        let mut others = self.flatten().peekable();
        iter::from_fn(move || {
            let next_number = others.peek().map_or(usize::MAX, |entry| entry.number);
            comments.next_if(|comment| comment.number < next_number).or_else(|| others.next())
        })
    }

    /// `first`, and the rows of its kind that come right after it.
    fn take_run(&mut self, first: Row<'a>) -> Vec<Row<'a>> {
        let kind = first.kind;
        let mut run = vec![first];
        while let Some(next) = self.rows.next_if(|next| next.kind == kind) {
            run.push(next);
        }
        run
    }

    fn command_or_dot_line(&mut self, mut row: Row<'a>) -> Vec<Entry<'a>> {
        let mut entries = Vec::new();
        if row.is_prompted
            && row.reading == Reading::Generous
            && let Some(command) = transcript::before_comment(&row.text)
        {
            row.text = command.to_owned().into();
            if !self.has_noted_comment {
                entries.push(Entry::note(row.number, Remark::CommentAfterCommand {}));
            }
            self.has_noted_comment = true;
        }
        if let Some(line) = Line::parse(&row.text).transpose() {
            entries.push(Entry { hint: hint::hint(&row.text), ..Entry::new(row.number, row.text, line) });
        }
        entries
    }
}

impl<'a> Iterator for Parser<'a> {
    type Item = Vec<Entry<'a>>;

    fn next(&mut self) -> Option<Vec<Entry<'a>>> {
        let row = self.rows.next()?;
        let entries = match row.kind {
            Kind::Dot | Kind::Command | Kind::Unknown => self.command_or_dot_line(row),
            Kind::Setting => conf::read(self.take_run(row), self.is_conf_file),
            Kind::Monitor => monitor::read(self.take_run(row), &mut self.seats),
            Kind::Foreign(foreign) => {
                let cause = foreign.cause(&row.text);
                vec![Entry::new(row.number, row.text, Err(cause))]
            }
            Kind::DoubtfulReply => vec![Entry::note(self.take_run(row)[0].number, Remark::TakenForReply {})],
            Kind::Blank | Kind::Comment | Kind::Skipped => Vec::new(),
        };
        Some(entries)
    }
}
