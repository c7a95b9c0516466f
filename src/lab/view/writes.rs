//! Writes on their way: in `aof_buf`, in the rewrite buffer, or wherever this profile keeps them.

use std::ops::Range;

use crate::{
    Lab,
    format::words,
    server::{
        Status,
        aof::{AofState, Handshake},
        event::Job,
        ledger::{Buffer, Mark},
        profile::HandOff,
    },
};

const MAX_SHOWN: usize = 6;

/// The writes in some stretch of bytes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Held {
    pub bytes: usize,
    /// The newest, oldest first.
    pub writes: Vec<u64>,
    pub has_more: bool,
}

impl Held {
    /// Of the commands that end within `part`.
    pub fn of(marks: &[Mark], part: Range<usize>) -> Held {
        let [first, last] = [part.start, part.end].map(|offset| marks.partition_point(|mark| mark.bytes.end <= offset));
        let mut newest = marks[first..last].iter().rev().flat_map(|mark| mark.commands().rev());
        let mut writes: Vec<u64> = newest.by_ref().take(MAX_SHOWN).collect();
        writes.reverse();
        Held { bytes: part.len(), writes, has_more: newest.next().is_some() }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BufferView {
    pub held: Held,
    /// Its newest bytes, escaped.
    pub resp: String,
}

impl BufferView {
    fn of(buffer: &Buffer, from: usize) -> BufferView {
        const RESP_BYTES: usize = 120;
        let end = buffer.bytes.len();
        let start = from.max(end.saturating_sub(RESP_BYTES));
        let resp =
            format!("{}{}", if start > from { "…" } else { "" }, words::readable(&buffer.bytes[start..], RESP_BYTES));
        BufferView { held: Held::of(&buffer.marks, from..end), resp }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum AofBufState {
    Off,
    Loading,
    FirstRewrite,
    Postponed,
    Failing,
    Normal,
}

#[derive(Clone, Debug, PartialEq)]
pub enum RewriteView {
    Idle(HandOff),
    Buffer(BufferView),
    Piped { buffer: BufferView, pipe: Held, child: Held, handshake: Handshake },
    Manifest { text: String, rewriting: bool },
}

impl Lab {
    pub(crate) fn aof_buf_view(&self) -> (AofBufState, BufferView) {
        let aof = &self.world.master.aof;
        let state = match aof.state {
            _ if self.world.master.status == Status::Loading => AofBufState::Loading,
            AofState::Off => AofBufState::Off,
            _ if aof.write_failed => AofBufState::Failing,
            _ if aof.postponed_since_s.is_some() => AofBufState::Postponed,
            AofState::WaitRewrite => AofBufState::FirstRewrite,
            AofState::On => AofBufState::Normal,
        };
        (state, BufferView::of(&aof.buf, 0))
    }

    pub(crate) fn rewrite_view(&self) -> RewriteView {
        let server = &self.world.master;
        let (diff, rewriting) = (&server.aof.diff, server.child_job() == Some(Job::Aof));
        match server.spec.hand_off {
            HandOff::Manifest if server.aof.manifest.live().next().is_some() => RewriteView::Manifest {
                text: String::from_utf8_lossy(&server.aof.manifest.to_bytes()).into_owned(),
                rewriting,
            },
            HandOff::Buffer if rewriting => RewriteView::Buffer(BufferView::of(&diff.buffer, 0)),
            HandOff::Pipe if rewriting => RewriteView::Piped {
                buffer: BufferView::of(&diff.buffer, diff.sent),
                pipe: Held::of(&diff.buffer.marks, diff.read..diff.sent),
                child: Held::of(&diff.buffer.marks, 0..diff.read),
                handshake: diff.handshake,
            },
            hand_off => RewriteView::Idle(hand_off),
        }
    }
}
