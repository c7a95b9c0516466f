//! Opens real files: what is in them, what is wrong with them and who can load them.
//!
//! This is our counterpart of `redis-check-rdb` and `redis-check-aof`. It reads with the same code as the simulated
//! server, but runs no command, so it knows what an AOF says and not what data that would leave.
//!
//! A [`Report`] is about one file and a [`Folder`] about files that belong together. Both the page
//! and the command line word their [`Finding`]s from the same Fluent messages.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`browse`] | A file as the nested blocks that its figure draws |
//! | [`export`] | Reports and values as JSON |
//! | [`handover`] | Real files made fit for the lab |
//! | [`layout`] | The stable view of a file's bytes, for other programs |
//! | [`paste`], [`samples`] | Files for those who have none at hand |

pub mod browse;
mod census;
mod diagnosis;
pub mod export;
mod fields;
mod finding;
mod folder;
pub mod handover;
pub mod layout;
mod parts;
pub mod paste;
mod release;
mod repair;
mod report;
pub mod samples;

pub use census::{Census, Share};
pub use finding::{Arg, Code, Finding, Worded, Words};
pub use folder::{File, Folder, RepairedCopy};
pub use release::{Release, Verdict, release_of};
pub use repair::Remedy;
pub use report::{Inspection, Report};

pub use crate::format::{
    cursor::Fault,
    field::{BitRole, Form, Label},
    outline::{Kind, MAX_FILE_SIZE, Outline, Part, Span},
    rdb::ValueType,
};

/// The name under which an enum's variant appears in JSON and in the keys of messages.
pub fn name(variant: impl Into<&'static str>) -> &'static str {
    variant.into()
}
