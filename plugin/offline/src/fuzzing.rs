//! The readers, for the targets in `fuzz/`. Each must return, whatever it is given.

use crate::input::midi::MidiFile;
use crate::tempo_map::TempoMap;
use crate::time::Time;

/// A Standard MIDI File.
pub fn midi(bytes: &[u8]) {
    let _ = MidiFile::parse(bytes, None);
}

/// A start and a length.
pub fn time(start: &str, length: &str) {
    if let (Ok(start), Ok(length)) = (start.parse::<Time>(), length.parse()) {
        let _ = start.span(length, &TempoMap::steady(133.0), 44_100);
    }
}
