//! Everything that a user can set, as plain data.
//!
//! Nearly every field is named after its key in a preset. Their defaults never change once
//! released. Ranges, units and help are in [the table](crate::table). The structs may gain fields,
//! so start from a default and assign to it:
//!
//! ```
//! use fermata_dsp::settings::{Settings, SourceKind};
//!
//! let mut settings = Settings::default();
//! settings.lanes[0].source = SourceKind::RLine;
//! ```

mod bank;
mod division;
mod edit;
mod edits;
mod fx;
mod hold;
mod lane;
mod midi;
mod react;
mod scenes;
mod slot;
mod sources;
mod stretch;
mod time;

pub use bank::Bank;
pub use division::Division;
pub use edit::{Edit, KeptHold};
pub(crate) use edits::Packed;
pub use edits::{EditError, Edits};
pub use fx::{Depths, Echo, FilterMode, Fx, Polarity, Slope, Target};
pub use hold::{HoldSettings, HoldShape};
pub use lane::{
    ClockMode, CvMode, Direction, LaneSettings, Link, LinkMode, Loop, QsWave, RLineSettings,
    Restart, Rule, SourceKind,
};
pub use midi::{Follow, LaneMidi, Midi, MidiSend, Scale};
pub use react::{Feature, HitBand, React, ReactInput, ReactMode};
pub(crate) use scenes::Entry as SceneEntry;
pub use scenes::{KeyMode, Quantise, SceneError, SceneKeys, Scenes};
pub use slot::{Slot, SlotCurve};
pub use sources::{Attractor, Axis, Euclid, Life, LifeRule, Walk};
pub use stretch::Stretch;
pub use time::{Time, TimeAction};

pub use crate::generators::{Ease, Edition, KeyPoint, Keys};

use crate::choice::choice;
use crate::math::unit;
use crate::{LANES, SCENES, SLOTS};

choice! {
    /// What the lanes do while the transport is stopped.
    Stopped {
        /// The lanes keep running at the last tempo.
        Run = "run",
        /// The lanes stop where they are.
        Hold = "hold",
    }
}

choice! {
    /// What the main output carries.
    MainOut {
        /// The input, through the effects.
        Audio = "audio",
        /// Lanes 1 and 2 as control voltages, on the left and the right.
        Cv = "cv",
    }
}

/// A whole patch. The default is lane 1 moving a low-pass filter.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Whether audio and MIDI pass through untouched, with the lanes' own MIDI and CV silenced.
    pub bypass: bool,
    /// How much of the output has been through the effects, from 0 to 1.
    pub mix: f64,
    /// The patch's seed. It is combined with every lane's own seeds, so changing it gives all the
    /// lanes new random patterns.
    pub seed: u16,
    /// What the lanes do while the transport is stopped.
    pub stopped: Stopped,
    /// The time over which an effect's knob ramps when its value jumps, so that the jump does not
    /// click. The Drift knob ignores this, and always takes the longest time.
    pub declick_ms: f64,
    /// What the main output carries.
    pub main_out: MainOut,
    /// MIDI settings that all lanes share.
    pub midi: Midi,
    /// The effect knobs, before modulation.
    pub fx: Fx,
    /// The time effect.
    pub time: Time,
    /// The echo.
    pub echo: Echo,
    /// The lanes.
    pub lanes: [LaneSettings; LANES],
    /// The slots, which turn a guest's parameters. They do nothing where there is no guest.
    pub slots: [Slot; SLOTS],
    /// The lanes' edits. They take up most of this struct's memory, so [`assign`](Self::assign)
    /// copies them only if they have changed.
    pub edits: Edits,
    /// How far each scene is brought in by hand, from 0 to 1.
    pub scene_amounts: [f64; SCENES],
    /// The MIDI keys that play the scenes.
    pub scene_keys: SceneKeys,
    /// The settings of each [scene](crate::scenes), and the arrangement.
    pub scenes: Scenes,
}

impl Default for Settings {
    fn default() -> Self {
        let mut settings = Self::blank();
        settings.fx.filter = FilterMode::Low;
        settings.lanes[0].to.0[Target::Cutoff as usize] = 0.45;
        settings
    }
}

impl Settings {
    /// A patch that leaves audio untouched: the default patch without its filter sweep. Any setting
    /// that a preset file leaves out takes its value from this patch.
    pub fn blank() -> Self {
        Self {
            bypass: false,
            mix: 1.0,
            seed: 0,
            stopped: Stopped::Run,
            declick_ms: 3.0,
            main_out: MainOut::Audio,
            midi: Midi::default(),
            fx: Fx::default(),
            time: Time::default(),
            echo: Echo::default(),
            lanes: std::array::from_fn(LaneSettings::new),
            slots: [Slot::default(); SLOTS],
            edits: Edits::default(),
            scene_amounts: [0.0; SCENES],
            scene_keys: SceneKeys::default(),
            scenes: Scenes::default(),
        }
    }

    /// Copies `other` into `self`. Unlike `=`, it copies the edits and the scenes only if they differ.
    pub fn assign(&mut self, other: &Self) {
        let Self {
            bypass,
            mix,
            seed,
            stopped,
            declick_ms,
            main_out,
            midi,
            fx,
            time,
            echo,
            lanes,
            slots,
            edits,
            scene_amounts,
            scene_keys,
            scenes,
        } = self;
        (*bypass, *mix, *seed, *stopped) = (other.bypass, other.mix, other.seed, other.stopped);
        (*declick_ms, *main_out, *midi) = (other.declick_ms, other.main_out, other.midi);
        (*fx, *time, *echo) = (other.fx, other.time, other.echo);
        (*lanes, *slots) = (other.lanes, other.slots);
        (*scene_amounts, *scene_keys) = (other.scene_amounts, other.scene_keys);
        edits.assign(&other.edits);
        scenes.assign(&other.scenes);
    }

    /// A slot's position along its parameter's range, from 0 to 1, when the lanes have these
    /// `values`. A lane that is off, or whose value is `None`, is left out.
    pub fn slot_travel(&self, slot: usize, values: [Option<f64>; LANES]) -> f64 {
        let slot = &self.slots[slot];
        let turn = |lane: usize| {
            let own = &self.lanes[lane];
            Some(slot.depth(lane) * (values[lane].filter(|_| own.on)? - own.polarity.centre()))
        };
        unit((0..LANES).filter_map(turn).fold(slot.value(), |travel, turn| travel + turn))
    }

    /// The lane that drives the time effect, counting from 0. Returns `None` if no lane is chosen,
    /// or if that lane is off.
    pub fn time_lane(&self) -> Option<usize> {
        let lane = usize::from(self.time.lane).checked_sub(1)?;
        self.lanes.get(lane)?.on.then_some(lane)
    }

    /// The lane whose clock drives `lane`. That is `lane` itself, unless its link has `clocked` on,
    /// which makes it use the linked lane's clock.
    pub fn clock_lane(&self, lane: usize) -> usize {
        self.leader(lane).map_or(lane, |leader| self.clock_lane(leader))
    }

    /// The settings of the lane whose clock drives `lane`. Read only the clock's settings from the
    /// result, because the others may belong to a different lane.
    pub fn clock_of(&self, lane: usize) -> &LaneSettings {
        &self.lanes[self.clock_lane(lane)]
    }

    /// The lane that `lane` is linked to, if the link has `clocked` on. `lane` then takes a new
    /// value only when that lane, its *leader*, jumps.
    pub(crate) fn leader(&self, lane: usize) -> Option<usize> {
        self.linked_lane(lane).filter(|_| self.lanes[lane].link.clocked)
    }

    /// The earlier lane that `lane` is linked to, or `None` if it has no such link. Both lanes
    /// count from 0.
    pub fn linked_lane(&self, lane: usize) -> Option<usize> {
        usize::from(self.lanes[lane].link.lane).checked_sub(1).filter(|&other| other < lane)
    }
}
