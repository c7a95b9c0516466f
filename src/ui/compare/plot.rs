//! A measure over time. The lines are SVG that stretches to fit; the labels are HTML, which does not.
//!
//! ```text
//! peak  A 12  B 340          the readout, for the cursor or else for the peaks
//! 400 |      B/|   /|   kill
//! 200 |    /   | /  |        a line for each run
//!   0 +-A------------
//!     0 s     10 s   20 s
//!       ==     ==            a lane for each run that forked
//! ```
//!
//! A timeline has a *point* for each interval of time. All runs share a workload, so the first one's time axis serves
//! for all. An unseen slider over the plot lets the keyboard and a screen reader move the cursor too.

use std::{ops::Range, sync::Arc};

use leptos::{ev, prelude::*};

use super::{
    comparison::Results,
    run_marks::{badge, letter, swatch, with_run_class},
    scale::{Scale, Unit, percent, seconds},
};
use crate::i18n::t;
use durascope::internal::{
    Micros,
    compare::record::{Plot, Timeline, round_step},
};

/// The SVG is this wide and this high.
const SIDE: f64 = 1000.0;
/// The SVG of a lane is this wide.
const LANE_WIDTH: f64 = 100.0;
/// Letters nearer than both of these, as parts of the plot's width and height, would cover each other.
const LETTER_WIDTH: f64 = 0.06;
const LETTER_HEIGHT: f64 = 0.14;
/// The part of the width in which a letter is clear of the labels at either side.
const LETTER_AREA: Range<f64> = 0.04..0.95;
/// The time axis is divided into about this many steps, or fewer.
const MAX_TIME_STEPS: u64 = 6;
/// From this part of the width on, the label of a time would run into that of the end.
const MAX_TIME_LABEL_X: f64 = 0.88;

/// The point of the timelines that is being read, if one is.
pub type Cursor = RwSignal<Option<usize>>;

/// A place in the plot, as parts of its width and its height from the top left corner.
#[derive(Clone, Copy)]
struct Place {
    x: f64,
    y: f64,
}

impl Place {
    /// Whether letters here and at `other` would not cover each other.
    fn is_clear_of(self, other: Place) -> bool {
        (self.x - other.x).abs() > LETTER_WIDTH || (self.y - other.y).abs() > LETTER_HEIGHT
    }
}

/// A plot of every run, with its readout and its lanes. If all the values are zero, a sentence says so instead.
pub fn over_time(results: &Arc<Results>, plot: Plot, cursor: Cursor) -> AnyView {
    let peak = results.outcomes.iter().filter_map(|outcome| outcome.timeline.peak(plot)).max().unwrap_or(0);
    if peak == 0 {
        let text = t!(if plot == Plot::Copied { "compare-no-copies" } else { "compare-all-zero" });
        return view! { <p class="empty plot-empty">{text}</p> }.into_any();
    }
    let picture = picture(results, plot, &Scale::new(Unit::of(plot), peak));
    let lanes = lanes(results);
    let last_point = time_axis(results).last_point();
    let point_width = x_of(time_axis(results), time_axis(results).interval);
    let slider_label = t!("compare-cursor", plot = t!(format!("compare-plot-{}", <&str>::from(plot))));

    let hover = move |event: ev::PointerEvent| {
        let width = event_target::<web_sys::Element>(&event).client_width().max(1);
        let x = f64::from(event.offset_x()) / f64::from(width);
        // A point is drawn at the end of its interval, so the nearest one changes half way through each.
        let point = (x / point_width - 0.5) as usize;
        cursor.set(Some(point.min(last_point)));
    };
    let leave = move |_| cursor.set(None);
    let slide = move |event| cursor.set(event_target_value(&event).parse().ok());
    let cursor_style = move || {
        let x = (cursor.get()? + 1) as f64 * point_width;
        Some(format!("--at:{}", percent(x.min(1.0))))
    };
    let results = StoredValue::new(results.clone());
    let reading = move || Reading::of(&results.read_value(), plot, cursor.get());

    view! {
        <p class="plot-readout">{move || reading().draw()}</p>
        <div class="plot" style=cursor_style on:pointermove=hover on:pointerdown=hover on:mouseleave=leave>
            {picture}
            <input
                type="range"
                max=last_point
                prop:value=move || cursor.get().unwrap_or(last_point)
                aria-label=slider_label
                aria-valuetext=move || reading().spoken()
                on:input=slide
                on:blur=move |_| cursor.set(None)
            />
        </div>
        <div class="plot-lanes" aria-hidden="true">{lanes}</div>
    }
    .into_any()
}

/// The timeline whose times stand for those of all the runs.
fn time_axis(results: &Results) -> &Timeline {
    &results.outcomes[0].timeline
}

/// How far along the time axis, from 0 to 1.
fn x_of(timeline: &Timeline, time: Micros) -> f64 {
    time as f64 / timeline.duration as f64
}

/// The grid, the lines and the labels: all that does not change with the cursor.
fn picture(results: &Results, plot: Plot, scale: &Scale) -> impl IntoView + use<> {
    let unit = Unit::of(plot);
    let lines: Vec<_> = results.outcomes.iter().map(|outcome| places_of(&outcome.timeline, plot, scale)).collect();
    let grid: String = scale.ticks().iter().map(|&tick| format!("M0 {:.0}H{SIDE}", scale.depth(tick) * SIDE)).collect();
    let drawn_lines = lines.iter().enumerate().filter_map(|(run, places)| line(run, places, unit)).collect_view();

    let mut labels = letter_labels(&lines);
    for &tick in scale.ticks() {
        labels.push(label("plot-y", Place { x: 0.0, y: scale.depth(tick) }, unit.show(tick)));
    }
    labels.extend(time_labels(time_axis(results)));
    let crash = t!(format!("compare-choice-{}", results.comparison.form.workload().get("crash")));
    labels.push(label("plot-crash", Place { x: 1.0, y: 0.0 }, crash));

    view! {
        <div aria-hidden="true">
            <svg viewBox=format!("0 0 {SIDE} {SIDE}") preserveAspectRatio="none">
                <path class="plot-grid" d=grid />
                {drawn_lines}
            </svg>
            {labels}
        </div>
    }
}

/// The places of a run's values, from left to right.
fn places_of(timeline: &Timeline, plot: Plot, scale: &Scale) -> Vec<Place> {
    let mut places = Vec::new();
    for point in 0..timeline.points(plot).len() {
        if let Some(value) = timeline.at(plot, point) {
            places.push(Place { x: x_of(timeline, timeline.time_of(point)), y: scale.depth(value) });
        }
    }
    places
}

/// A run's line through its `places`, and the area below it. `None` if it has no places.
fn line(run: usize, places: &[Place], unit: Unit) -> Option<AnyView> {
    let first = places.first()?;
    let last = places.last()?;
    // In an SVG path, `M` moves to a place, `L` draws a line to one, and `H` draws a level line.
    let mut path = format!("M0 {:.0}", first.y * SIDE);
    for place in places {
        path += &format!("L{:.1} {:.0}", place.x * SIDE, place.y * SIDE);
    }
    // Times have a logarithmic axis, on which an area would mean nothing.
    let area = (unit != Unit::Time).then(|| format!("{path}L{:.1} {SIDE}H0", last.x * SIDE));
    let group = view! {
        <g class=with_run_class(run, "")><path class="run-area" d=area /><path class="run-line" d=path /></g>
    };
    Some(group.into_any())
}

fn label(class: &str, place: Place, text: String) -> AnyView {
    let style = format!("left:{};top:{}", percent(place.x), percent(place.y));
    view! { <span class=class.to_owned() style=style>{text}</span> }.into_any()
}

/// Each run's letter, on its line: at the last of its highest places that is free.
fn letter_labels(lines: &[Vec<Place>]) -> Vec<AnyView> {
    let mut labels = Vec::new();
    let mut taken: Vec<Place> = Vec::new();
    for (run, places) in lines.iter().enumerate() {
        let is_free =
            |place: &Place| LETTER_AREA.contains(&place.x) && taken.iter().all(|&other| place.is_clear_of(other));
        let free_places = places.iter().copied().rev().filter(is_free);
        let Some(highest) = free_places.min_by(|left, right| left.y.total_cmp(&right.y)) else { continue };
        taken.push(highest);
        labels.push(label(&with_run_class(run, "run-badge"), highest, letter(run)));
    }
    labels
}

/// The labels below the plot: round times, and then the time of the crash.
fn time_labels(axis: &Timeline) -> Vec<AnyView> {
    let step = round_step(axis.duration as u64 / MAX_TIME_STEPS) as Micros;
    let mut labels = Vec::new();
    let mut time = 0;
    while x_of(axis, time) < MAX_TIME_LABEL_X {
        labels.push(label("plot-x", Place { x: x_of(axis, time), y: 1.0 }, seconds(time)));
        time += step;
    }
    labels.push(label("plot-x plot-end", Place { x: 1.0, y: 1.0 }, seconds(axis.duration)));
    labels
}

/// A lane for each run that forked.
fn lanes(results: &Results) -> Vec<AnyView> {
    let mut lanes = Vec::new();
    for (run, outcome) in results.outcomes.iter().enumerate() {
        if !outcome.timeline.children.is_empty() {
            lanes.push(lane(run, &outcome.timeline));
        }
    }
    lanes
}

/// A bar for each of a run's children, from its fork to its end.
fn lane(run: usize, timeline: &Timeline) -> AnyView {
    let mut path = String::new();
    for life in &timeline.children {
        let start = x_of(timeline, life.start) * LANE_WIDTH;
        let end = x_of(timeline, life.end) * LANE_WIDTH;
        path += &format!("M{start:.2} 1H{end:.2}");
    }
    view! {
        <div class=with_run_class(run, "plot-lane")>
            <span>{t!("compare-forks", letter = letter(run))}</span>
            <svg viewBox=format!("0 0 {LANE_WIDTH} 2") preserveAspectRatio="none"><path d=path /></svg>
        </div>
    }
    .into_any()
}

/// The values at the cursor, or the peaks if there is no cursor.
struct Reading {
    /// The cursor's time, or the word for the peak.
    when: String,
    /// One for each run.
    values: Vec<String>,
}

impl Reading {
    fn of(results: &Results, plot: Plot, cursor: Option<usize>) -> Reading {
        let when = match cursor {
            Some(point) => seconds(time_axis(results).time_of(point)),
            None => t!("compare-peak"),
        };
        let mut values = Vec::new();
        for outcome in &results.outcomes {
            let value = match cursor {
                Some(point) => outcome.timeline.at(plot, point),
                None => outcome.timeline.peak(plot),
            };
            values.push(Unit::of(plot).show_or_dash(value));
        }
        Reading { when, values }
    }

    fn draw(self) -> impl IntoView {
        let value = |(run, text): (usize, String)| view! { <span>{badge(run)}{swatch(run)}{text}</span> };
        view! { <span class="muted">{self.when}</span> {self.values.into_iter().enumerate().map(value).collect_view()} }
    }

    /// The reading as one text, for a screen reader.
    fn spoken(self) -> String {
        let mut text = self.when;
        for (run, value) in self.values.iter().enumerate() {
            text += &format!("; {}: {value}", letter(run));
        }
        text
    }
}
