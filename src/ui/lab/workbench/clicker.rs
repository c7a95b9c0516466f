//! While one figure has the stage, the arrow and page keys go from one decisive moment to the next, as a presenter's
//! clicker goes through slides.

use leptos::{ev, prelude::*};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};

use super::{scenes::close_stage, stage::Stage};
use crate::lab::Session;

/// Listens to the keyboard for as long as the calling component lives.
pub fn listen(session: Session, stage: Stage) {
    let listener = window_event_listener(ev::keydown, move |event| {
        // In a lesson these keys scroll its card.
        let is_presenting = untrack(|| stage.subject().is_some() && !stage.is_guided());
        if !is_presenting || is_for_something_else(&event) {
            return;
        }
        match event.key().as_str() {
            "PageDown" | "ArrowRight" | "ArrowDown" => session.next_moment(),
            "PageUp" | "ArrowLeft" | "ArrowUp" => session.previous_moment(),
            "Escape" => close_stage(stage),
            _ => return,
        }
        event.prevent_default();
    });
    on_cleanup(move || listener.remove());
}

/// Whether the element that has the focus has its own use for this key.
fn is_for_something_else(event: &ev::KeyboardEvent) -> bool {
    let has_modifier = event.alt_key() || event.ctrl_key() || event.meta_key() || event.shift_key();
    if event.default_prevented() || event.is_composing() || has_modifier {
        return true;
    }
    let Some(target) = event.target().and_then(|target| target.dyn_into::<Element>().ok()) else { return false };
    let is_inside = |selector: &str| matches!(target.closest(selector), Ok(Some(_)));
    if is_inside(".prompt") {
        // The presenter types a command and clicks on, without leaving the console.
        let is_empty = target.dyn_ref::<HtmlInputElement>().is_none_or(|input| input.value().is_empty());
        return !is_empty && !event.key().starts_with("Page");
    }
    is_inside("dialog, [popover], input, select, textarea, [role=log]")
}
