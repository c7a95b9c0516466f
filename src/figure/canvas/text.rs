//! Text and its styles, before it is broken into lines.

use std::sync::Arc;

use super::{color::Color, geometry::Rect, metrics};
use crate::wording::markup::{self, Piece};

/// The sizes that text can have. There is none below 13 pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum FontSize {
    /// For labels.
    #[default]
    Small,
    /// For titles, and sentences that matter.
    Medium,
    /// For the one thing that a roomy figure is about.
    Large,
}

impl FontSize {
    /// The font's size.
    pub const fn pixels(self) -> f64 {
        match self {
            FontSize::Small => 13.0,
            FontSize::Medium => 14.0,
            FontSize::Large => 17.0,
        }
    }

    /// The height of a line.
    pub const fn line(self) -> f64 {
        match self {
            FontSize::Small => 17.0,
            FontSize::Medium => 19.0,
            FontSize::Large => 23.0,
        }
    }
}

/// Where in its rectangle text goes, from side to side or from top to bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Align {
    #[default]
    Start,
    Middle,
    End,
}

/// How one letter is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Style {
    pub is_code: bool,
    pub is_bold: bool,
    pub is_struck: bool,
    pub color: Option<Color>,
    /// The entry of the glossary that explains its word.
    pub term: Option<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Letter {
    pub character: char,
    pub style: Style,
}

/// A label or a sentence. Unless told otherwise it is small, at the left of its rectangle, and halfway down it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Text {
    pub(super) letters: Vec<Letter>,
    pub(super) size: FontSize,
    pub(super) align: Align,
    pub(super) is_at_top: bool,
    /// Whether it is no fault of the figure if the end does not fit.
    pub(super) may_be_cut: bool,
}

impl Text {
    /// One of our own messages, with its [`markup`].
    pub fn new(message: impl AsRef<str>) -> Text {
        let mut text = Text::default();
        text.push_pieces(markup::parse(message.as_ref()), &Style::default());
        text
    }

    /// A user's text, such as a key or a command, in the font of code. It ends in an ellipsis where room does.
    pub fn code(code: impl AsRef<str>) -> Text {
        let mut text = Text::default().may_be_cut();
        text.push(code.as_ref(), &Style { is_code: true, ..Style::default() });
        text
    }

    fn push(&mut self, text: &str, style: &Style) {
        self.letters.extend(text.chars().map(|character| Letter { character, style: style.clone() }));
    }

    fn push_pieces(&mut self, pieces: Vec<Piece>, style: &Style) {
        for piece in pieces {
            match piece {
                Piece::Text(text) | Piece::Term { id: text, shown: None } => self.push(&text, style),
                Piece::Code(code) => self.push(&code, &Style { is_code: true, ..style.clone() }),
                Piece::Bold(inner) => self.push_pieces(inner, &Style { is_bold: true, ..style.clone() }),
                Piece::Term { id, shown: Some(inner) } => {
                    self.push_pieces(inner, &Style { term: Some(id.into()), ..style.clone() });
                }
            }
        }
    }

    /// Followed by `more`, which keeps its colours and fonts.
    pub fn then(mut self, more: Text) -> Text {
        self.letters.extend(more.letters);
        self.may_be_cut |= more.may_be_cut;
        self
    }

    fn restyled(mut self, change: impl Fn(&mut Style)) -> Text {
        for letter in &mut self.letters {
            change(&mut letter.style);
        }
        self
    }

    /// In `color`, wherever it has none yet.
    pub fn color(self, color: Color) -> Text {
        self.restyled(|style| style.color = style.color.or(Some(color)))
    }

    /// In the colour of what matters less.
    pub fn muted(self) -> Text {
        self.color(Color::Muted)
    }

    /// In bold.
    pub fn bold(self) -> Text {
        self.restyled(|style| style.is_bold = true)
    }

    /// Struck through.
    pub fn struck(self) -> Text {
        self.restyled(|style| style.is_struck = true)
    }

    /// In another size.
    pub fn size(self, size: FontSize) -> Text {
        Text { size, ..self }
    }

    /// With each line in the middle of its rectangle.
    pub fn centered(self) -> Text {
        Text { align: Align::Middle, ..self }
    }

    /// With each line at the right of its rectangle.
    pub fn at_right(self) -> Text {
        Text { align: Align::End, ..self }
    }

    /// Beginning at the top of its rectangle.
    pub fn at_top(self) -> Text {
        Text { is_at_top: true, ..self }
    }

    /// Allowed to end in an ellipsis. Otherwise that counts as a fault, since our own sentences should be whole.
    pub fn may_be_cut(self) -> Text {
        Text { may_be_cut: true, ..self }
    }

    /// How wide it is on one line.
    pub fn width(&self) -> f64 {
        self.width_of(&self.letters)
    }

    /// How high it is when it is broken into lines of `width`.
    pub fn height_in(&self, width: f64) -> f64 {
        self.lines(width).len() as f64 * self.size.line()
    }

    /// Whether all of it can be drawn in `rect`.
    pub fn fits(&self, rect: Rect) -> bool {
        let lines = self.lines(rect.width);
        lines.len() <= self.max_lines_in(rect) && !self.splits_a_word(rect.width)
    }

    pub(super) fn width_of(&self, letters: &[Letter]) -> f64 {
        let width = |letter: &Letter| metrics::width_of(letter.character, letter.style.is_code, letter.style.is_bold);
        letters.iter().map(width).sum::<f64>() * self.size.pixels()
    }
}
