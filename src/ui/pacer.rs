//! Cuts long work into slices, between which the browser draws.

use js_sys::Promise;
use leptos::prelude::window;
use wasm_bindgen_futures::JsFuture;

/// Work that goes on while the user types leaves room for a frame.
const SLICE_MS: f64 = 12.0;
/// Work that the user is waiting for takes two.
const LONG_SLICE_MS: f64 = 24.0;

pub fn real_ms() -> f64 {
    thread_local!(static CLOCK: Option<web_sys::Performance> = window().performance());
    CLOCK.with(|clock| clock.as_ref().map_or(0.0, web_sys::Performance::now))
}

/// Calls `work` until it returns `false` or a slice is over.
pub fn for_a_slice(mut work: impl FnMut() -> bool) {
    let end = real_ms() + SLICE_MS;
    while work() && real_ms() < end {}
}

/// For work that the user is waiting for.
pub struct Pacer(f64);

impl Pacer {
    pub fn new() -> Pacer {
        Pacer(real_ms())
    }

    pub fn is_due(&self) -> bool {
        real_ms() - self.0 > LONG_SLICE_MS
    }

    pub async fn pace(&mut self) {
        if self.is_due() {
            self.rest().await;
        }
    }

    pub async fn rest(&mut self) {
        _ = JsFuture::from(Promise::new(&mut |resolve, _| _ = window().set_timeout_with_callback(&resolve))).await;
        self.0 = real_ms();
    }
}
