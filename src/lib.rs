//! A Redis made of glass: a steppable simulation of Redis persistence, true to the byte.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the wasm build sees what the page uses"))]

#[cfg(not(target_arch = "wasm32"))]
mod cli;
#[doc(hidden)]
pub mod course;
#[allow(missing_docs, reason = "reachable only through `inspect`, which is exported for our own tests")]
mod format;
#[doc(hidden)]
pub mod inspect;
mod lab;
mod os;
mod server;
mod store;
#[cfg(target_arch = "wasm32")]
mod ui;

#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use format::reply::Reply;
pub use lab::{
    Lab,
    error::Error,
    options::Options,
    report::{CrashReport, Ending, KeyChanges, KeyList, KeyName, Loss, Rehearsal, Restart},
    world::Position,
};
pub use server::{
    caveat::Caveat,
    event::{Event, EventKind, Lane},
    profile::Profile,
    recovery::{Crash, Place},
};
#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub use ui::start as start_page;
