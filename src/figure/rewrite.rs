//! The rewrite.
