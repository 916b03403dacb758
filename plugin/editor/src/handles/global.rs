//! The settings that the patch has only one of.

use super::kinds::{Global, handles};

handles! {
    Global:
    BYPASS = "bypass",
    DECLICK_MS = "declick_ms",
    MAIN_OUT = "main_out",
    MIX = "mix",
    SEED = "seed",
    STOPPED = "stopped",
    FX_BAND_HIGH_HZ = "fx.band_high_hz",
    FX_BAND_LOW_HZ = "fx.band_low_hz",
    FX_CUTOFF_HZ = "fx.cutoff_hz",
    FX_FILTER = "fx.filter",
    FX_RESONANCE = "fx.resonance",
    FX_SLOPE = "fx.slope",
    MIDI_MAX_RATE_HZ = "midi.max_rate_hz",
    MIDI_THRU = "midi.thru",
    SCENES_FIRST_KEY = "scenes.first_key",
    SCENES_KEYS = "scenes.keys",
    SCENES_QUANTISE = "scenes.quantise",
    TIME_LANE = "time.lane",
}
