//! The rewrite buffer, `aof_rewrite_buf_blocks`: every write since the rewrite child was forked.
//!
//! In the `textbook` profile it only fills, and the parent appends all of it at the end, while no client is served.
//! To shorten that pause, 6.2 sends it through a pipe to the child as it goes.
//!
//! We keep the bytes in one place, and move two marks:
//!
//! ```text
//! 0                    read               sent                         len
//! |-- the child has it --|-- in the pipe --|-- in the rewrite buffer --|
//! ```

use std::ops::Range;

use crate::server::ledger::{Buffer, Label};

/// What Linux lets a pipe hold.
const PIPE_CAPACITY: usize = 64 << 10;

/// How the child and the parent agree that nothing more goes through the pipe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Handshake {
    /// The parent sends whatever fits.
    #[default]
    Sending,
    /// The child has saved its keys, and has asked the parent to stop.
    Asked,
    /// The parent has stopped. Later writes are its own to append.
    Agreed,
}

/// The writes since the fork, and how far they have got towards the child.
#[derive(Clone, Debug, Default)]
pub struct RewriteBuffer {
    all: Buffer,
    read: usize,
    sent: usize,
    handshake: Handshake,
}

impl RewriteBuffer {
    /// All that it was given, wherever that is now.
    pub fn all(&self) -> &Buffer {
        &self.all
    }

    pub(super) fn into_all(self) -> Buffer {
        self.all
    }

    /// The part that the child has read.
    pub fn in_child(&self) -> Range<usize> {
        0..self.read
    }

    /// The part that has been sent and not yet read.
    pub fn in_pipe(&self) -> Range<usize> {
        self.read..self.sent
    }

    /// The part that has not been sent. Without a pipe, that is all of it.
    pub fn in_parent(&self) -> Range<usize> {
        self.sent..self.all.len()
    }

    /// The part that the child's file lacks, and the parent has to append.
    pub fn residue(&self) -> Range<usize> {
        self.read..self.all.len()
    }

    /// How far the two processes are in closing the pipe.
    pub fn handshake(&self) -> Handshake {
        self.handshake
    }

    /// `aofRewriteBufferAppend`.
    pub(super) fn append(&mut self, bytes: &[u8], label: Option<Label>) {
        self.all.append(bytes, label);
    }

    /// `aofRewriteBufferReset`.
    pub(super) fn reset(&mut self) {
        *self = RewriteBuffer::default();
    }

    /// How many bytes the parent could put into the pipe now.
    pub(super) fn sendable(&self) -> usize {
        if self.handshake != Handshake::Sending {
            return 0;
        }
        self.in_parent().len().min(PIPE_CAPACITY - self.in_pipe().len())
    }

    /// The parent fills the pipe.
    pub(super) fn send(&mut self, count: usize) {
        assert!(count <= self.sendable(), "the pipe takes only what fits");
        self.sent += count;
    }

    /// The child empties the pipe. Returns how many bytes it held.
    pub fn read_pipe(&mut self) -> usize {
        let count = self.in_pipe().len();
        self.read = self.sent;
        count
    }

    /// The child's half of the handshake.
    pub fn ask_to_stop(&mut self) {
        assert_eq!(self.handshake, Handshake::Sending, "the child asks once");
        self.handshake = Handshake::Asked;
    }

    /// The parent's half of the handshake.
    pub(super) fn agree_to_stop(&mut self) {
        assert_eq!(self.handshake, Handshake::Asked, "the parent only answers");
        self.handshake = Handshake::Agreed;
    }
}
