//! The write path: numbered writes on their way from `aof_buf` to the page cache and the disk.
//!
//! Each of the three is a band, named by what it survives. A file can have a card in two of them: in the page cache for
//! what a power cut would take, and on the disk for what it would leave. Files that a band has no room for fold into a
//! count.

mod aof_buf;
mod band;
mod conditions;
mod files;
mod losses;
mod places;
mod storage;

pub(super) use self::{
    aof_buf::{AofBuf, tail_of},
    files::{describe_progress, share_done},
};
use self::{band::Band, losses::Losses, storage::Storage};
pub use self::{conditions::MIN_USUAL_FREE_BYTES, places::Places};
use super::{
    Canvas, Figure, Rect, Text,
    card::{Direction, Flow, Verdict},
    chip::Scene,
};
use crate::{
    Lab, Place,
    lab::trail::Spot,
    wording::{Words, say},
};

/// What all files together are called.
pub const ARCHIVE_NAME: &str = "redis-data.zip";

/// From this width on, the bands are side by side.
const MIN_WIDTH_FOR_COLUMNS: f64 = 620.0;
const COLUMN_GAP: f64 = 10.0;
/// Below this height, stacked bands have no heading above them.
const MIN_HEIGHT_FOR_HEADING: f64 = 480.0;
/// Below this height for each band, an arrow is in the head of the band that it leads to.
const MIN_BAND_HEIGHT_FOR_ARROWS: f64 = 84.0;
const ARROW_HEIGHT: f64 = 19.0;
/// Between two bands that have no arrow between them.
const BAND_GAP: f64 = 6.0;
/// The shares of the height that stacked bands take beyond their least, from `aof_buf` to the disk.
const SHARES: [f64; 3] = [0.18, 0.34, 0.48];

/// How much of the write path a figure shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// All three bands.
    Whole,
    /// `aof_buf` alone, for a card of the page.
    AofBuf,
    /// The page cache above the disk.
    Storage,
}

/// The write path, or a part of it.
#[derive(Clone, Debug, PartialEq)]
pub struct WritePath {
    /// `None` in [`Part::Storage`].
    aof_buf: Option<AofBuf>,
    /// `None` in [`Part::AofBuf`].
    storage: Option<Storage>,
    /// Where the trail's latest step is.
    lit: Option<Place>,
    /// `appendfsync`, while there is an AOF.
    policy: Option<String>,
}

impl WritePath {
    /// The chips of write number `selected` are marked.
    pub fn of(lab: &Lab, part: Part, selected: Option<u64>) -> WritePath {
        let scene = Scene::of(lab, selected);
        let losses = Losses::of(&scene);
        let lit = lab.step_just_taken().and_then(|step| match step.spot() {
            Spot::AofBuf | Spot::Memory if part == Part::Whole => Some(Place::Memory),
            Spot::PageCache if part != Part::AofBuf => Some(Place::PageCache),
            Spot::Disk if part != Part::AofBuf => Some(Place::Disk),
            _ => None,
        });
        let has_policy = part == Part::Whole && lab.process().is_aof_on;
        WritePath {
            aof_buf: (part != Part::Storage).then(|| AofBuf::of(&scene).with_loss(losses.in_memory)),
            storage: (part != Part::AofBuf).then(|| Storage::of(&scene, losses.in_page_cache)),
            lit,
            policy: lab.setting("appendfsync").filter(|_| has_policy).and_then(|setting| setting.running),
        }
    }

    /// Leaves out what is wrong with the disk, for a reader who has to find that out.
    pub fn hide_conditions(&mut self) {
        if let Some(storage) = &mut self.storage {
            storage.hide_conditions();
        }
    }

    fn heading(&self, canvas: &mut Canvas, area: &mut Rect) {
        let words = canvas.words();
        let summary = match &self.policy {
            Some(policy) => Text::new(format!("[[appendfsync|appendfsync]] {policy}")),
            None => Text::default(),
        };
        canvas.heading(area, &say!(words, "write-path-title"), &[summary]);
    }

    fn draw_whole(&self, canvas: &mut Canvas, aof_buf: &AofBuf, storage: &Storage) {
        let words = canvas.words();
        let mut area = canvas.area();
        let is_wide = area.width >= MIN_WIDTH_FOR_COLUMNS;
        if is_wide || area.height >= MIN_HEIGHT_FOR_HEADING {
            self.heading(canvas, &mut area);
        }
        let memory = Band { cards: vec![aof_buf.card(words)], ..Band::new(Place::Memory) };
        let mut bands = [memory, storage.page_cache(words), storage.disk(words)];
        for band in &mut bands {
            band.is_lit = self.lit == Some(band.place);
            band.is_panel = true;
        }
        if is_wide {
            draw_side_by_side(canvas, area, bands);
        } else {
            draw_stacked(canvas, area, &mut bands, &SHARES);
        }
    }

    fn draw_storage(&self, canvas: &mut Canvas, storage: &Storage) {
        let mut bands = [storage.page_cache(canvas.words()), storage.disk(canvas.words())];
        for band in &mut bands {
            band.is_lit = self.lit == Some(band.place);
        }
        draw_stacked(canvas, canvas.area(), &mut bands, &[0.5, 0.5]);
    }

    fn description(&self, words: &Words) -> String {
        let in_memory = self.aof_buf.iter().filter_map(AofBuf::verdict);
        let verdicts: Vec<Verdict> = in_memory.chain(self.storage.iter().flat_map(Storage::verdicts)).collect();
        let mut sentences = vec![match self.storage {
            Some(_) => say!(words, "write-path-about"),
            None => say!(words, "aof-buf-about"),
        }];
        sentences.extend(verdicts.into_iter().map(|verdict| verdict.sentence(words).replace('\n', " ")));
        sentences.join(" ")
    }
}

impl Figure for WritePath {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.describe(&self.description(canvas.words()));
        match (&self.aof_buf, &self.storage) {
            (Some(aof_buf), Some(storage)) => self.draw_whole(canvas, aof_buf, storage),
            (Some(aof_buf), None) => aof_buf.draw_alone(canvas),
            (None, Some(storage)) => self.draw_storage(canvas, storage),
            (None, None) => {}
        }
    }
}

/// The arrows are above the gaps between the bands.
fn draw_side_by_side(canvas: &mut Canvas, mut area: Rect, mut bands: [Band; 3]) {
    let arrows = area.take_top(ARROW_HEIGHT + 3.0).take_top(ARROW_HEIGHT);
    for (band, column) in bands.iter_mut().zip(area.columns(3, COLUMN_GAP)) {
        if let Some(flow) = band.flow.take() {
            let above_gap = Rect { x: column.x - (COLUMN_GAP + column.width) / 2.0, width: column.width, ..arrows };
            flow.draw(canvas, above_gap, Direction::Right);
        }
        band.draw(canvas, column);
    }
}

fn draw_stacked(canvas: &mut Canvas, mut area: Rect, bands: &mut [Band], shares: &[f64]) {
    let count = bands.len() as f64;
    let has_arrows_between = area.height >= count * MIN_BAND_HEIGHT_FOR_ARROWS;
    let gap = if has_arrows_between { ARROW_HEIGHT } else { BAND_GAP };
    let room = area.height - (count - 1.0) * gap;
    let least = band::GOOD_HEIGHT.min(room / count);
    for (index, (band, share)) in bands.iter_mut().zip(shares).enumerate() {
        if index > 0 {
            let between = area.take_top(gap);
            let flow: Option<Flow> = band.flow.take_if(|_| has_arrows_between);
            if let Some(flow) = flow {
                flow.draw(canvas, between, Direction::Down);
            }
        }
        band.draw(canvas, area.take_top(least + share * (room - count * least)));
    }
}
