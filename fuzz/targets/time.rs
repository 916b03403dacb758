//! A start and a length, with a line break between them.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (start, length) = text.split_once('\n').unwrap_or(("0", text));
    fermata_offline::fuzzing::time(start, length);
});
