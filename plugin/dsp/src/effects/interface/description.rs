//! What an effect must say of itself, and what it must do.

use std::fmt::Debug;

use super::control::Control;
use super::knob::Knob;
use crate::schema::row::Row;
use crate::{Modulator, Settings};

/// One effect. The table, the editor's row of knobs and the engine's chain are made from these.
#[derive(Debug)]
pub(crate) struct Effect {
    pub section: Section,
    /// Its settings that lanes cannot turn. They are listed before its knobs.
    pub rows: &'static [Row],
    pub knobs: &'static [Knob],
    /// Whether it is on, if a setting says so. It must then fade itself in and out. With no
    /// switch, an effect runs while any of its knobs is away from neutral.
    pub(in crate::effects) switch: Option<fn(&Settings) -> bool>,
    /// Makes it for a sample rate. Nothing else may allocate.
    pub(in crate::effects) new: fn(f64) -> Box<dyn Stage>,
}

/// The effects that a user finds side by side, in the order that they are shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Section {
    Volume,
    Filter,
    Level,
    Character,
    Time,
    Echo,
    Band,
}

/// The sound of an effect.
pub(crate) trait Stage: Debug + Send + Sync {
    /// Takes the settings that are not knobs, with a fade unless `at_once`.
    fn set(&mut self, _settings: &Settings, _at_once: bool) {}

    /// Forgets the past before it starts to run. That was silence, unless it starts `mid_sound`.
    fn clear(&mut self, _mid_sound: bool) {}

    /// Whether it still has a tail to play, with its knobs at neutral.
    fn is_ringing(&self) -> bool {
        false
    }

    /// Processes one or two channels in place. `knobs` are in the order of its description.
    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>);
}

/// The frames to process.
#[derive(Debug)]
pub(crate) struct Frames<'a> {
    pub count: usize,
    /// The song position of the first.
    pub song_sample: i64,
    /// The playhead and the lanes' holds, as they stand at the first.
    pub lanes: &'a mut Modulator,
}
