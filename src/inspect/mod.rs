//! Opens real files: what is in them, what is wrong with them and who can load them.
//!
//! A [`Report`] is about one file and a [`Folder`] about files that belong together. Both the page
//! and the command line word their [`Finding`]s from the same Fluent messages.

pub mod browse;
mod census;
mod diagnosis;
pub mod export;
mod finding;
mod folder;
pub mod handover;
mod parts;
pub mod paste;
mod release;
mod repair;
mod report;
pub mod rows;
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
