//! The names, values and explanations of blocks.
//!
//! The readers label each span and decode it. Here a label becomes the key of a message in bytes.ftl, such as
//! `label-key` for its name and `label-key.about` for its explanation. A block in a row goes by its `block-` message in
//! layout.ftl, if the books have a word of their own for it. Text from the file is cut to fit its place.

mod explanation;
mod value;

use std::ops::Range;

pub use self::explanation::Explanation;
pub(super) use self::value::{Reading, hex, text_of};
use self::value::{child, child_text};
use crate::{
    format::words::{readable, summary, word},
    inspect::{
        Kind, Label, Outline, Part, Span,
        browse::{Block, Content, Level},
        name,
    },
    wording::{Words, say, units},
};

/// How much of a key, or of the name of an aux field, a title has.
const MAX_NAME_CHARS: usize = 80;
/// How much of a line of a manifest or an annotation a title has.
const MAX_LINE_CHARS: usize = 120;
/// How many of a command's words a title is made from.
const MAX_COMMAND_WORDS: usize = 9;
/// A database starts with the records that select it and give its size.
const MAX_DATABASE_HEADERS: usize = 2;

/// Puts the blocks of one file into the words of one language.
#[derive(Clone, Copy)]
pub(super) struct Namer<'a> {
    pub words: &'a Words,
    pub outline: &'a Outline,
}

/// How many things a run of blocks is.
pub(super) struct Tally {
    pub count: usize,
    /// What they are, in the singular or the plural.
    pub noun: String,
}

/// What a record is called: by its key or its command if it has one, or else by its label.
pub fn record_title(words: &Words, outline: &Outline, record: usize) -> String {
    let namer = Namer::new(words, outline);
    let block = Block::of_record(outline, record);
    namer.title_in_file(&block).unwrap_or_else(|| namer.heading(&block))
}

pub(super) fn size(bytes: usize) -> String {
    units::bytes(bytes as u64)
}

impl<'a> Namer<'a> {
    pub fn new(words: &'a Words, outline: &'a Outline) -> Namer<'a> {
        Namer { words, outline }
    }

    /// The key of the message that names a block. Its attribute `.about` explains it.
    fn message_of(self, block: &Block) -> String {
        match &block.content {
            Content::File => format!("kind-{}", name(self.outline.kind)),
            Content::Preamble => "layout-preamble".to_owned(),
            Content::Section(index) => format!("part-{}", name(self.outline.sections[*index].part)),
            Content::Record(span) | Content::Field(span) => format!("label-{}", name(span.label)),
            Content::ExpireTime(_) => "layout-expire-time".to_owned(),
            Content::Value(_) => "label-value".to_owned(),
            Content::Byte => "layout-byte".to_owned(),
        }
    }

    /// A message about a block. Some say which database it is, or where it starts.
    fn lookup(self, key: &str, block: &Block) -> Option<String> {
        let part =
            if let Content::Section(index) = block.content { self.outline.sections[index].part } else { Part::End };
        let index = if let Part::Database(db) = part { db } else { 0 };
        self.words.lookup(key, &[("index", index.to_string().into()), ("offset", block.range.start.into())])
    }

    /// What a block is called at the start of a sentence.
    pub fn heading(self, block: &Block) -> String {
        let key = self.message_of(block);
        self.lookup(&key, block).unwrap_or(key)
    }

    /// What a block is called in a row.
    pub fn name(self, block: &Block) -> String {
        if block.label() == Some(Label::Magic) {
            return readable(block.bytes(self.outline), MAX_NAME_CHARS);
        }
        self.in_books(block, "").unwrap_or_else(|| without_capital(&self.heading(block)))
    }

    /// The name for a narrow block, on one line or two, if it has one.
    pub fn short_name(self, block: &Block) -> Option<String> {
        self.in_books(block, ".short")
    }

    fn in_books(self, block: &Block, attribute: &str) -> Option<String> {
        let message = self.message_of(block);
        let (_family, own_name) = message.split_once('-')?;
        self.lookup(&format!("block-{own_name}{attribute}"), block)
    }

    /// The text by which the file itself names a block: a key, a command or a line.
    pub fn title_in_file(self, block: &Block) -> Option<String> {
        let Content::Record(span) = &block.content else { return None };
        let title = match span.label {
            Label::Entry => word(&child_text(span, Label::Key)?, MAX_NAME_CHARS),
            Label::Aux => word(&child_text(span, Label::AuxName)?, MAX_NAME_CHARS),
            Label::Command => command_title(span),
            Label::Annotation | Label::ManifestLine => readable(&text_of(span)?, MAX_LINE_CHARS),
            _ => return None,
        };
        Some(title).filter(|title| !title.is_empty())
    }

    /// How many of a level's first blocks introduce the others, as `select DB` and `table sizes` do.
    pub fn header_count(self, level: &Level) -> usize {
        let is_header = |&place: &usize| {
            let label = level.children.get(self.outline, place).label();
            matches!(label, Some(Label::SelectDb | Label::ResizeDb))
        };
        (0..level.children.count().min(MAX_DATABASE_HEADERS)).take_while(is_header).count()
    }

    /// Counts the blocks at `places` of a level. A run of keys or commands does not count what introduces them.
    pub fn tally(self, level: &Level, places: Range<usize>) -> Tally {
        let mut items = level.children.middle_places();
        items.start += self.header_count(level);
        let item_count = (places.start.max(items.start)..places.end.min(items.end)).len();
        let counted = self.sort_of_items(level, items.len()).filter(|_| item_count > 0);
        let count = if counted.is_some() { item_count } else { places.len() };
        let words = self.words;
        Tally { count, noun: say!(words, format!("layout-noun-{}", counted.unwrap_or("parts")), count) }
    }

    /// What the `count` blocks in the middle of a level are, if they are all of one sort.
    fn sort_of_items(self, level: &Level, count: usize) -> Option<&'static str> {
        let last_with = |is_wanted: fn(Part) -> bool| {
            self.outline.sections.iter().rev().take(2).find(|section| is_wanted(section.part))
        };
        match level.parent.content {
            Content::Section(index) if self.outline.sections[index].items + 1 >= count => {
                matches!(self.outline.sections[index].part, Part::Database(_)).then_some("keys")
            }
            Content::File if matches!(self.outline.kind, Kind::Aof | Kind::Hybrid) => {
                // The last may be unfinished, and annotations may be among them.
                let commands = last_with(|part| part == Part::Commands)?;
                Some(if commands.items + 1 >= count { "commands" } else { "records" })
            }
            Content::File if self.outline.kind == Kind::Manifest => Some("lines"),
            Content::Section(_) => Some("records"),
            _ => level.parent.is_leaf().then_some("bytes"),
        }
    }
}

impl Tally {
    /// `142 keys`
    pub fn phrase(&self, words: &Words) -> String {
        say!(words, "layout-tally", count = self.count, noun = self.noun)
    }
}

fn command_title(command: &Span) -> String {
    // The first child is the number of arguments. One that is unfinished has no value of its own, but may have text.
    let arguments = command.listed().iter().skip(1);
    let texts = arguments.map_while(|argument| text_of(argument).or_else(|| text_of(child(argument, Label::Text)?)));
    summary(&texts.take(MAX_COMMAND_WORDS).collect::<Vec<_>>())
}

/// `Length` becomes `length`, but `LZF instructions` stays.
fn without_capital(heading: &str) -> String {
    match heading.as_bytes() {
        [first, second, ..] if first.is_ascii_uppercase() && second.is_ascii_lowercase() => {
            heading[..1].to_ascii_lowercase() + &heading[1..]
        }
        _ => heading.to_owned(),
    }
}
