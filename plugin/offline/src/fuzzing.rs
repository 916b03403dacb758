//! Entry points for the fuzz targets in `fuzz/`. Each must return without panicking, whatever it is
//! given.

use crate::input::midi::MidiFile;
use crate::tempo_map::TempoMap;
use crate::time::Time;

/// Parses `bytes` as a Standard MIDI File.
pub fn midi(bytes: &[u8]) {
    let _ = MidiFile::parse(bytes, None);
}

/// Parses a start and a length as the command line does, and converts them to samples.
pub fn time(start: &str, length: &str) {
    if let (Ok(start), Ok(length)) = (start.parse::<Time>(), length.parse()) {
        let _ = start.span(length, &TempoMap::steady(133.0), 44_100);
    }
}
