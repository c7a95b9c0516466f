//! Bytes only: RESP, RDB, AOF and the compact encodings inside them.
//!
//! One reader serves both loading and explaining. It reports each field to a [`span::Sink`];
//! the loader passes one that compiles to nothing.

pub mod aof;
pub mod cursor;
pub mod field;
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
