//! The words on a plot that say what was rendered.

use fermata_dsp::Choice;
use fermata_dsp::settings::MidiSend;
use fermata_patch::{FullPatch, caption};

use crate::span::Span;
use crate::tempo_map::TempoMap;

/// The render's tempo and sample rate, such as "120 BPM · 48000 Hz".
pub(super) fn render(map: &TempoMap, span: &Span) -> String {
    format!("{} · {} Hz", crate::render::summary::tempo(map, span), span.sample_rate)
}

/// A lane's source, rate and destinations, such as "SM at 1/16 → Cutoff, MIDI CC 74".
pub(super) fn lane(full: &FullPatch, lane: usize) -> String {
    let settings = &full.patch.settings;
    let own = &settings.lanes[lane];
    let mut text = format!("{} at {}", own.chosen_source().label, caption::rate(settings, lane));
    if let Some(other) = settings.linked_lane(lane) {
        text += &format!(", linked to lane {}", other + 1);
    }
    if own.react.amount > 0.0 {
        text += &format!(", reacting to {}", own.react.feature.name());
    }
    let destinations = caption::destinations_in(full, lane);
    if !destinations.is_empty() {
        text += &format!(" → {}", destinations.join(", "));
    }
    if own.midi.send == MidiSend::Note {
        text += " (gates below)";
    }
    text
}
