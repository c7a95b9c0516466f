//! The visitor's labs, as the browser stores them. docs/scenarios.md describes the formats.
//!
//! A change travels down this list:
//!
//! - [`saver`] notices it, and has [`transcript`] write the new scenario lines.
//! - [`library`] queues them as a draft, which stays in memory until it is stored.
//! - [`database`] commits the draft to IndexedDB, as a lab of its own if another tab got there first.
//! - [`rescue`] notes in localStorage any draft that is still waiting when the tab closes.

mod database;
mod legacy;
pub mod library;
pub mod record;
mod rescue;
pub mod saver;
pub mod source;
pub mod transcript;
pub mod watch;
