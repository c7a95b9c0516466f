//! Light or dark. www/theme.js owns the choice, because it must apply before the first paint.

use leptos::prelude::*;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(js_namespace = durascope)]
extern "C" {
    /// Switches between light and dark.
    #[wasm_bindgen(js_name = toggleTheme)]
    pub fn toggle();
    #[wasm_bindgen(js_name = isDark)]
    fn page_is_dark() -> bool;
}

thread_local! {
    /// Fires when the theme has changed.
    static CHANGED: ArcTrigger = ArcTrigger::new();
}

/// From here on, notices when www/theme.js says that the theme has changed.
pub(super) fn follow_changes() {
    window_event_listener_untyped("themechange", |_| CHANGED.with(|changed| changed.notify()));
}

/// Whether the theme is dark. Tracked, so a canvas that calls it is redrawn when the colours change.
pub fn is_dark() -> bool {
    CHANGED.with(|changed| changed.track());
    page_is_dark()
}
