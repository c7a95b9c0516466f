//! The bottom bar: playing and stepping, what a crash would cost, the crashes themselves, and the narration.

use leptos::prelude::*;

use super::{
    Panel, Session, faults::Faults, recovery::LastReport, risk::Risk, timeline::Timeline, words, workbench::Framed,
};
use crate::{
    dialog::Dialog,
    i18n::{live, t},
    reactive::Memo,
    rich::Rich,
    units,
};
use durascope::internal::{MAX_WAIT, show_duration};

const SPEEDS: [f64; 6] = [0.1, 0.5, 1.0, 3.0, 10.0, 100.0];

#[component]
pub fn Controls() -> impl IntoView {
    let session = expect_context::<Session>();
    let playing = session.playing;
    let faults = RwSignal::new(false);
    let running = session.memo(|lab| lab.is_running());
    let can_skip = session.memo(|lab| lab.until_next_save_point().is_some());
    // It stops just short, so that the tick itself can be watched.
    let skip = move |_| {
        let wait = session.peek(|lab| lab.until_next_save_point()).unwrap_or(0) - 300_000;
        playing.set(true);
        session.submit(&format!(".wait {}", show_duration(wait.clamp(0, MAX_WAIT))));
    };
    let toggle = move |_| {
        session.player.write_value().resumes = false;
        playing.update(|playing| *playing = !*playing);
    };
    let speed = move |speed: f64| view! { <option value=speed selected=move || session.speed.get() == speed>{format!("{speed}×")}</option> };
    view! {
        <Framed panel=Panel::Timeline class="card controls">
            <div class="row">
                <button class="button" data-control="back" on:click=move |_| session.step_back()>"◂ "{live("control-back")}</button>
                <button class="button primary play" data-control="play" on:click=toggle>
                    {move || if playing.get() { t!("control-pause") } else { t!("control-play") }}
                </button>
                <button class="button" data-control="step" on:click=move |_| session.step()>{live("control-step")}" ▸"</button>
                <select class="select" aria-label=live("control-speed") on:change=move |event| session.speed.set(event_target_value(&event).parse().unwrap_or(1.0))>
                    {SPEEDS.map(speed)}
                </select>
                <button class="button" disabled=move || !can_skip.get() title=live("control-skip.hint") on:click=skip>{live("control-skip")}</button>
                <span class="clock mono">{move || format!("t = {}", units::clock(session.with_clock(|lab| lab.position().time) as u64))}</span>
                <Risk />
                <button class="button danger" disabled=move || !running.get() on:click=move |_| session.act(".kill")>{live("control-kill")}</button>
                <button class="button danger" on:click=move |_| session.act(".power-cut")>{live("control-power-cut")}</button>
                <button class="button" on:click=move |_| faults.set(true)>{live("control-faults")}</button>
            </div>
            <Narration><LastReport /></Narration>
            <Timeline />
        </Framed>
        <Dialog open=faults title=live("faults-title") wide=true><Faults open=faults /></Dialog>
    }
}

#[component]
fn Narration(children: Children) -> impl IntoView {
    let session = expect_context::<Session>();
    // Work that takes more than a moment, from 0 to 1.
    let progress = Memo::new(move |_| {
        session.with_clock(|lab| {
            let player = session.player.read_value();
            match player.seeking {
                Some((from, to)) => {
                    Some((lab.position().time - from.time) as f64 / (to.time - from.time).max(1) as f64)
                }
                None if player.script.is_waiting_for_time() || player.script.backlog() > 3 => {
                    Some(player.script.progress(lab))
                }
                None => lab.bulk_progress(),
            }
        })
    });
    let is_stuck = Memo::new(move |_| !session.playing.get() && session.is_busy());
    let function = move || session.narrated.read().as_ref().map(|event| event.function());
    let text = move || session.narrated.read().as_ref().map_or_else(|| t!("narration-idle"), words::event);
    view! {
        <div class="narration">
            <code>{function}</code>
            <span class="told" role="status" aria-live=move || if session.playing.get() { "off" } else { "polite" }><Rich text /></span>
            <span class="chip tone-accent" hidden=move || !is_stuck.get()>{live("narration-paused")}</span>
            <span class="working" hidden=move || progress.read().is_none()>
                <progress max="1" value=move || progress.get().unwrap_or(0.0) aria-label=live("working") />
                <button class="button small" on:click=move |_| session.cancel()>{live("cancel")}</button>
            </span>
            {children()}
        </div>
    }
}
