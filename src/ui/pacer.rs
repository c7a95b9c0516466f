//! Lets the browser draw whenever work has gone on for long enough.

use js_sys::{Date, Promise};
use leptos::prelude::window;
use wasm_bindgen_futures::JsFuture;

/// Work this long between two frames.
const SLICE_MS: f64 = 24.0;

pub struct Pacer(f64);

impl Pacer {
    pub fn new() -> Pacer {
        Pacer(Date::now())
    }

    pub fn is_due(&self) -> bool {
        Date::now() - self.0 > SLICE_MS
    }

    pub async fn pace(&mut self) {
        if self.is_due() {
            self.rest().await;
        }
    }

    pub async fn rest(&mut self) {
        _ = JsFuture::from(Promise::new(&mut |resolve, _| _ = window().set_timeout_with_callback(&resolve))).await;
        self.0 = Date::now();
    }
}
