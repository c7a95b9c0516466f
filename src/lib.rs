//! A Redis made of glass: a steppable simulation of Redis persistence, true to the byte.
//!
//! A [`Lab`] is one simulated machine with Redis on it. Send it commands, step it, crash it, and look inside:
//!
//! ```
//! use durascope::{Crash, EventData, Lab, Options};
//!
//! let mut lab = Lab::new(Options::new());
//! lab.run_scenario(".conf appendonly yes\n.send SET name ada")?;
//!
//! // Stop between `feedAppendOnlyFile` and `flushAppendOnlyFile`.
//! while !lab.step().iter().any(|event| matches!(event.data(), EventData::Feed { .. })) {}
//! assert!(lab.aof_buf().buffer.tail.ends_with(b"$4\r\nname\r\n$3\r\nada\r\n"));
//! assert_eq!(lab.if_it_crashed(Crash::Kill).writes().count(), 1);
//! # Ok::<(), durascope::Error>(())
//! ```
//!
//! [`view`] has what can be seen inside, [`Event`] what has happened, and [`Loss`] what a crash would cost.
//!
//! # The source
//!
//! Each folder uses only those above it. `docs/tour.md` follows a SET, a BGSAVE, a rewrite and a restart through them.
//!
//! | Folder | Job |
//! | --- | --- |
//! | `format` | Bytes only: RESP, RDB, AOF, and the compact encodings inside them |
//! | `inspect` | Explains and diagnoses any real file |
//! | `os` | Paged memory with `fork`, a page cache and a disk. It knows nothing of Redis |
//! | `store` | The keyspace and the five types, as bytes in those pages |
//! | `server` | Redis: the event loop, commands, the AOF, snapshots, the cron and loading |
//! | `lab` | Scenarios, history, crash reports and the views |
//! | `course` | Lessons as data, with goals that are checked against a lab |
//! | `wording` | Messages in any language, for data that has no words of its own |
//! | `figure` | Draws views as SVG, at any size |
//! | `story` | The essay's figures: scenarios, drawn with those of the lab |
//!
//! `ui`, `cli` and `story_pages` are the page, the command line and the maker of the essay's HTML: programs that use
//! this library from outside.

#[doc(hidden)]
pub mod course;
#[doc(hidden)]
pub mod figure;
#[allow(missing_docs, reason = "what is left are the labels and faults that `inspect` has messages for")]
mod format;
#[doc(hidden)]
pub mod inspect;
#[doc(hidden)]
pub mod internal;
mod lab;
mod os;
mod server;
mod store;
#[doc(hidden)]
pub mod story;
pub mod view;
#[doc(hidden)]
pub mod wording;

pub use format::reply::Reply;
pub use lab::{
    Lab,
    error::Error,
    note::Note,
    options::Options,
    report::{CrashReport, Ending, KeyChanges, KeyList, KeyName, Loss, Rehearsal, Restart},
    world::Position,
};
pub use server::{
    caveat::Caveat,
    event::{Buffers, Choice, Event, EventData, EventKind, Job, Lane, Obstacle},
    profile::Profile,
    recovery::{Crash, Place},
};
