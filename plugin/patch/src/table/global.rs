//! The settings that stand outside the lanes.

use fermata_dsp::settings::{FilterMode, Fx, MainOut, Stopped};

use super::row::{PART, Row, SEED, SWITCH, choice, frequency, number, row};
use super::{Taper, Unit};

#[rustfmt::skip]
pub(super) fn rows() -> Vec<Row> {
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

        row!(Fx, "fx.gain_db", "Gain", patch.fx.gain_db, number(Fx::GAIN_DB.0, Fx::GAIN_DB.1, 2, Taper::Linear, Unit::Db),
            "The level. The bottom of the knob is silence."),
        row!(Fx, "fx.pan", "Pan", patch.fx.pan, number(-1.0, 1.0, 4, Taper::Linear, Unit::Pan),
            "The place between left and right, at constant power. It does nothing on a mono track."),
        row!(Fx, "fx.width", "Width", patch.fx.width, number(0.0, 2.0, 4, Taper::Linear, Unit::Percent),
            "The stereo width, from mono to twice as wide. It does nothing on a mono track."),
        row!(Fx, "fx.filter", "Filter", patch.fx.filter, choice::<FilterMode>(),
            "What the filter lets through."),
        row!(Fx, "fx.cutoff_hz", "Cutoff", patch.fx.cutoff_hz, frequency(Fx::CUTOFF_HZ.0, Fx::CUTOFF_HZ.1),
            "The filter's frequency.")
            .when(|s, _| s.fx.filter != FilterMode::Off),
        row!(Fx, "fx.resonance", "Resonance", patch.fx.resonance, PART,
            "How much the filter rings at its cutoff, or how narrow its band or notch is.")
            .when(|s, _| s.fx.filter != FilterMode::Off),
        row!(Fx, "fx.drift", "Drift", patch.fx.drift, PART,
            "A delay of up to 10 ms. Moving it bends the pitch, like worn tape."),
        row!(Fx, "fx.crush", "Crush", patch.fx.crush, PART,
            "Lowers the bit depth and the sample rate together."),
    ]
}
