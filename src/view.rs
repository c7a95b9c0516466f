//! What can be seen inside a [`Lab`], as plain data.
//!
//! | To see | Ask | For a |
//! | --- | --- | --- |
//! | `aof_buf` | [`Lab::aof_buf`] | [`AofBufView`] |
//! | The rewrite buffer, its pipe, or the manifest | [`Lab::rewrite`] | [`RewriteView`] |
//! | Pages, shared and copied | [`Lab::pages`], [`Lab::page_counts`] | [`PageView`], [`PageCounts`] |
//! | What `serverCron` waits for | [`Lab::timers`] | [`Timer`] |
//! | The page cache and the disk | [`Lab::files`] | [`FileView`] |
//! | The process and its child | [`Lab::process`], [`Lab::child`] | [`ProcessView`], [`ChildView`] |
//! | The event loop, and who waits for it | [`Lab::event_loop`] | [`EventLoopView`] |
//! | What comes next | [`Lab::next_step`] | [`NextStep`] |
//! | The faults that are set | [`Lab::conditions`] | [`Conditions`] |
//! | The bytes of any RDB or AOF | [`Layout::of`] | [`Layout`] |
//!
//! Looking changes nothing. A view costs what it shows, not what is in the database, and compares equal to the last one
//! unless the picture has changed. `cargo run --example views` prints some of them.

#[cfg(doc)]
use crate::Lab;
pub use crate::{
    inspect::layout::{Field, FileKind, Layout, Problem, Record, Section, SectionKind},
    lab::view::{
        buffers::{AofBufState, AofBufView, BufferView, Held, PipeView, RewriteView},
        event_loop::{EventLoopView, HoldUp, Phase},
        files::{AtRestart, FileView},
        memory::{PageCounts, PageView},
        process::{ChildView, Conditions, Loading, NextStep, ProcessView},
        timers::{Timer, TimerKind, Why},
    },
    os::model::HugePages,
    server::{
        Status, aof::Handshake, child::Stage, config::SavePoint, profile::HandOff, recovery::Freshness,
        saver::SaveProgress,
    },
};
