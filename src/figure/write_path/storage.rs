//! The two lower bands: the page cache and the disk.

use super::{
    band::Band,
    conditions::Condition,
    files::{File, Role},
    losses::Loss,
};
use crate::{
    Place,
    figure::{
        card::{Breadth, Card, Flow, Verdict},
        chip::Scene,
    },
    wording::{Words, say},
};

/// A failing 7.0 can leave any number of incr files.
const MAX_FILES: usize = 40;

/// The files, and the arrows that lead to them.
#[derive(Clone, Debug, PartialEq)]
pub struct Storage {
    /// The most important first.
    files: Vec<File>,
    write: Flow,
    fsync: Flow,
    in_page_cache: Option<Verdict>,
    on_disk: Option<Verdict>,
    loss: Option<Loss>,
    conditions: Vec<Condition>,
}

impl Storage {
    pub fn of(scene: &Scene, loss: Option<Loss>) -> Storage {
        let files = File::all_of(scene, MAX_FILES);
        let writeback_in_s = files.iter().find(|file| file.role == Role::Log).and_then(File::writeback_in_s);
        Storage {
            write: Flow::of_write(scene, scene.lab.aof_buf().state),
            fsync: Flow::of_fsync(scene, writeback_in_s),
            in_page_cache: Verdict::in_page_cache(scene),
            on_disk: Verdict::on_disk(scene),
            loss,
            conditions: Condition::all_of(scene.lab),
            files,
        }
    }

    pub fn hide_conditions(&mut self) {
        self.conditions.clear();
    }

    pub fn verdicts(&self) -> impl Iterator<Item = Verdict> {
        [self.loss.as_ref().and_then(|loss| loss.verdict), self.in_page_cache, self.on_disk].into_iter().flatten()
    }

    pub fn page_cache(&self, words: &Words) -> Band {
        let mut cards: Vec<Card> = self.files.iter().filter_map(|file| file.card_in_page_cache(words)).collect();
        put_on_first(&mut cards, self.in_page_cache);
        if let Some(loss) = &self.loss {
            cards.insert(0, loss.card());
        }
        Band { cards, when_empty: say!(words, "cache-empty"), flow: Some(self.write), ..Band::new(Place::PageCache) }
    }

    pub fn disk(&self, words: &Words) -> Band {
        let mut cards: Vec<Card> = self.files.iter().filter_map(|file| file.card_on_disk(words)).collect();
        put_on_first(&mut cards, self.on_disk);
        Band {
            cards,
            when_empty: if self.files.is_empty() { say!(words, "disk-empty") } else { say!(words, "disk-not-yet") },
            flow: Some(self.fsync),
            conditions: self.conditions.clone(),
            has_download_all: !self.files.is_empty(),
            ..Band::new(Place::Disk)
        }
    }
}

/// The first card is the AOF's or, without one, the snapshot's.
fn put_on_first(cards: &mut [Card], verdict: Option<Verdict>) {
    if let Some(first) = cards.first_mut()
        && verdict.is_some()
    {
        first.verdict = verdict;
        first.breadth = Breadth::Wide;
    }
}
