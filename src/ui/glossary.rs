//! Terms that explain themselves on hover and on focus, from terms.ftl.
//!
//! There are many [`Term`]s and one [`Tooltip`]. A term only says that it is the one being explained, and the tooltip
//! goes to it. The term `fork` has its name in the message `term-fork` and its explanation in `term-fork.about`.

use std::time::Duration;

use leptos::{ev, html, prelude::*};
use web_sys::Element;

use super::{i18n::t, rich::Rich};

/// Time for the pointer to cross from a term to its explanation.
const GRACE: Duration = Duration::from_millis(150);
/// Pixels kept between the tooltip and both its term and the window's edge.
const GAP: f64 = 8.0;

/// A term on the page.
#[derive(Clone)]
struct Anchor {
    id: String,
    element: Element,
}

thread_local! {
    static EXPLAINED: ArcRwSignal<Option<Anchor>> = ArcRwSignal::new(None);
}

/// The term that is being explained, if one is.
fn explained() -> ArcRwSignal<Option<Anchor>> {
    EXPLAINED.with(Clone::clone)
}

/// Explains the term `id`, beside the element that shows it.
pub fn explain(id: String, element: Element) {
    explained().set(Some(Anchor { id, element }));
}

fn hide() {
    if explained().with_untracked(Option::is_some) {
        explained().set(None);
    }
}

/// Hides the tooltip in a moment, unless by then the user is at a term or at the tooltip itself.
pub fn hide_once_left() {
    if explained().with_untracked(Option::is_none) {
        return;
    }
    let check = || {
        if !exists(".term:hover, .term:focus-visible, .tooltip:hover") {
            hide();
        }
    };
    set_timeout(check, GRACE);
}

fn hide_on_escape(event: ev::KeyboardEvent) {
    if event.key() == "Escape" && exists(".tooltip:popover-open") {
        // Or the same press would close a dialog under the tooltip.
        event.prevent_default();
        hide();
    }
}

/// Whether any element of the page matches a CSS selector.
fn exists(selector: &str) -> bool {
    matches!(document().query_selector(selector), Ok(Some(_)))
}

/// Marks its children as the glossary term `id`.
#[component]
pub fn Term(#[prop(into)] id: String, children: Children) -> impl IntoView {
    let id = StoredValue::new(id);
    let element = NodeRef::<html::Span>::new();
    let show = move || {
        if let Some(element) = element.get_untracked() {
            explain(id.get_value(), element.into());
        }
    };
    // It waits for the pointer to move, since new text may put a term under one that rests on its way to a button.
    view! {
        <span
            node_ref=element
            class="term"
            tabindex="0"
            aria-describedby="tooltip"
            on:mousemove=move |_| show()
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
    let key = Memo::new(|_| explained().with(|anchor| anchor.as_ref().map(|anchor| format!("term-{}", anchor.id))));
    follow_explained_term(tooltip);
    window_event_listener(ev::keydown, hide_on_escape);

    let leave = |_| hide_once_left();
    let content = move || {
        let key = key.get()?;
        Some(view! { <strong>{t!(key)}</strong><Rich text=t!(format!("{key}.about")) /> })
    };
    view! {
        <div node_ref=tooltip id="tooltip" class="tooltip" role="tooltip" popover="manual" on:mouseleave=leave>
            {content}
        </div>
    }
}

/// From here on, keeps the tooltip beside the term that is being explained, and hidden while there is none.
fn follow_explained_term(tooltip: NodeRef<html::Div>) {
    // A term can scroll away or be redrawn without any event of its own, so it is followed frame by frame.
    let next_frame = Trigger::new();
    Effect::new(move |last_term: Option<Option<Element>>| {
        next_frame.track();
        let tooltip = tooltip.get()?;
        let term = explained().get().map(|anchor| anchor.element).filter(|term| term.is_connected());
        // Also between two terms: only showing it anew lifts it above a dialog that opened meanwhile.
        if term != last_term.flatten() {
            _ = tooltip.hide_popover();
        }
        if let Some(term) = &term {
            _ = tooltip.show_popover();
            place(&tooltip, term);
            request_animation_frame(move || next_frame.notify());
        }
        term
    });
}

/// Puts the tooltip below the term if there is room, else above, and always inside the window.
fn place(tooltip: &Element, term: &Element) {
    let Some(root) = document().document_element() else { return };
    let window_width = f64::from(root.client_width());
    let window_height = f64::from(root.client_height());
    let own = tooltip.get_bounding_client_rect();
    let term = term.get_bounding_client_rect();

    let max_left = window_width - own.width() - GAP;
    let left = term.left().min(max_left).max(GAP);
    let fits_below = term.bottom() + own.height() + 2.0 * GAP <= window_height;
    let top = if fits_below { term.bottom() + GAP } else { (term.top() - own.height() - GAP).max(GAP) };
    _ = tooltip.set_attribute("style", &format!("left:{}px;top:{}px", left as i32, top as i32));
}
