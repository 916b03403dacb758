//! What a display needs to know of a running engine.

use crate::{LANES, Target};

/// The engine at the end of its last block. The default is a stopped song at its start.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// Whether the transport is rolling.
    pub playing: bool,
    /// Quarter notes a minute.
    pub tempo: f64,
    /// Samples a second.
    pub sample_rate: f64,
    /// The lanes' position in quarter notes. It may run on while the transport is stopped.
    pub beats: f64,
    /// The same in seconds.
    pub seconds: f64,
    /// Whether the last block came with a sidechain.
    pub has_sidechain: bool,
    /// Each lane.
    pub lanes: [LaneSnapshot; LANES],
    /// Each effect knob's travel with the lanes added, from 0 to 1, in the order of [`Target`].
    pub knobs: [f32; Target::ALL.len()],
}

/// One lane of a [`Snapshot`].
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct LaneSnapshot {
    /// Steps since its step 0, before its offset.
    pub steps: f64,
    /// Its last value, after `react`; 0 if it is off.
    pub value: f32,
    /// Whether its gate is high, if that goes to a CV port or plays notes.
    pub gate: bool,
    /// How many MIDI messages it has sent, wrapping.
    pub midi_sent: u32,
}

impl Default for Snapshot {
    fn default() -> Self {
        let fx = crate::settings::Fx::default();
        Self {
            playing: false,
            tempo: 120.0,
            sample_rate: 48_000.0,
            beats: 0.0,
            seconds: 0.0,
            has_sidechain: false,
            lanes: Default::default(),
            knobs: Target::ALL.map(|target| fx.travel(target) as f32),
        }
    }
}
