//! Lays the timers out in rows, with as much about each as the paper has room for.

use super::{Gauge, Timers, name_of, reason, save_point_of};
use crate::{
    figure::{Canvas, Color, Entrance, FontSize, Group, Paint, Rect, Text},
    view::{Timer, TimerKind, Why},
    wording::{Words, say},
};

const LINE: f64 = FontSize::Small.line();
const THIN_BAR: f64 = 3.0;
const BAR: f64 = 6.0;
/// Between things that are side by side.
const GAP: f64 = 8.0;
/// Between the rows of a paper that has room.
const MIN_ROW_GAP: f64 = 4.0;
const MAX_ROW_GAP: f64 = 48.0;
/// A paper that is this wide has a timer's sentence beside its gauges, and a narrower one under them.
const MIN_WIDTH_WITH_COLUMNS: f64 = 620.0;
const SENTENCE_SHARE: f64 = 0.44;
const COLUMN_GAP: f64 = 24.0;
/// Inside the box of a timer that has fired.
const PADDING: f64 = 6.0;
const NEWS_HEIGHT: f64 = 2.0 * FontSize::Medium.line() + PADDING;

/// How much is said of a timer.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    /// Its name, a few words, and thin gauges.
    Brief,
    /// A label on each gauge of a save point as well.
    Labelled,
    /// A sentence as well.
    Explained,
}

#[derive(Clone, Copy)]
struct Row<'a> {
    timer: &'a Timer,
    detail: Detail,
}

impl Timers {
    pub(super) fn draw_rows(&self, canvas: &mut Canvas, mut area: Rect) {
        let words = canvas.words();
        let height_of = |row: &Row| self.height_of(*row, area.width, words);
        let least_gap = |row: &Row| if row.detail == Detail::Brief { 0.0 } else { MIN_ROW_GAP };
        let fits = |rows: &Vec<Row>| rows.iter().map(|row| height_of(row) + least_gap(row)).sum::<f64>() <= area.height;
        let Some(rows) = self.layouts().into_iter().find(fits) else { return };

        let heights: Vec<f64> = rows.iter().map(height_of).collect();
        let gap = ((area.height - heights.iter().sum::<f64>()) / rows.len() as f64).min(MAX_ROW_GAP);
        for (index, (row, height)) in rows.into_iter().zip(heights).enumerate() {
            area.take_top(gap / 2.0);
            let rect = area.take_top(height);
            area.take_top(gap / 2.0);
            let name = name_of(row.timer, words);
            if self.has_fired(row.timer) {
                let group = Group::keyed(format!("fired {index}")).hook("data-fired", name).entering(Entrance::Flash);
                canvas.group(group, |canvas| self.draw_fired(canvas, row, rect));
            } else {
                canvas.group(Group::keyed(index).hook("data-timer", name), |canvas| self.draw_row(canvas, row, rect));
            }
        }
    }

    /// The ways to fill a paper, the fullest first.
    fn layouts(&self) -> Vec<Vec<Row<'_>>> {
        use Detail::*;
        let main = self.main_timers();
        let is_main = |timer: &Timer| main.iter().any(|&other| std::ptr::eq(other, timer));
        let all = |of_main: Detail, of_rest: Detail| -> Vec<Row> {
            self.timers
                .iter()
                .map(|timer| Row { timer, detail: if is_main(timer) { of_main } else { of_rest } })
                .collect()
        };
        let brief = |timers: &[&'_ Timer], count: usize| -> Vec<Row> {
            let mut rows = all(Brief, Brief);
            rows.retain(|row| timers.iter().take(count).any(|&timer| std::ptr::eq(timer, row.timer)));
            rows
        };
        let mut by_weight = main.clone();
        by_weight.sort_by_key(|timer| !self.has_fired(timer));
        let mut layouts = vec![all(Explained, Explained), all(Explained, Labelled), all(Explained, Brief)];
        layouts.extend([all(Labelled, Labelled), all(Labelled, Brief), all(Brief, Brief)]);
        layouts.extend((1..=by_weight.len()).rev().map(|count| brief(&by_weight, count)));
        layouts
    }

    fn height_of(&self, row: Row, width: f64, words: &Words) -> f64 {
        let has_labels = save_point_of(row.timer).is_some();
        let gauges = match row.detail {
            Detail::Brief if self.has_fired(row.timer) => return 2.0 * LINE + 1.0,
            Detail::Brief => return LINE + THIN_BAR,
            _ if self.has_fired(row.timer) => NEWS_HEIGHT + if has_labels { GAP / 2.0 + BAR + LINE } else { 0.0 },
            _ => FontSize::Medium.line() + BAR + if has_labels { LINE + 1.0 } else { 1.0 },
        };
        if row.detail < Detail::Explained {
            return gauges;
        }
        let sentence = self.sentence(row.timer, words);
        match width >= MIN_WIDTH_WITH_COLUMNS {
            true => gauges.max(sentence.height_in(width * SENTENCE_SHARE)),
            false => gauges + 1.0 + sentence.height_in(width),
        }
    }

    fn sentence(&self, timer: &Timer, words: &Words) -> Text {
        let sentence = match timer.kind {
            TimerKind::Save(_) if self.has_fired(timer) => say!(words, "cron-save-fired.long"),
            _ if self.has_fired(timer) => say!(words, "cron-rewrite-fired.long"),
            _ => reason(timer, ".long", words),
        };
        Text::new(sentence).muted()
    }

    /// Draws a timer's sentence if it has one, and returns what is left of `rect`.
    fn draw_sentence(&self, canvas: &mut Canvas, row: Row, mut rect: Rect) -> Rect {
        let has_columns = rect.width >= MIN_WIDTH_WITH_COLUMNS;
        let has_sentence = row.detail == Detail::Explained;
        let sentence = self.sentence(row.timer, canvas.words());
        if has_columns && row.detail != Detail::Brief {
            let column = rect.take_right(rect.width * SENTENCE_SHARE);
            rect.take_right(COLUMN_GAP);
            if has_sentence {
                canvas.text(column, &sentence.at_top());
            }
        } else if has_sentence {
            canvas.text(rect.take_bottom(sentence.height_in(rect.width)), &sentence);
            rect.take_bottom(1.0);
        }
        rect
    }

    fn draw_row(&self, canvas: &mut Canvas, row: Row, rect: Rect) {
        let words = canvas.words();
        let mut rect = self.draw_sentence(canvas, row, rect);
        let is_brief = row.detail == Detail::Brief;
        let size = if is_brief { FontSize::Small } else { FontSize::Medium };
        let color = color_of(row.timer);

        let mut line = rect.take_top(size.line());
        let name = Text::new(name_of(row.timer, words)).size(size).may_be_cut();
        let name = if is_brief { name } else { name.bold() };
        canvas.group(Group::default().tip(&reason(row.timer, ".long", words)), |canvas| {
            let taken = canvas.text(line, &name);
            line.take_left(taken.width + GAP / 2.0);
            let ink = if is_near(row.timer) { color } else { Color::Muted };
            let mut reasons = ["", ".short"].map(|length| reason(row.timer, length, words));
            if let Why::NeedsChanges { dirty, changes, .. } = row.timer.why
                && !is_brief
            {
                // The gauge's label has the count.
                reasons[0] = say!(words, "cron-changes-left", count = changes - dirty);
            }
            canvas.first_that_fits(line, &reasons.map(|reason| Text::new(reason).color(ink).at_right()));
        });
        rect.take_top(if is_brief { 0.0 } else { 1.0 });
        self.draw_gauges(canvas, row, rect);
    }

    fn draw_gauges(&self, canvas: &mut Canvas, row: Row, rect: Rect) {
        let is_brief = row.detail == Detail::Brief;
        let color = color_of(row.timer);
        let gauges = self.gauges_of(row.timer, canvas.words());
        for (Gauge { share, label }, mut column) in gauges.iter().zip(rect.columns(gauges.len(), GAP)) {
            canvas.bar(column.take_top(if is_brief { THIN_BAR } else { BAR }), *share, color);
            if let Some(label) = label.as_ref().filter(|_| !is_brief) {
                let ink = if *share >= 1.0 { color } else { Color::Muted };
                canvas.text(column.take_top(LINE), &Text::new(label).color(ink).may_be_cut());
            }
        }
    }

    /// A timer that has fired is a solid box, which is louder than anything else here.
    fn draw_fired(&self, canvas: &mut Canvas, row: Row, rect: Rect) {
        let mut rest = self.draw_sentence(canvas, row, rect);
        let rect = rest.take_top(NEWS_HEIGHT);
        if row.detail != Detail::Brief && save_point_of(row.timer).is_some() {
            rest.take_top(GAP / 2.0);
            self.draw_gauges(canvas, row, rest);
        }
        canvas.rect(rect.inset(0.0, 0.5), Paint::fill(Color::Child).rounded(PADDING));
        let sizes =
            if row.detail == Detail::Brief { &[FontSize::Small][..] } else { &[FontSize::Medium, FontSize::Small] };
        let mut texts = Vec::new();
        for news in self.firing_news(row.timer, canvas.words()) {
            texts.extend(sizes.iter().map(|&size| Text::new(&news).size(size).color(Color::OnSolid)));
        }
        canvas.first_that_fits(rect.inset(PADDING, 0.0), &texts);
    }
}

/// What leads to the disk has its colour, and what leads to a fork has the child's.
fn color_of(timer: &Timer) -> Color {
    if timer.kind == TimerKind::Fsync { Color::Disk } else { Color::Child }
}

/// Whether it will fire with no more writes, or is at work.
fn is_near(timer: &Timer) -> bool {
    matches!(timer.why, Why::NextSecond { .. } | Why::Syncing { .. } | Why::NeedsTime { .. } | Why::Due)
}
