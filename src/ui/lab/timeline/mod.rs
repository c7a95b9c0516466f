//! The timeline: a lane for each thread and one for the clients' waits. Dragging it moves the lab in time.
//!
//! This file has the controls, and `chart` works out what is drawn where.

mod chart;

use leptos::{ev, html, prelude::*};
use strum::IntoEnumIterator;

use self::chart::{Chart, LANES, Label};
use super::Session;
use crate::{
    i18n::{live, t},
    units,
};
use durascope::internal::{Bar, BarKind, Micros, SECOND};

/// The lengths of time that the picture can show.
const SPANS: [Micros; 6] = [SECOND / 50, SECOND, 5 * SECOND, 20 * SECOND, 120 * SECOND, 3600 * SECOND];
const DEFAULT_SPAN: Micros = 20 * SECOND;
/// The scrubber divides the lab's whole history into this many steps.
const SCRUBBER_STEPS: f64 = 1000.0;
/// A pointer event's `buttons` while the main button alone is down.
const MAIN_BUTTON: u16 = 1;

/// The lanes with their names, the choice of span, and a scrubber for the whole history.
#[component]
pub fn Timeline() -> impl IntoView {
    let span = RwSignal::new(DEFAULT_SPAN);
    let chart = Chart::new(expect_context(), span);
    let longest_wait = Memo::new(move |_| chart.longest_wait());
    let longest_wait_text = move || {
        let wait = longest_wait.get()?;
        Some(t!("timeline-longest", time = units::duration(wait as u64)))
    };
    view! {
        <div class="timeline small">
            <div class="lanes muted">{LANES.map(|lane| view! { <span>{live(lane.name_key())}</span> })}</div>
            <Lanes chart />
            <div class="side">
                <SpanSelect span />
                <span class="muted">{longest_wait_text}</span>
            </div>
            <Scrubber chart />
        </div>
    }
}

/// Moves the lab to where it was at `time`.
fn seek(session: Session, time: Micros) {
    let target = session.peek(|lab| lab.history().map(|history| history.position_at(time.max(0))));
    if let Some(target) = target {
        session.seek(target);
    }
}

/// The bars, their labels and the playhead. Pointing at a bar describes it, and dragging moves the lab.
#[component]
fn Lanes(chart: Chart) -> impl IntoView {
    let session = expect_context::<Session>();
    let picture = NodeRef::<html::Div>::new();
    let tooltip = RwSignal::new(String::new());
    let labels = Memo::new(move |_| chart.labels());
    let ticks = session.memo(move |lab| chart.ticks_path(lab));

    let on_pointer = move |event: ev::PointerEvent| {
        let Some(picture) = picture.get_untracked() else { return };
        let bounds = picture.get_bounding_client_rect();
        let share_of_width = (f64::from(event.client_x()) - bounds.left()) / bounds.width();
        let time = chart.time_at(share_of_width);
        let row = ((f64::from(event.client_y()) - bounds.top()) * LANES.len() as f64 / bounds.height()) as usize;
        tooltip.set(chart.describe_bars_at(time, row));
        if event.buttons() == MAIN_BUTTON {
            seek(session, time);
        }
    };
    let label_view =
        |Label { style, class, text }: Label| view! { <span class=format!("label {class}") style=style>{text}</span> };
    view! {
        <div class="picture" node_ref=picture title=tooltip on:pointerdown=on_pointer on:pointermove=on_pointer>
            <svg viewBox="0 0 1000 40" preserveAspectRatio="none" aria-hidden="true">
                <path class="rules" d="M0 9h1000M0 15.5h1000M0 25.5h1000M0 35.5h1000" />
                <path class="rules" d=move || ticks.get() />
                {BarKind::iter().map(|kind| view! { <Bars chart kind /> }).collect_view()}
            </svg>
            {move || labels.get().into_iter().map(label_view).collect_view()}
            <div class="playhead" style=move || format!("left:{:.2}%", chart.playhead_percent()) />
        </div>
    }
}

/// All bars of one kind, as one SVG path that is redrawn only when they change.
#[component]
fn Bars(chart: Chart, kind: BarKind) -> impl IntoView {
    let bars: Memo<Vec<Bar>> = Memo::new(move |_| chart.bars_of(kind));
    let class: &str = kind.into();
    view! { <path class=class d=move || chart.bars_path(kind, &bars.read()) /> }
}

/// Chooses how much time the picture shows.
#[component]
fn SpanSelect(span: RwSignal<Micros>) -> impl IntoView {
    let choose = move |event: ev::Event| span.set(event_target_value(&event).parse().unwrap_or(SECOND));
    let option = move |micros: Micros| {
        view! { <option value=micros selected=move || span.get() == micros>{units::duration(micros as u64)}</option> }
    };
    view! {
        <select class="select small" aria-label=live("timeline-span") on:change=choose>{SPANS.map(option)}</select>
    }
}

/// A slider from the lab's beginning to the furthest that it has run.
#[component]
fn Scrubber(chart: Chart) -> impl IntoView {
    let session = expect_context::<Session>();
    let Chart { now, frontier, .. } = chart;
    let step = move || (now.get() as f64 * SCRUBBER_STEPS / frontier.get().max(1) as f64).round();
    // In whole seconds, since a screen reader says each new value.
    let spoken_time = move || units::clock((now.get() / SECOND * SECOND) as u64);
    let scrub = move |event: ev::Event| {
        let step: f64 = event_target_value(&event).parse().unwrap_or(0.0);
        seek(session, (step * frontier.get_untracked() as f64 / SCRUBBER_STEPS) as Micros);
    };
    view! {
        <input
            class="scrubber"
            type="range"
            aria-label=live("timeline-scrubber")
            aria-valuetext=spoken_time
            min="0"
            max=SCRUBBER_STEPS
            prop:value=step
            on:input=scrub
        />
    }
}
