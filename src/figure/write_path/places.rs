//! The write path at its plainest: the three bands with nothing in them but writes, for a reader who has met no file.

use super::{MIN_WIDTH_FOR_COLUMNS, band::Band, losses::Losses};
use crate::{
    Lab, Place,
    figure::{
        Canvas, Color, Figure, Point,
        chip::{Chips, Scene, Stop},
    },
    wording::say,
};

/// The newest writes are enough to show what goes on.
const MAX_WRITES: usize = 12;
const MAX_CHIPS_ON_DISK: usize = 6;
/// Between two bands. It has an arrow in it.
const GAP: f64 = 14.0;
const ARROW_REACH: f64 = 4.5;

/// Where the newest writes are, or were when a crash took them.
#[derive(Clone, Debug, PartialEq)]
pub struct Places {
    bands: [(Place, Chips); 3],
}

impl Places {
    /// Those of `lab`.
    pub fn of(lab: &Lab) -> Places {
        let scene = Scene::of(lab, None);
        let losses = Losses::of(&scene);
        let chips_in = |place: Place, stop: Stop, max_chips: usize| {
            let newest_first = (1..=lab.last_write()).rev().take(MAX_WRITES);
            let mut here: Vec<u64> =
                newest_first.filter(|&write| scene.standings.place_of(write) == place).take(max_chips).collect();
            here.reverse();
            scene.chips(stop, &here, place == Place::Disk && here.first().is_some_and(|&oldest| oldest > 1))
        };
        let in_memory = losses.in_memory.map(|loss| loss.chips);
        let in_page_cache = losses.in_page_cache.map(|loss| loss.chips);
        Places {
            bands: [
                (Place::Memory, in_memory.unwrap_or_else(|| chips_in(Place::Memory, Stop::AofBuf, MAX_WRITES))),
                (
                    Place::PageCache,
                    in_page_cache.unwrap_or_else(|| chips_in(Place::PageCache, Stop::PageCache, MAX_WRITES)),
                ),
                (Place::Disk, chips_in(Place::Disk, Stop::Disk, MAX_CHIPS_ON_DISK)),
            ],
        }
    }
}

impl Figure for Places {
    fn draw(&self, canvas: &mut Canvas) {
        let words = canvas.words();
        canvas.describe(&say!(words, "write-path-about"));
        let area = canvas.area();
        let is_wide = area.width >= MIN_WIDTH_FOR_COLUMNS;
        let rects = if is_wide { area.columns(3, GAP) } else { area.rows(3, GAP) };
        for (index, ((place, chips), rect)) in self.bands.iter().zip(rects).enumerate() {
            Band { chips: chips.clone(), ..Band::new(*place) }.draw(canvas, rect);
            if index > 0 {
                let along = |distance: f64| match is_wide {
                    true => Point::new(rect.x - GAP / 2.0 + distance, rect.center().y),
                    false => Point::new(rect.center().x, rect.y - GAP / 2.0 + distance),
                };
                canvas.arrow(along(-ARROW_REACH), along(ARROW_REACH), Color::Muted, 1.4);
            }
        }
    }
}
