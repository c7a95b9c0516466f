//! The page: Leptos components over the engine, which they use from outside. No Redis rules live here.

mod app;
mod bytes;
mod compare;
mod course;
mod dialog;
mod download;
mod figure;
mod glossary;
mod handover;
mod header;
mod i18n;
mod lab;
mod labs;
mod language;
mod measure;
mod notice;
mod on_change;
mod open;
mod pacer;
mod panic;
mod pool;
mod rich;
mod route;
mod storage;
mod story;
mod text_files;
mod theme;

use wasm_bindgen::prelude::wasm_bindgen;

use self::language::Language;
use durascope::wording::{markup, units};

#[wasm_bindgen(js_namespace = durascope)]
extern "C" {
    /// Takes down the loading screen; see www/boot.js.
    fn ready();
}

fn main() {
    // The story runs this wasm in a worker, where there is no page to show.
    if web_sys::window().is_none() {
        return;
    }
    panic::install_hook();
    // Not Leptos's own `spawn_local`, which works only once something is mounted.
    wasm_bindgen_futures::spawn_local(start());
}

/// Shows the page as soon as there are words for it.
async fn start() {
    if let Err(error) = i18n::load(Language::preferred()).await {
        panic::fail(&error.to_string());
        return;
    }
    leptos::mount::mount_to_body(app::App);
    ready();
}
