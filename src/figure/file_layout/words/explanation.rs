//! All that can be said of the picked blocks: what they are, where, and how to read them.

use super::{
    Namer, size,
    value::{Reading, child, child_text},
};
use crate::{
    format::{span::Decoded, words::readable},
    inspect::{
        Form, Label, Span,
        browse::{Block, Content, Descent},
        name,
    },
    wording::say,
};

/// How much of a string an explanation shows.
const MAX_CHARS: usize = 200;
/// How many bytes an explanation spells out as one hexadecimal number.
const MAX_NUMBER_BYTES: usize = 8;

/// What is picked, in words.
#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    /// What it is called.
    pub title: String,
    /// Its size and its offset.
    pub place: String,
    /// What it stands for, if that is more than its block has room for. It may be text from the file.
    pub value: Option<String>,
    /// What it is for, and then any details. There is at least one. They have markup.
    pub paragraphs: Vec<String>,
}

impl Namer<'_> {
    pub fn explain(self, descent: &Descent) -> Explanation {
        let words = self.words;
        let block = &descent.block;
        let start = descent.range.start;
        let place = say!(
            words,
            if block.expansion.is_some() { "bytes-place-unpacked" } else { "bytes-place" },
            size = size(descent.range.len()),
            offset = start,
            hex = format!("{start:#x}")
        );
        if let Some(level) = descent.levels.last()
            && let Some(run) = level.picked.clone().filter(|places| places.len() > 1)
        {
            let title = self.tally(level, run).phrase(words);
            return Explanation { title, place, value: None, paragraphs: vec![say!(words, "layout-run")] };
        }

        let mut paragraphs = Vec::from_iter(self.lookup(&format!("{}.about", self.message_of(block)), block));
        paragraphs.extend(self.about_type(descent));
        paragraphs.extend(self.about_aux_field(block));
        if let Some(span) = block.span() {
            paragraphs.extend(self.about_form(span, block.bytes(self.outline)));
        }
        Explanation { title: self.heading(block), place, value: self.full_value(block), paragraphs }
    }

    fn full_value(self, block: &Block) -> Option<String> {
        let words = self.words;
        if let Content::ExpireTime(spans) = &block.content {
            return self.value(spans.last()?).map(Reading::into_text);
        }
        let span = block.span().filter(|span| !matches!(span.label, Label::Unread | Label::Expanded))?;
        let quoted = |text: &[u8]| format!("\"{}\"", readable(text, MAX_CHARS));
        match &span.value {
            Decoded::Checksum { stored, computed } => {
                let stored = format!("{stored:016x}");
                Some(say!(words, "bytes-checksums", stored, computed = format!("{computed:016x}")))
            }
            Decoded::Text(text) => Some(quoted(text)),
            // An instruction that repeats nothing is a literal, and yields its own bytes.
            Decoded::Lzf { repeats: None, .. } => Some(quoted(block.bytes(self.outline))),
            _ => self.value(span).map(Reading::into_text),
        }
    }

    /// How the type of value is stored: for a type byte, for the record that has one, and for its value.
    fn about_type(self, descent: &Descent) -> Option<String> {
        let block = &descent.block;
        let span = match block.content {
            Content::Value(_) => self.outline.head(block.record?),
            _ => block.span()?.clone(),
        };
        let type_byte = child(&span, Label::ValueType).unwrap_or(&span);
        let Decoded::Type(value_type) = type_byte.value else { return None };
        let words = self.words;
        Some(say!(words, format!("type-{}.about", name(value_type))))
    }

    /// What the aux field that a block is in means. A file may have fields that we have no words for.
    fn about_aux_field(self, block: &Block) -> Option<String> {
        let aux_name = child_text(&self.outline.head(block.record?), Label::AuxName)?;
        self.words.lookup(&format!("aux-{}", str::from_utf8(&aux_name).ok()?), &[])
    }

    /// How to read a field's bits, unless they are plain. Each form's message takes the arguments that it needs.
    fn about_form(self, span: &Span, bytes: &[u8]) -> Option<String> {
        if matches!(span.form, Form::Group | Form::Raw | Form::Byte | Form::Ascii) {
            return None;
        }
        let number = if let Decoded::Integer(number) = span.value { number.to_string() } else { String::new() };
        // Where the first byte says which format an integer has, these are the integer.
        let after_first = bytes.get(1..).unwrap_or_default();
        // As text, it would be a length byte and its digits.
        let bytes_as_text = 1 + number.len();
        let words = self.words;
        Some(say!(
            words,
            format!("form-{}", name(span.form)),
            value = number,
            size = bytes.len(),
            spelled = bytes_as_text,
            bits = 8 * after_first.len(),
            reversed = little_endian_hex(bytes),
            tail = little_endian_hex(after_first),
        ))
    }
}

/// The number whose lowest byte comes first in `bytes`, such as `0x012C` for `2C 01`.
fn little_endian_hex(bytes: &[u8]) -> String {
    let mut text = "0x".to_owned();
    for byte in bytes.iter().rev().take(MAX_NUMBER_BYTES) {
        text += &format!("{byte:02X}");
    }
    text
}
