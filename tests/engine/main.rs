//! The native integration tests. They share one binary, because linking is slow.
#![cfg(not(target_arch = "wasm32"))]
#![allow(dead_code)]

mod files;
mod page_text;
mod scripts;
mod support;
mod translations;
