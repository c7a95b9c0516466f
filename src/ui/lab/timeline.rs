//! The timeline: a lane for each thread and one for the clients' waits. Dragging it moves the lab in time.

use std::fmt::Write;

use leptos::{ev, html, prelude::*};
use strum::IntoEnumIterator;

use super::Session;
use crate::{
    i18n::{live, t},
    reactive::Memo,
    units,
};
use durascope::internal::{Bar, BarKind, Micros, SECOND};

const SPANS: [Micros; 6] = [SECOND / 50, SECOND, 5 * SECOND, 20 * SECOND, 120 * SECOND, 3600 * SECOND];
const LANES: [&str; 4] = ["lane-wait", "lane-main", "lane-fsync", "lane-child"];
/// The picture is this many units wide, and each lane is ten high.
const WIDTH: f64 = 1000.0;
const LABEL_WIDTH: f64 = 110.0;

fn lane(kind: Kind) -> usize {
    match kind {
        Kind::Wait => 0,
        Kind::BackgroundFsync => 2,
        Kind::RdbChild | Kind::AofChild | Kind::ChildFsync => 3,
        _ => 1,
    }
}

fn describe(kind: Kind, bar: Bar, now: Micros) -> String {
    let time = units::duration(if bar.end.is_some() { bar.cost } else { (now - bar.start).max(0) } as u64);
    t!(format!("bar-{}", <&str>::from(kind)), time, count = bar.count)
}

#[component]
pub fn Timeline() -> impl IntoView {
    let session = expect_context::<Session>();
    let (span, picture) = (RwSignal::new(20 * SECOND), NodeRef::<html::Div>::new());
    let now = Memo::new(move |_| session.with_clock(|lab| lab.position().time));
    let frontier =
        Memo::new(move |_| session.with_clock(|lab| lab.history.as_ref().map_or(0, |history| history.frontier.time)));
    // The window turns like a page, so bars stand still to be read and the picture is seldom redrawn.
    let start = Memo::new(move |last: Option<&Micros>| match (last.copied(), now.get(), span.get()) {
        (Some(start), now, span) if (start..=start + span).contains(&now) => start,
        (_, now, span) => (now - span / 2).max(0),
    });
    let x = move |time: Micros| ((time - start.get()) as f64 * WIDTH / span.get() as f64).clamp(-5.0, WIDTH + 5.0);
    let bars = session.memo(move |lab| {
        let player = session.player.read_value();
        let rewound = lab.history.as_ref().is_some_and(|history| lab.position() < history.frontier);
        let activity = player.future.as_ref().filter(|_| rewound).unwrap_or(&lab.world.activity);
        activity.between(start.get(), start.get() + span.get()).collect::<Vec<(Kind, Bar)>>()
    });
    let layer = move |kind: Kind| {
        let own =
            Memo::new(move |_| bars.read().iter().filter(|bar| bar.0 == kind).map(|bar| bar.1).collect::<Vec<Bar>>());
        let path = move || {
            let mut path = String::new();
            for bar in own.read().iter() {
                let left = x(bar.start);
                let width = (x(bar.end.unwrap_or_else(|| frontier.get())) - left).max(if kind == Kind::Fork {
                    4.0
                } else {
                    2.0
                });
                // A wait is as tall as its logarithm: a tenth of the lane for 10 µs, all of it for 10 s.
                let (top, height) = match kind {
                    Kind::Wait => (0.0, ((bar.cost.max(10) as f64).log10() * 1.3).min(9.0)),
                    Kind::Down | Kind::ShutDown => (-30.0, 40.0),
                    Kind::PageCopy | Kind::HugePageCopy => (-5.0, 4.0),
                    _ => (0.0, 7.0),
                };
                let covers_all_lanes = matches!(kind, Kind::Down | Kind::ShutDown);
                let bottom = if covers_all_lanes { 40.0 } else { lane(kind) as f64 * 10.0 + 9.0 + top };
                let _ = write!(path, "M{left:.1} {bottom}h{width:.1}v-{height:.1}h-{width:.1}z");
            }
            path
        };
        let class: &str = kind.into();
        view! { <path class=class d=path /> }
    };
    // Bars that are wide enough say what they are. So does a fork, if there is room.
    let labels = move || {
        let mut taken: Vec<(usize, f64)> = Vec::new();
        let label = |&(kind, bar): &(Kind, Bar)| {
            let (left, right) = (x(bar.start).max(0.0), x(bar.end.unwrap_or_else(|| frontier.get())).min(WIDTH));
            let style = format!("left:{:.1}%;top:{}%", left / 10.0, 25 * lane(kind));
            let wanted =
                right - left > LABEL_WIDTH && kind != Kind::ChildFsync || matches!(kind, Kind::Fork | Kind::HandOff);
            let shown = wanted && !taken.iter().any(|&(row, at)| row == lane(kind) && (at - left).abs() < LABEL_WIDTH);
            taken.extend(shown.then_some((lane(kind), left)));
            shown.then(|| (style, <&str>::from(kind), describe(kind, bar, frontier.get() / 100_000 * 100_000)))
        };
        bars.read().iter().filter_map(label).take(12).collect::<Vec<(String, &str, String)>>()
    };
    let labels = Memo::new(move |_| labels());
    let ticks = session.memo(move |lab| {
        let (cron, epoch) = (&lab.world.master.cron, lab.world.master.host.epoch);
        let first = (cron.tick_from(0) - epoch - start.get()).rem_euclid(cron.period) + start.get();
        let times = (first..start.get() + span.get())
            .step_by(cron.period as usize)
            .filter(|_| span.get() / cron.period <= 200)
            .take(201);
        if span.get() / cron.period > 200 {
            String::new()
        } else {
            times.map(|time| format!("M{:.1} 14v3", x(time))).collect()
        }
    });

    let seek = move |time: Micros| {
        let target = session.peek(|lab| lab.history.as_ref().map(|history| history.position_at(time.max(0))));
        target.into_iter().for_each(|target| session.seek(target));
    };
    let pointed = RwSignal::new(String::new());
    let on_pointer = move |event: ev::PointerEvent| {
        let Some(bounds) = picture.get_untracked().map(|picture| picture.get_bounding_client_rect()) else { return };
        let (start, span) = (start.get_untracked(), span.get_untracked());
        let time = start
            + (((f64::from(event.client_x()) - bounds.left()) / bounds.width()).clamp(0.0, 1.0) * span as f64)
                as Micros;
        let row = ((f64::from(event.client_y()) - bounds.top()) * 4.0 / bounds.height()) as usize;
        let near = |(kind, bar): &&(Kind, Bar)| {
            lane(*kind) == row && bar.start - span / 200 <= time && bar.end.is_none_or(|end| time <= end + span / 200)
        };
        let texts: Vec<String> = bars
            .read_untracked()
            .iter()
            .rev()
            .filter(near)
            .take(3)
            .map(|&(kind, bar)| describe(kind, bar, now.get_untracked()))
            .collect();
        pointed.set(texts.join("\n"));
        if event.buttons() == 1 {
            seek(time);
        }
    };
    let option = move |micros: Micros| view! { <option value=micros selected=move || span.get() == micros>{units::duration(micros as u64)}</option> };
    let longest = Memo::new(move |_| bars.read().iter().filter(|bar| bar.0 == Kind::Wait).map(|bar| bar.1.cost).max());
    view! {
        <div class="timeline small">
            <div class="lanes muted">{LANES.map(|key| view! { <span>{live(key)}</span> })}</div>
            <div class="picture" node_ref=picture title=pointed on:pointerdown=on_pointer on:pointermove=on_pointer>
                <svg viewBox="0 0 1000 40" preserveAspectRatio="none" aria-hidden="true">
                    <path class="rules" d="M0 9h1000M0 15.5h1000M0 25.5h1000M0 35.5h1000" />
                    <path class="rules" d=move || ticks.get() />
                    {Kind::iter().map(layer).collect_view()}
                </svg>
                {move || labels.get().into_iter().map(|(style, class, text)| view! { <span class=format!("label {class}") style=style>{text}</span> }).collect_view()}
                <div class="playhead" style=move || format!("left:{:.2}%", x(now.get()) / 10.0) />
            </div>
            <div class="side">
                <select class="select small" aria-label=live("timeline-span") on:change=move |event| span.set(event_target_value(&event).parse().unwrap_or(SECOND))>
                    {SPANS.map(option)}
                </select>
                <span class="muted">{move || longest.get().map(|wait| t!("timeline-longest", time = units::duration(wait as u64)))}</span>
            </div>
            <input
                class="scrubber"
                type="range"
                aria-label=live("timeline-scrubber")
                aria-valuetext=move || units::clock(now.get() as u64 / 1_000_000 * 1_000_000)
                min="0"
                max="1000"
                prop:value=move || (now.get() as f64 * 1000.0 / frontier.get().max(1) as f64).round()
                on:input=move |event| seek((event_target_value(&event).parse::<f64>().unwrap_or(0.0) * frontier.get_untracked() as f64 / 1000.0) as Micros)
            />
        </div>
    }
}
