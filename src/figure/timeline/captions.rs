//! What the marks say, and which of them get to say it.

use super::{
    Timeline,
    axis::Axis,
    labels::Labels,
    marks::{LONG_WAIT, MAX_SEPARATE_MARKS, Row, is_crash},
};
use crate::{
    figure::{Canvas, Color, Group, Rect, Text},
    lab::view::activity::{Bar, Kind},
    wording::{Words, say, units},
};

/// No more marks of a kind than this are labelled.
const MAX_LABELS: usize = 12;

/// The kinds that are labelled before the writes at risk are.
pub const FIRST_LABELS: [Kind; 3] = [Kind::PowerCut, Kind::Kill, Kind::Fork];
/// The rest, the one that matters most first.
pub const LATER_LABELS: [Kind; 21] = {
    use Kind::*;
    [
        WriteStall,
        RdbChild,
        AofChild,
        Save,
        Wait,
        OthersWait,
        Down,
        ShutDown,
        Load,
        Busy,
        Grow,
        HugePageCopy,
        FullSync,
        Writeback,
        HandOff,
        BackgroundFsync,
        MainFsync,
        PageCopy,
        ReplicaLoad,
        ChildFsync,
        Command,
    ]
};

impl Timeline {
    /// What a bar is, and how long it took.
    pub(super) fn label_of(&self, bar: &Bar, words: &Words) -> String {
        let time = units::duration(self.length_of(bar) as u64);
        match bar.kind {
            kind if kind.is_wait() && bar.end.is_none() => say!(words, "bar-waiting", time, count = bar.count),
            kind => say!(words, format!("bar-{}", <&str>::from(kind)), time, count = bar.count),
        }
    }

    /// Labels the bars of these kinds in `row`, in the order given.
    pub(super) fn label_marks(&self, canvas: &mut Canvas, labels: &mut Labels, axis: Axis, row: Row, kinds: &[Kind]) {
        for &kind in kinds.iter().filter(|kind| row.kinds.contains(kind)) {
            let mut bars = self.shown(kind, axis, row);
            let is_crowded = bars.len() > MAX_SEPARATE_MARKS;
            bars.retain(|bar| self.is_band(bar, axis) || (!is_crowded && self.is_worth_a_label(bar, row)));
            if bars.is_empty() {
                continue;
            }
            let name: &str = kind.into();
            canvas.group(Group::keyed(format!("{name} labels")).hook("data-labels", name), |canvas| {
                for bar in bars.into_iter().rev().take(MAX_LABELS) {
                    self.label_bar(canvas, labels, bar, axis, row);
                }
            });
        }
    }

    /// Whether a bar that is only a stroke is labelled.
    fn is_worth_a_label(&self, bar: &Bar, row: Row) -> bool {
        use Kind::*;
        match bar.kind {
            Wait | OthersWait => self.is_long_wait(bar),
            Command | ReplicaCommand | ChildFsync | Down | ShutDown => false,
            PageCopy | Load | HandOff | ReplicaLoad => row.is_detailed,
            HugePageCopy | Grow | Busy => row.is_detailed || bar.cost >= LONG_WAIT,
            _ => true,
        }
    }

    fn label_bar(&self, canvas: &mut Canvas, labels: &mut Labels, bar: &Bar, axis: Axis, row: Row) {
        let words = canvas.words();
        let is_fsync = matches!(bar.kind, Kind::MainFsync | Kind::BackgroundFsync | Kind::ChildFsync);
        let is_band = self.is_band(bar, axis);
        let mut wordings = Vec::new();
        if is_band || !is_fsync {
            wordings.push(self.label_of(bar, words));
        }
        if is_fsync {
            wordings.push(say!(words, "bar-fsync"));
        } else if bar.kind.is_wait() {
            wordings.push(units::duration(self.length_of(bar) as u64));
        }

        let color = if bar.start > self.now { Color::Muted } else { self.tone_of(bar).ink };
        let is_loud = is_crash(bar.kind) || (bar.kind.blocks() && self.is_under_way(bar));
        let style = |wording: String| if is_loud { Text::new(wording).bold() } else { Text::new(wording) }.color(color);
        let texts: Vec<Text> = wordings.into_iter().map(style).collect();
        let mark = self.rect_of(bar, axis, row.rect);
        let fill = self.tone_of(bar).soft;
        let is_placed = (is_band && labels.inscribe(canvas, mark, &texts[0], fill))
            || texts.iter().any(|text| labels.offer(canvas, mark, text));
        if !is_placed && (is_band || is_loud || bar.kind == Kind::Fork) {
            texts.iter().any(|text| labels.insist(canvas, mark, text));
        }
    }

    /// Says at the right of `row` how much time the axis is, which matters most when it has zoomed in.
    pub(super) fn label_span(&self, canvas: &mut Canvas, labels: &mut Labels, row: Rect) {
        let words = canvas.words();
        let span = units::duration(self.window.span as u64);
        let text = match self.window.is_close() {
            true => Text::new(say!(words, "timeline-zoomed", span)).color(Color::Accent),
            false => Text::new(say!(words, "timeline-across", span)).muted(),
        };
        let right_end = Rect::new(row.right(), row.y, 0.0, row.height);
        canvas.group(Group::keyed("span").hook("data-span", self.window.span), |canvas| {
            labels.offer(canvas, right_end, &text)
        });
    }
}
