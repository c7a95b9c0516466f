//! Finds out that replaying a stored lab made the engine fail or hang, neither of which lets any of our code run.
//!
//! A replay keeps a mark in localStorage and changes it as it goes. A mark that stands still was left by a dead page.

use js_sys::Promise;
use leptos::prelude::window;
use wasm_bindgen_futures::JsFuture;

use super::record::random_id;
use crate::storage;

/// Longer than the second to which browsers slow the timers of a tab in the background.
const MAX_SILENCE_MS: i32 = 2000;
const POLL_MS: i32 = 100;

/// Lets `ms` of real time pass.
pub async fn sleep(ms: i32) {
    let mut start = |resolve, _| _ = window().set_timeout_with_callback_and_timeout_and_arguments_0(&resolve, ms);
    _ = JsFuture::from(Promise::new(&mut start)).await;
}

fn key(id: &str) -> String {
    format!("replaying.{id}")
}

/// Says that the replay of this lab is still going.
pub fn beat(id: &str) {
    // Without the mark, the failure dialog still offers a fresh start.
    _ = storage::set(&key(id), &random_id());
}

/// Says that the replay of this lab has ended, one way or another, with the page alive.
pub fn clear(id: &str) {
    storage::remove(&key(id));
}

/// Whether the last replay of this lab never ended. Another tab may be replaying it now, so a mark is watched a while.
pub async fn was_stuck(id: &str) -> bool {
    let Some(mark) = storage::get(&key(id)) else { return false };
    for _ in 0..MAX_SILENCE_MS / POLL_MS {
        sleep(POLL_MS).await;
        if storage::get(&key(id)).as_ref() != Some(&mark) {
            return false;
        }
    }
    true
}
