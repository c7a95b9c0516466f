//! Draws one block, fold or line.

use super::face::{Face, Line};
use crate::{
    Place,
    figure::{Act, Canvas, Color, Entrance, FontSize, Group, Paint, Point, Rect, Text, Tone, file_layout::words::hex},
    inspect::browse::Pick,
    wording::markup::verbatim,
};

const RADIUS: f64 = 5.0;
/// Text keeps this far from the sides of a block, and of a line of a list.
const BLOCK_MARGIN: f64 = 3.0;
const LINE_MARGIN: f64 = 7.0;
const OVERHEAD_OPACITY: f64 = 0.45;
const GREY_OPACITY: f64 = 0.7;
const CHANGED_OUTLINE: f64 = 3.0;
const PICKED_OUTLINE: f64 = 2.0;
const OUTLINE: f64 = 1.2;
const SYMBOL_RADIUS: f64 = 4.0;

/// Something in a row.
#[derive(Clone)]
pub struct Tile {
    pub rect: Rect,
    pub(super) face: Face,
    pub(super) look: Look,
    pub(super) button: Option<Button>,
}

/// How a tile is coloured and outlined.
#[derive(Clone, Copy)]
pub struct Look {
    pub tone: Tone,
    /// Whether it is picked, or has what is picked inside it.
    pub is_on_the_way: bool,
    pub is_picked: bool,
    /// Whether it only says how to read its neighbours, as a length does.
    pub is_overhead: bool,
    /// Whether the loader has yet to come to it.
    pub is_ahead: bool,
    /// How safe it is, for a command in a lab.
    pub place: Option<Place>,
    /// The write that has just changed it.
    pub changed_by: Option<u64>,
}

/// What choosing a tile does.
#[derive(Clone)]
pub struct Button {
    pub pick: Pick,
    /// It may be text from the file.
    pub label: String,
}

impl Look {
    pub fn of(tone: Tone) -> Look {
        Look {
            tone,
            is_on_the_way: false,
            is_picked: false,
            is_overhead: false,
            is_ahead: false,
            place: None,
            changed_by: None,
        }
    }

    /// The colour of its background. The theme's own grey is darker than a dark card, and would look like a hole.
    pub fn color(self) -> Color {
        if self.tone.soft == Color::Sunken { Color::Border } else { self.tone.soft }
    }

    fn fill(self) -> Paint {
        let fill = Paint::fill(self.color()).rounded(RADIUS);
        match self {
            Look { is_ahead: true, .. } => fill.faded(0.0),
            Look { is_overhead: true, .. } => fill.faded(OVERHEAD_OPACITY),
            _ if self.color() == Color::Border => fill.faded(GREY_OPACITY),
            _ => fill,
        }
    }

    fn outline(self) -> Option<Paint> {
        let outline = match self {
            Look { is_picked: true, changed_by: Some(_), .. } => Paint::stroke(Color::Accent, CHANGED_OUTLINE),
            Look { is_picked: true, .. } => Paint::stroke(Color::Text, PICKED_OUTLINE),
            Look { is_on_the_way: true, .. } => Paint::stroke(self.tone.ink, OUTLINE),
            Look { changed_by: Some(_), .. } => Paint::stroke(Color::Accent, OUTLINE),
            Look { is_ahead: true, .. } => Paint::stroke(Color::BorderStrong, OUTLINE).dashed(),
            _ => return None,
        };
        Some(outline.rounded(RADIUS))
    }
}

impl Tile {
    /// Draws it with the top left of its row at `origin`. `index` tells apart those that are not buttons.
    pub fn draw(&self, canvas: &mut Canvas, origin: Point, font: FontSize, index: usize) {
        let rect = Rect { x: origin.x + self.rect.x, y: origin.y + self.rect.y, ..self.rect };
        let group = match &self.button {
            Some(Button { pick, label }) => Group::keyed(format!("{:?}+{}", pick.path, pick.count))
                .button(Act::PickBlocks(pick.clone()), &verbatim(label))
                .pressed(self.look.is_picked),
            None => Group::keyed(index).hook("data-bits", ""),
        };
        canvas.group(group, |canvas| {
            // The key is the write's, so that each write flashes once.
            let background = self.look.changed_by.map(|write| Group::keyed(write).entering(Entrance::Flash));
            canvas.group(background.unwrap_or_default(), |canvas| {
                canvas.rect(rect, self.look.fill());
                if let Some(outline) = self.look.outline() {
                    canvas.rect(rect, outline);
                }
            });
            match &self.face.remark {
                Some(remark) => self.draw_line(canvas, rect, remark, font),
                None => self.draw_block(canvas, rect, font),
            }
        });
    }

    fn text_of(&self, line: &Line, width: f64, font: FontSize) -> Text {
        let text = match line {
            Line::Name(name) => name.clone().color(self.look.tone.ink),
            Line::Value(value) => value.clone(),
            Line::Hex { bytes, lead, is_whole } => hex_that_fits(bytes, *lead, *is_whole, width, font),
        };
        if self.look.is_ahead { text.muted() } else { text }
    }

    fn draw_block(&self, canvas: &mut Canvas, rect: Rect, font: FontSize) {
        let mut area = rect.centered(rect.width - 2.0 * BLOCK_MARGIN, self.face.lines.len() as f64 * font.line());
        for line in &self.face.lines {
            canvas.text(area.take_top(font.line()), &self.text_of(line, area.width, font).centered());
        }
    }

    fn draw_line(&self, canvas: &mut Canvas, rect: Rect, remark: &Text, font: FontSize) {
        let mut area = rect.inset(LINE_MARGIN, 0.0);
        if let Some(place) = self.look.place {
            let center = area.take_left(2.0 * SYMBOL_RADIUS).center();
            canvas.place_symbol(center, SYMBOL_RADIUS, place, Tone::of_place(place).ink);
            area.take_left(LINE_MARGIN);
        }
        let remark = match self.look {
            Look { changed_by: Some(_), .. } => remark.clone().bold().color(Color::Accent),
            Look { tone: Tone::PLAIN, .. } => remark.clone().muted(),
            _ => remark.clone().color(self.look.tone.ink),
        };
        canvas.text(area.take_right(remark.width() + LINE_MARGIN), &remark.at_right());
        for line in &self.face.lines {
            canvas.text(area, &self.text_of(line, area.width, font));
        }
    }
}

/// As many whole bytes as fit in `width`, with an ellipsis for the rest.
fn hex_that_fits(bytes: &[u8], lead: usize, is_whole: bool, width: f64, font: FontSize) -> Text {
    let character = Text::code("0").size(font).width();
    // A byte is two digits and a space, but for the last.
    let fitting = ((width / character + 1.01) / 3.0) as usize;
    let is_all = is_whole && bytes.len() <= fitting;
    let count = if is_all { bytes.len() } else { ((width / character / 3.0) as usize).min(bytes.len()) };
    let digits = hex(&bytes[..count]) + if is_all { "" } else { "…" };
    let (lead_digits, rest) = digits.split_at(hex(&bytes[..lead.min(count)]).len());
    Text::code(lead_digits).bold().then(Text::code(rest)).size(font)
}
