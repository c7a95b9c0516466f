//! The RDB reader and the encodings inside it. Whatever its first nine bytes are, the input gets a valid header.
#![no_main]

#[path = "../../tests/engine/files/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let header = if data.first() == Some(&b'V') { b"VALKEY080" } else { b"REDIS0012" };
    invariants::check(&[header, data.get(9..).unwrap_or_default()].concat());
});
