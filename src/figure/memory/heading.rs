//! The heading: how many pages there are, what has become of them since the fork, and how far the child has got.

use super::{Memory, percent};
use crate::{
    Lab,
    figure::{Canvas, Color, FontSize, Rect, Text},
    lab::view::process::ChildView,
    server::{child::Stage, saver::SaveProgress},
    wording::{Words, say, units},
};

/// A paper this high can give the summary a row of its own.
const MIN_HEIGHT_FOR_SECOND_ROW: f64 = 240.0;
/// Between the title and the summary.
const TITLE_GAP: f64 = 8.0;
const SEPARATOR: &str = " · ";

/// How far the child has got.
#[derive(Clone, Debug, PartialEq)]
pub struct ChildProgress {
    child: ChildView,
    is_held: bool,
    pub percent: u64,
    /// How much of `.memory dataset` it has written, and has to write.
    ballast: Option<(String, String)>,
}

impl ChildProgress {
    pub fn of(lab: &Lab) -> Option<ChildProgress> {
        let child = lab.child()?;
        let ballast = lab.child_ballast();
        Some(ChildProgress {
            child,
            is_held: lab.conditions().is_child_held && child.stage != Stage::Ended,
            percent: match ballast {
                Some(ballast) => (100.0 * ballast.share_done()) as u64,
                None => percent(child.progress.done as u64, child.progress.total as u64),
            },
            ballast: ballast.map(|ballast| (units::bytes(ballast.written), units::bytes(ballast.total))),
        })
    }

    fn stage(&self) -> &'static str {
        if self.is_held { "held" } else { self.child.stage.into() }
    }

    /// How many keys or bytes it has saved, and anything else that it is doing.
    fn detail(&self, words: &Words) -> String {
        let SaveProgress { done, skipped, total, .. } = self.child.progress;
        let amount = match &self.ballast {
            Some((written, total)) => say!(words, "memory-child.ballast", written, total),
            None => say!(words, "memory-child.keys", done = done - skipped, skipped, total),
        };
        amount + &say!(words, "memory-child.stage", stage = self.stage())
    }

    /// All that is known of it.
    pub fn sentence(&self, words: &Words) -> String {
        let job: &str = self.child.job.into();
        say!(words, "memory-child", pid = self.child.pid, job, detail = self.detail(words))
    }

    /// `None` while a percentage says it all.
    fn medium(&self, words: &Words) -> Option<String> {
        let is_finishing = !self.is_held && self.percent == 100 && self.child.stage != Stage::Ended;
        let has_more_to_say = self.ballast.is_some() || self.child.progress.skipped > 0 || is_finishing;
        has_more_to_say.then(|| say!(words, "memory-child.medium", detail = self.detail(words)))
    }

    fn short(&self, words: &Words) -> String {
        say!(words, "memory-child.short", percent = self.percent, stage = self.stage())
    }
}

/// What may be said of the pages, the fullest first.
fn page_summaries(memory: &Memory, words: &Words) -> Vec<String> {
    let counts = memory.counts;
    let size = if counts.are_huge { "huge" } else { "small" };
    if !counts.is_forked {
        let pages = say!(words, "memory-alone", keys = memory.key_count, pages = counts.resident, size);
        let bytes = say!(words, "memory-alone.bytes", bytes = units::bytes(counts.resident_bytes), size);
        return vec![format!("{pages}{bytes}"), pages, say!(words, "page-keys", count = memory.key_count)];
    }
    let shared = say!(words, "memory-shared", shared = counts.shared, size);
    let added = say!(words, "memory-added", size = units::bytes(counts.added_bytes));
    let copied = say!(words, "memory-copied", copied = counts.copied);
    let mut cost = Vec::new();
    if counts.copied > 0 {
        cost.push(copied.clone() + &say!(words, "memory-copied.bytes", extra = units::bytes(counts.copied_bytes)));
    }
    if counts.added_bytes > 0 {
        cost.push(added.clone());
    }
    if cost.is_empty() {
        return vec![shared];
    }
    let cost = cost.join(SEPARATOR);
    let largest = if counts.added_bytes > counts.copied_bytes { added } else { copied };
    vec![format!("{shared}{SEPARATOR}{cost}"), cost, largest]
}

/// Each of the summaries, with the child's progress after it.
fn with_child(pages: &[String], child: &ChildProgress, words: &Words) -> Vec<Text> {
    let both = |pages: &String, child: &String| {
        Text::new(format!("{pages}{SEPARATOR}")).then(Text::new(child).color(Color::Child))
    };
    let mut summaries = Vec::new();
    if let Some(medium) = child.medium(words) {
        summaries.extend(pages.iter().take(2).map(|pages| both(pages, &medium)));
    }
    let short = child.short(words);
    summaries.extend(pages.iter().map(|pages| both(pages, &short)));
    summaries
}

/// Cuts the heading off `area`. Returns all that it would say if it had room.
pub fn draw(memory: &Memory, canvas: &mut Canvas, area: &mut Rect) -> String {
    let words = canvas.words();
    let pages = page_summaries(memory, words);
    let alone: Vec<Text> = pages.iter().map(Text::new).collect();
    let with_child = memory.child.as_ref().map(|child| with_child(&pages, child, words)).unwrap_or_default();
    // Rather than say less than this, the summary takes a row of its own.
    let least_wanted = with_child.last().or(alone.get(1)).or(alone.first()).map_or(0.0, Text::width);
    let summaries = [with_child, alone].concat();

    let title = say!(words, "panel-memory");
    let title_width = Text::new(&title).bold().size(FontSize::Medium).width();
    let room = area.width - canvas.corner().width - title_width - TITLE_GAP;
    if least_wanted > room && area.height >= MIN_HEIGHT_FOR_SECOND_ROW {
        canvas.heading(area, &title, &[]);
        let summaries: Vec<Text> = summaries.into_iter().map(Text::muted).collect();
        canvas.first_that_fits(area.take_top(FontSize::Small.line()), &summaries);
        area.take_top(3.0);
    } else {
        canvas.heading(area, &title, &summaries);
    }
    area.take_top(2.0);
    let child = memory.child.as_ref().map(|child| format!("{SEPARATOR}{}", child.sentence(words)));
    format!("{}{}", pages[0], child.unwrap_or_default())
}
