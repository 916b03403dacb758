//! The containers of audio files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fermata_audio_reader::fuzz(bytes));
