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
    #[error("stream integrity check failed")]
    BadStream,
    #[error("a module's data is malformed")]
    BadModule,
    #[error("it holds data in the first module format, which only the module itself can read")]
    OpaqueModule,
    #[error("it holds a {0}, which Durascope does not simulate")]
    Unsupported(&'static str),
    #[error("the checksum is {stored:016x} but the contents give {computed:016x}")]
    Checksum { stored: u64, computed: u64 },
    #[error("not a RESP command")]
    BadCommand,
    #[error("a line does not end in CR LF")]
    BadLineEnd,
    #[error("only zero bytes follow")]
    Zeros,
    #[error("it switches databases too often")]
    TooManySections,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{fault} (at offset {offset})")]
pub struct ReadError {
    pub offset: usize,
    pub fault: Fault,
    /// The innermost field that was being read.
    pub expected: Option<Label>,
}

impl ReadError {
    pub fn new(offset: usize, fault: Fault) -> ReadError {
        ReadError { offset, fault, expected: None }
    }

    pub fn expecting(self, label: Label) -> ReadError {
        ReadError { expected: self.expected.or(Some(label)), ..self }
    }
}

pub type Read<T> = Result<T, ReadError>;

/// After an error, `at` is the end of the last field that was reported.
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
        ReadError::new(self.at, fault)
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

    /// As [`Cursor::ahead`], naming what was expected.
    pub fn field(&self, label: Label, size: usize) -> Read<&'a [u8]> {
        self.ahead(size as u64).map_err(|error| error.expecting(label))
    }

    /// Called between the items of a collection, so that a sink that has seen enough can end the reading.
    pub fn proceed(&self) -> Read<()> {
        self.require(!self.sink.is_done(self.at), Fault::CutShort)
    }

    pub fn peek(&self) -> Read<u8> {
        Ok(self.ahead(1)?[0])
    }

    /// Passes over `size` bytes that [`Cursor::ahead`] has shown to be there.
    pub fn leaf(&mut self, label: Label, form: Form, size: usize, value: impl Fn() -> Decoded) {
        self.sink.open(label, self.at);
        self.at += size;
        self.sink.close(self.at, form, &value);
    }

    pub fn text(&mut self, label: Label, size: u64) -> Read<&'a [u8]> {
        let bytes = self.ahead(size)?;
        self.sink.text(label, self.at, bytes);
        self.at += bytes.len();
        Ok(bytes)
    }

    /// Everything up to and including the next line feed, or else to the end.
    pub fn line(&mut self, label: Label) {
        let line = self.rest().split_inclusive(|&b| b == b'\n').next().unwrap_or_default();
        self.leaf(label, Form::Ascii, line.len(), || Decoded::text(line.trim_ascii_end()));
    }

    pub fn byte(&mut self, label: Label) -> Read<u8> {
        let byte = self.field(label, 1)?[0];
        self.leaf(label, Form::Byte, 1, || Decoded::Integer(byte.into()));
        Ok(byte)
    }

    pub fn little_endian(&mut self, label: Label, size: usize) -> Read<u64> {
        let number = unsigned_le(self.field(label, size)?);
        self.leaf(label, Form::LittleEndian, size, || Decoded::Integer(number.into()));
        Ok(number)
    }

    /// A Unix time in milliseconds.
    pub fn time_ms(&mut self, label: Label) -> Read<i64> {
        let time = unsigned_le(self.field(label, 8)?) as i64;
        self.leaf(label, Form::LittleEndian, 8, || Decoded::Integer(time.into()));
        Ok(time)
    }

    /// Reports what `read` reads as the children of one span.
    #[inline]
    pub fn group<T>(
        &mut self,
        label: Label,
        read: impl FnOnce(&mut Self) -> Read<T>,
        value: impl Fn(&T) -> Decoded,
    ) -> Read<T> {
        self.sink.open(label, self.at);
        let result = read(self);
        self.sink.close(self.at, Form::Group, &|| result.as_ref().map(&value).unwrap_or_default());
        result.map_err(|error| error.expecting(label))
    }
}
