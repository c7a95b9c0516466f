//! Every difference between the versions of Redis that we simulate, as data.
//!
//! The rest of the engine never asks which version it is. It asks for a named behaviour in the [`ProfileSpec`], or for
//! a message. Only the tables of commands and settings name releases, to say since when, or until when, a row exists.
//!
//! To add a profile, add a variant to [`Profile`] and to [`Release`], and a constant to each of [`table`], [`messages`]
//! and [`commands`] that starts from the last release's and lists what has changed.

mod commands;
mod messages;
mod spec;
mod table;

pub use self::{
    commands::*,
    messages::Messages,
    spec::{HandOff, ProfileSpec, Wrapping, Yield},
};

/// Which Redis to simulate.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString, strum::EnumIter, strum::IntoStaticStr,
)]
#[non_exhaustive]
pub enum Profile {
    /// The classic design that books teach, with the commands and file format of 6.2.
    #[strum(serialize = "textbook")]
    Textbook,
    /// Redis 6.2.14.
    #[default]
    #[strum(serialize = "6.2")]
    V6_2,
    /// Redis 7.0.15.
    #[strum(serialize = "7.0")]
    V7_0,
}

impl Profile {
    /// Its row of the table.
    pub(crate) fn spec(self) -> &'static ProfileSpec {
        match self {
            Profile::Textbook => &table::TEXTBOOK,
            Profile::V6_2 => &table::REDIS_6_2,
            Profile::V7_0 => &table::REDIS_7_0,
        }
    }
}

/// The release whose commands and settings a profile has. Later ones compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Release {
    /// Redis 6.2.
    V6_2,
    /// Redis 7.0.
    V7_0,
}

impl Release {
    /// A row that names no release exists since this one.
    pub const OLDEST: Release = Release::V6_2;
    /// It knows every setting, by every name.
    pub const NEWEST: Release = Release::V7_0;
}
