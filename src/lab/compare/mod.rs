//! One seeded workload and one crash, under two or three configurations.
//!
//! A [`form::Form`] holds what the user typed. It becomes one scenario for each configuration, and a
//! [`run::Run`] plays that on an ordinary lab while a recorder takes the measurements.

mod delta;
pub mod form;
mod incremental;
pub mod preset;
pub mod record;
pub mod run;
mod scenario;
#[cfg(test)]
mod tests;
