//! A band: one of the three places where a write can be, with what it survives and the cards of what is there.

use super::{ARCHIVE_NAME, conditions::Condition};
use crate::{
    Place,
    figure::{
        Act, Canvas, Color, FontSize, Group, Paint, Point, Rect, Text,
        card::{Card, Direction, Flow, draw_shelf, strip},
        chip::Chips,
    },
    wording::{Words, say},
};

/// That of a head above one row of cards, each with a title above its chips.
pub const GOOD_HEIGHT: f64 = 78.0;
const HEAD_HEIGHT: f64 = 25.0;
const PADDING: f64 = 5.0;
const SYMBOL_WIDTH: f64 = 16.0;
/// Between two things in the head.
const GAP: f64 = 10.0;
const LINE: f64 = FontSize::Small.line();
/// A band that is this high can spare a line for what its head has no room for.
const MIN_HEIGHT_FOR_MORE_LINES: f64 = 125.0;
const MIN_WIDTH_FOR_FATE_IN_HEAD: f64 = 300.0;

/// A band, in words.
pub struct Band {
    pub place: Place,
    pub cards: Vec<Card>,
    /// Writes that lie in the band itself, rather than on a card.
    pub chips: Chips,
    /// What it says while it has no cards.
    pub when_empty: String,
    /// The arrow that leads to it.
    pub flow: Option<Flow>,
    pub conditions: Vec<Condition>,
    pub has_download_all: bool,
    pub is_lit: bool,
    /// Whether it stands for a panel of the page.
    pub is_panel: bool,
}

impl Band {
    pub fn new(place: Place) -> Band {
        Band {
            place,
            cards: Vec::new(),
            chips: Chips::NONE,
            when_empty: String::new(),
            flow: None,
            conditions: Vec::new(),
            has_download_all: false,
            is_lit: false,
            is_panel: false,
        }
    }

    fn name(&self) -> &'static str {
        self.place.into()
    }

    fn group(&self) -> Group {
        let group = Group::keyed(self.name()).hook("data-band", self.name());
        match self.place {
            Place::Memory if self.is_panel => group.hook("data-panel", "aof-buf"),
            Place::PageCache => group.class("cached"),
            Place::Disk if self.is_panel => group.class("stored").hook("data-panel", "disk"),
            Place::Disk => group.class("stored"),
            _ => group,
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, rect: Rect) {
        let background = match self.place {
            Place::PageCache => Color::CacheBand,
            Place::Disk => Color::DiskBand,
            _ => Color::Sunken,
        };
        canvas.group(self.group(), |canvas| {
            canvas.rect(rect, Paint::fill(background).rounded(10.0));
            let mut body = rect.inset(PADDING, 0.0);
            body.take_bottom(PADDING);
            canvas.group(Group::keyed("head"), |canvas| self.draw_head(canvas, &mut body));
            if self.cards.is_empty() {
                canvas.first_that_fits(body.inset(GAP, 0.0), &[Text::new(&self.when_empty).muted().centered()]);
            }
            draw_shelf(canvas, body, &self.cards);
            self.chips.draw(canvas, body.inset(PADDING, 0.0));
            if self.is_lit {
                let outline = Paint::stroke(Color::Accent, 2.0).rounded(9.0);
                canvas.group(Group::keyed("lit").hook("data-lit-band", self.name()), |canvas| {
                    canvas.rect(rect.inset(1.0, 1.0), outline);
                });
            }
        });
    }

    /// Cuts the head off `body`. What is out of the ordinary gets its room before what is always the same.
    fn draw_head(&self, canvas: &mut Canvas, body: &mut Rect) {
        let words = canvas.words();
        let has_more_lines = body.height >= MIN_HEIGHT_FOR_MORE_LINES;
        let mut row = body.take_top(HEAD_HEIGHT).inset(PADDING, 0.0);
        if row.overlaps(canvas.corner()) {
            row.take_right(row.right() - canvas.corner().x);
        }
        let symbol = row.take_left(SYMBOL_WIDTH);
        canvas.place_symbol(Point::new(symbol.x + PADDING, symbol.center().y), 4.5, self.place, Color::Text);
        let title = Text::new(say!(words, format!("band-{}", self.name()))).bold();
        if let Some(title) = canvas.first_that_fits(row, &[title]) {
            row.take_left(title.width + GAP);
        }

        let fates = self.fates(words);
        let is_fate_below = has_more_lines && body.width < MIN_WIDTH_FOR_FATE_IN_HEAD;
        if is_fate_below {
            canvas.first_that_fits(body.take_top(LINE + 3.0).inset(PADDING, 0.0).take_top(LINE), &fates);
        }
        self.draw_conditions(canvas, &mut row, has_more_lines.then_some(body));

        let fate_width = if is_fate_below { 0.0 } else { fates[1].width() + GAP };
        let flow_width = self.flow.map_or(0.0, |flow| flow.width(words) + GAP);
        if self.has_download_all && canvas.has_buttons() {
            let link = Text::new(say!(words, "disk-download-all")).color(Color::Accent);
            if link.width() + fate_width + flow_width <= row.width {
                draw_download_all(canvas, row.take_left(link.width()), &link);
                row.take_left(GAP);
            } else if has_more_lines {
                let foot = body.take_bottom(HEAD_HEIGHT - PADDING).inset(PADDING, 0.0).take_right(link.width());
                draw_download_all(canvas, Rect { y: foot.y + 2.0, ..foot }, &link);
            }
        }
        // The name of a band is what it survives, so that stays even if the arrow has to lose its label.
        let fate = fates.iter().find(|fate| fate.width() + flow_width <= row.width).unwrap_or(&fates[1]);
        if !is_fate_below && fate.width() <= row.width {
            canvas.text(row.take_right(fate.width()), &fate.clone().at_right());
        }
        if let Some(flow) = self.flow.filter(|_| row.width > 2.0 * GAP) {
            flow.draw(canvas, centered_in(row, *body, flow_width), Direction::Down);
        }
    }

    /// What it survives, the fuller wording first.
    fn fates(&self, words: &Words) -> [Text; 2] {
        ["fate", "short-fate"].map(|wording| Text::new(say!(words, format!("band-{}.{wording}", self.name()))).muted())
    }

    /// Draws them on lines of their own at the top of `body`, or else as many as fit at the left of `row`.
    fn draw_conditions(&self, canvas: &mut Canvas, row: &mut Rect, mut body: Option<&mut Rect>) {
        let mut own_line = Rect::default();
        let line = if body.is_some() { &mut own_line } else { row };
        for condition in &self.conditions {
            let width = condition.width(canvas.words());
            if let Some(body) = &mut body
                && width > line.width
            {
                *line = body.take_top(LINE + PADDING).take_top(LINE + 2.0);
            }
            if width <= line.width {
                condition.draw(canvas, strip(line.take_left(width), LINE + 2.0));
                line.take_left(PADDING);
            }
        }
    }
}

/// A part of `row` that is `width` wide, as near to the middle of `band` as it can be.
fn centered_in(row: Rect, band: Rect, width: f64) -> Rect {
    let width = width.min(row.width);
    let x = (band.center().x - width / 2.0).min(row.right() - width).max(row.x);
    Rect { x, width, ..row }
}

fn draw_download_all(canvas: &mut Canvas, rect: Rect, link: &Text) {
    let words = canvas.words();
    let button = Group::keyed("download-all").button(Act::DownloadAll, &say!(words, "disk-download-all")).tab_stop();
    canvas.group(button.hook("data-download", ARCHIVE_NAME), |canvas| canvas.text(rect, link));
}
