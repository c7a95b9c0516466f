//! Redis itself.

pub mod commands;
pub mod profile;
