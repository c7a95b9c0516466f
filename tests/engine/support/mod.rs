//! Real servers, and a client to talk to them.

pub mod client;
pub mod real;
