//! Breaks text into lines and draws them, since SVG does not.

use unicode_linebreak::{BreakOpportunity, linebreaks};

use super::{
    Canvas,
    color::Color,
    element::Element,
    geometry::Rect,
    text::{Align, Letter, Text},
};

/// Rounding must not push a word out of a rectangle that was measured for it.
const SLACK: f64 = 0.01;
/// How far below the middle of a line its letters stand, in parts of the font's size.
const BASELINE: f64 = 0.35;

/// Letters between two places where a line may end.
struct Word<'a> {
    letters: &'a [Letter],
    ends_line: bool,
}

fn trim_end(letters: &[Letter]) -> &[Letter] {
    let end = letters.iter().rposition(|letter| !letter.character.is_whitespace());
    &letters[..end.map_or(0, |last| last + 1)]
}

impl Text {
    /// Unicode's rules say where a line may end: after a space in English, and after most characters in Chinese.
    fn words(&self) -> Vec<Word<'_>> {
        let plain: String = self.letters.iter().map(|letter| letter.character).collect();
        let mut words = Vec::new();
        let mut rest = self.letters.as_slice();
        let mut start = 0;
        for (end, opportunity) in linebreaks(&plain) {
            let (letters, after) = rest.split_at(plain[start..end].chars().count());
            words.push(Word { letters, ends_line: opportunity == BreakOpportunity::Mandatory });
            rest = after;
            start = end;
        }
        words
    }

    fn is_wider_than(&self, letters: &[Letter], width: f64) -> bool {
        self.width_of(trim_end(letters)) > width + SLACK
    }

    /// Whether a word is too long for a line of its own. Code may be broken anywhere.
    pub(super) fn splits_a_word(&self, width: f64) -> bool {
        let is_prose = |word: &&Word| !word.letters.iter().any(|letter| letter.style.is_code);
        self.words().iter().filter(is_prose).any(|word| self.is_wider_than(word.letters, width))
    }

    pub(super) fn max_lines_in(&self, rect: Rect) -> usize {
        ((rect.height + SLACK) / self.size.line()) as usize
    }

    pub(super) fn lines(&self, width: f64) -> Vec<&[Letter]> {
        let mut lines = Vec::new();
        let mut start = 0;
        let mut end = 0;
        for word in self.words() {
            // A word that no line can hold is taken letter by letter.
            let step = if self.is_wider_than(word.letters, width) { 1 } else { word.letters.len().max(1) };
            for part in word.letters.chunks(step) {
                if end > start && self.is_wider_than(&self.letters[start..end + part.len()], width) {
                    lines.push(&self.letters[start..end]);
                    start = end;
                }
                end += part.len();
            }
            if word.ends_line {
                lines.push(&self.letters[start..end]);
                start = end;
            }
        }
        lines
    }

    /// As much of the letters from `start` on as leaves room for an ellipsis, and that ellipsis.
    fn cut_line(&self, start: usize, width: f64) -> Vec<Letter> {
        let rest = &self.letters[start..];
        let ellipsis = Letter { character: '…', ..rest[0].clone() };
        let mut room = width + SLACK - self.width_of(std::slice::from_ref(&ellipsis));
        if room < 0.0 {
            return Vec::new();
        }
        let mut line = Vec::new();
        for letter in rest.iter().take_while(|letter| letter.character != '\n') {
            room -= self.width_of(std::slice::from_ref(letter));
            if room < 0.0 {
                break;
            }
            line.push(letter.clone());
        }
        line.push(ellipsis);
        line
    }

    /// The lines that `rect` has room for.
    fn lines_in(&self, rect: Rect) -> Vec<Vec<Letter>> {
        let all = self.lines(rect.width);
        let mut shown: Vec<Vec<Letter>> = all.iter().take(self.max_lines_in(rect)).map(|line| line.to_vec()).collect();
        if shown.len() < all.len() && shown.pop().is_some() {
            let start = shown.iter().map(Vec::len).sum();
            shown.push(self.cut_line(start, rect.width));
        }
        shown
    }
}

impl Canvas<'_> {
    /// Draws text in `rect`, on as many lines as it needs. Returns the part of `rect` that it takes.
    pub fn text(&mut self, rect: Rect, text: &Text) -> Rect {
        if !text.may_be_cut && !text.fits(rect) {
            self.proof.add_cut_text(&text.letters);
        }
        let lines = text.lines_in(rect);
        let height = lines.len() as f64 * text.size.line();
        let mut block = if text.is_at_top { Rect { height, ..rect } } else { rect.centered(rect.width, height) };
        let whole_block = block;

        let mut element = Element::new("text");
        element.set_length("font-size", text.size.pixels());
        match text.align {
            Align::Start => {}
            Align::Middle => element.set("text-anchor", "middle"),
            Align::End => element.set("text-anchor", "end"),
        }
        let mut widest: f64 = 0.0;
        for line in &lines {
            let row = block.take_top(text.size.line());
            let width = text.width_of(trim_end(line));
            widest = widest.max(width);
            self.proof.add_line(aligned(row, width, text.align), line);
            element.children.push(line_element(line, row, text));
        }
        if !lines.is_empty() {
            self.elements.push(element);
        }
        aligned(whole_block, widest, text.align)
    }

    /// Draws the first of the texts that fits in `rect`, so list the fullest first. Returns what it takes, if one fits.
    pub fn first_that_fits(&mut self, rect: Rect, texts: &[Text]) -> Option<Rect> {
        let text = texts.iter().find(|text| text.fits(rect))?;
        Some(self.text(rect, text))
    }
}

/// The part of `row` that something of `width` takes.
fn aligned(mut row: Rect, width: f64, align: Align) -> Rect {
    match align {
        Align::Start => row.take_left(width),
        Align::Middle => row.centered(width, row.height),
        Align::End => row.take_right(width),
    }
}

/// A line keeps the space that it was broken at, so that its sentence can be copied and read aloud.
fn line_element(line: &[Letter], row: Rect, text: &Text) -> Element {
    let spaces = text.width_of(line) - text.width_of(trim_end(line));
    let x = match text.align {
        Align::Start => row.x,
        Align::Middle => row.center().x + spaces / 2.0,
        Align::End => row.right() + spaces,
    };
    let mut element = Element::new("tspan");
    element.set_length("x", x);
    element.set_length("y", row.center().y + BASELINE * text.size.pixels());
    element.children = line.chunk_by(|one, next| one.style == next.style).map(run_element).collect();
    element
}

/// Letters that have one style.
fn run_element(run: &[Letter]) -> Element {
    let character = |letter: &Letter| if letter.character == '\n' { ' ' } else { letter.character };
    let mut element = Element::saying("tspan", run.iter().map(character).collect());
    let style = &run[0].style;
    element.set("fill", style.color.unwrap_or(Color::Text).css());
    if style.is_code {
        element.set("font-family", "var(--font-mono)");
    }
    if style.is_bold {
        element.set("font-weight", "600");
    }
    if style.is_struck {
        element.set("text-decoration", "line-through");
    }
    if let Some(term) = &style.term {
        element.set("class", "term");
        element.set("data-term", &**term);
    }
    element
}
