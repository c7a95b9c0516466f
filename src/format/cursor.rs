//! A position in bytes that may be damaged. Every read is checked, and is reported to a [`Sink`].
//!
//! Redis reads its files through a `rio` stream, and learns only that a read failed. A cursor also says where, why
//! and in which field. Its `peek` methods leave the position alone; its `read` methods move it and tell the sink.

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

/// A [`Fault`], and where it was met.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{fault} (at offset {offset})")]
pub struct ReadError {
    /// Counted from the start of the cursor's bytes.
    pub offset: usize,
    pub fault: Fault,
    /// The innermost field that was being read.
    pub expected: Option<Label>,
}

impl ReadError {
    /// An error that names no field yet.
    pub fn new(offset: usize, fault: Fault) -> ReadError {
        ReadError { offset, fault, expected: None }
    }

    /// Names the field that was being read, unless a field inside it has been named already.
    pub fn expecting(mut self, label: Label) -> ReadError {
        if self.expected.is_none() {
            self.expected = Some(label);
        }
        self
    }
}

/// The result of reading bytes that may be damaged.
pub type Read<T> = Result<T, ReadError>;

/// A field that has been decoded, but that the cursor has not passed yet.
#[derive(Clone, Copy)]
pub struct Peeked<T> {
    pub form: Form,
    /// How many bytes the field takes.
    pub size: usize,
    pub value: T,
}

/// Reads fields from the front of some bytes, and tells a sink about each.
pub struct Cursor<'a, 's, S: Sink> {
    pub(super) bytes: &'a [u8],
    /// The offset of the next byte to read. After an error, it is the end of the last field that was reported.
    pub at: usize,
    pub(super) sink: &'s mut S,
}

impl<'a, 's, S: Sink> Cursor<'a, 's, S> {
    /// A cursor at offset `at`, which must not be past the end of `bytes`.
    pub fn new(bytes: &'a [u8], at: usize, sink: &'s mut S) -> Self {
        Cursor { bytes, at, sink }
    }

    /// The bytes that have not been read.
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    /// An error at the current position.
    pub fn error(&self, fault: Fault) -> ReadError {
        ReadError::new(self.at, fault)
    }

    /// An error at the current position, where the field `label` starts.
    pub fn error_in(&self, label: Label, fault: Fault) -> ReadError {
        self.error(fault).expecting(label)
    }

    /// Fails with `fault` unless `condition` holds.
    pub fn require(&self, condition: bool, fault: Fault) -> Read<()> {
        if condition { Ok(()) } else { Err(self.error(fault)) }
    }

    /// Fails as if the bytes ended here, if the sink has seen enough. Readers call it between the items of a
    /// collection, so that explaining the start of a huge value does not read all of it.
    pub fn stop_if_sink_is_done(&self) -> Read<()> {
        self.require(!self.sink.is_done(self.at), Fault::CutShort)
    }

    /// The next byte, left unread.
    pub fn peek_byte(&self) -> Read<u8> {
        Ok(self.peek_bytes(1)?[0])
    }

    /// The next `count` bytes, left unread. The count is 64-bit because files claim such sizes.
    pub fn peek_bytes(&self, count: u64) -> Read<&'a [u8]> {
        let rest = self.rest();
        if count > rest.len() as u64 {
            return Err(self.error(Fault::CutShort));
        }
        Ok(&rest[..count as usize])
    }

    /// The next `size` bytes, left unread. If they are not all there, the error names the field `label`.
    pub fn peek_field(&self, label: Label, size: usize) -> Read<&'a [u8]> {
        self.peek_bytes(size as u64).map_err(|error| error.expecting(label))
    }

    /// Passes over `size` bytes that a peek has shown to be there, and reports them as one field.
    pub fn accept(&mut self, label: Label, form: Form, size: usize, value: impl Fn() -> Decoded) {
        self.sink.open(label, self.at);
        self.at += size;
        self.sink.close(self.at, form, &value);
    }

    /// Passes over a peeked integer, reports it and returns it.
    #[inline]
    pub fn accept_integer<T: Copy + Into<i128>>(&mut self, label: Label, integer: Peeked<T>) -> T {
        self.accept(label, integer.form, integer.size, || Decoded::Integer(integer.value.into()));
        integer.value
    }

    /// Reads `size` bytes that stand for themselves.
    pub fn read_text(&mut self, label: Label, size: u64) -> Read<&'a [u8]> {
        let bytes = self.peek_bytes(size)?;
        self.sink.text(label, self.at, bytes);
        self.at += bytes.len();
        Ok(bytes)
    }

    /// Reads up to and including the next line feed, or else to the end.
    pub fn read_line(&mut self, label: Label) {
        let rest = self.rest();
        let line = match rest.iter().position(|&byte| byte == b'\n') {
            Some(line_feed) => &rest[..=line_feed],
            None => rest,
        };
        self.accept(label, Form::Ascii, line.len(), || Decoded::text(line.trim_ascii_end()));
    }

    /// Reads a field of one byte.
    pub fn read_byte(&mut self, label: Label) -> Read<u8> {
        let value = self.peek_field(label, 1)?[0];
        Ok(self.accept_integer(label, Peeked { form: Form::Byte, size: 1, value }))
    }

    /// Reads an unsigned little-endian integer of `size` bytes, which is 8 at most.
    pub fn read_little_endian(&mut self, label: Label, size: usize) -> Read<u64> {
        let value = unsigned_le(self.peek_field(label, size)?);
        Ok(self.accept_integer(label, Peeked { form: Form::LittleEndian, size, value }))
    }

    /// Reads a Unix time in milliseconds, which is a little-endian `i64`.
    pub fn read_time_ms(&mut self, label: Label) -> Read<i64> {
        let size = size_of::<i64>();
        let value = unsigned_le(self.peek_field(label, size)?) as i64;
        Ok(self.accept_integer(label, Peeked { form: Form::LittleEndian, size, value }))
    }

    /// Reports the fields that `read` reads as the children of one span, whose own value `describe` gives.
    /// The span is closed even if reading fails, so that a sink sees as much of it as there is.
    #[inline]
    pub fn group<T>(
        &mut self,
        label: Label,
        read: impl FnOnce(&mut Self) -> Read<T>,
        describe: impl Fn(&T) -> Decoded,
    ) -> Read<T> {
        self.sink.open(label, self.at);
        let result = read(self);
        let value = || match &result {
            Ok(contents) => describe(contents),
            Err(_) => Decoded::Nothing,
        };
        self.sink.close(self.at, Form::Group, &value);
        result.map_err(|error| error.expecting(label))
    }

    /// A [`group`](Cursor::group) that has no value apart from those of its children.
    #[inline]
    pub fn plain_group<T>(&mut self, label: Label, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.group(label, read, |_| Decoded::Nothing)
    }
}
