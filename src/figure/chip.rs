//! A write's chip: its number and command, in the colour and with the symbol of the safest place that it has reached.
//!
//! A ring around it says that its client has been answered although it is not safe. `www/flight.js` flies a chip from
//! one [`Stop`] to the next.

use std::sync::Arc;

use super::{Act, Canvas, Color, Group, Paint, Point, Rect, Text, Tone};
use crate::{
    Lab, Place,
    lab::view::{buffers::Held, standing::Standings},
    wording::{markup::verbatim, say},
};

pub const HEIGHT: f64 = 24.0;
/// Between two chips, and between two rows of them.
pub const GAP: f64 = 4.0;
const PADDING: f64 = 5.0;
const SYMBOL_RADIUS: f64 = 4.0;
const SYMBOL_WIDTH: f64 = 13.0;
/// A longer command is cut short.
const MAX_WIDTH: f64 = 250.0;
/// A narrower chip would show too little of its command to be worth it.
const MIN_NAMED_WIDTH: f64 = 105.0;
/// That of the ellipsis which stands for older writes.
const MORE_WIDTH: f64 = 13.0;
/// Rounding must not push a chip out of the room that was measured for it.
pub const SLACK: f64 = 0.1;
const MAX_IN_ONE_ROW: usize = 3;

/// Where on a write's way a chip is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Stop {
    /// The command, as it is run.
    Command,
    AofBuf,
    PageCache,
    Disk,
    /// A file of the AOF, wherever its bytes are.
    Log,
    RewriteBuf,
    Pipe,
    Child,
    /// The child's file, before it is the AOF.
    NewLog,
    Lost,
}

impl Stop {
    /// The stops from which a write comes here.
    fn sources(self) -> &'static str {
        match self {
            Stop::Command => "console",
            Stop::AofBuf | Stop::RewriteBuf => "command console",
            Stop::PageCache | Stop::Log => "aof-buf console",
            Stop::Disk => "page-cache aof-buf",
            Stop::Pipe => "rewrite-buf",
            Stop::Child => "pipe rewrite-buf",
            Stop::NewLog => "child pipe rewrite-buf",
            Stop::Lost => "",
        }
    }

    /// No restart would read what is here, so it says nothing of how safe a write is.
    fn holds_a_spare_copy(self) -> bool {
        matches!(self, Stop::RewriteBuf | Stop::Pipe | Stop::Child | Stop::NewLog)
    }
}

/// One write.
#[derive(Clone, Debug, PartialEq)]
struct Chip {
    number: u64,
    /// `None` if it is too old to be remembered.
    command: Option<Arc<str>>,
    /// `None` for a spare copy.
    place: Option<Place>,
    /// Whether its client believes it safe, and a crash could take it.
    is_at_risk: bool,
    is_selected: bool,
}

impl Chip {
    fn label(&self, is_named: bool) -> Text {
        match &self.command {
            Some(command) if is_named => Text::code(format!("#{} {command}", self.number)),
            _ => Text::code(format!("#{}", self.number)),
        }
    }

    fn width(&self, is_named: bool) -> f64 {
        let symbol = if self.place.is_some() { SYMBOL_WIDTH } else { 0.0 };
        (2.0 * PADDING + symbol + self.label(is_named).width()).min(MAX_WIDTH)
    }

    fn tone(&self) -> Tone {
        self.place.map_or(Tone::CHILD, Tone::of_place)
    }

    fn description(&self, canvas: &Canvas) -> String {
        let words = canvas.words();
        let place = self.place.map_or("spare", <&str>::from);
        let told = if self.is_at_risk { "yes" } else { "no" };
        let command = verbatim(self.command.as_deref().unwrap_or_default());
        say!(words, "chip-label", write = self.number, command, place, told)
    }

    fn draw(&self, canvas: &mut Canvas, slot: Slot, stop: Stop, is_button: bool) {
        let description = self.description(canvas);
        let holder = Group::keyed(self.number).gliding(Point::new(slot.rect.x, slot.rect.y)).tip(&description);
        let mut group = Group::default().class("write-chip").hook("data-write", self.number);
        group = group.hook("data-stop", stop).hook("data-from", stop.sources());
        if let Some(place) = self.place {
            group = group.hook("data-place", <&str>::from(place));
        }
        group = if is_button {
            group.button(Act::SelectWrite(self.number), &description).pressed(self.is_selected)
        } else {
            group.picture(&description)
        };
        canvas.group(holder, |canvas| canvas.group(group, |canvas| self.draw_marks(canvas, slot)));
    }

    fn draw_marks(&self, canvas: &mut Canvas, Slot { rect, is_named }: Slot) {
        let tone = self.tone();
        let paint = match Paint::fill(tone.soft).rounded(7.0) {
            paint if self.is_selected => paint.outlined(Color::Selection, 2.0),
            paint if self.is_at_risk => paint.outlined(tone.ink, 1.8),
            paint => paint,
        };
        canvas.rect(rect.inset(0.0, 1.0), paint);

        let mut inside = rect.inset(PADDING, 0.0);
        if let Some(place) = self.place {
            let room = inside.take_left(SYMBOL_WIDTH);
            canvas.place_symbol(
                Point::new(room.x + SYMBOL_RADIUS + 1.0, room.center().y),
                SYMBOL_RADIUS,
                place,
                tone.ink,
            );
        }
        let label = self.label(is_named).color(tone.ink);
        canvas.text(inside, &if self.place == Some(Place::Lost) { label.struck() } else { label });
    }
}

/// Where a chip goes, and whether it shows its command.
#[derive(Clone, Copy)]
struct Slot {
    rect: Rect,
    is_named: bool,
}

/// The newest writes at one stop.
#[derive(Clone, Debug, PartialEq)]
pub struct Chips {
    stop: Stop,
    /// Newest first.
    chips: Vec<Chip>,
    has_more: bool,
}

impl Chips {
    pub const NONE: Chips = Chips { stop: Stop::Lost, chips: Vec::new(), has_more: false };

    pub fn is_empty(&self) -> bool {
        self.chips.is_empty()
    }

    /// The number of the newest write.
    pub fn newest(&self) -> Option<u64> {
        Some(self.chips.first()?.number)
    }

    /// How wide the newest chip is, with its command or without.
    pub fn first_width(&self, is_named: bool) -> f64 {
        self.chips.first().map_or(0.0, |chip| chip.width(is_named))
    }

    /// The width at which the newest shows its command, and the one before it is still in view.
    pub fn wanted_width(&self) -> f64 {
        self.first_width(true) + self.chips.get(1).map_or(0.0, |chip| GAP + chip.width(false))
    }

    /// Draws as many as fit, with as many commands as fit. Returns the part of `area` that they take.
    pub fn draw(&self, canvas: &mut Canvas, area: Rect) -> Rect {
        // A single row is part of a crowded screen, where a few chips and one button are enough.
        let is_roomy = area.height >= 2.0 * HEIGHT + GAP;
        let count = if is_roomy { self.chips.len() } else { self.chips.len().min(MAX_IN_ONE_ROW) };
        let mut layouts = (1..=count).rev().map(|named| self.lay_out(area, count, named));
        let slots = layouts.find(|slots| slots.len() == count).unwrap_or_else(|| self.lay_out(area, count, 1));
        let Some(mut last) = slots.last().map(|slot| slot.rect) else { return Rect::new(area.x, area.y, 0.0, 0.0) };

        canvas.group(Group::keyed("chips"), |canvas| {
            // The oldest comes first, so that a new chip is appended and no other is disturbed in its glide.
            for (index, (chip, slot)) in self.chips.iter().zip(&slots).enumerate().rev() {
                chip.draw(canvas, *slot, self.stop, is_roomy || index == 0);
            }
        });
        let more = Rect::new(last.right() + GAP, last.y, MORE_WIDTH, HEIGHT);
        if (self.has_more || slots.len() < self.chips.len()) && more.right() <= area.right() {
            canvas.text(more, &Text::new("…").muted());
            last = more;
        }
        let right = slots.iter().map(|slot| slot.rect.right()).fold(last.right(), f64::max);
        Rect::new(area.x, area.y, right - area.x, last.bottom() - area.y)
    }

    /// The slots of as many of the first `count` as fit, if the first `named` show their commands.
    fn lay_out(&self, area: Rect, count: usize, named: usize) -> Vec<Slot> {
        let mut slots = Vec::new();
        let mut next = Point::new(area.x, area.y);
        for (index, chip) in self.chips.iter().take(count).enumerate() {
            let is_named = index < named && area.width >= MIN_NAMED_WIDTH;
            let width = if is_named { chip.width(true).min(area.width) } else { chip.width(false) };
            if index > 0 && next.x + width > area.right() + SLACK {
                next = Point::new(area.x, next.y + HEIGHT + GAP);
            }
            let rect = Rect::new(next.x, next.y, width, HEIGHT);
            if !area.inset(-SLACK, -SLACK).contains(rect) {
                break;
            }
            slots.push(Slot { rect, is_named });
            next.x += width + GAP;
        }
        slots
    }
}

/// A lab, with what is worked out once for all the chips of a figure.
pub struct Scene<'a> {
    pub lab: &'a Lab,
    pub standings: Standings,
    selected: Option<u64>,
}

impl<'a> Scene<'a> {
    pub fn of(lab: &'a Lab, selected: Option<u64>) -> Scene<'a> {
        Scene { lab, standings: lab.standings(), selected }
    }

    /// The chips of the writes in a buffer or a file.
    pub fn chips_in(&self, stop: Stop, held: &Held) -> Chips {
        self.chips(stop, &held.writes, held.has_more)
    }

    /// The chips of `writes`, of which the oldest comes first.
    pub fn chips(&self, stop: Stop, writes: &[u64], has_more: bool) -> Chips {
        Chips { stop, chips: writes.iter().rev().map(|&number| self.chip(stop, number)).collect(), has_more }
    }

    fn chip(&self, stop: Stop, number: u64) -> Chip {
        let place = match stop {
            Stop::Lost => Some(Place::Lost),
            _ if stop.holds_a_spare_copy() => None,
            _ => Some(self.standings.place_of(number)),
        };
        Chip {
            number,
            command: self.lab.write(number).map(|write| write.command.clone()),
            place,
            is_at_risk: matches!(place, Some(Place::Memory | Place::PageCache)) && self.standings.is_answered(number),
            is_selected: self.selected == Some(number),
        }
    }
}
