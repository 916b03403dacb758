//! The state that a host saves.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fermata_plugin::fuzz_state(bytes));
