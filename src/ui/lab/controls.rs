//! The bottom bar: playing and stepping, the timeline, what a crash would cost, and the crashes themselves.

use leptos::prelude::*;

use super::{
    Panel, Session,
    faults::Faults,
    figures::{TimelineFigure, empty_corner},
    risk::{Outlook, Risk},
    workbench::{Enlarge, Framed, Stage, Subject},
};
use crate::{
    dialog::Dialog,
    figure::SaveButtons,
    i18n::{live, t},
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

/// The bar, and the dialog with all that it has no room for.
#[component]
pub fn Controls() -> impl IntoView {
    let session = expect_context::<Session>();
    let stage = expect_context::<Stage>();
    let kill = Outlook::new(session, Crash::Kill);
    let power_cut = Outlook::new(session, Crash::PowerCut);
    let is_more_open = RwSignal::new(false);
    let open_more = move |_| is_more_open.set(true);
    let has_timeline = Memo::new(move |_| !stage.is_guided() && !stage.shows(Subject::Timeline));
    view! {
        <Framed panel=Panel::Timeline class="card controls">
            <PlayButtons session />
            <div class="timeline-strip">
                <Show when=move || has_timeline.get()>
                    <TimelineFigure children=empty_corner() />
                    <Enlarge subject=Subject::Timeline />
                </Show>
            </div>
            <Risk kill power_cut />
            <CrashButtons kill power_cut />
            <button class="button more" data-action="faults" on:click=open_more>{live("control-faults")}</button>
        </Framed>
        <Dialog open=is_more_open title=live("faults-title") wide=true>
            <div class="row">
                <SpeedButtons session />
                <span on:click=move |_| is_more_open.set(false)><SkipButton session /></span>
                {move || stage.figure.get().map(|figure| view! { <SaveButtons figure /> })}
            </div>
            <Faults open=is_more_open />
        </Dialog>
    }
}

/// Back, Play or Pause, and Step.
#[component]
fn PlayButtons(session: Session) -> impl IntoView {
    let step_back = move |_| session.step_back();
    let toggle = move |_| session.toggle_playing();
    let step = move |_| session.step();
    let toggle_label = move || if session.playing.get() { t!("control-pause") } else { t!("control-play") };
    let back_label = live("control-back");
    let step_label = live("control-step");
    view! {
        <div class="play-buttons">
            <button class="button icon" data-control="back" title=back_label aria-label=back_label on:click=step_back />
            <button class="button primary" data-control="play" on:click=toggle>{toggle_label}</button>
            <button class="button icon" data-control="step" title=step_label aria-label=step_label on:click=step />
        </div>
    }
}

/// The choice of how fast the lab plays.
#[component]
fn SpeedButtons(session: Session) -> impl IntoView {
    let button = move |speed: f64| {
        let is_chosen = move || (session.speed.get() == speed).to_string();
        let choose = move |_| session.speed.set(speed);
        view! { <button class="button small" aria-pressed=is_chosen on:click=choose>{format!("{speed}×")}</button> }
    };
    view! {
        <div class="dial" role="group" aria-label=live("control-speed")>
            <span>{live("control-speed")}</span>
            <div>{SPEEDS.map(button)}</div>
        </div>
    }
}

/// Types a `.wait` that lasts until just before the next save point.
#[component]
pub fn SkipButton(session: Session) -> impl IntoView {
    let can_skip = session.memo(|lab| lab.until_next_save_point().is_some());
    let skip = move |_| {
        let until_save_point = session.peek(Lab::until_next_save_point).unwrap_or_default();
        let until_save_point = Micros::try_from(until_save_point.as_micros()).unwrap_or(Micros::MAX);
        let wait = (until_save_point - SKIP_MARGIN).clamp(0, MAX_WAIT);
        session.playing.set(true);
        session.submit(&format!(".wait {}", show_duration(wait)));
    };
    view! {
        <button class="button small" disabled=move || !can_skip.get() title=live("control-skip.hint") on:click=skip>
            {live("control-skip")}
        </button>
    }
}

/// Kill the process, or cut the power. The power can be cut while no server runs, as the page cache outlives it.
#[component]
fn CrashButtons(kill: Outlook, power_cut: Outlook) -> impl IntoView {
    let session = expect_context::<Session>();
    let is_running = session.memo(Lab::is_running);
    let is_ready = session.memo(|lab| lab.process().status == Status::Ready);
    // "Loses 0" is left to the line above, as only that has the caveats.
    let cost = move |outlook: Outlook| {
        let count = outlook.writes.get();
        (is_ready.get() && count > 0).then(|| t!("control-loses", count))
    };
    view! {
        <button
            class="button danger"
            data-at-risk="kill"
            data-count=kill.writes
            data-cost=move || cost(kill)
            disabled=move || !is_running.get()
            on:click=move |_| session.act(".kill")
        >
            {live("control-kill")}
        </button>
        <button
            class="button danger"
            data-at-risk="power-cut"
            data-count=power_cut.writes
            data-cost=move || cost(power_cut)
            on:click=move |_| session.act(".power-cut")
        >
            {live("control-power-cut")}
        </button>
    }
}
