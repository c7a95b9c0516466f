//! What the marks say, and which of them get to say it.

use super::{
    Timeline,
    axis::Axis,
    labels::Labels,
    marks::{LONG_WAIT, MAX_SEPARATE_MARKS, Row, is_crash},
};
use crate::{
    figure::{Canvas, Color, Group, Rect, Text, Tone},
    lab::view::activity::{Bar, Kind},
    wording::{Words, say, units},
};

/// No more marks of a kind than this are labelled.
const MAX_LABELS: usize = 12;

/// The kinds that are labelled first. A strip names them above its axis.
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

fn is_fsync(kind: Kind) -> bool {
    matches!(kind, Kind::MainFsync | Kind::BackgroundFsync | Kind::ChildFsync)
}

impl Timeline {
    /// What a bar is, and how long it took.
    pub(super) fn label_of(&self, bar: &Bar, words: &Words) -> String {
        let time = units::duration(self.length_of(bar) as u64);
        let name: &str = bar.kind.into();
        match bar.kind {
            kind if kind.is_wait() && bar.end.is_none() => say!(words, "bar-waiting", time, count = bar.count),
            Kind::RdbChild | Kind::AofChild if bar.end.is_none() => say!(words, format!("bar-{name}.short")),
            _ => say!(words, format!("bar-{name}"), time, count = bar.count),
        }
    }

    /// What a bar can say, the fullest first.
    fn wordings_of(&self, bar: &Bar, is_band: bool, words: &Words) -> Vec<String> {
        use Kind::*;
        let time = units::duration(self.length_of(bar) as u64);
        let full = self.label_of(bar, words);
        let short = || say!(words, format!("bar-{}.short", <&str>::from(bar.kind)));
        match bar.kind {
            kind if is_fsync(kind) && is_band => vec![full, say!(words, "bar-fsync", count = 1)],
            kind if is_fsync(kind) => vec![say!(words, "bar-fsync", count = 1)],
            // The time of a SAVE leaves out its fsync, which has a label only where there is room for both.
            Save if !is_band => vec![short()],
            Wait | OthersWait if !is_band => vec![full],
            Wait | OthersWait => {
                vec![full, say!(words, "bar-blocked", time, count = bar.count), say!(words, "bar-blocked.short")]
            }
            RdbChild | AofChild | Save | Writeback | WriteStall | Down | ShutDown => vec![full, short()],
            _ => vec![full],
        }
    }

    /// Labels the bars of these kinds in `row`, in the order given.
    pub(super) fn label_marks(&self, canvas: &mut Canvas, labels: &mut Labels, axis: Axis, row: Row, kinds: &[Kind]) {
        for &kind in kinds.iter().filter(|kind| row.kinds.contains(kind)) {
            let all = self.shown(kind, axis, row);
            let is_crowded = all.len() > MAX_SEPARATE_MARKS;
            let is_labelled = |bar: &&&Bar| self.is_band(bar, axis) || (!is_crowded && self.is_worth_a_label(bar, row));
            let Some(last) = all.last() else { continue };
            let name: &str = kind.into();
            canvas.group(Group::keyed(format!("{name} labels")).hook("data-labels", name), |canvas| {
                for bar in all.iter().rev().filter(is_labelled).take(MAX_LABELS) {
                    self.label_bar(canvas, labels, bar, axis, row);
                }
                if is_crowded && is_fsync(kind) {
                    let words = canvas.words();
                    let count: u64 = all.iter().map(|bar| bar.count).sum();
                    let text = Text::new(say!(words, "bar-fsync", count)).color(Color::Disk);
                    labels.insist(canvas, self.rect_of(last, axis, row.rect), &text);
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
        let is_band = self.is_band(bar, axis);
        let is_to_come = bar.start > self.now;
        let is_loud = is_crash(bar.kind) || (bar.kind.blocks() && self.is_under_way(bar));
        let tone = if is_to_come { Tone { ink: Color::Muted, soft: Color::Surface } } else { self.tone_of(bar) };
        let style = |text: Text| if is_loud { text.bold().color(tone.ink) } else { text.color(tone.ink) };
        let texts: Vec<Text> =
            self.wordings_of(bar, is_band, canvas.words()).iter().map(Text::new).map(style).collect();

        let mark = self.rect_of(bar, axis, row.rect);
        // In a strip, a label beside a wait would hide the steps.
        let has_no_other_place = bar.kind.is_wait() && !row.is_detailed;
        if texts.iter().any(|text| labels.inside(canvas, mark, text, tone.soft)) || has_no_other_place {
            return;
        }
        // Among many marks, a label on the left would seem to belong to the one before.
        let place = if is_fsync(bar.kind) || bar.kind.is_wait() { Labels::after } else { Labels::beside };
        let is_placed = texts.iter().any(|text| place(labels, canvas, mark, text));
        // In a lane a label hides only routine marks, but in a strip it would hide other lanes'.
        let is_notable_band = is_band && row.is_detailed && !bar.kind.is_frequent();
        if !is_placed && (is_loud || is_notable_band || bar.kind == Kind::Fork) {
            texts.iter().rev().any(|text| labels.insist(canvas, mark, text));
        }
    }

    /// Says at the right of the first row with room how much time the axis is, which matters most when it has zoomed in.
    pub(super) fn label_span(&self, canvas: &mut Canvas, labels: &mut Labels, rows: &[Rect]) {
        let words = canvas.words();
        let span = units::duration(self.window.span as u64);
        let text = match self.window.is_close() {
            true => Text::new(say!(words, "timeline-zoomed", span)).color(Color::Accent),
            false => Text::new(say!(words, "timeline-across", span)).muted(),
        };
        let mut right_ends = rows.iter().map(|row| Rect::new(row.right(), row.y, 0.0, row.height));
        canvas.group(Group::keyed("span").hook("data-span", self.window.span), |canvas| {
            right_ends.any(|right_end| labels.beside(canvas, right_end, &text))
        });
    }
}
