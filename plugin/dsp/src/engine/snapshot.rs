//! What a display needs to know of a running engine.

use crate::effects::{KNOB_COUNT, KNOBS, Knob};
use crate::scenes::Weights;
use crate::{Bars, Cycle, LANES, SCENES, Target};

const TARGETS: usize = Target::ALL.len();

/// The engine's state at the end of its last block, for a display. The default is a stopped song at
/// its start.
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
    /// The lanes' position in seconds. It may run on while the transport is stopped.
    pub seconds: f64,
    /// The song's meter and bar lines, as last given to
    /// [`Engine::set_bars`](crate::Engine::set_bars).
    pub bars: Bars,
    /// The host's loop, if the song is playing and will reach the end of that loop.
    pub cycle: Option<Cycle>,
    /// The host's position in beats and in seconds while the transport is stopped, if the host
    /// reports it.
    pub cursor: Option<(f64, f64)>,
    /// Whether the last block came with a sidechain.
    pub has_sidechain: bool,
    /// How strongly each scene applies.
    pub scene_weights: Weights,
    /// Whether a MIDI key is playing each scene.
    pub scene_keys: [bool; SCENES],
    /// The state of each lane.
    pub lanes: [LaneSnapshot; LANES],
    /// How far each of the knobs that [`Target`] names is turned, from 0 to 1, in the order of
    /// `Target`'s variants. [`travel`](Self::travel) gives this for any knob.
    pub knobs: [f32; TARGETS],
    /// How far each effect knob that was added after the first release is turned, from 0 to 1.
    /// These are not in `knobs`, because the length of that array is part of its public type, and
    /// changing it would break programs that use this library.
    pub(super) later_knobs: [f32; KNOB_COUNT - TARGETS],
}

impl Snapshot {
    /// How far a knob is turned, from 0 to 1, including the lanes' modulation.
    pub fn travel(&self, knob: &Knob) -> f32 {
        match knob.number.checked_sub(TARGETS) {
            None => self.knobs[knob.number],
            Some(later) => self.later_knobs[later],
        }
    }

    /// The snapshot of a stopped song at its start. `travels` is indexed by each knob's number.
    pub(super) fn with_travels(travels: [f32; KNOB_COUNT]) -> Self {
        Self {
            playing: false,
            tempo: 120.0,
            sample_rate: 48_000.0,
            beats: 0.0,
            seconds: 0.0,
            bars: Bars::default(),
            cycle: None,
            cursor: None,
            has_sidechain: false,
            scene_weights: Weights::default(),
            scene_keys: [false; SCENES],
            lanes: Default::default(),
            knobs: std::array::from_fn(|number| travels[number]),
            later_knobs: std::array::from_fn(|later| travels[TARGETS + later]),
        }
    }
}

/// One lane of a [`Snapshot`].
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct LaneSnapshot {
    /// How many steps have passed since the lane's step 0. The lane's `offset` setting is not
    /// added.
    pub steps: f64,
    /// The lane's latest value after `react`, or 0 if the lane is off.
    pub value: f32,
    /// Whether the lane's gate is high. The engine works out the gate only if the gate goes to a CV
    /// port or the lane plays notes.
    pub gate: bool,
    /// How many MIDI messages the lane has sent. The count wraps around.
    pub midi_sent: u32,
    /// The latest value of the audio feature that the lane follows, from 0 to 1, before `react.low`
    /// and `react.high` are applied. It is 0 if the lane follows nothing.
    pub feature: f32,
    /// The peak level of the latest hit in the lane's `react.band`, as an amplitude, whether or not
    /// it passed `react.threshold_db`. It is 0 if the lane uses no hits, or has heard none yet.
    pub hit_peak: f32,
    /// Whether the lane ran out of its allowance of work in the last block.
    #[doc(hidden)]
    pub is_late: bool,
    /// Whether the lane has been late with its present settings, other than briefly after a seek
    /// or a change of settings.
    #[doc(hidden)]
    pub is_too_heavy: bool,
}

impl Default for Snapshot {
    fn default() -> Self {
        let fx = crate::settings::Fx::default();
        Self::with_travels(std::array::from_fn(|number| KNOBS[number].travel(&fx) as f32))
    }
}
