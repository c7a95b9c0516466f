//! The writes that the last crash took, each shown where it was, until there is a newer write to look at.

use crate::{
    figure::{
        Text,
        card::{Card, Frame, Verdict},
        chip::{Chips, Scene, Stop},
    },
    lab::report::LastPlace,
};

/// A band shows this many of them.
const MAX_CHIPS: usize = 6;

/// What was lost in one band.
#[derive(Clone, Debug, PartialEq)]
pub struct Loss {
    pub chips: Chips,
    /// It is of the whole crash, so only one band has it.
    pub verdict: Option<Verdict>,
}

impl Loss {
    pub fn card(&self) -> Card {
        Card {
            chips: self.chips.clone(),
            verdict: self.verdict,
            frame: Frame::Ghost,
            ..Card::new("lost", Text::default())
        }
    }
}

/// What was lost in each band.
#[derive(Default)]
pub struct Losses {
    pub in_memory: Option<Loss>,
    pub in_page_cache: Option<Loss>,
}

impl Losses {
    pub fn of(scene: &Scene) -> Losses {
        let Some(report) = scene.lab.crash_report() else { return Losses::default() };
        let Some(last) = report.listed().last().filter(|last| last.number == scene.lab.last_write()) else {
            return Losses::default();
        };
        let mut verdict = Some(Verdict::Lost {
            ending: report.ending(),
            write: last.number,
            count: report.loss().count(),
            answered: report.loss().acknowledged(),
            is_news: !scene.lab.is_running(),
        });
        let mut loss_in = |is_page_cache: bool| {
            let here = report.listed().iter().filter(|lost| (lost.was == LastPlace::PageCache) == is_page_cache);
            let writes: Vec<u64> = here.map(|lost| lost.number).collect();
            let left_out = writes.len().saturating_sub(MAX_CHIPS);
            let chips = scene.chips(Stop::Lost, &writes[left_out..], left_out > 0);
            (!chips.is_empty()).then(|| Loss { chips, verdict: verdict.take() })
        };
        let in_page_cache = loss_in(true);
        Losses { in_memory: loss_in(false), in_page_cache }
    }
}
