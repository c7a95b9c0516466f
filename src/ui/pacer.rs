//! Cuts long work into slices, between which the browser draws.
//!
//! The engine runs on the page's only thread, so nothing is drawn and no key is handled while it works. Work that is
//! resumed on every frame uses [`for_a_slice`]. Work that is one `async` task uses a [`Pacer`].

use std::time::Duration;

use js_sys::Promise;
use leptos::prelude::window;
use wasm_bindgen_futures::JsFuture;

/// The slice for work that goes on while the user types. It leaves room to draw within a frame.
const SLICE_MS: f64 = 12.0;
/// The slice for work that the user is waiting for, which may take two frames.
const LONG_SLICE_MS: f64 = 24.0;

/// Real milliseconds since the page was loaded, as opposed to the simulated clock's.
pub fn real_ms() -> f64 {
    thread_local! {
        /// Kept, because this is read after every step and each look-up is a call into JavaScript.
        static CLOCK: Option<web_sys::Performance> = window().performance();
    }
    CLOCK.with(|clock| clock.as_ref().map_or(0.0, web_sys::Performance::now))
}

/// Calls `work` until it returns `false` or a slice is over. It is called at least once.
pub fn for_a_slice(mut work: impl FnMut() -> bool) {
    let end_ms = real_ms() + SLICE_MS;
    loop {
        let has_more = work();
        if !has_more || real_ms() >= end_ms {
            return;
        }
    }
}

/// Lets the browser work for at least this long.
pub async fn sleep(duration: Duration) {
    let timer = Promise::new(&mut |resolve, _reject| {
        _ = window().set_timeout_with_callback_and_timeout_and_arguments_0(&resolve, duration.as_millis() as i32);
    });
    _ = JsFuture::from(timer).await;
}

/// Times the slices of work that the user is waiting for.
pub struct Pacer {
    slice_start_ms: f64,
}

impl Pacer {
    /// Begins the first slice.
    pub fn new() -> Pacer {
        Pacer { slice_start_ms: real_ms() }
    }

    /// Whether the slice is over, so that a rest is due.
    pub fn is_due(&self) -> bool {
        real_ms() - self.slice_start_ms > LONG_SLICE_MS
    }

    /// Rests if a rest is due.
    pub async fn pace(&mut self) {
        if self.is_due() {
            self.rest().await;
        }
    }

    /// Gives the browser a turn, and then begins a new slice.
    pub async fn rest(&mut self) {
        // It takes a timer: after a promise that is resolved already, we would go on before the browser could draw.
        sleep(Duration::ZERO).await;
        self.slice_start_ms = real_ms();
    }
}
