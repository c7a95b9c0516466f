//! A card: a buffer or a file, with the chips of its writes. The write path and the rewrite are both made of cards.

mod contents;
mod flow;
mod shelf;
mod verdict;

pub use self::{
    flow::{Direction, Flow},
    shelf::draw_shelf,
    verdict::{Verdict, fsync_timer},
};
use super::{Act, Canvas, Color, FontSize, Group, Paint, Path, Point, Rect, Text, chip::Chips};
use crate::wording::{markup::verbatim, names, say};

const LINE: f64 = FontSize::Small.line();
const PADDING_ACROSS: f64 = 7.0;
const PADDING_DOWN: f64 = 3.0;
const GAP: f64 = 6.0;
const DOWNLOAD_SIZE: f64 = 24.0;
/// From this height on, a card can afford more space around its contents.
const ROOMY_HEIGHT: f64 = 84.0;
/// A longer name is cut short before anything else is left out.
const MAX_TITLE_WIDTH: f64 = 160.0;
/// Between two remarks on one line.
const SEPARATOR: &str = " · ";

/// How a card is framed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frame {
    Plain,
    /// It has no band behind it, so its edge is in this colour.
    Edged(Color),
    /// It is not there yet, or any more.
    Ghost,
    /// Something has just happened to it.
    Lit,
}

/// How much of a shelf a card asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Breadth {
    /// Writes pass through it.
    Wide,
    /// Its remark matters.
    Usual,
    /// Its name is enough.
    Narrow,
}

/// A card, in words.
#[derive(Clone, Debug)]
pub struct Card {
    /// What tells it from the cards beside it.
    pub key: String,
    pub title: Text,
    /// Its size, or the like.
    pub detail: String,
    /// Ways to say the same, the fullest first.
    pub remarks: Vec<String>,
    /// Whether they foretell a restart, which a lesson may want to ask about first.
    pub are_remarks_telling: bool,
    pub chips: Chips,
    pub verdict: Option<Verdict>,
    /// A share from 0 to 1, and its colour.
    pub bar: Option<(f64, Color)>,
    /// The bytes that it holds, as text.
    pub bytes: String,
    /// The file whose bytes its title opens.
    pub file: Option<String>,
    /// The full names of its files, which show under the pointer.
    pub names: String,
    pub has_download: bool,
    pub frame: Frame,
    pub breadth: Breadth,
}

/// All of `parts` in a row, then all but the last, and so on.
pub fn shortening(parts: &[String]) -> Vec<String> {
    (1..=parts.len()).rev().map(|count| parts[..count].join(SEPARATOR)).collect()
}

/// The middle of `rect`, from side to side and at most `height` high.
pub fn strip(rect: Rect, height: f64) -> Rect {
    rect.centered(rect.width, height.min(rect.height))
}

impl Card {
    /// A card with nothing but a title.
    pub fn new(key: impl Into<String>, title: Text) -> Card {
        Card {
            key: key.into(),
            title: title.bold(),
            detail: String::new(),
            remarks: Vec::new(),
            are_remarks_telling: false,
            chips: Chips::NONE,
            verdict: None,
            bar: None,
            bytes: String::new(),
            file: None,
            names: String::new(),
            has_download: false,
            frame: Frame::Plain,
            breadth: Breadth::Wide,
        }
    }

    /// The card of a file, under as much of its name as tells it from the others.
    pub fn of_file(name: &str) -> Card {
        let title = Text::new(verbatim(names::short_file(name))).may_be_cut();
        Card { file: Some(name.to_owned()), names: name.to_owned(), ..Card::new(name, title) }
    }

    fn title_width(&self) -> f64 {
        self.title.width().min(MAX_TITLE_WIDTH)
    }

    fn download_width(&self) -> f64 {
        if self.has_download { DOWNLOAD_SIZE } else { 0.0 }
    }

    pub fn draw(&self, canvas: &mut Canvas, rect: Rect) {
        let mut group = Group::keyed(&self.key);
        if let Some(name) = &self.file {
            group = group.hook("data-file", name);
        }
        if !self.names.is_empty() {
            group = group.tip(&verbatim(&self.names));
        }
        let paint = match self.frame {
            Frame::Plain => Paint::fill(Color::Surface).outlined(Color::Border, 1.0),
            Frame::Edged(color) => Paint::fill(Color::Surface).outlined(color, 1.2),
            Frame::Ghost => Paint::stroke(Color::Muted, 1.0).dashed().faded(0.55),
            Frame::Lit => Paint::fill(Color::Surface).outlined(Color::Accent, 2.0),
        };
        let padding_down = if rect.height >= ROOMY_HEIGHT { PADDING_ACROSS - 1.0 } else { PADDING_DOWN };
        canvas.group(group, |canvas| {
            canvas.rect(rect, paint.rounded(8.0));
            self.draw_contents(canvas, rect.inset(PADDING_ACROSS, padding_down));
        });
    }

    /// Cuts the title off the left of `row`.
    fn draw_title(&self, canvas: &mut Canvas, row: &mut Rect) {
        let rect = strip(row.take_left(self.title.width()), LINE);
        row.take_left(GAP);
        let Some(name) = &self.file else {
            canvas.text(rect, &self.title);
            return;
        };
        let words = canvas.words();
        let label = say!(words, "file-open", name = verbatim(name));
        let button = Group::keyed("name").class("file-name").button(Act::OpenFile(name.clone()), &label);
        canvas.group(button, |canvas| canvas.text(rect, &self.title));
    }

    /// Draws the download's mark around the middle of `room`, if it has one.
    fn draw_download(&self, canvas: &mut Canvas, room: Rect) {
        let Some(name) = self.file.as_ref().filter(|_| self.has_download && canvas.has_buttons()) else { return };
        let rect = Rect { x: room.x + PADDING_DOWN, ..room }.centered(DOWNLOAD_SIZE, DOWNLOAD_SIZE);
        let words = canvas.words();
        let label = say!(words, "file-download", name = verbatim(name));
        let button = Group::keyed("download").button(Act::Download(name.clone()), &label).tab_stop().tip(&label);
        canvas.group(button.hook("data-download", names::file(name)), |canvas| {
            let Point { x, y } = rect.center();
            // It paints nothing, and makes the mark large enough to hit.
            canvas.rect(rect, Paint::default());
            canvas.arrow(Point::new(x, y - 6.0), Point::new(x, y + 3.0), Color::Accent, 1.5);
            let tray = Path::through(&[Point::new(x - 5.0, y + 6.0), Point::new(x + 5.0, y + 6.0)]);
            canvas.path(tray, Paint::stroke(Color::Accent, 1.5));
        });
    }
}
