//! Writes on their way to a file: in `aof_buf`, in the rewrite buffer, or wherever the profile keeps them.

use std::ops::Range;

use crate::{
    Lab,
    server::{
        Status,
        aof::{AofState, Handshake},
        event::Job,
        ledger::{Buffer, Mark, marks_within},
        profile::HandOff,
    },
};

/// A view names this many of the newest writes, and holds this many of the newest bytes.
const MAX_WRITES: usize = 6;
const MAX_TAIL_BYTES: usize = 120;

/// The writes in some stretch of a buffer or a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Held {
    /// The size of the stretch.
    pub bytes: usize,
    /// The numbers of the newest few writes that it spells out, oldest first.
    pub writes: Vec<u64>,
    /// Whether it spells out older ones too.
    pub has_more: bool,
}

impl Held {
    /// Of the commands that end within `part`.
    pub(super) fn of(marks: &[Mark], part: Range<usize>) -> Held {
        let before = marks_within(marks, part.start).len();
        let inside = &marks_within(marks, part.end)[before..];
        let mut newest_first = inside.iter().rev().flat_map(|mark| mark.commands().rev());
        let mut writes: Vec<u64> = newest_first.by_ref().take(MAX_WRITES).collect();
        writes.reverse();
        Held { bytes: part.len(), writes, has_more: newest_first.next().is_some() }
    }
}

/// Commands in a buffer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BufferView {
    /// Its size and its writes.
    pub held: Held,
    /// Its newest bytes, in RESP. If it is small, these are all of them.
    pub tail: Vec<u8>,
}

impl BufferView {
    fn of(buffer: &Buffer, part: Range<usize>) -> BufferView {
        let tail_start = part.start.max(part.end.saturating_sub(MAX_TAIL_BYTES));
        BufferView { tail: buffer.bytes()[tail_start..part.end].to_vec(), held: Held::of(buffer.marks(), part) }
    }
}

/// What becomes of the commands in `aof_buf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum AofBufState {
    /// The AOF is off, so none come.
    Off,
    /// The server is loading, and logs nothing.
    Loading,
    /// The AOF has been switched on, and waits for its first rewrite.
    FirstRewrite,
    /// They wait for a slow fsync, although their clients have been answered.
    Postponed,
    /// The last write failed, so they wait for the next try.
    Failing,
    /// They are written before their clients are answered.
    Normal,
    /// Their `write` waits for an fsync or a writeback of the file, and every client with it.
    Stalled,
}

/// `aof_buf`: the commands that have run and are not yet in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AofBufView {
    /// What becomes of them.
    pub state: AofBufState,
    /// The commands.
    pub buffer: BufferView,
}

/// The pipe through which Redis 6.2 drains its rewrite buffer to the child.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PipeView {
    /// What has been sent and not yet read.
    pub in_pipe: Held,
    /// What the child has read.
    pub in_child: Held,
    /// How far the two processes are in closing it.
    pub handshake: Handshake,
}

/// Where the writes go that a rewrite child cannot see.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RewriteView {
    /// How this profile does it.
    pub hand_off: HandOff,
    /// Whether there is a rewrite child, running or not yet reaped.
    pub is_rewriting: bool,
    /// The rewrite buffer. It is empty between rewrites, and in a profile that has none.
    pub buffer: BufferView,
    /// The pipe, during a rewrite in a profile that has one.
    pub pipe: Option<PipeView>,
    /// The text of the manifest that is in force, if there is one that lists any file.
    pub manifest: Option<String>,
}

impl Lab {
    /// `aof_buf`. It is empty between turns of the event loop, so [`step`](Lab::step) through a write to see it fill.
    pub fn aof_buf(&self) -> AofBufView {
        let aof = self.master().aof();
        let state = match aof.state() {
            _ if self.master().status() == Status::Loading => AofBufState::Loading,
            AofState::Off => AofBufState::Off,
            _ if self.write_stall().is_some() => AofBufState::Stalled,
            _ if aof.has_last_write_failed() => AofBufState::Failing,
            _ if aof.postponed_since_s().is_some() => AofBufState::Postponed,
            AofState::WaitRewrite => AofBufState::FirstRewrite,
            AofState::On => AofBufState::Normal,
        };
        AofBufView { state, buffer: BufferView::of(aof.buf(), 0..aof.buf().len()) }
    }

    /// The rewrite buffer, or whatever this profile has in its place.
    pub fn rewrite(&self) -> RewriteView {
        let server = self.master();
        let hand_off = server.spec().hand_off;
        let is_rewriting = server.child_job() == Some(Job::Aof);
        let buffer = server.aof().rewrite_buffer();
        let pipe = (is_rewriting && hand_off == HandOff::Pipe).then(|| PipeView {
            in_pipe: Held::of(buffer.all().marks(), buffer.in_pipe()),
            in_child: Held::of(buffer.all().marks(), buffer.in_child()),
            handshake: buffer.handshake(),
        });
        let manifest = server.aof().parts().manifest();
        let has_manifest = manifest.live().next().is_some();
        RewriteView {
            hand_off,
            is_rewriting,
            buffer: BufferView::of(buffer.all(), buffer.in_parent()),
            pipe,
            manifest: has_manifest.then(|| String::from_utf8_lossy(&manifest.to_bytes()).into_owned()),
        }
    }
}
