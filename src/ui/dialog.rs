//! A modal dialog. The browser traps the focus, gives it back, and closes on Escape.

use leptos::{ev, html, prelude::*};

use super::{i18n::live, notice::Notices, reactive::effect};

/// Shown while `open` is true, and sets it to false when closed. Its children exist only while it is open.
#[component]
pub fn Dialog(
    open: RwSignal<bool>,
    #[prop(into)] title: TextProp,
    #[prop(optional)] wide: bool,
    children: ChildrenFn,
) -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    let title = Signal::derive(move || title.get().to_string());
    effect(move || match (dialog.get(), open.get()) {
        (Some(dialog), true) => _ = dialog.show_modal(),
        (Some(dialog), false) => dialog.close(),
        (None, _) => {}
    });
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
            on:close=move |_: ev::Event| open.set(false)
            on:mousedown=close_from_backdrop
        >
            <div class="dialog-head">
                <h2>{title}</h2>
                <button
                    class="button quiet icon close"
                    aria-label=live("dialog-close")
                    on:click=move |_| open.set(false)
                ></button>
            </div>
            <div class="dialog-body">{move || open.get().then(|| children())}</div>
            <Show when=move || open.get()><Notices /></Show>
        </dialog>
    }
}
