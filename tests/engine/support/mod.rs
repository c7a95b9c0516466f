//! Real servers, and a client to talk to them.

pub mod client;
pub mod clock;
pub mod data;
pub mod faults;
mod preload;
pub mod program;
pub mod real;
pub mod skip;
