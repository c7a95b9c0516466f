//! The layout of a file.
