//! The settings that belong to the whole patch and not to one lane.

use super::effects;
use super::setting::Entry;
use crate::schema::row::{PART, Row, SEED, SWITCH, choice, frequency, number, row};
use crate::schema::{Taper, Unit};
use crate::settings::{MainOut, Stopped};

pub(super) fn entries() -> impl Iterator<Item = Entry> {
    rows().into_iter().map(Entry::from).chain(effects::entries())
}

#[rustfmt::skip]
fn rows() -> Vec<Row> {
    vec![
        row!(Global, "bypass", "Bypass", patch.bypass, SWITCH,
            "Passes audio and MIDI untouched, and stops the lanes' own MIDI and CV."),
        row!(Global, "mix", "Mix", patch.mix, PART,
            "How much of the output has been through the effects."),
        row!(Global, "seed", "Seed", patch.seed, SEED,
            "Rerolls every lane: another take of the same patch."),
        row!(Global, "stopped", "When Stopped", patch.stopped, choice::<Stopped>(),
            "Whether the lanes run on or stand still while the transport is stopped."),
        row!(Global, "declick_ms", "Declick", patch.declick_ms, number(0.0, 100.0, 2, Taper::Power(3.0), Unit::Ms),
            "How long the effects take over a jump. MIDI and CV are not declicked."),
        row!(Global, "main_out", "Main Out", patch.main_out, choice::<MainOut>(),
            "Audio, or lanes 1 and 2 as CV on left and right. CV is DC: keep it away from speakers."),

        row!(Midi, "midi.thru", "Thru", patch.midi.thru, SWITCH,
            "Passes incoming MIDI on, together with what the lanes send."),
        row!(Midi, "midi.max_rate_hz", "Max Rate", patch.midi.max_rate_hz, frequency(1.0, 2000.0),
            "The most controller values that a moving lane sends in a second."),
    ]
}
