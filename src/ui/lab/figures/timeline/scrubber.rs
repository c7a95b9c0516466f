//! Moves the lab in time.
//!
//! The axis shows only a part of the history, so the pointer and the arrow keys move along the axis, and may leave it at
//! either end. The slider itself spans the whole history, for Home, End and screen readers.

use leptos::{ev, html, prelude::*};

use super::camera::Camera;
use crate::{figure::LiveFigure, i18n::live, lab::Session, units};
use durascope::{
    Lab,
    figure::timeline::{SCRUBBER, Timeline},
    internal::{Micros, SECOND},
};

/// The slider divides the lab's whole history into this many steps.
const SLIDER_STEPS: f64 = 1000.0;
/// It takes this many presses of an arrow key to cross the axis, and this many of a page key.
const ARROWS_IN_SPAN: Micros = 50;
const PAGES_IN_SPAN: Micros = 2;
/// A pointer event's `button` for the main one.
const MAIN_BUTTON: i16 = 0;

fn now(lab: &Lab) -> Micros {
    lab.position().time()
}

/// The furthest that the lab has run.
fn frontier(lab: &Lab) -> Micros {
    lab.history().map_or(0, |history| history.frontier().time())
}

/// Moves the lab to where it was at `time`.
fn seek(session: Session, time: Micros) {
    let target = session.peek(|lab| lab.history().map(|history| history.position_at(time.max(0))));
    if let Some(target) = target {
        session.seek(target);
    }
}

/// How far a key moves the lab along an axis of `span`. `None` if it is not a key that does.
fn step_for(key: &str, span: Micros) -> Option<Micros> {
    match key {
        "ArrowLeft" | "ArrowDown" => Some(-span / ARROWS_IN_SPAN),
        "ArrowRight" | "ArrowUp" => Some(span / ARROWS_IN_SPAN),
        "PageDown" => Some(-span / PAGES_IN_SPAN),
        "PageUp" => Some(span / PAGES_IN_SPAN),
        _ => None,
    }
}

/// An unseen slider over the axis. The figure draws its handle.
#[component]
pub fn Scrubber(figure: LiveFigure, timeline: Memo<Timeline>, camera: Camera) -> impl IntoView {
    let session = expect_context::<Session>();
    let track = NodeRef::<html::Div>::new();
    let slider = NodeRef::<html::Input>::new();
    let place = Memo::new(move |_| {
        let rect = figure.drawing.read().as_ref()?.anchor(SCRUBBER)?;
        Some(format!("left:{}px;top:{}px;width:{}px;height:{}px", rect.x, rect.y, rect.width, rect.height))
    });

    let drag = move |event: ev::PointerEvent| {
        let Some(track) = track.get_untracked().filter(|_| camera.is_dragging.get_untracked()) else { return };
        let bounds = track.get_bounding_client_rect();
        let share = (f64::from(event.client_x()) - bounds.left()) / bounds.width();
        let time = timeline.read_untracked().time_at(share);
        seek(session, time);
    };
    let grab = move |event: ev::PointerEvent| {
        let Some(track) = track.get_untracked().filter(|_| event.button() == MAIN_BUTTON) else { return };
        _ = track.set_pointer_capture(event.pointer_id());
        camera.hold(timeline.read_untracked().window());
        camera.is_dragging.set(true);
        drag(event);
    };
    // Left to itself, a press would take the focus from everything.
    let focus = move |event: ev::MouseEvent| {
        event.prevent_default();
        if let Some(slider) = slider.get_untracked() {
            _ = slider.focus();
        }
    };
    let press = move |event: ev::KeyboardEvent| {
        let window = timeline.read_untracked().window();
        let has_modifier = event.alt_key() || event.ctrl_key() || event.meta_key();
        let Some(step) = step_for(&event.key(), window.span()).filter(|_| !has_modifier) else { return };
        event.prevent_default();
        camera.hold(window);
        let sought = session.player.read_value().seeking.map(|(_, target)| target.time());
        seek(session, sought.unwrap_or_else(|| session.peek(now)) + step);
    };
    view! {
        <div
            class="scrubber-track"
            node_ref=track
            style=place
            on:pointerdown=grab
            on:pointermove=drag
            on:lostpointercapture=move |_| camera.is_dragging.set(false)
            on:mousedown=focus
            on:keydown=press
        >
            <Slider slider />
        </div>
    }
}

/// From the lab's beginning to the furthest that it has run.
#[component]
fn Slider(slider: NodeRef<html::Input>) -> impl IntoView {
    let session = expect_context::<Session>();
    let step_of = |lab: &Lab| (now(lab) as f64 * SLIDER_STEPS / frontier(lab).max(1) as f64).round();
    // A screen reader says each new value, so a clock that runs is given in whole seconds.
    let spoken = Memo::new(move |_| {
        let precision = if session.playing.get() { SECOND } else { 1 };
        let time = session.with_clock(now) / precision * precision;
        units::clock(time as u64)
    });
    let slide = move |event: ev::Event| {
        let step: f64 = event_target_value(&event).parse().unwrap_or(0.0);
        seek(session, (step * session.peek(frontier) as f64 / SLIDER_STEPS) as Micros);
    };
    view! {
        <input
            class="scrubber"
            type="range"
            node_ref=slider
            aria-label=live("timeline-scrubber")
            aria-valuetext=spoken
            min="0"
            max=SLIDER_STEPS
            prop:value=move || session.with_clock(step_of)
            on:input=slide
        />
    }
}
