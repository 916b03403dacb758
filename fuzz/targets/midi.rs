//! MIDI files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fermata_offline::fuzzing::midi(bytes));
