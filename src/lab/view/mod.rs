//! The machine's insides, as plain data. A view costs what it shows, not what is in the database, and compares equal to
//! the last one unless the picture has changed.
//!
//! The first five modules are the library's public views, which `crate::view` exports. The others serve only our page.

pub mod buffers;
pub mod event_loop;
pub mod files;
pub mod memory;
pub mod process;
pub mod timers;

pub mod activity;
pub mod ballast;
pub mod complete;
pub mod key_blocks;
pub mod keys;
pub mod logs;
pub mod page_contents;
pub mod page_detail;
pub mod picture;
pub mod settings;
pub mod stall;
pub mod standing;
pub mod story;
pub mod touch;

#[cfg(test)]
mod tests;
