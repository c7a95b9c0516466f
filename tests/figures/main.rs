//! Every figure, in every scene, at every size and in each language.
//!
//! Each test also leaves sheets of its drawings in `target/tmp/figures`, to be looked at in a browser.
#![cfg(not(target_arch = "wasm32"))]

mod canvas;
mod event_loop;
mod file_layout;
mod memory;
mod rewrite;
mod scenes;
#[allow(dead_code, reason = "no figure needs a real server")]
#[path = "../engine/support/skip.rs"]
mod skip;
mod story;
mod support;
mod timeline;
mod timers;
mod write_path;
