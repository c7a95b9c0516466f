//! A position in bytes that may be damaged. Every read is checked and can be reported as a span.

use super::{
    field::{Form, Label},
    number::unsigned_le,
    span::{Decoded, Sink},
};

/// Why reading stopped. A cut file may be recoverable; a corrupt one is not.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Fault {
    #[error("the data ends too early")]
    CutShort,
    #[error("it does not start with REDIS")]
    BadMagic,
    #[error("RDB version {0} is not supported")]
    Version(u32),
    #[error("unknown length or string encoding")]
    BadEncoding,
    #[error("invalid LZF compressed string")]
    BadLzf,
    #[error("ziplist integrity check failed")]
    BadZiplist,
    #[error("listpack integrity check failed")]
    BadListpack,
    #[error("zipmap integrity check failed")]
    BadZipmap,
    #[error("intset integrity check failed")]
    BadIntset,
    #[error("a score is not a number")]
    BadScore,
    #[error("a member or field appears twice")]
    Duplicate,
    #[error("unknown RDB encoding type {0}")]
    UnknownType(u8),
    #[error("it holds a stream, which Durascope does not simulate")]
    Stream,
    #[error("it holds a module's data, which only that module can read")]
    Module,
    #[error("the checksum is {stored:016x} but the contents give {computed:016x}")]
    Checksum { stored: u64, computed: u64 },
    #[error("not a RESP command")]
    BadCommand,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{fault} (at offset {offset})")]
pub struct ReadError {
    pub offset: usize,
    pub fault: Fault,
}

pub type Read<T> = Result<T, ReadError>;

pub struct Cursor<'a, 's, S: Sink> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub sink: &'s mut S,
}

impl<'a, 's, S: Sink> Cursor<'a, 's, S> {
    pub fn new(bytes: &'a [u8], at: usize, sink: &'s mut S) -> Self {
        Cursor { bytes, at, sink }
    }

    pub fn error(&self, fault: Fault) -> ReadError {
        ReadError { offset: self.at, fault }
    }

    pub fn require(&self, holds: bool, fault: Fault) -> Read<()> {
        if holds { Ok(()) } else { Err(self.error(fault)) }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    /// The next `count` bytes, left unread. The count is 64-bit because files claim such sizes.
    pub fn ahead(&self, count: u64) -> Read<&'a [u8]> {
        let bytes = usize::try_from(count).ok().and_then(|count| self.rest().get(..count));
        bytes.ok_or_else(|| self.error(Fault::CutShort))
    }

    pub fn peek(&self) -> Read<u8> {
        Ok(self.ahead(1)?[0])
    }

    /// Passes over `size` bytes that [`Cursor::ahead`] has shown to be there.
    pub fn leaf(&mut self, label: Label, form: Form, size: usize, value: impl FnOnce() -> Decoded) {
        self.sink.open(label, self.at);
        self.at += size;
        self.sink.close(self.at, form, value);
    }

    pub fn text(&mut self, label: Label, size: u64) -> Read<&'a [u8]> {
        let bytes = self.ahead(size)?;
        self.leaf(label, Form::Raw, bytes.len(), || Decoded::text(bytes));
        Ok(bytes)
    }

    pub fn byte(&mut self, label: Label) -> Read<u8> {
        let byte = self.peek()?;
        self.leaf(label, Form::Byte, 1, || Decoded::Integer(byte.into()));
        Ok(byte)
    }

    pub fn little_endian(&mut self, label: Label, size: usize) -> Read<u64> {
        let number = unsigned_le(self.ahead(size as u64)?);
        self.leaf(label, Form::LittleEndian, size, || Decoded::Integer(number as i64));
        Ok(number)
    }

    /// Reports what `read` reads as the children of one span.
    pub fn group<T>(
        &mut self,
        label: Label,
        read: impl FnOnce(&mut Self) -> Read<T>,
        value: impl FnOnce(&T) -> Decoded,
    ) -> Read<T> {
        self.sink.open(label, self.at);
        let result = read(self);
        self.sink.close(self.at, Form::Group, || result.as_ref().map(value).unwrap_or_default());
        result
    }
}
