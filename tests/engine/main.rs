//! The native integration tests. They share one binary, because linking is slow.
#![cfg(not(target_arch = "wasm32"))]

mod chinese;
mod commands;
mod course;
mod differential;
mod files;
mod lab;
mod out;
mod page_text;
mod real_servers;
mod released;
mod scripts;
mod serve;
mod source;
mod support;
mod teach;
mod translations;
