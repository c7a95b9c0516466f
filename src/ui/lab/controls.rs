//! The bottom bar: playing and stepping, what a crash would cost, and the crashes themselves.

use leptos::prelude::*;

use super::{Panel, Session, faults::Faults, risk::Risk, status::StatusLines, timeline::Timeline, workbench::Framed};
use crate::{
    dialog::Dialog,
    i18n::{live, t},
    units,
};
use durascope::{
    Crash, Lab,
    internal::{MAX_WAIT, Micros, show_duration},
    view::Status,
};

/// The speeds on offer, in simulated seconds to a real one.
const SPEEDS: [f64; 6] = [0.1, 0.5, 1.0, 3.0, 10.0, 100.0];
/// Skipping stops this far short of a save point, so that the tick that starts the save can be watched.
const SKIP_MARGIN: Micros = 300_000;

/// The bar, and the dialog of faults that it opens.
#[component]
pub fn Controls(
    /// Whether it says what the lab is in the middle of, which the console does wherever there is one.
    has_status: bool,
) -> impl IntoView {
    let session = expect_context::<Session>();
    let is_faults_open = RwSignal::new(false);
    let open_faults = move |_| is_faults_open.set(true);
    let clock = move || {
        let time = session.with_clock(|lab| lab.position().time());
        format!("t = {}", units::clock(time as u64))
    };
    view! {
        <Framed panel=Panel::Timeline class="card controls">
            <div class="row">
                <PlayButtons session />
                <SpeedSelect session />
                <SkipButton session />
                <span class="clock mono">{clock}</span>
                <Risk />
                <CrashButtons session />
                <button class="button" data-action="faults" on:click=open_faults>{live("control-faults")}</button>
            </div>
            {has_status.then(StatusLines)}
            <Timeline />
        </Framed>
        <Dialog open=is_faults_open title=live("faults-title") wide=true><Faults open=is_faults_open /></Dialog>
    }
}

/// Back, Play or Pause, and Step.
#[component]
fn PlayButtons(session: Session) -> impl IntoView {
    let step_back = move |_| session.step_back();
    let toggle = move |_| session.toggle_playing();
    let step = move |_| session.step();
    let toggle_label = move || if session.playing.get() { t!("control-pause") } else { t!("control-play") };
    view! {
        <button class="button" data-control="back" on:click=step_back>"◂ "<span>{live("control-back")}</span></button>
        <button class="button primary play" data-control="play" on:click=toggle>{toggle_label}</button>
        <button class="button" data-control="step" on:click=step><span>{live("control-step")}</span>" ▸"</button>
    }
}

/// The choice of how fast the lab plays.
#[component]
fn SpeedSelect(session: Session) -> impl IntoView {
    let set_speed = move |event| session.speed.set(event_target_value(&event).parse().unwrap_or(1.0));
    let option = move |speed: f64| {
        let is_selected = move || session.speed.get() == speed;
        view! { <option value=speed selected=is_selected>{format!("{speed}×")}</option> }
    };
    view! {
        <select class="select" aria-label=live("control-speed") on:change=set_speed>{SPEEDS.map(option)}</select>
    }
}

/// Types a `.wait` that lasts until just before the next save point.
#[component]
fn SkipButton(session: Session) -> impl IntoView {
    let can_skip = session.memo(|lab| lab.until_next_save_point().is_some());
    let skip = move |_| {
        let until_save_point = session.peek(Lab::until_next_save_point).unwrap_or_default();
        let until_save_point = Micros::try_from(until_save_point.as_micros()).unwrap_or(Micros::MAX);
        let wait = (until_save_point - SKIP_MARGIN).clamp(0, MAX_WAIT);
        session.playing.set(true);
        session.submit(&format!(".wait {}", show_duration(wait)));
    };
    view! {
        <button class="button" disabled=move || !can_skip.get() title=live("control-skip.hint") on:click=skip>
            {live("control-skip")}
        </button>
    }
}

/// Kill the process, or cut the power. The power can be cut while no server runs, as the page cache outlives it.
#[component]
fn CrashButtons(session: Session) -> impl IntoView {
    let is_running = session.memo(Lab::is_running);
    let at_risk = move |crash: Crash| session.memo(move |lab| lab.if_it_crashed(crash).acknowledged());
    let lost_in_power_cut = at_risk(Crash::PowerCut);
    // A phone has no room for the line that says so. "Loses 0" is left unsaid, as only that line has the caveats.
    let is_ready = session.memo(|lab| lab.process().status == Status::Ready);
    let cost = move || {
        let count = lost_in_power_cut.get();
        (is_ready.get() && count > 0).then(|| t!("control-loses", count))
    };
    let kill = move |_| session.act(".kill");
    let cut_power = move |_| session.act(".power-cut");
    view! {
        <button
            class="button danger"
            data-at-risk="kill"
            data-count=at_risk(Crash::Kill)
            disabled=move || !is_running.get()
            on:click=kill
        >
            {live("control-kill")}
        </button>
        <button
            class="button danger"
            data-at-risk="power-cut"
            data-count=lost_in_power_cut
            data-cost=cost
            on:click=cut_power
        >
            {live("control-power-cut")}
        </button>
    }
}
