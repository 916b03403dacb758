//! The unit in which a lane's values are shown: notes, or the unit of the knob that the lane turns.

use fermata_dsp::settings::MidiSend;
use fermata_dsp::table::{Knob, Unit, knobs_as_shown};
use fermata_dsp::{SLOTS, Settings};

use crate::handles::{Global, lane};
use crate::session::Session;
use crate::slots;

#[derive(Clone, Copy)]
pub enum LaneScale {
    Notes,
    Knob(&'static Knob),
    /// The unit of the guest's parameter that a slot turns.
    Slot(usize),
    /// A MIDI controller's values, from 0 to 127.
    Controller,
    Share,
}

impl LaneScale {
    /// Chooses the lane's scale from the first of these that the lane drives: notes, Volume, a
    /// slot, another effect knob, or a MIDI controller or pressure. Among several slots or knobs,
    /// the one with the greatest depth wins. A lane that drives none of these is shown in percent.
    pub fn of(session: &Session, lane: usize) -> Self {
        Self::among(session.settings(), lane, session.driven_slots(lane))
    }

    /// Like [`Self::of`], for any settings, in which the lane drives `slots`.
    fn among(settings: &Settings, lane: usize, slots: impl Iterator<Item = usize>) -> Self {
        let own = &settings.lanes[lane];
        let reach = |knob: &&Knob| own.to[*knob].abs() + f64::from(knob.key().is_none());
        let knobs = knobs_as_shown().iter().rev().copied();
        let turned = knobs.filter(|&knob| own.to[knob] != 0.0 && knob.is_heard(settings));
        let depth = |slot: usize| settings.slots[slot].depth(lane).abs();
        let slot = slots.min_by(|&a, &b| depth(b).total_cmp(&depth(a)));
        match (own.midi.send, turned.max_by(|a, b| reach(a).total_cmp(&reach(b))), slot) {
            _ if own.has_pitch() => Self::Notes,
            (_, Some(knob), _) if knob.key().is_none() => Self::Knob(knob),
            (_, _, Some(slot)) => Self::Slot(slot),
            (_, Some(knob), _) => Self::Knob(knob),
            (MidiSend::Cc | MidiSend::Cc14 | MidiSend::Pressure, ..) => Self::Controller,
            _ => Self::Share,
        }
    }

    /// Whether the lane has a negative depth on the knob or slot that gives it its scale, so that a
    /// higher value turns that knob down. The lane is then drawn upside down, so that up always
    /// means more.
    pub fn is_flipped(session: &Session, lane: usize) -> bool {
        Self::of(session, lane).flips(session.settings(), lane)
    }

    /// Like [`Self::is_flipped`], for a preset that has not been loaded.
    pub fn is_flipped_in(settings: &Settings, lane: usize) -> bool {
        let slots = (0..SLOTS).filter(|&slot| settings.slots[slot].depth(lane) != 0.0);
        Self::among(settings, lane, slots).flips(settings, lane)
    }

    fn flips(self, settings: &Settings, lane: usize) -> bool {
        match self {
            Self::Knob(knob) => settings.lanes[lane].to[knob] < 0.0,
            Self::Slot(slot) => settings.slots[slot].depth(lane) < 0.0,
            Self::Notes | Self::Controller | Self::Share => false,
        }
    }

    /// The lane's `value` as text in this scale's unit, such as "C3" or "800 Hz". It uses the
    /// settings that are being played, with the host's modulation.
    pub fn read(self, session: &Session, lane: usize, value: f64) -> String {
        self.read_with(session, &session.modulated, lane, value)
    }

    /// Like [`read`](Self::read), with the `settings` of some other place in the song.
    pub fn read_with(
        self,
        session: &Session,
        settings: &Settings,
        lane: usize,
        value: f64,
    ) -> String {
        match self {
            Self::Notes => note_name(settings.lanes[lane].midi.note(value)),
            Self::Knob(knob) => knob_reading(knob, knob.travel_at(settings, lane, value)),
            Self::Slot(slot) => {
                let own = &settings.slots[slot];
                let turn = own.depth(lane) * (value - settings.lanes[lane].polarity.centre());
                slots::reading_at(session, slot, (own.value() + turn).clamp(0.0, 1.0))
            }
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
