//! The unit in which a lane's values are shown: notes, or the unit of the knob that the lane turns.

use fermata_dsp::Settings;
use fermata_dsp::settings::MidiSend;
use fermata_dsp::table::{Knob, Unit, knobs_as_shown};

use crate::handles::{Global, lane};

#[derive(Clone, Copy)]
pub enum LaneScale {
    Notes,
    Knob(&'static Knob),
    /// From 0 to 127.
    Controller,
    Share,
}

impl LaneScale {
    /// Chooses the scale: notes if the lane plays them, else Volume if it turns that, else the knob
    /// on which it has the greatest depth.
    pub fn of(settings: &Settings, lane: usize) -> Self {
        let own = &settings.lanes[lane];
        let reach = |knob: &&Knob| own.to[*knob].abs() + f64::from(knob.key().is_none());
        let knobs = knobs_as_shown().iter().rev().copied();
        let turned = knobs.filter(|&knob| own.to[knob] != 0.0 && knob.is_heard(settings));
        match (own.midi.send, turned.max_by(|a, b| reach(a).total_cmp(&reach(b)))) {
            _ if own.has_pitch() => Self::Notes,
            (_, Some(knob)) => Self::Knob(knob),
            (MidiSend::Cc | MidiSend::Cc14 | MidiSend::Pressure, None) => Self::Controller,
            (_, None) => Self::Share,
        }
    }

    /// Whether the lane's depth is negative, so that a higher value turns the knob down. The lane
    /// is then drawn upside down, so that up always means more.
    pub fn is_flipped(self, settings: &Settings, lane: usize) -> bool {
        matches!(self, Self::Knob(knob) if settings.lanes[lane].to[knob] < 0.0)
    }

    pub fn read(self, settings: &Settings, lane: usize, value: f64) -> String {
        match self {
            Self::Notes => note_name(settings.lanes[lane].midi.note(value)),
            Self::Knob(knob) => knob_reading(knob, knob.travel_at(settings, lane, value)),
            Self::Controller => format!("{:.0}", 127.0 * value),
            Self::Share => format!("{:.0} %", 100.0 * value),
        }
    }
}

pub fn note_name(note: u8) -> String {
    lane::MIDI_ROOT.of(0).format(note.into())
}

/// A knob's value at `travel` as text, rounded so that it can be read while it moves.
pub fn knob_reading(knob: &Knob, travel: f64) -> String {
    let Some(setting) = Global::of_knob(knob).map(Global::setting) else {
        return if travel > 0.0 { decibels(travel) } else { "silence".to_owned() };
    };
    let value = setting.from_travel(travel);
    let step = match setting.unit {
        Unit::Db => 1.0,
        Unit::Hz => 10_f64.powf(value.log10().floor() - 1.0),
        _ => 0.01,
    };
    setting.format((value / step).round() * step)
}

pub fn decibels(amplitude: f64) -> String {
    // Adding 0 turns −0 into 0.
    format!("{} dB", (20.0 * amplitude.log10()).round() + 0.0)
}
