//! A lesson packed for a link: `#/lessons?lesson=PAYLOAD`.
//!
//! The payload is laid out as a lab's is, with a version and a checksum; see [`share`]. Only the limits differ.

use super::{Flaw, MAX_LESSON_BYTES, check_size};
use crate::lab::share::{self, Unpacked};

/// The payload of a lesson that will not deflate at all is shorter than this.
const MAX_PAYLOAD_CHARACTERS: usize = 2 * MAX_LESSON_BYTES;

/// Packs a lesson's text. Fails if it is too large to be a lesson.
pub fn pack(text: &str) -> Result<String, Flaw> {
    check_size(text.len())?;
    Ok(share::encode(text))
}

/// The text that [`pack`] was given, whole or not at all. No more is inflated than a lesson may have.
pub fn unpack(payload: &str) -> Result<String, Flaw> {
    if payload.len() > MAX_PAYLOAD_CHARACTERS {
        return Err(Flaw::too_large());
    }
    match share::decode(payload, MAX_LESSON_BYTES as u64) {
        Ok(Unpacked::Text(text)) => Ok(text),
        Ok(Unpacked::TooLarge) => Err(Flaw::too_large()),
        Err(cause) => Err(Flaw::Refused { cause }),
    }
}

/// Whether chat and mail programs leave a link with this payload whole. The page itself opens longer ones.
pub fn is_fit_to_send(payload: &str) -> bool {
    payload.len() <= share::MAX_LINK_CHARACTERS
}
