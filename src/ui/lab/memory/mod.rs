//! What the page lays over the Memory figure: the controls that a drawing cannot be.

mod heat_map;
mod inside;

use leptos::prelude::*;

pub use self::{
    heat_map::HeatMapControl,
    inside::{LookInside, PageSearch},
};
use super::Session;
use crate::{
    figure::{LiveFigure, OnStage},
    i18n::t,
};
use durascope::figure::Rect;

/// Where `figure` has kept room under this name.
fn anchor(figure: LiveFigure, name: &'static str) -> Memo<Option<Rect>> {
    Memo::new(move |_| figure.drawing.get()?.anchor(name))
}

/// The style that puts an element over `rect`.
fn style_over(rect: Option<Rect>) -> String {
    let Rect { x, y, width, height } = rect.unwrap_or_default();
    format!("left:{x}px;top:{y}px;width:{width}px;height:{height}px")
}

/// Stops the child where it is, or the next one as soon as it is forked, so that there is time to look.
///
/// In the whole machine it is offered only when it has something to do.
#[component]
pub fn HoldButton() -> impl IntoView {
    let session = expect_context::<Session>();
    let is_on_stage = use_context::<OnStage>().is_some();
    let is_running = session.memo(|lab| lab.is_running());
    let has_child = session.memo(|lab| lab.child().is_some());
    let is_held = session.memo(|lab| lab.conditions().is_child_held);
    let is_offered = move || is_running.get() && (is_on_stage || has_child.get() || is_held.get());

    let toggle = move |_| session.act(if is_held.get() { ".child release" } else { ".child hold" });
    let label = move || {
        if !is_held.get() {
            if has_child.get() { t!("memory-hold") } else { t!("memory-hold.next") }
        } else if has_child.get() {
            t!("memory-release")
        } else {
            t!("memory-will-hold")
        }
    };
    view! {
        <Show when=is_offered>
            <button class="button small" aria-pressed=move || is_held.get().to_string() on:click=toggle>{label}</button>
        </Show>
    }
}
