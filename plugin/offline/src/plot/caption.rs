//! The words on a plot that say what was rendered.

use fermata_dsp::settings::MidiSend;
use fermata_dsp::{Choice, Settings};
use fermata_patch::scenes::variants;
use fermata_patch::{FullPatch, caption};

use crate::span::Span;
use crate::tempo_map::TempoMap;

/// The render's tempo and sample rate, such as "120 BPM · 48000 Hz".
pub(super) fn render(map: &TempoMap, span: &Span) -> String {
    format!("{} · {} Hz", crate::render::summary::tempo(map, span), span.sample_rate)
}

/// A lane's source, rate and destinations, such as "SM at 1/16 → Cutoff, MIDI CC 74". Where scenes
/// change one of those, it gives each alternative, as in "SM at 1/16 or 1/32".
pub(super) fn lane(full: &FullPatch, lane: usize) -> String {
    let played = Vec::from_iter(variants(&full.patch.settings).filter(|one| one.lanes[lane].on));
    let mut text = String::new();
    let mut add = |before: &str, describe: &dyn Fn(&Settings) -> Option<String>| {
        let mut words = Vec::new();
        for word in played.iter().filter_map(|settings| describe(settings)) {
            if !words.contains(&word) {
                words.push(word);
            }
        }
        if !words.is_empty() {
            text += &format!("{before}{}", words.join(" or "));
        }
    };
    add("", &|settings| Some(settings.lanes[lane].chosen_source().label.to_owned()));
    add(" at ", &|settings| Some(caption::rate(settings, lane)));
    add(", linked to lane ", &|settings| Some((settings.linked_lane(lane)? + 1).to_string()));
    add(", reacting to ", &|settings| {
        let react = &settings.lanes[lane].react;
        (react.amount > 0.0).then(|| react.feature.name().to_owned())
    });
    let destinations = caption::destinations_in(full, lane);
    if !destinations.is_empty() {
        text += &format!(" → {}", destinations.join(", "));
    }
    if played.iter().any(|settings| settings.lanes[lane].midi.send == MidiSend::Note) {
        text += " (gates below)";
    }
    text
}
