//! The bytes that Redis writes and reads. This layer knows nothing of a running server.
//!
//! | Subject | Modules |
//! | --- | --- |
//! | The protocol | [`resp`] for commands, [`wire`] for connections, [`reply`] for answers |
//! | The snapshot file | [`rdb`], whose strings may be compressed with [`lzf`] |
//! | The log of commands | [`aof`], and the [`manifest`] that lists its files |
//! | Small values in one block | [`pack`] (ziplists and listpacks) and [`intset`] |
//! | Text as Redis reads it | [`number`], [`long_double`], [`glob`] and [`words`] |
//! | Reading and explaining | [`cursor`], [`span`], [`field`] and [`outline`] |
//! | Uploads and downloads | [`gzip`] and [`zip`] |
//!
//! One reader serves both loading and explaining. It reports each field to a [`span::Sink`];
//! the loader passes one that compiles to nothing.
//!
//! In the drawings of layouts, `u32` or `i16` is a number of that many bits, two capital hex digits such as `FF` are a
//! byte, and brackets mark what may be absent. Little-endian numbers have their lowest byte first.

pub mod aof;
pub mod cursor;
pub mod field;
mod float_literal;
pub mod glob;
pub mod gzip;
pub mod intset;
pub mod long_double;
pub mod lzf;
pub mod manifest;
pub mod number;
pub mod outline;
pub mod pack;
pub mod rdb;
pub mod reply;
pub mod resp;
pub mod span;
pub mod wire;
pub mod words;
pub mod zip;

/// A Redis string: any bytes at all.
pub type Bytes = Vec<u8>;
