//! The description that every effect provides, and the trait that processes its audio.

use std::fmt::Debug;

use super::control::Control;
use super::knob::Knob;
use crate::played_action::PlayedAction;
use crate::schema::row::Row;
use crate::{Modulator, Settings};

/// Describes one effect. The table of settings, the editor's row of knobs and the engine's chain
/// are all built from these descriptions.
#[derive(Debug)]
pub(crate) struct Effect {
    pub section: Section,
    /// The effect's settings that lanes cannot turn. The table of settings lists them before the
    /// knobs.
    pub rows: &'static [Row],
    pub knobs: &'static [Knob],
    /// For an effect that a setting turns on and off, returns whether it is on. Such an effect must
    /// fade itself in and out. An effect with no switch runs while any of its knobs is away from
    /// neutral.
    pub(in crate::effects) switch: Option<fn(&Settings) -> bool>,
    /// Creates the effect's audio processor for a sample rate. This is the only place where an
    /// effect may allocate.
    pub(in crate::effects) new: fn(f64) -> Box<dyn Stage>,
}

/// A group of effects that the editor shows side by side. The groups are shown in this order.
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

/// An effect's audio processing.
pub(crate) trait Stage: Debug + Send + Sync {
    /// Applies the settings that are not knobs. Changes must fade in, unless `at_once`.
    fn set(&mut self, _settings: &Settings, _at_once: bool) {}

    /// Clears the effect's state just before the effect starts to run. `mid_sound` is true if audio
    /// was already playing, and false if the engine has just been created or reset.
    fn clear(&mut self, _mid_sound: bool) {}

    /// Whether the stage still has a tail to play after its knobs have returned to neutral.
    fn is_ringing(&self) -> bool {
        false
    }

    /// The list of the time actions that the stage has played, if it plays any. The stage adds to
    /// the list only while that has spare capacity, so by default it keeps nothing.
    fn played_actions(&mut self) -> Option<&mut Vec<PlayedAction>> {
        None
    }

    /// Processes one or two channels in place. `knobs` are in the order of [`Effect::knobs`].
    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>);
}

/// How many frames an effect is given to process, and where they are in the song.
#[derive(Debug)]
pub(crate) struct Frames<'a> {
    pub count: usize,
    /// The playhead and the lanes' holds, as they are at the first frame.
    pub lanes: &'a mut Modulator,
}
