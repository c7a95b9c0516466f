//! What the page draws, as plain data. A view costs what is on screen, not what is in the database,
//! and compares equal to the last one unless the picture has changed.

pub mod activity;
pub mod complete;
pub mod cron;
pub mod files;
pub mod keys;
pub mod memory;
pub mod story;
#[cfg(test)]
mod tests;
pub mod writes;
