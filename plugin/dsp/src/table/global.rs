//! The settings that belong to the whole patch and not to one lane.

use super::setting::Entry;
use super::{effects, scenes, slots};
use crate::schema::row::{PART, Row, SEED, SWITCH, choice, frequency, number, row};
use crate::schema::{Taper, Unit};
use crate::settings::{MainOut, Stopped};

pub(super) fn entries() -> impl Iterator<Item = Entry> {
    let own = rows().into_iter().map(Entry::from);
    own.chain(effects::entries()).chain(slots::rows().chain(scenes::rows()).map(Entry::from))
}

#[rustfmt::skip]
fn rows() -> Vec<Row> {
    vec![
        row!(Global, "bypass", "Bypass", patch.bypass, SWITCH,
            "Passes audio and MIDI through untouched, and stops the lanes from sending MIDI and CV."),
        row!(Global, "mix", "Mix", patch.mix, PART,
            "The balance between the dry sound and the sound that has been through Fermata's own effects."),
        row!(Global, "seed", "Seed", patch.seed, SEED,
            "Changes the random choices of all the lanes at once, for another take of the same patch."),
        row!(Global, "stopped", "When Stopped", patch.stopped, choice::<Stopped>(),
            "Whether the lanes keep running or stand still while the transport is stopped."),
        row!(Global, "declick_ms", "Declick", patch.declick_ms, number(0.0, 100.0, 2, Taper::Power(3.0), Unit::Ms),
            "Smooths each jump of an effect's knob over this time, to avoid a click. Drift always takes 100 ms. Slots, MIDI and CV are not smoothed."),
        row!(Global, "main_out", "Main Out", patch.main_out, choice::<MainOut>(),
            "Outputs the audio, or lanes 1 and 2 as CV on the left and right. CV is a DC signal, so keep it away from speakers."),

        row!(Midi, "midi.thru", "Thru", patch.midi.thru, SWITCH,
            "Passes incoming MIDI on, together with what the lanes send."),
        row!(Midi, "midi.max_rate_hz", "Max Rate", patch.midi.max_rate_hz, frequency(1.0, 2000.0),
            "The most controller, pitch bend or pressure values that a lane sends each second while its value keeps moving."),
    ]
}
