//! The command table, and the commands that only touch the keyspace.
//!
//! The server finds a command's row and hands its function a [`Call`]. The function parses its arguments, applies
//! them to the store and returns the reply. It never touches a file. All that persistence needs to know, it notes in
//! the call's [`Effects`]:
//!
//! - **How many changes it made.** The server adds them to `dirty`, the counter that save points watch. A command that
//!   counts none is not logged: it reaches neither the AOF nor a replica.
//! - **What to log**, if replaying the command as it was typed could give another result. [`Reason`] lists the cases.
//!
//! Each command's comment gives its syntax and what it counts. It is logged as typed unless the comment says otherwise.
//!
//! The order of steps within a command matters. It decides which error a client sees when several apply, and even a
//! lookup has effects: it may delete an expired key, stamp the LRU clock and move a rehash on.
//!
//! No command asks which release it runs in. A row of the table says which releases have it, and every other
//! difference is a field of [`CommandRules`](super::profile::CommandRules).
//!
//! The commands that act on the server or a connection have rows here, but `server::control` runs them.

// Which commands there are.
mod command;
mod describe;
mod find;
mod left_out;
mod releases;
mod table;

// What the commands are written with.
mod args;
mod call;
mod condition;
mod effects;
pub(super) mod errors;
mod index_range;
mod items;
mod keyword;
mod limits;

// Commands on keys of any type, or of several.
mod database;
mod dump;
mod expire;
mod keys;
mod object;
mod sample;
mod scan;

// Commands on strings.
mod bits;
mod counter;
mod lcs;
mod string;
mod string_set;
mod substring;

// Commands on collections.
mod hash;
mod list;
mod list_search;
mod set;
mod set_algebra;
mod zset;
mod zset_add;
mod zset_algebra;
mod zset_bounds;
mod zset_range;

pub use call::{Call, Expiry, Outcome};
pub use command::{Command, Control, Run};
pub use database::parse_index;
pub use describe::{describe, unknown};
pub use effects::{Effects, Reason};
pub use find::{all, find};
pub use left_out::is_left_out;
