//! Should the engine fail, the page says so and offers the scenario for download.
//!
//! The banner and the text are kept by www/boot.js: after a trap no wasm can be trusted to run, and the
//! hook is not called in a release build, nor when memory or stack runs out.

use js_sys::JsString;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(js_namespace = durascope)]
extern "C" {
    /// Replaces the text on offer. For a new, loaded or rewound scenario.
    #[wasm_bindgen(js_name = rememberScenario)]
    pub fn remember_scenario(text: &str);

    /// Replaces the text on offer with one that is in pieces.
    #[wasm_bindgen(js_name = rememberPieces)]
    pub fn remember_pieces(pieces: Vec<JsString>);

    /// Whether the engine has failed. The lab may then be half-changed, and must not be stored.
    #[wasm_bindgen(js_name = hasFailed)]
    pub fn has_failed() -> bool;

    /// Adds a line to the text on offer. Call it before running the line, so that the culprit is included.
    #[wasm_bindgen(js_name = rememberLine)]
    pub fn remember_line(line: &str);

    /// Says that the page could not start or, if it has started, that the engine failed.
    pub fn fail(cause: &str);
}

/// Makes a panic show its message on the page.
pub(super) fn install_hook() {
    std::panic::set_hook(Box::new(|info| fail(&info.to_string())));
}
