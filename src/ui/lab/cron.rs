//! The panel for `serverCron`: its next tick, and each timer with the reason that it has or has not fired.

use leptos::prelude::*;

use super::{Panel, Session, words, workbench::Framed};
use crate::{
    i18n::{live, t},
    rich::Rich,
};
use durascope::{
    Lab,
    view::{Status, Timer, TimerKind},
};

/// The wait for the next tick is rounded down to this, so that its digits can be read.
const TICK_PRECISION_MS: u64 = 10;

/// `serverCron`, which starts snapshots, fsyncs and rewrites when they are due.
#[component]
pub fn Cron() -> impl IntoView {
    let session = expect_context::<Session>();
    let timers = Memo::new(move |_| session.with_clock(Lab::timers));
    let timer_count = Memo::new(move |_| timers.read().len());
    let is_ready = session.memo(|lab| lab.process().status == Status::Ready);
    // How the textbook's server loads is pointed out while it does.
    let shows_dated_loading =
        session.memo(|lab| lab.process().loading.is_some() && lab.profile().has_only_pubsub_while_loading());

    let next_tick = move || {
        if !is_ready.get() {
            return t!("cron-stopped");
        }
        let wait_ms = session.with_clock(Lab::until_next_tick).as_millis() as u64;
        t!("cron-tick", ms = wait_ms - wait_ms % TICK_PRECISION_MS)
    };
    // Rows are keyed by position, so a gauge keeps its elements while its timer runs.
    let gauge = move |index: usize| {
        let timer = Memo::new(move |_| timers.read().get(index).copied());
        view! { <Gauge timer /> }
    };
    view! {
        <Framed panel=Panel::Cron class="card cron">
            <div class="card-head">
                <h3><Rich text="[[server-cron|serverCron]]" /></h3>
                <span class="small muted">{next_tick}</span>
            </div>
            <Show when=move || shows_dated_loading.get()>
                <p class="empty"><Rich text=live("dated-loading") /></p>
            </Show>
            <Show when=move || is_ready.get()>
                <For each=move || 0..timer_count.get() key=|index| *index children=gauge />
            </Show>
        </Framed>
    }
}

/// One timer: what it starts, what it waits for, and how far along it is.
#[component]
fn Gauge(
    /// `None` for the moment between the list getting shorter and this row being removed.
    timer: Memo<Option<Timer>>,
) -> impl IntoView {
    let name = move || timer.get().map(name_of).unwrap_or_default();
    let reason = move || timer.get().map(short_reason).unwrap_or_default();
    let explanation = move || timer.get().map(long_reason).unwrap_or_default();
    let tone = move || timer.get().map(tone_of).unwrap_or_default();
    let percent = move || timer.get().map_or(0, |timer| timer.percent);
    view! {
        <div class="gauge" title=explanation>
            <span>{name}</span>
            <span class="muted">{reason}</span>
            <progress class=tone max="100" value=percent aria-label=name />
        </div>
    }
}

/// A save point is named by its line in redis.conf.
fn name_of(timer: Timer) -> String {
    match timer.kind {
        TimerKind::Save(Some(point)) => format!("save {} {}", point.seconds, point.changes),
        TimerKind::Save(None) => "save \"\"".to_owned(),
        TimerKind::Fsync => t!("cron-fsync"),
        TimerKind::Rewrite => t!("cron-rewrite"),
        _ => String::new(),
    }
}

fn short_reason(timer: Timer) -> String {
    words::say(&format!("why-{}", <&str>::from(timer.why)), &timer.why)
}

fn long_reason(timer: Timer) -> String {
    words::say(&format!("why-{}.long", <&str>::from(timer.why)), &timer.why)
}

/// The timers that lead to a fork have the child's colour.
fn tone_of(timer: Timer) -> &'static str {
    if timer.kind == TimerKind::Fsync { "tone-success" } else { "tone-child" }
}
