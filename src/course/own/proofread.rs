//! Holds each value of a lesson's file against what its field takes, and names all that does not fit.
//!
//! It also keeps each value small. The player reads a step's checks at every tick of the clock, and draws all its text.

use super::{
    Flaw, Glossary, Mistake,
    fields::{Field, LESSON, Shape},
    shortened,
    source::{Node, Value},
};
use crate::{
    course::{
        check::Check,
        findings::{MOMENT_MARK, Placeholder, placeholders},
        moment::MomentQuery,
    },
    lab::text,
    wording::markup::{self, Piece},
};

/// The most characters in a text for the learner.
pub const MAX_TEXT_CHARACTERS: usize = 4000;
/// The most characters in a check or a moment.
const MAX_CHECK_CHARACTERS: usize = 600;
/// The most steps, goals, choices or anything else in one list.
const MAX_ITEMS: usize = 40;
/// The most `{probe}`s in one text.
const MAX_PROBES: usize = 20;
/// A longer word of the teacher's is cut when a message quotes it.
const MAX_QUOTED_CHARACTERS: usize = 60;
/// How alike two names must be, from 0 to 1, for one to be taken for a slip of the other.
const MIN_LIKENESS: f64 = 0.7;

/// The mistakes in a file's values, each taken alone.
pub fn proofread(file: &Node, glossary: Glossary) -> Vec<Mistake> {
    let mut reader = Proofreader { glossary, mistakes: Vec::new() };
    reader.value("", file, Shape::Table(LESSON));
    reader.mistakes
}

struct Proofreader<'a> {
    glossary: Glossary<'a>,
    mistakes: Vec<Mistake>,
}

impl Proofreader<'_> {
    fn note(&mut self, line: usize, flaw: impl Into<Flaw>) {
        self.mistakes.push(flaw.into().at(line));
    }

    /// `name` is that of the field that the value is in.
    fn value(&mut self, name: &str, node: &Node, shape: Shape) {
        match (shape, &node.value) {
            (Shape::Number, Value::Number(number)) if u32::try_from(*number).is_ok() => {}
            (Shape::Flag, Value::Flag(_)) => {}
            (Shape::Table(fields), Value::Table(entries)) => self.table(node, entries, fields),
            (Shape::List(item), Value::List(items)) => self.items(name, node, items.iter().collect(), *item),
            (Shape::Named(item), Value::Table(entries)) => {
                self.items(name, node, entries.iter().map(|(_, node)| node).collect(), *item);
            }
            (_, Value::Text { text, .. }) if shape.name() == Shape::Text.name() => self.text(name, node, text, shape),
            _ => self.note(node.line, Flaw::WrongShape { name: name.to_owned(), shape: shape.name() }),
        }
    }

    fn items(&mut self, name: &str, list: &Node, items: Vec<&Node>, shape: Shape) {
        if items.len() > MAX_ITEMS {
            self.note(list.line, Flaw::TooMany { name: name.to_owned(), most: MAX_ITEMS });
            return;
        }
        for item in items {
            self.value(name, item, shape);
        }
    }

    fn table(&mut self, table: &Node, entries: &[(String, Node)], fields: &[Field]) {
        let mut given = Vec::new();
        for (name, node) in entries {
            if let Some(field) = fields.iter().find(|field| field.name == name) {
                self.value(name, node, field.shape);
                given.push(field.name);
                continue;
            }
            let name = shortened(name, MAX_QUOTED_CHARACTERS);
            let names: Vec<&'static str> = fields.iter().map(|field| field.name).collect();
            match likeliest(&name, &names).filter(|meant| table.get(meant).is_none()) {
                Some(meant) => {
                    self.note(node.line, Flaw::MisspeltField { name, meant });
                    // It is one mistake, and not also a missing field.
                    given.push(meant);
                }
                None => self.note(node.line, Flaw::UnknownField { name, known: names.join(", ") }),
            }
        }
        if given.contains(&"zh") {
            given.push("en");
        }
        for field in fields.iter().filter(|field| field.is_required && !given.contains(&field.name)) {
            self.note(table.line, Flaw::MissingField { name: field.name });
        }
    }

    fn text(&mut self, name: &str, node: &Node, text: &str, shape: Shape) {
        let most = match shape {
            Shape::Lines => usize::MAX,
            Shape::Marked | Shape::Quoting => MAX_TEXT_CHARACTERS,
            _ => MAX_CHECK_CHARACTERS,
        };
        if text.chars().count() > most {
            self.note(node.line, Flaw::TooLong { name: name.to_owned(), most });
            return;
        }
        match shape {
            Shape::Lines => self.lines(node, text),
            Shape::Marked => self.marks(node, text),
            Shape::Quoting => {
                self.marks(node, text);
                self.probes(node, text);
            }
            Shape::Outcome if text.is_empty() => {}
            Shape::Check | Shape::Outcome => {
                if let Err(fault) = Check::try_from(text.to_owned()) {
                    self.note(node.line, fault);
                }
            }
            Shape::Moment => {
                if let Err(fault) = MomentQuery::try_from(text.to_owned()) {
                    self.note(node.line, fault);
                }
            }
            Shape::OneOf(words) if !words.contains(&text) => {
                let word = shortened(text, MAX_QUOTED_CHARACTERS);
                self.note(node.line, Flaw::UnknownWord { word, known: words.join(", ") });
            }
            _ => {}
        }
    }

    fn lines(&mut self, node: &Node, lines: &str) {
        for entry in text::read(lines) {
            if let Err(cause) = entry.line {
                self.note(node.line_within(entry.number), cause);
            }
        }
    }

    fn marks(&mut self, node: &Node, text: &str) {
        for term in terms_in(markup::parse(text)) {
            if !term.starts_with(MOMENT_MARK) && !(self.glossary)(&term) {
                let line = line_of(node, text, &format!("[[{term}"));
                self.note(line, Flaw::UnknownTerm { term: shortened(&term, MAX_QUOTED_CHARACTERS) });
            }
        }
        if let Some(mark) = unclosed_mark(text) {
            let before_last = text.rfind(mark).map_or("", |at| &text[..at]);
            self.note(node.line_within(before_last.matches('\n').count() + 1), Flaw::UnclosedMark { mark });
        }
    }

    fn probes(&mut self, node: &Node, text: &str) {
        if placeholders(text).count() > MAX_PROBES {
            self.note(node.line, Flaw::TooManyProbes { most: MAX_PROBES });
            return;
        }
        for inside in placeholders(text) {
            if let Err(fault) = Placeholder::parse(inside) {
                self.note(line_of(node, text, &format!("{{{inside}}}")), fault);
            }
        }
    }
}

/// The file's line on which `part` first occurs in a text.
fn line_of(node: &Node, text: &str, part: &str) -> usize {
    let index = text.lines().position(|line| line.contains(part)).unwrap_or(0);
    node.line_within(index + 1)
}

/// The name that a wrong one was probably meant to be.
fn likeliest(wrong: &str, names: &[&'static str]) -> Option<&'static str> {
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&wrong.to_lowercase(), name);
    let best = names.iter().copied().max_by(|one, other| likeness(one).total_cmp(&likeness(other)))?;
    (likeness(best) >= MIN_LIKENESS).then_some(best)
}

fn terms_in(pieces: Vec<Piece>) -> Vec<String> {
    let mut terms = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Bold(inner) => terms.extend(terms_in(inner)),
            Piece::Term { id, shown } => {
                terms.push(id);
                terms.extend(terms_in(shown.unwrap_or_default()));
            }
            Piece::Text(_) | Piece::Code(_) => {}
        }
    }
    terms
}

/// A mark that opens in a text and does not close, if there is one.
pub fn unclosed_mark(text: &str) -> Option<&'static str> {
    unclosed_mark_in(&markup::parse(text))
}

fn unclosed_mark_in(pieces: &[Piece]) -> Option<&'static str> {
    pieces.iter().find_map(|piece| match piece {
        Piece::Text(text) => ["`", "**", "[["].into_iter().find(|mark| text.contains(mark)),
        Piece::Bold(inner) | Piece::Term { shown: Some(inner), .. } => unclosed_mark_in(inner),
        Piece::Code(_) | Piece::Term { .. } => None,
    })
}
