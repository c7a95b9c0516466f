//! One seeded workload and one crash, under two or three configurations. Redis has nothing like it.
//!
//! A [`form::Form`] holds what the user typed, and starts out as one of the [`preset`]s. It becomes one scenario for
//! each configuration, and a [`run::Run`] plays that on an ordinary lab while a recorder fills a [`record::Timeline`].
//!
//! A configuration may also ask for incremental snapshots, which Redis does not have. `delta` is their file format,
//! and `incremental` takes them beside a server that knows nothing of them.

mod delta;
pub mod form;
mod incremental;
pub mod preset;
pub mod record;
pub mod run;
mod scenario;
#[cfg(test)]
mod tests;
