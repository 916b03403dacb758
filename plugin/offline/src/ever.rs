//! What a patch does anywhere in a song, with its scenes counted as well as its knobs. A render uses
//! this to decide which files, rows and panels it needs.

use fermata_dsp::settings::{LaneSettings, MidiSend};
use fermata_dsp::{LANES, Settings};
use fermata_patch::scenes::variants;

/// The lanes that are ever on.
pub(crate) fn on(settings: &Settings) -> Vec<usize> {
    on_with(settings, |_| true)
}

/// The lanes that ever send MIDI of any kind.
pub(crate) fn sending_midi(settings: &Settings) -> Vec<usize> {
    on_with(settings, |lane| lane.midi.send != MidiSend::Off)
}

/// The lanes that ever send MIDI notes.
pub(crate) fn sending_notes(settings: &Settings) -> Vec<usize> {
    on_with(settings, |lane| lane.midi.send == MidiSend::Note)
}

fn on_with(settings: &Settings, is_wanted: impl Fn(&LaneSettings) -> bool) -> Vec<usize> {
    lanes(settings, |played, lane| played.lanes[lane].on && is_wanted(&played.lanes[lane]))
}

/// The lanes of which `is_wanted` is ever true. It is given the settings that play, and a lane.
pub(crate) fn lanes(
    settings: &Settings,
    is_wanted: impl Fn(&Settings, usize) -> bool,
) -> Vec<usize> {
    let mut found = [false; LANES];
    for played in variants(settings) {
        (0..LANES).for_each(|lane| found[lane] |= is_wanted(&played, lane));
    }
    (0..LANES).filter(|&lane| found[lane]).collect()
}
