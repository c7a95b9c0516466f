//! The file layout: an RDB as blocks inside blocks, and an AOF or a manifest as text.
//!
//! Each row opens out of the block that is picked in the row above, down to the bits of a length. Neighbours that do
//! not fit are folded into one block, which opens in its turn, so any byte of any file is a few choices away. A caption
//! says what has just happened to the picked block, and what it is for.
//!
//! The figure shares its file's outline, and reads only the records that it draws.
//!
//! | Module | Job |
//! | --- | --- |
//! | `lab` | Follows one of a lab's files, and finds the latest write in it |
//! | `words` | Names, values and explanations |
//! | `rows` | Fits the blocks of one level into a row, a grid or a list |
//! | `stack`, `placed` | Share the height among the rows and the caption, and draw the rows one under another |
//! | `caption`, `status` | The sentences under the rows; how far the loader is, and what is only in the page cache |

mod caption;
mod lab;
mod placed;
mod rows;
mod stack;
mod status;
mod words;

use std::{ops::Range, sync::Arc};

use self::{
    lab::{News, Remark},
    words::Namer,
};
pub use self::{
    lab::{Subject, Watch},
    words::{Explanation, record_title},
};
use super::{Canvas, Figure, FontSize, Text};
use crate::{
    inspect::{
        Outline,
        browse::{Descent, Pick},
        name,
    },
    view::Loading,
    wording::{Words, markup::verbatim, names, say, units},
};

/// A title needs this much of the heading. With less, the page's buttons are the heading.
const MIN_HEADING_WIDTH: f64 = 150.0;
/// A longer name is cut short.
const MAX_NAME_CHARS: usize = 40;
/// Between the heading and the first row.
const TOP_GAP: f64 = 8.0;

/// A file, and what is picked in it.
#[derive(Clone)]
pub struct FileLayout {
    /// `None` for the snapshot that a save would write now.
    name: Option<String>,
    outline: Arc<Outline>,
    pick: Option<Pick>,
    /// What the pick leads to.
    descent: Option<Arc<Descent>>,
    marks: LabMarks,
}

/// What a lab is doing with the file. One that was only opened has none of these.
#[derive(Clone, Debug, Default, PartialEq)]
struct LabMarks {
    loading: Option<Loading>,
    /// The offset from which bytes are only in the page cache.
    cached_from: Option<usize>,
    /// Whether it ends too early only because a save is still writing it.
    is_being_written: bool,
    news: Option<News>,
    remark: Option<Remark>,
}

impl PartialEq for FileLayout {
    fn eq(&self, other: &FileLayout) -> bool {
        let has_same_bytes = Arc::ptr_eq(&self.outline, &other.outline) || self.outline.bytes == other.outline.bytes;
        self.name == other.name && self.pick == other.pick && self.marks == other.marks && has_same_bytes
    }
}

impl FileLayout {
    /// Any file, open at its damage or else at its first key or command.
    pub fn of_file(name: &str, outline: Arc<Outline>) -> FileLayout {
        let pick = lab::damage(&outline).or_else(|| lab::first_item(&outline));
        FileLayout::new(Some(name.to_owned()), outline, pick, LabMarks::default())
    }

    fn new(name: Option<String>, outline: Arc<Outline>, pick: Option<Pick>, marks: LabMarks) -> FileLayout {
        let descent = pick.as_ref().and_then(|pick| Descent::to(&outline, pick)).map(Arc::new);
        FileLayout { name, pick: pick.filter(|_| descent.is_some()), outline, descent, marks }
    }

    /// The same file, with something else picked. News is about what was picked, and goes with it.
    pub fn picking(&self, pick: Pick) -> FileLayout {
        let mut figure = FileLayout::new(self.name.clone(), self.outline.clone(), Some(pick), self.marks.clone());
        let place = |figure: &FileLayout| figure.pick.clone().map(|pick| (pick.path, pick.count));
        if place(&figure) != place(self) {
            figure.marks.news = None;
        }
        figure
    }

    /// The file.
    pub fn outline(&self) -> &Arc<Outline> {
        &self.outline
    }

    /// The way down to what is picked, if anything is.
    pub fn descent(&self) -> Option<&Descent> {
        self.descent.as_deref()
    }

    /// The bytes of the file that are picked.
    pub fn picked_range(&self) -> Option<Range<usize>> {
        Some(self.descent()?.range_in_file.clone())
    }

    /// The number of the record that has all that is picked, if one has.
    pub fn picked_record(&self) -> Option<usize> {
        let descent = self.descent()?;
        descent.block.record.filter(|&record| descent.range_in_file.end <= self.outline.range(record).end)
    }

    /// The byte that was asked for, or else the first that is picked.
    pub fn caret(&self) -> Option<usize> {
        let range = self.picked_range()?;
        let asked_for = self.pick.as_ref()?.caret;
        Some(asked_for.filter(|offset| range.contains(offset)).unwrap_or(range.start))
    }

    /// How far a loader has read.
    pub fn loaded_to(&self) -> Option<usize> {
        Some(self.marks.loading.as_ref()?.offset)
    }

    /// The offset from which bytes are only in the page cache, if any are.
    pub fn cached_from(&self) -> Option<usize> {
        self.marks.cached_from.filter(|&offset| offset < self.outline.bytes.len())
    }

    /// All that can be said of what is picked.
    pub fn explanation(&self, words: &Words) -> Option<Explanation> {
        Some(Namer::new(words, &self.outline).explain(self.descent()?))
    }

    /// Why the file is not shown, or not all of it.
    pub fn remark(&self, words: &Words) -> Option<String> {
        match self.marks.remark {
            Some(remark) => Some(remark.sentence(words)),
            None => self.outline.bytes.is_empty().then(|| say!(words, "bytes-empty")),
        }
    }

    fn title(&self, words: &Words) -> String {
        match &self.name {
            Some(name) => verbatim(&names::shorten(names::file(name), MAX_NAME_CHARS)),
            None => say!(words, "layout-saved-now"),
        }
    }

    /// What follows the title, the fullest first.
    fn summaries(&self, words: &Words) -> Vec<Text> {
        if self.outline.bytes.is_empty() {
            return Vec::new();
        }
        let size = units::bytes(self.outline.bytes.len() as u64);
        let kind = words.say(&format!("kind-{}", name(self.outline.kind)), &[]);
        let with_kind = self.name.as_ref().map(|_| format!("{kind} · {size}"));
        with_kind.into_iter().chain([size]).map(Text::new).collect()
    }
}

impl Figure for FileLayout {
    fn draw(&self, canvas: &mut Canvas) {
        let words = canvas.words();
        let mut area = canvas.area();
        let title = self.title(words);
        let title_width = Text::new(&title).bold().size(FontSize::Medium).width();
        if area.width - canvas.corner().width >= title_width.max(MIN_HEADING_WIDTH) {
            canvas.heading(&mut area, &title, &self.summaries(words));
        } else {
            area.take_top(canvas.corner().height);
        }
        area.take_top(TOP_GAP);

        status::draw_loader(canvas, &mut area, self);
        let told = match self.descent() {
            Some(descent) => stack::draw(canvas, area, self, descent),
            None => status::draw_absence(canvas, area, self),
        };
        canvas.describe(&say!(words, "layout-description", title, told));
    }
}
