//! The pointer and the keyboard in a figure. One listener hears of all its marks.

use leptos::ev::{Event, KeyboardEvent, MouseEvent};
use wasm_bindgen::JsCast;
use web_sys::{Element, SvgElement};

use crate::glossary;

/// The nearest element that matches `selector`, from the target of `event` outwards.
fn nearest(event: &Event, selector: &str) -> Option<Element> {
    event.target()?.dyn_into::<Element>().ok()?.closest(selector).ok()?
}

/// The number of the act of the button that `event` is for.
fn act_of(event: &Event) -> Option<usize> {
    nearest(event, "[data-act]")?.get_attribute("data-act")?.parse().ok()
}

/// Has `choose` do the act of the button that was clicked, if one was.
pub fn click(event: &MouseEvent, choose: impl Fn(usize)) {
    if let Some(act) = act_of(event) {
        choose(act);
    }
}

/// Enter and the space bar press a button, and the arrow keys go to its neighbours.
pub fn key(event: &KeyboardEvent, choose: impl Fn(usize)) {
    let Some(act) = act_of(event) else { return };
    match event.key().as_str() {
        "Enter" | " " => choose(act),
        "ArrowRight" | "ArrowDown" => _ = focus_button(event, act + 1),
        "ArrowLeft" | "ArrowUp" => _ = focus_button(event, act.saturating_sub(1)),
        _ => return,
    }
    event.prevent_default();
}

fn focus_button(event: &Event, act: usize) -> Option<()> {
    let button = nearest(event, "svg")?.query_selector(&format!("[data-act='{act}']")).ok()??;
    button.dyn_into::<SvgElement>().ok()?.focus().ok()
}

/// Explains the term that the pointer has come to, or stops explaining the one that it has left.
pub fn hover(event: &MouseEvent) {
    let term = nearest(event, "[data-term]");
    match term.and_then(|term| Some((term.get_attribute("data-term")?, term))) {
        Some((id, element)) => glossary::explain(id, element),
        None => glossary::hide_once_left(),
    }
}
