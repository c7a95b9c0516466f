//! The top of the Share dialog: a link and an embed, which follow the scenario as it is edited.

use leptos::{prelude::*, task::spawn_local};
use strum::IntoEnumIterator;
use wasm_bindgen_futures::JsFuture;

use super::{Panel, link_query, words};
use crate::{
    i18n::{live, t},
    notice,
    rich::Rich,
    route,
};
use durascope::{
    Error,
    internal::{Script, share::pack},
};

/// The panels of an embed, until others are chosen.
const USUAL_PANELS: [Panel; 3] = [Panel::Console, Panel::Memory, Panel::Timeline];
/// The height of the frame that is offered, in pixels. An embed fits any other too.
const FRAME_HEIGHT: u32 = 560;

/// A scenario that is ready for an address.
#[derive(Clone, PartialEq)]
pub struct Packed {
    payload: String,
    /// Whether it opens paused unless the address says otherwise.
    pub ends_midway: bool,
}

impl Packed {
    /// Fails on a scenario that is too long, or that whoever opened the link would be refused.
    pub fn of(scenario: &str) -> Result<Packed, Error> {
        let payload = pack(scenario).map_err(|cause| cause.at(None))?;
        Ok(Packed { payload, ends_midway: Script::parse(scenario)?.ends_midway() })
    }

    fn query(&self, opens_paused: bool) -> String {
        link_query(&self.payload, Some(opens_paused).filter(|&paused| paused != self.ends_midway))
    }
}

/// Returns whether the text is then on the clipboard.
async fn write_to_clipboard(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    // There is no clipboard on a page that is not served securely.
    if clipboard.is_undefined() {
        return false;
    }
    JsFuture::from(clipboard.write_text(text)).await.is_ok()
}

/// Copies text, or asks the visitor to.
async fn copy(text: String) {
    let is_copied = write_to_clipboard(&text).await;
    notice::info(if is_copied { t!("share-copied") } else { t!("share-copy-by-hand") });
}

/// A link to the scenario and the HTML that embeds it, or why there can be none.
#[component]
pub fn ShareLinks(packed: Memo<Result<Packed, Error>>, opens_paused: RwSignal<bool>) -> impl IntoView {
    let panels = RwSignal::new(USUAL_PANELS.to_vec());
    let query = move || packed.get().map(|packed| packed.query(opens_paused.get())).unwrap_or_default();
    let link = Signal::derive(move || route::url(&format!("#/lab?{}", query())));
    let frame = Signal::derive(move || {
        let chosen = Panel::iter().filter(|panel| panels.read().contains(panel));
        let names: Vec<String> = chosen.map(|panel| panel.to_string()).collect();
        let address = route::url(&format!("#/embed?{}&panels={}", query(), names.join(",")));
        format!(r#"<iframe src="{address}" width="100%" height="{FRAME_HEIGHT}" title="Durascope"></iframe>"#)
    });
    let refusal = move || {
        let text = move || packed.get().err().map(|error| words::error(&error)).unwrap_or_default();
        view! { <p class="callout tone-warning" role="status"><Rich text /></p> }
    };
    view! {
        <Show when=move || packed.read().is_ok() fallback=refusal>
            <div class="stack share-link">
                <Copyable label="share-link" text=link />
                <label class="small"><input type="checkbox" bind:checked=opens_paused />{live("share-paused")}</label>
            </div>
            <div class="stack share-link">
                <Copyable label="share-embed" text=frame />
                <div class="row small" role="group" aria-label=live("share-panels")>
                    {Panel::iter().map(|panel| view! { <PanelChoice panel panels /> }).collect_view()}
                </div>
            </div>
        </Show>
    }
}

/// Whether the embed has this panel. The last one cannot be taken away.
#[component]
fn PanelChoice(panel: Panel, panels: RwSignal<Vec<Panel>>) -> impl IntoView {
    let is_chosen = move || panels.read().contains(&panel);
    let is_only = move || *panels.read() == [panel];
    let choose = move |event| {
        let mut panels = panels.write();
        panels.retain(|&other| other != panel);
        if event_target_checked(&event) {
            panels.push(panel);
        }
    };
    view! {
        <label>
            <input type="checkbox" value=panel.to_string() prop:checked=is_chosen disabled=is_only on:change=choose />
            {move || t!(format!("panel-{panel}"))}
        </label>
    }
}

/// A line of text with a button that copies it.
#[component]
pub fn Copyable(label: &'static str, text: Signal<String>) -> impl IntoView {
    let on_click = move |_| spawn_local(copy(text.get_untracked()));
    view! {
        <div class="row end">
            <label class="field grow small">{live(label)}<input class="input mono" readonly prop:value=text /></label>
            <button class="button" on:click=on_click>{live("share-copy")}</button>
        </div>
    }
}
