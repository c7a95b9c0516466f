//! A Redis made of glass: a steppable simulation of Redis persistence, true to the byte.
#![allow(dead_code)]

mod format;
mod os;
mod server;
mod store;

pub use format::reply::Reply;
pub use server::profile::Profile;
