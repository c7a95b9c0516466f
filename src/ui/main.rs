//! The page: Leptos components over the engine, which they use from outside. No Redis rules live here.

mod app;
mod bytes;
mod compare;
mod course;
mod dialog;
mod download;
mod glossary;
mod handover;
mod header;
mod i18n;
mod lab;
mod labs;
mod markup;
mod measure;
mod notice;
mod open;
mod pacer;
mod panic;
mod pool;
mod reactive;
mod rich;
mod route;
mod storage;
mod theme;
mod units;

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(js_namespace = durascope)]
extern "C" {
    /// Takes down the loading screen; see www/boot.js.
    fn ready();
}

fn main() {
    panic::install_hook();
    leptos::mount::mount_to_body(app::App);
    ready();
}
