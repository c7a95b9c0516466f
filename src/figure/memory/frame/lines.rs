//! The keys in a wide frame, one to a line. The figure's key is on white, among its neighbours.
//!
//! A line shows what the page has of its key: `name → "ada"` is an entry, which leads to the value, `name "ada"` is the
//! value itself, and `name` is the key's own string.

use super::{Side, flashing, tone};
use crate::{
    figure::{
        Canvas, Color, FontSize, Group, Paint, Rect, Text,
        memory::{Memory, caption::without_common_start, page::Page},
    },
    lab::view::page_contents::Neighbour,
    store::keyspace::Part,
    wording::{Words, names, say},
};

const LINE: f64 = FontSize::Small.line() + 2.0;
const PADDING: f64 = 4.0;
const RADIUS: f64 = 4.0;
/// A neighbour's value is shown if there is room for this many of its characters.
const MIN_VALUE_CHARS: usize = 7;

/// A key, and what a frame shows after it.
struct Line {
    key: String,
    joint: &'static str,
    value: String,
    /// Whether the process has no such key.
    is_gone: bool,
}

impl Line {
    /// `None` if this frame has nothing of the key.
    fn of(neighbour: &Neighbour, side: Side, words: &Words) -> Option<Line> {
        let views = &neighbour.views;
        // A frame that is still shared is as it was at the fork.
        let part = if side.is_written() { neighbour.in_parent } else { neighbour.in_child }?;
        let own = if side.is_written() { &views.parent } else { &views.child };
        let other = if side.is_written() { &views.child } else { &views.parent };
        let value = own.as_ref().or(other.as_ref())?;
        let value = without_common_start(value, other.as_ref().filter(|_| side != Side::Both));

        let key = names::key(&neighbour.key);
        let is_gone = own.is_none();
        Some(match part {
            Part::Name => Line { key, joint: "", value: String::new(), is_gone },
            Part::Value => Line { key, joint: " ", value, is_gone },
            Part::Deadline => Line { key, joint: " ", value: say!(words, "part-deadline"), is_gone },
            Part::Entry | Part::Buckets | Part::Databases => Line { key, joint: " → ", value, is_gone },
        })
    }

    fn whole(&self) -> Text {
        Text::code(format!("{}{}{}", self.key, self.joint, self.value))
    }

    /// The key alone, if next to nothing of its value would fit in `width`.
    fn in_passing(&self, width: f64) -> Text {
        let start: String = self.value.chars().take(MIN_VALUE_CHARS).collect();
        let least = Text::code(format!("{}{}{start}", self.key, self.joint));
        if least.width() <= width { self.whole() } else { Text::code(&self.key) }
    }
}

/// The keys of a page. A write's main page has its key even if no block of that is there: DEL only unlinks an entry.
fn neighbours(memory: &Memory, page: &Page) -> Vec<Neighbour> {
    let mut neighbours = page.contents.neighbours.clone();
    let is_main = memory.lit_touch().is_some_and(|touch| touch.main_page == Some(page.number()));
    if let Some((key, views)) = memory.key.clone()
        && is_main
    {
        let place = neighbours.iter().position(|neighbour| neighbour.key == key).unwrap_or_else(|| {
            let link = Some(Part::Buckets);
            neighbours.insert(0, Neighbour { key, in_parent: link, in_child: link, views });
            0
        });
        let own = &mut neighbours[place];
        own.in_parent = own.in_parent.or(own.in_child.filter(|_| own.views.parent.is_none()));
        own.in_child = own.in_child.filter(|_| own.views.child.is_some());
    }
    neighbours
}

/// The line that a write has replaced. With a child there is no need of it, since the child's frame has it.
fn former_line(memory: &Memory, page: &Page) -> Option<Line> {
    let touch = memory.lit_touch().filter(|touch| touch.main_page == Some(page.number()))?;
    let change = touch.change.as_ref().filter(|change| change.before != change.after && !memory.counts.is_forked)?;
    let (_, views) = memory.key.as_ref()?;
    if views.parent != change.after {
        // The key has changed again, so this is not what its value replaced.
        return None;
    }
    let value = without_common_start(change.before.as_ref()?, change.after.as_ref());
    Some(Line { key: names::key(touch.key.as_ref()?), joint: " → ", value, is_gone: true })
}

/// Returns whether the page has any keys to show. Both frames of a copied page have each key on the same line.
pub fn draw(memory: &Memory, canvas: &mut Canvas, page: &Page, rect: Rect, side: Side) -> bool {
    let words = canvas.words();
    let neighbours = neighbours(memory, page);
    let own = neighbours.iter().position(|neighbour| Some(&neighbour.key) == memory.key());
    let own_line = |side: Side| {
        // Without a child, only the write remembers what a deleted key held.
        Line::of(&neighbours[own?], side, words).or_else(|| former_line(memory, page).filter(|_| side == Side::Own))
    };
    let former = former_line(memory, page).filter(|_| own_line(side).is_some_and(|line| !line.is_gone));

    let width = rect.width - 2.0 * PADDING;
    let is_too_wide = |line: Line| !line.value.is_empty() && line.whole().width() > width;
    let room = (rect.height / LINE) as usize;
    let is_split = [side, Side::Child, Side::Copy].into_iter().filter_map(own_line).any(is_too_wide);
    let own_lines = if is_split && room >= 2 { 2 } else { 1 };
    let former = former.filter(|_| room > own_lines);
    let extra_lines = own_lines - 1 + usize::from(former.is_some());
    let count = (room - extra_lines).min(neighbours.len());
    let first = own.unwrap_or(0).saturating_sub(count / 2).min(neighbours.len() - count);

    let ink = tone(memory, page, side).ink;
    let mut block = rect.centered(rect.width, (count + extra_lines) as f64 * LINE);
    for (index, neighbour) in neighbours.iter().enumerate().skip(first).take(count) {
        if Some(index) != own {
            let text = Line::of(neighbour, side, words).map(|line| line.in_passing(width)).unwrap_or_default();
            canvas.text(block.take_top(LINE).inset(PADDING, 0.0), &text.color(ink));
            continue;
        }
        if let Some(former) = &former {
            let text = if former.whole().width() > width { Text::code(&former.value) } else { former.whole() };
            canvas.text(block.take_top(LINE).inset(PADDING, 0.0), &text.muted().struck());
        }
        let row = block.take_top(own_lines as f64 * LINE);
        match own_line(side) {
            Some(line) => {
                let is_lit = page.is_lit() && side.is_written();
                let group = if is_lit { flashing(memory, "key") } else { Group::keyed("key") };
                canvas.group(group, |canvas| draw_own_line(canvas, row, &line, ink, is_split));
            }
            // The other frame has the key here.
            None => canvas.rect(row.inset(0.5, 1.0), Paint::stroke(ink, 1.0).dashed().rounded(RADIUS).faded(0.5)),
        }
    }
    !neighbours.is_empty()
}

/// The line of the figure's key. If it `is_split`, the value is under the key or, with only one line, in its place.
fn draw_own_line(canvas: &mut Canvas, row: Rect, line: &Line, ink: Color, is_split: bool) {
    canvas.rect(row, Paint::fill(Color::Surface).rounded(RADIUS));
    let styled = |text: Text| if line.is_gone { text.color(ink).struck() } else { text.color(ink) };
    let mut inside = row.inset(PADDING, 0.0);
    if row.height > LINE {
        canvas.text(inside.take_top(LINE), &styled(Text::code(&line.key)));
    }
    let text = if is_split { Text::code(&line.value) } else { line.whole() };
    canvas.text(inside, &styled(text.bold()));
}
