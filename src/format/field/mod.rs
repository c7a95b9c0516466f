//! The vocabulary of a span: what a field means ([`Label`]) and how its bits are laid out ([`Form`]).
//!
//! The two are apart because one form serves many meanings: a count of keys and the length of a string are written
//! alike. The page words both; their kebab-case names are the keys of its messages. Redis has no such names.

mod form;
mod label;

pub use form::{BitRole, Form};
pub use label::Label;
