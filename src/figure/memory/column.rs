//! One column: a page's entry in the parent's table, its frame or its two frames, and its entry in the child's table.

use super::{
    Memory,
    frame::{self, Side},
    heat,
    layout::{Column, GAP, Subject},
    page::{Page, State},
    rows::Rows,
};
use crate::{
    figure::{Act, Canvas, Color, Entrance, Group, Paint, Path, Point, Rect, Text, Tone},
    wording::{Words, say, units},
};

const ENTRY_RADIUS: f64 = 6.0;
const ENTRY_PADDING: f64 = 2.0;
/// Between the two halves of a narrow column that has been copied.
const NARROW_GAP: f64 = 3.0;
/// The share of its width that an entry gives up for a footnote, at most.
const MAX_GIVEN_WAY: f64 = 0.3;

pub fn draw(memory: &Memory, canvas: &mut Canvas, column: &Column, rows: Rows) {
    let rows = rows.part(column.x, column.width);
    match &column.subject {
        Subject::Wide(page) => draw_page(memory, canvas, page, rows, true),
        Subject::Narrow(page) => draw_page(memory, canvas, page, rows, false),
        Subject::Fold(pages) => draw_fold(memory, canvas, pages, rows),
        Subject::HeatMap => heat::draw(memory, canvas, rows),
    }
}

/// A column's entries and wires.
pub struct Wiring {
    /// What the entries may say, the fullest first.
    pub names: Vec<String>,
    pub state: State,
    /// Where the entries are.
    pub entries: Rows,
    /// The frame that the page had at the fork.
    pub original: Rect,
    /// The parent's frame, which is the same until the page is copied.
    pub parents: Rect,
    pub is_selected: bool,
    pub was_read: bool,
    pub is_being_read: bool,
}

impl Wiring {
    pub fn new(names: Vec<String>, state: State, rows: Rows, is_wide: bool) -> Wiring {
        let count = if state == State::Copied { 2 } else { 1 };
        let frames = rows.frames.columns(count, if is_wide { GAP } else { NARROW_GAP });
        let entry_width = frames[0].width.max(least_entry_width(&names)).min(rows.frames.width);
        let entries = if is_wide { rows.part(frames[0].x, entry_width) } else { rows };
        let original = frames[0];
        let parents = frames[count - 1];
        Wiring { names, state, entries, original, parents, is_selected: false, was_read: false, is_being_read: false }
    }

    /// The room under the parent's frame. Under a slim copy, the child's entry gives way to the footnote, as long
    /// as it can keep its name.
    fn make_room_for(&mut self, footnote: Option<&Text>) -> Rect {
        let mut room = Rect { y: self.entries.child.y, height: self.entries.child.height, ..self.parents };
        if self.state == State::Copied {
            room.take_left((self.entries.child.right() - room.x).max(0.0));
        }
        let lacking = footnote.map_or(0.0, Text::width) - room.width;
        let name_width = least_entry_width(&self.names);
        let spare = (self.entries.child.width * MAX_GIVEN_WAY).min(self.entries.child.width - name_width);
        if self.state != State::Copied || lacking <= 0.0 || lacking > spare {
            return room;
        }
        self.entries.child.width -= lacking;
        Rect { x: room.x - lacking, width: room.width + lacking, ..room }
    }

    pub fn draw(&self, canvas: &mut Canvas) {
        self.draw_parents_wire(canvas);
        let is_copied = self.state == State::Copied;
        let tone = if is_copied { Tone::COPIED } else { Tone { soft: Color::Background, ..Tone::PLAIN } };
        let outline = match (self.is_selected, is_copied) {
            (true, _) => tone.ink,
            (false, true) => Color::CopiedMark,
            (false, false) => Color::BorderStrong,
        };
        self.draw_entry(canvas, self.entries.parent, tone, outline);
        if self.state != State::Own {
            canvas.group(Group::keyed("child").entering(Entrance::Fade), |canvas| self.draw_childs(canvas));
        }
    }

    fn draw_parents_wire(&self, canvas: &mut Canvas) {
        let start = Point::new(self.entries.parent.center().x, self.entries.parent.bottom());
        let end = Point::new(self.parents.center().x, self.parents.y);
        let mut wire = Path::through(&[start]);
        wire.curve_to(Point::new(start.x, end.y), Point::new(end.x, start.y), end);
        if self.state == State::Copied {
            let group = Group::keyed("wire-to-copy").entering(Entrance::Fade);
            canvas.group(group, |canvas| canvas.path(wire, Paint::stroke(Color::CopiedMark, 2.0)));
        } else {
            canvas.path(wire, Paint::stroke(Color::BorderStrong, 1.5));
        }
    }

    fn draw_childs(&self, canvas: &mut Canvas) {
        let x = self.original.center().x;
        let wire = Path::through(&[Point::new(x, self.original.bottom()), Point::new(x, self.entries.child.y)]);
        canvas.path(wire, Paint::stroke(Color::BorderStrong, 1.5));
        let tone = Tone { ink: if self.was_read { Color::Child } else { Color::Text }, soft: Color::Background };
        let outline = if self.is_being_read { Color::Child } else { Color::BorderStrong };
        self.draw_entry(canvas, self.entries.child, tone, outline);
    }

    fn draw_entry(&self, canvas: &mut Canvas, rect: Rect, tone: Tone, outline: Color) {
        canvas.rect(rect, Paint::fill(tone.soft).outlined(outline, 1.0).rounded(ENTRY_RADIUS));
        let names: Vec<Text> = self.names.iter().map(|name| Text::new(name).color(tone.ink).centered()).collect();
        // The child's entry may be the narrower, and a page has one name.
        canvas.first_that_fits(rect.centered(self.entries.child.width, rect.height).inset(ENTRY_PADDING, 0.0), &names);
    }

    /// Draws the frames with `draw_frame`. A copy comes out of its original.
    fn draw_frames(&self, canvas: &mut Canvas, mut draw_frame: impl FnMut(&mut Canvas, Rect, Side)) {
        // The parent's frame is one group throughout, so that what is lit in it flashes only once.
        let mut parents = Group::keyed("parents");
        if self.state == State::Copied {
            canvas.group(Group::keyed("childs"), |canvas| draw_frame(canvas, self.original, Side::Child));
            parents = parents.entering(Entrance::SlideFrom(Point::new(self.original.x - self.parents.x, 0.0)));
        }
        let side = match self.state {
            State::Own => Side::Own,
            State::Shared => Side::Both,
            State::Copied => Side::Copy,
        };
        canvas.group(parents, |canvas| draw_frame(canvas, self.parents, side));
    }
}

/// The width of an entry with the shortest of its `names`.
fn least_entry_width(names: &[String]) -> f64 {
    names.last().map_or(0.0, |name| Text::new(name).width().ceil()) + 2.0 * ENTRY_PADDING
}

fn draw_page(memory: &Memory, canvas: &mut Canvas, page: &Page, rows: Rows, is_wide: bool) {
    let words = canvas.words();
    let is_of_selected_key = memory.pages_of_key.contains(&page.number());
    let mut wiring = Wiring {
        is_selected: memory.selected == Some(page.number()) || is_of_selected_key,
        was_read: page.view.was_read,
        is_being_read: page.view.is_being_read,
        ..Wiring::new(page.names(words, memory.key().filter(|_| is_wide || page.is_lit())), page.state(), rows, is_wide)
    };
    let has_footnote = page.state() == State::Own || (is_wide && page.state() == State::Copied);
    let footnotes = if has_footnote { footnotes(memory, words, page) } else { Vec::new() };
    let footnote_rect = wiring.make_room_for(footnotes.first());
    let state: &str = page.state().into();
    let label = say!(words, "page-label", name = wiring.names[0], state);
    let group = Group::keyed(page.number())
        .hook("data-page", page.number())
        .hook("data-state", state)
        .button(Act::SelectPage(page.number()), &label)
        .pressed(memory.selected == Some(page.number()))
        .tip(&say!(words, "page-tip", kind = <&str>::from(page.kind())));
    canvas.group(group, |canvas| {
        wiring.draw(canvas);
        wiring.draw_frames(canvas, |canvas, rect, side| match is_wide {
            true => frame::draw_wide(memory, canvas, page, rect, side),
            false => frame::draw_narrow(memory, canvas, page, rect, side),
        });
        canvas.first_that_fits(footnote_rect, &footnotes);
    });
}

/// What made the parent's frame, or what has been written to it, the fullest first.
fn footnotes(memory: &Memory, words: &Words, page: &Page) -> Vec<Text> {
    let touch = memory.lit_touch().filter(|_| page.is_lit());
    let notes = match (page.state(), page.copier, touch) {
        (State::Copied, Some(write), Some(touch)) if touch.write != write => {
            let earlier = say!(words, "page-copier.earlier", write);
            vec![earlier, say!(words, "page-copier.earlier-short")]
        }
        (State::Copied, Some(write), _) => vec![say!(words, "page-copier", write), say!(words, "page-by", write)],
        (State::Copied, None, _) => vec![say!(words, "page-copy")],
        _ if memory.counts.is_forked => vec![say!(words, "page-new"), say!(words, "page-new.short")],
        (_, _, Some(touch)) => {
            let size = units::bytes(page.lit.iter().map(|run| run.len() as u64).sum());
            let exact = touch.stored_bytes.map(|_| say!(words, "page-written", write = touch.write, size));
            let writer = say!(words, "page-writer", write = touch.write);
            exact.into_iter().chain([writer, say!(words, "page-by", write = touch.write)]).collect()
        }
        _ => Vec::new(),
    };
    let color = if page.state() == State::Copied { Color::Copied } else { frame::tone(memory, page, Side::Own).ink };
    notes.iter().map(|note| Text::new(note).color(color).centered()).collect()
}

/// Choosing a fold opens its next page, so that each can be reached.
fn draw_fold(memory: &Memory, canvas: &mut Canvas, pages: &[&Page], rows: Rows) {
    let words = canvas.words();
    let has = |state: &State| pages.iter().any(|page| page.state() == *state);
    let state = [State::Copied, State::Shared].into_iter().find(has).unwrap_or(State::Own);
    let wiring = Wiring {
        was_read: pages.iter().any(|page| page.view.was_read),
        is_being_read: pages.iter().any(|page| page.view.is_being_read),
        ..Wiring::new(vec![say!(words, "memory-more", count = pages.len())], state, rows, false)
    };
    let next = pages.iter().find(|page| Some(page.number()) > memory.selected).unwrap_or(&pages[0]);
    let label = say!(words, "memory-more.label", count = pages.len());
    let group = Group::keyed(if state == State::Copied { "copied-fold" } else { "fold" })
        .hook("data-fold", pages.len())
        .hook("data-state", <&str>::from(state))
        .button(Act::SelectPage(next.number()), &label)
        .tip(&label);
    canvas.group(group, |canvas| {
        wiring.draw(canvas);
        wiring.draw_frames(canvas, |canvas, rect, side| frame::draw_stack(memory, canvas, rect, side));
    });
}
