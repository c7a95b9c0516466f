//! Memory: the parent's pages, the frames of RAM behind them, and the child's pages.
//!
//! ```text
//! parent  [ keys ] [ 9 more ] [   entries    ]
//!            |         |              `--------------.
//! RAM     [      ] [        ] [ name → "ada" ] [ name → "grace" ]
//!            |         |              |
//! child   [ keys ] [ 9 more ] [   entries    ]   copied by #12
//! ```
//!
//! The picture is about one write: the selected one, or else the latest. The page on which it is best seen is wide, and
//! the pages that there is no room for fold into one column. With many pages, a heat map stands in that column's place.
//!
//! Columns are in the order of the story, not of their addresses. A huge page is drawn as the 4 KiB pieces of it that
//! are in use, and the bytes of `.memory dataset` have no pages at all. A note under the picture says so.

mod caption;
mod column;
mod frame;
mod heading;
mod heat;
mod keys;
mod layout;
mod page;
mod rows;

use std::collections::BTreeSet;

use self::{heading::ChildProgress, page::Page, rows::Rows};
pub use self::{
    heat::{HEAT_CELL_ANCHOR, HEAT_MAP_ANCHOR},
    keys::Keys,
};
use super::{Canvas, Color, Figure, Paint, Text};
use crate::{
    Lab, Place,
    lab::view::{key_blocks::Views, keys::Key, memory::PageCounts, picture::HeatMap, touch::Touch},
    os::memory::PageNumber,
    view::Status,
    wording::say,
};

/// The anchor of the button that opens the selected page.
pub const BUTTON_ANCHOR: &str = "look-inside";

/// Beside a heat map, no more than this many of a write's pages are named.
const MAX_PAGES_BESIDE_HEAT_MAP: usize = 2;

/// What the reader has asked to see. With nothing, the figure is about the latest write.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Focus {
    /// The number of a write.
    pub write: Option<u64>,
    /// A key.
    pub key: Option<Key>,
    /// A page. Room is then kept at [`BUTTON_ANCHOR`].
    pub page: Option<PageNumber>,
    /// Keys that a search has found on that page. Among many pages, the figure finds none by itself.
    pub keys_on_page: Vec<Key>,
}

/// How far the server has got with a file that it loads.
#[derive(Clone, Debug, PartialEq)]
struct Load {
    file: String,
    percent: u64,
}

/// The server's memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Memory {
    is_running: bool,
    is_ready: bool,
    load: Option<Load>,
    key_count: usize,
    counts: PageCounts,
    /// What `.memory dataset` has the data count as, if that is more than it is.
    dataset_bytes: Option<u64>,
    child: Option<ChildProgress>,
    /// All of them or, beside a heat map, those of the story.
    pages: Vec<Page>,
    heat_map: Option<HeatMap>,
    /// The write that the picture is about.
    touch: Option<Touch>,
    /// The write that it would be about, had a crash not taken it.
    lost_write: Option<u64>,
    /// The key that it is about, and what the two processes find under it.
    key: Option<(Key, Views)>,
    /// The pages of a key that the reader has selected, unless there is a write of it to show.
    pages_of_key: BTreeSet<PageNumber>,
    /// The page that is always wide.
    lead: Option<PageNumber>,
    selected: Option<PageNumber>,
}

impl Memory {
    /// The memory of the lab's server, and its latest write.
    pub fn of(lab: &Lab) -> Memory {
        Memory::with_focus(lab, &Focus::default())
    }

    /// The memory of the lab's server, and what the reader has asked to see.
    pub fn with_focus(lab: &Lab, focus: &Focus) -> Memory {
        let selected = focus.page.filter(|&page| lab.page(page).is_some());
        let touch = write_in_focus(lab, focus).and_then(|write| lab.touch(write)).filter(Touch::is_known);
        let is_ready = lab.process().status == Status::Ready;
        let lost_write = write_in_focus(lab, focus).filter(|&write| is_ready && lab.place_of(write) == Place::Lost);
        let lost_key = lost_write.and_then(|write| lab.write(write)?.key.clone());
        let key = focus.key.clone().or_else(|| touch.as_ref()?.key.clone()).or(lost_key);
        let selected_key = key.as_ref().filter(|_| touch.is_none());
        let pages_of_key = selected_key.map(|key| lab.pages_of(key)).unwrap_or_default();
        let main_page = touch.as_ref().and_then(|touch| touch.main_page);
        let lead = selected.or(main_page).or_else(|| lab.page_of_entry(selected_key?));

        let numbers = if lab.has_many_pages() {
            pages_of_story(lead, touch.as_ref())
        } else {
            lab.pages().map(|page| page.number).collect()
        };
        let known_keys: Vec<Key> = key.iter().chain(&focus.keys_on_page).cloned().collect();
        let counts = lab.page_counts();
        Memory {
            is_running: lab.is_running(),
            is_ready,
            load: Load::of(lab),
            key_count: lab.key_count(),
            counts,
            dataset_bytes: Some(lab.conditions().dataset_bytes).filter(|&bytes| bytes > counts.resident_bytes),
            child: ChildProgress::of(lab),
            pages: Page::all_of(lab, &numbers, &known_keys, touch.as_ref()),
            heat_map: lab.has_many_pages().then(|| lab.heat_map()),
            key: key.map(|key| (key.clone(), lab.views_of(&key))),
            touch,
            lost_write,
            pages_of_key,
            lead,
            selected,
        }
    }

    /// The write whose bytes are lit. One that came before the fork is no news.
    fn lit_touch(&self) -> Option<&Touch> {
        self.touch.as_ref().filter(|touch| !touch.is_before_fork)
    }

    fn key(&self) -> Option<&Key> {
        self.key.as_ref().map(|(key, _)| key)
    }
}

impl Load {
    fn of(lab: &Lab) -> Option<Load> {
        let loading = lab.process().loading?;
        Some(Load { percent: percent(loading.offset as u64, loading.size as u64), file: loading.file })
    }
}

/// All of nothing is done.
fn percent(done: u64, total: u64) -> u64 {
    (100 * done).checked_div(total).unwrap_or(100)
}

/// `None` if the reader has selected a key or a page that no remembered write has to do with.
fn write_in_focus(lab: &Lab, focus: &Focus) -> Option<u64> {
    let has_other_subject = focus.key.is_some() || focus.page.is_some();
    focus.write.or((!has_other_subject).then(|| lab.last_write()))
}

fn pages_of_story(lead: Option<PageNumber>, touch: Option<&Touch>) -> Vec<PageNumber> {
    let lit = touch.filter(|touch| !touch.is_before_fork).into_iter().flat_map(|touch| touch.bytes.keys().copied());
    let others = lit.rev().filter(|&page| Some(page) != lead);
    lead.into_iter().chain(others).take(MAX_PAGES_BESIDE_HEAT_MAP).collect()
}

impl Figure for Memory {
    fn draw(&self, canvas: &mut Canvas) {
        let words = canvas.words();
        let mut area = canvas.area();
        if !self.is_running {
            canvas.heading(&mut area, &say!(words, "panel-memory"), &[]);
            let sentence = say!(words, "memory-gone");
            canvas.describe(&sentence);
            canvas.rect(area.inset(1.0, 4.0), Paint::stroke(Color::BorderStrong, 1.0).dashed().rounded(8.0));
            canvas.text(area.inset(12.0, 4.0), &Text::new(sentence).muted().centered());
            return;
        }

        let summary = heading::draw(self, canvas, &mut area);
        let sentence = caption::draw(self, canvas, &mut area);
        canvas.describe(&say!(words, "memory-description", summary, sentence));

        let rows = Rows::draw_labels(self, canvas, area);
        for column in layout::arrange(self, words, rows.columns()) {
            column::draw(self, canvas, &column, rows);
        }
    }
}
