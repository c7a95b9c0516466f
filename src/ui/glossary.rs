//! Terms that explain themselves on hover and on focus, from terms.ftl.

use std::time::Duration;

use leptos::{ev, html, prelude::*};
use web_sys::Element;

use super::{
    i18n::t,
    reactive::{Memo, effect_with},
    rich::Rich,
};

/// Time for the pointer to cross from a term to its explanation.
const GRACE: Duration = Duration::from_millis(150);
/// Pixels kept between the tooltip and both its term and the window's edge.
const GAP: f64 = 8.0;

thread_local! {
    /// The term being explained: its id and its element.
    static EXPLAINED: ArcRwSignal<Option<(String, Element)>> = ArcRwSignal::new(None);
}

fn explained() -> ArcRwSignal<Option<(String, Element)>> {
    EXPLAINED.with(Clone::clone)
}

fn hide() {
    explained().maybe_update(|term| term.take().is_some());
}

fn exists(selector: &str) -> bool {
    matches!(document().query_selector(selector), Ok(Some(_)))
}

fn hide_once_left() {
    let check = || {
        if !exists(".term:hover, .term:focus-visible, .tooltip:hover") {
            hide();
        }
    };
    set_timeout(check, GRACE);
}

/// Marks its children as the glossary term `id`.
#[component]
pub fn Term(#[prop(into)] id: String, children: Children) -> impl IntoView {
    let id = StoredValue::new(id);
    let element = NodeRef::<html::Span>::new();
    let show = move || explained().set(element.get_untracked().map(|element| (id.get_value(), element.into())));
    view! {
        <span
            node_ref=element
            class="term"
            tabindex="0"
            aria-describedby="tooltip"
            on:mouseenter=move |_| show()
            on:focus=move |_| show()
            on:mouseleave=|_| hide_once_left()
            on:blur=|_| hide_once_left()
        >
            {children()}
        </span>
    }
}

/// The one tooltip. It is a popover, so no scrolling panel clips it and no dialog covers it.
#[component]
pub fn Tooltip() -> impl IntoView {
    let tooltip = NodeRef::<html::Div>::new();
    let key = Memo::new(|_| explained().with(|term| term.as_ref().map(|(id, _)| format!("term-{id}"))));
    // A term can scroll away or be redrawn without any event of its own, so follow it frame by frame.
    let frame = Trigger::new();
    effect_with(move |previous: Option<Option<Element>>| {
        frame.track();
        let tooltip = tooltip.get()?;
        let term = explained().get().map(|(_, term)| term).filter(|term| term.is_connected());
        // Also between two terms: only showing it anew lifts it above a dialog that opened meanwhile.
        if term != previous.flatten() {
            _ = tooltip.hide_popover();
        }
        term.inspect(|term| {
            _ = tooltip.show_popover();
            place(&tooltip, term);
            request_animation_frame(move || frame.notify());
        })
    });
    window_event_listener(ev::keydown, |event| {
        if event.key() == "Escape" && exists(".tooltip:popover-open") {
            // Or the same press would close a dialog under the tooltip.
            event.prevent_default();
            hide();
        }
    });

    let content =
        move || key.get().map(|key| view! { <strong>{t!(key)}</strong><Rich text=t!(format!("{key}.about")) /> });
    view! {
        <div node_ref=tooltip id="tooltip" class="tooltip" role="tooltip" popover="manual" on:mouseleave=|_| hide_once_left()>
            {content}
        </div>
    }
}

/// Below the term if there is room, else above; always inside the window.
fn place(tooltip: &Element, term: &Element) {
    let Some(root) = document().document_element() else { return };
    let (own, term) = (tooltip.get_bounding_client_rect(), term.get_bounding_client_rect());
    let left = term.left().min(f64::from(root.client_width()) - own.width() - GAP).max(GAP);
    let fits_below = term.bottom() + own.height() + 2.0 * GAP <= f64::from(root.client_height());
    let top = if fits_below { term.bottom() + GAP } else { (term.top() - own.height() - GAP).max(GAP) };
    _ = tooltip.set_attribute("style", &format!("left:{}px;top:{}px", left as i32, top as i32));
}
