//! What `durascope inspect --json` and `--values` print. The fields are described in `docs/files.md`.
//!
//! The JSON is written as it is worked out, so that no file needs to fit in memory twice.

mod json;
mod report;
mod spans;
mod values;

pub use report::write_report;
pub use values::write_values;

/// The version of the JSON's layout. It goes up when a field changes its meaning or is removed.
const FORMAT: u32 = 1;
