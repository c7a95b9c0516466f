//! Pasted hex, hex dumps and quoted strings.
#![no_main]

use durascope::inspect::paste;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(paste::BadLine(line)) = paste::read(text) {
        assert!((1..=text.lines().count().max(1)).contains(&line));
    }
});
