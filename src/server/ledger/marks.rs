//! The labels that travel with logged bytes, from a buffer to a file.

use std::ops::Range;

use super::Version;
use crate::format::Bytes;

/// What some bytes mean to whoever loads them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label {
    /// The data set that a reader has, once it has read to their end.
    pub version: Version,
    /// The first write that they spell out as a command. A snapshot spells out none.
    pub first_write: Option<u64>,
}

/// A label, and where its bytes are in one buffer or file.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    /// Offsets from the start.
    pub bytes: Range<usize>,
    /// What they mean.
    pub label: Label,
}

impl Mark {
    /// The writes that the bytes spell out as commands.
    pub fn commands(&self) -> Range<u64> {
        let end = self.label.version.end();
        self.label.first_write.unwrap_or(end)..end
    }
}

/// Of `marks`, the one whose bytes spell out write `number`.
pub fn mark_of_write(marks: &[Mark], number: u64) -> Option<&Mark> {
    let index = marks.partition_point(|mark| mark.commands().end <= number);
    marks.get(index).filter(|mark| mark.commands().contains(&number))
}

/// Those of `marks` that end at or before `offset`.
pub fn marks_within(marks: &[Mark], offset: usize) -> &[Mark] {
    &marks[..marks.partition_point(|mark| mark.bytes.end <= offset)]
}

/// Commands on their way to a file. To Redis it is only a string of bytes.
#[derive(Clone, Debug, Default)]
pub struct Buffer {
    bytes: Bytes,
    marks: Vec<Mark>,
}

impl Buffer {
    /// The commands, in RESP.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// In bytes.
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Whether it holds nothing.
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Where its writes are, in order.
    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }

    /// Bytes that would restore no write by themselves, such as half a transaction, have no label.
    pub fn append(&mut self, bytes: &[u8], label: Option<Label>) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(bytes);
        if let Some(label) = label {
            self.marks.push(Mark { bytes: start..self.bytes.len(), label });
        }
    }

    /// The marks that end in `part`, as they are once that has been written at `offset` of a file.
    pub fn marks_moved(&self, part: Range<usize>, offset: usize) -> impl Iterator<Item = Mark> {
        let ending_here =
            self.marks.iter().filter(move |mark| part.start < mark.bytes.end && mark.bytes.end <= part.end);
        // A command that the pipe has cut in two begins before `part`.
        let moved = move |position: usize| (offset + position).saturating_sub(part.start);
        ending_here.map(move |mark| Mark { bytes: moved(mark.bytes.start)..moved(mark.bytes.end), label: mark.label })
    }
}
