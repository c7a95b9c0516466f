//! A modal dialog, on the browser's own `<dialog>`. The browser traps the focus, gives it back, and closes on Escape.

use leptos::{ev, html, prelude::*};

use super::{i18n::live, notice::Notices};

/// A modal dialog with a title and a close button. Its children exist only while it is open.
#[component]
pub fn Dialog(
    /// The dialog is shown while this is true, and sets it to false when closed.
    open: RwSignal<bool>,
    /// Its heading, which is also its name for a screen reader.
    #[prop(into)]
    title: TextProp,
    /// Whether it takes more of the window's width, as a large form needs.
    #[prop(optional)]
    wide: bool,
    children: ChildrenFn,
) -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    let title = Signal::derive(move || title.get().to_string());
    Effect::new(move || {
        let is_open = open.get();
        let Some(dialog) = dialog.get() else { return };
        if is_open {
            _ = dialog.show_modal();
        } else {
            dialog.close();
        }
    });
    let close = move |_| open.set(false);
    // Escape closes the element without asking us.
    let note_closed = move |_: ev::Event| open.set(false);
    // The content fills the dialog, so only a press on the backdrop has the dialog itself as its target.
    let close_from_backdrop = move |event: ev::MouseEvent| {
        if event.target() == dialog.get_untracked().map(Into::into) {
            event.prevent_default();
            open.set(false);
        }
    };

    view! {
        <dialog
            node_ref=dialog
            class="dialog"
            class:wide=wide
            aria-label=title
            on:close=note_closed
            on:mousedown=close_from_backdrop
        >
            <div class="dialog-head">
                <h2>{title}</h2>
                <button class="button quiet icon close" aria-label=live("dialog-close") on:click=close></button>
            </div>
            <div class="dialog-body">{move || open.get().then(|| children())}</div>
            // An open dialog covers the page's own notices.
            <Show when=move || open.get()><Notices /></Show>
        </dialog>
    }
}
