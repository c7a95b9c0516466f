//! Any file: AOFs, manifests, payloads, and the diagnosis and repair of what is none of those.
#![no_main]

#[path = "../../tests/engine/files/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    invariants::check(data);
});
