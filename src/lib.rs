//! A Redis made of glass: a steppable simulation of Redis persistence, true to the byte.
#![allow(dead_code)]

mod format;
mod os;
mod server;
mod store;
#[cfg(target_arch = "wasm32")]
mod ui;

pub use format::reply::Reply;
pub use server::profile::Profile;
#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub use ui::start as start_page;
