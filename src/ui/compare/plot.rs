//! A measure over time. The lines are SVG that stretches to fit; the labels are HTML, which does not.

use std::sync::Arc;

use leptos::{ev, prelude::*};

use super::{
    Results, badge, class_of, letter,
    scale::{Scale, Unit, percent, seconds},
    swatch,
};
use crate::i18n::t;
use durascope::internal::{
    Micros,
    compare::record::{Plot, Timeline, round_step},
};

/// The SVG is this wide and this high.
const SIDE: f64 = 1000.0;
/// Letters nearer than this, as a part of the plot's width and height, would cover each other.
const LETTER_ROOM: (f64, f64) = (0.06, 0.1);

/// How far along the time axis, from 0 to 1.
fn across(timeline: &Timeline, time: Micros) -> f64 {
    time as f64 / timeline.duration as f64
}

/// The places of a run's values, each from 0 to 1.
fn places(timeline: &Timeline, plot: Plot, scale: &Scale) -> Vec<(f64, f64)> {
    let values = (0..timeline.points(plot).len()).filter_map(|point| Some((point, timeline.at(plot, point)?)));
    values.map(|(point, value)| (across(timeline, timeline.time_of(point)), scale.depth(value))).collect()
}

fn line(run: usize, places: &[(f64, f64)], is_filled: bool) -> Option<AnyView> {
    let (first, last) = (places.first()?, places.last()?);
    let mut path = format!("M0 {:.0}", first.1 * SIDE);
    path.extend(places.iter().map(|(x, y)| format!("L{:.1} {:.0}", x * SIDE, y * SIDE)));
    let area = is_filled.then(|| format!("{path}L{:.1} {SIDE}H0", last.0 * SIDE));
    Some(
        view! { <g class=class_of(run, "")><path class="run-area" d=area /><path class="run-line" d=path /></g> }
            .into_any(),
    )
}

fn label(class: String, (x, y): (f64, f64), text: String) -> AnyView {
    view! { <span class=class style=format!("left:{};top:{}", percent(x), percent(y))>{text}</span> }.into_any()
}

/// Each run's letter, on its line: at its highest point that is free.
fn letters(lines: &[Vec<(f64, f64)>]) -> Vec<AnyView> {
    let mut taken: Vec<(f64, f64)> = Vec::new();
    let place = |(run, places): (usize, &Vec<(f64, f64)>)| {
        let is_free = |(x, y): &&(f64, f64)| {
            (0.04..0.95).contains(x)
                && taken.iter().all(|other| (x - other.0).abs() > LETTER_ROOM.0 || (y - other.1).abs() > LETTER_ROOM.1)
        };
        let highest = *places.iter().rev().filter(is_free).min_by(|a, b| a.1.total_cmp(&b.1))?;
        taken.push(highest);
        Some(label(class_of(run, "run-badge"), highest, letter(run)))
    };
    lines.iter().enumerate().filter_map(place).collect()
}

/// A bar for each child, from its fork to its end.
fn lane(run: usize, timeline: &Timeline) -> AnyView {
    let x = |time| across(timeline, time) * 100.0;
    let path: String =
        timeline.children.iter().map(|life| format!("M{:.2} 1H{:.2}", x(life.start), x(life.end))).collect();
    view! {
        <div class=class_of(run, "plot-lane")>
            <span>{t!("compare-forks", letter = letter(run))}</span>
            <svg viewBox="0 0 100 2" preserveAspectRatio="none"><path d=path /></svg>
        </div>
    }
    .into_any()
}

/// What is being read, and each run's value for it.
fn reading(results: &Results, plot: Plot, cursor: Option<usize>) -> (String, Vec<String>) {
    let value = |timeline: &Timeline| cursor.map_or(timeline.peak(plot), |point| timeline.at(plot, point));
    let values = results.outcomes.iter().map(|outcome| Unit::of(plot).show_any(value(&outcome.timeline)));
    let when = cursor.map_or_else(|| t!("compare-peak"), |point| seconds(results.outcomes[0].timeline.time_of(point)));
    (when, values.collect())
}

pub fn over_time(results: &Arc<Results>, plot: Plot, cursor: RwSignal<Option<usize>>) -> AnyView {
    let timelines: Vec<&Timeline> = results.outcomes.iter().map(|outcome| &outcome.timeline).collect();
    let (unit, axis) = (Unit::of(plot), timelines[0]);
    let peak = timelines.iter().filter_map(|timeline| timeline.peak(plot)).max().unwrap_or(0);
    if peak == 0 {
        return view! { <p class="empty plot-empty">{t!(if plot == Plot::Copied { "compare-no-copies" } else { "compare-all-zero" })}</p> }.into_any();
    }
    let scale = Scale::new(unit, peak);
    let lines: Vec<_> = timelines.iter().map(|timeline| places(timeline, plot, &scale)).collect();
    let grid: String = scale.ticks.iter().map(|&tick| format!("M0 {:.0}H{SIDE}", scale.depth(tick) * SIDE)).collect();
    let drawn = lines.iter().enumerate().filter_map(|(run, places)| line(run, places, unit != Unit::Time));

    let mut labels = letters(&lines);
    labels.extend(scale.ticks.iter().map(|&tick| label("plot-y".into(), (0.0, scale.depth(tick)), unit.show(tick))));
    let step = round_step(axis.duration as u64 / 6) as Micros;
    let times = (0..).map(|count| count * step).take_while(|&time| across(axis, time) < 0.88);
    labels.extend(times.map(|time| label("plot-x".into(), (across(axis, time), 1.0), seconds(time))));
    labels.push(label("plot-x plot-end".into(), (1.0, 1.0), seconds(axis.duration)));
    let crash = t!(format!("compare-choice-{}", results.comparison.form.workload().get("crash")));
    labels.push(label("plot-crash".into(), (1.0, 0.0), crash));
    let lanes = timelines.iter().enumerate().filter(|(_, timeline)| !timeline.children.is_empty());

    let (last, share) = (axis.last_point(), across(axis, axis.interval));
    let hover = move |event: ev::PointerEvent| {
        let width = event_target::<web_sys::Element>(&event).client_width().max(1);
        let point = f64::from(event.offset_x()) / f64::from(width) / share - 0.5;
        cursor.set(Some((point as usize).min(last)));
    };
    let results = StoredValue::new(results.clone());
    let readout = move || {
        let (when, values) = reading(&results.read_value(), plot, cursor.get());
        let value = |(run, text): (usize, String)| view! { <span>{badge(run)}{swatch(run)}{text}</span> };
        view! { <span class="muted">{when}</span> {values.into_iter().enumerate().map(value).collect_view()} }
    };
    let spoken = move || {
        let (when, values) = reading(&results.read_value(), plot, cursor.get());
        values.iter().enumerate().fold(when, |text, (run, value)| format!("{text}; {}: {value}", letter(run)))
    };
    let line_at = move || cursor.get().map(|point| format!("--at:{}", percent(((point + 1) as f64 * share).min(1.0))));

    view! {
        <p class="plot-readout">{readout}</p>
        <div class="plot" style=line_at on:pointermove=hover on:pointerdown=hover on:mouseleave=move |_| cursor.set(None)>
            <div aria-hidden="true">
                <svg viewBox=format!("0 0 {SIDE} {SIDE}") preserveAspectRatio="none">
                    <path class="plot-grid" d=grid />
                    {drawn.collect_view()}
                </svg>
                {labels}
            </div>
            <input
                type="range"
                max=last
                prop:value=move || cursor.get().unwrap_or(last)
                aria-label=t!("compare-cursor", plot = t!(format!("compare-plot-{}", <&str>::from(plot))))
                aria-valuetext=spoken
                on:input=move |event| cursor.set(event_target_value(&event).parse().ok())
                on:blur=move |_| cursor.set(None)
            />
        </div>
        <div class="plot-lanes" aria-hidden="true">{lanes.map(|(run, timeline)| lane(run, timeline)).collect_view()}</div>
    }
    .into_any()
}
