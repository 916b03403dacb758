//! How a patch stores its scenes and its arrangement. [`crate::scenes`] says what they do.

use std::fmt;

use super::stretch::Stretch;
use crate::SCENES;
use crate::choice::growing_choice;
use crate::generators::mix;

growing_choice! {
    /// Whether MIDI keys play the scenes, and how.
    KeyMode {
        /// The keys are ordinary notes.
        Off = "off",
        /// A scene plays while its key is held.
        Hold = "hold",
        /// A key starts its scene in place of the last one. Pressing that key again stops it.
        Latch = "latch",
    }
}

growing_choice! {
    /// When a scene's key takes effect, while the song plays.
    Quantise {
        /// At once.
        Off = "off",
        /// On the next quarter note.
        Beat = "beat",
        /// On the next bar line.
        Bar = "bar",
    }
}

/// The eight MIDI keys that play the scenes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SceneKeys {
    /// Whether the keys play the scenes, and how.
    pub mode: KeyMode,
    /// The key of the first scene. The seven keys above it play the others.
    pub first_key: u8,
    /// When a key takes effect.
    pub quantise: Quantise,
}

impl Default for SceneKeys {
    fn default() -> Self {
        Self { mode: KeyMode::Off, first_key: 24, quantise: Quantise::Off }
    }
}

/// Why a setting cannot be added to a scene, or a stretch to the arrangement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SceneError {
    /// No scene may change that setting.
    NotAllowed,
    /// The scene already has [`Scenes::MAX_SETTINGS`] settings.
    SceneFull,
    /// The arrangement already has [`Scenes::MAX_STRETCHES`] stretches.
    ArrangementFull,
    /// A number in the stretch is out of range.
    OutOfRange,
    /// The stretch's `to` or `until` is not after its `from`.
    Backward,
    /// The stretch's two ramps are together longer than the stretch.
    RampsTooLong,
    /// The stretch's `every` is shorter than the stretch, or than [`Stretch::SHORTEST_REPEAT`].
    RepeatsTooSoon,
}

impl fmt::Display for SceneError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAllowed => f.write_str("a scene cannot change this setting"),
            Self::SceneFull => write!(f, "a scene holds at most {} settings", Scenes::MAX_SETTINGS),
            Self::ArrangementFull => {
                write!(f, "an arrangement holds at most {} stretches", Scenes::MAX_STRETCHES)
            }
            Self::OutOfRange => f.write_str("one of its numbers is out of range"),
            Self::Backward => f.write_str("`to` and `until` must be after `from`"),
            Self::RampsTooLong => {
                f.write_str("`ramp_in` and `ramp_out` must fit between `from` and `to`")
            }
            Self::RepeatsTooSoon => write!(
                f,
                "`every` must be at least the time from `from` to `to`, and at least {}",
                Stretch::SHORTEST_REPEAT
            ),
        }
    }
}

impl std::error::Error for SceneError {}

/// The value that one scene gives to one setting. `setting` is an index in the table of settings.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Entry {
    pub setting: u16,
    pub scene: u8,
    pub value: f64,
}

/// A [`Stretch`] in less room. The ramps are in units of [`RAMP_UNITS`].
#[derive(Clone, Copy, Default)]
struct Packed {
    times: [f64; 4],
    ramps: [u32; 2],
}

/// A ramp's length is stored in ten-thousandths of a beat.
const RAMP_UNITS: f64 = 1e4;
/// How far, in beats, a stretch's ramps or its length may exceed their limit through rounding.
const ROUNDING: f64 = 2.0 / RAMP_UNITS;

/// The settings of every scene, and the arrangement. A scene's settings are read and changed
/// through [`crate::scenes`].
///
/// Like [`Edits`](super::Edits), two `Scenes` are compared by their hashes, so checking whether a
/// patch has changed takes no longer when it has a long arrangement.
#[derive(Clone, Copy)]
pub struct Scenes {
    /// The first `entry_count` are in use, sorted by setting and then by scene.
    entries: [Entry; SCENES * Self::MAX_SETTINGS],
    entry_count: usize,
    /// The first `stretch_count` are in use, in the order in which they were added.
    stretches: [Packed; Self::MAX_STRETCHES],
    stretch_scenes: [u8; Self::MAX_STRETCHES],
    stretch_count: usize,
    /// A hash of the entries, and a hash of the stretches. Each is 0 if there are none.
    digests: [u64; 2],
}

impl Scenes {
    /// The most settings that one scene can change.
    pub const MAX_SETTINGS: usize = 32;
    /// The most stretches in the arrangement.
    pub const MAX_STRETCHES: usize = 256;

    /// Whether no scene changes any setting, and the arrangement has no stretch.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.digests == [0; 2]
    }

    /// The stretches of the arrangement, in the order in which they were added.
    pub fn stretches(&self) -> impl ExactSizeIterator<Item = Stretch> + Clone {
        let packed = self.stretches[..self.stretch_count].iter().zip(&self.stretch_scenes);
        packed.map(|(&Packed { times: [from, to, every, until], ramps }, &scene)| {
            let [ramp_in, ramp_out] = ramps.map(|units| f64::from(units) / RAMP_UNITS);
            Stretch { scene: scene.into(), from, to, every, until, ramp_in, ramp_out }
        })
    }

    /// Adds a stretch to the arrangement. Stretches may overlap. The ramps are rounded to four
    /// decimal places. If this returns an error, nothing has changed.
    pub fn add_stretch(&mut self, mut stretch: Stretch) -> Result<(), SceneError> {
        // Round before checking, or ramps that only just fit would be refused once they were saved.
        for ramp in [&mut stretch.ramp_in, &mut stretch.ramp_out] {
            *ramp = (*ramp * RAMP_UNITS).round() / RAMP_UNITS;
        }
        check(&stretch)?;
        if self.stretch_count == Self::MAX_STRETCHES {
            return Err(SceneError::ArrangementFull);
        }
        let Stretch { scene, from, to, every, until, ramp_in, ramp_out } = stretch;
        // Adding 0 turns −0 into 0, which would otherwise have another hash.
        let times = [from, to, every, until].map(|time| time + 0.0);
        let ramps = [ramp_in, ramp_out].map(|beats| (beats * RAMP_UNITS + 0.5) as u32);
        self.stretches[self.stretch_count] = Packed { times, ramps };
        self.stretch_scenes[self.stretch_count] = scene as u8;
        self.stretch_count += 1;
        let words = times.map(f64::to_bits).into_iter().chain(ramps.map(u64::from));
        self.digests[1] = words.chain([scene as u64]).fold(self.digests[1], hash);
        Ok(())
    }

    /// Removes every stretch from the arrangement. The scenes keep their settings.
    pub fn clear_stretches(&mut self) {
        (self.stretch_count, self.digests[1]) = (0, 0);
    }

    /// Removes every setting from `scene`, which counts from 0. Its stretches are not removed.
    pub fn clear_scene(&mut self, scene: usize) {
        self.remove_entries(|entry| usize::from(entry.scene) == scene);
    }

    /// Copies `other` into `self`, unless they are already equal.
    #[inline]
    pub fn assign(&mut self, other: &Self) {
        if self != other {
            *self = *other;
        }
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries[..self.entry_count]
    }

    /// Adds `entry`, in place of any that its scene has for the same setting.
    pub(crate) fn set_entry(&mut self, entry: Entry) -> Result<(), SceneError> {
        let key = |entry: &Entry| (entry.setting, entry.scene);
        let in_scene = self.entries().iter().filter(|other| other.scene == entry.scene).count();
        match self.entries().binary_search_by_key(&key(&entry), key) {
            Ok(place) => self.entries[place] = entry,
            Err(_) if in_scene == Self::MAX_SETTINGS => return Err(SceneError::SceneFull),
            Err(place) => {
                self.entries.copy_within(place..self.entry_count, place + 1);
                (self.entries[place], self.entry_count) = (entry, self.entry_count + 1);
            }
        }
        self.hash_entries();
        Ok(())
    }

    pub(crate) fn remove_entries(&mut self, is_removed: impl Fn(&Entry) -> bool) {
        let count = std::mem::take(&mut self.entry_count);
        for place in 0..count {
            if !is_removed(&self.entries[place]) {
                self.entries[self.entry_count] = self.entries[place];
                self.entry_count += 1;
            }
        }
        self.hash_entries();
    }

    fn hash_entries(&mut self) {
        let words = |one: &Entry| [one.setting.into(), one.scene.into(), one.value.to_bits()];
        self.digests[0] = self.entries().iter().flat_map(words).fold(0, hash);
    }
}

/// Adds `word` to the hash `so_far`. The result depends on the order of the words.
fn hash(so_far: u64, word: u64) -> u64 {
    mix(mix(!so_far) ^ word)
}

fn check(stretch: &Stretch) -> Result<(), SceneError> {
    let Stretch { from, to, every, until, ramp_in, ramp_out, .. } = *stretch;
    let length = to - from;
    if !stretch.is_in_range() {
        Err(SceneError::OutOfRange)
    } else if to <= from || until <= from {
        Err(SceneError::Backward)
    } else if ramp_in + ramp_out > length + ROUNDING {
        Err(SceneError::RampsTooLong)
    } else if every > 0.0 && every < Stretch::SHORTEST_REPEAT.max(length - ROUNDING) {
        Err(SceneError::RepeatsTooSoon)
    } else {
        Ok(())
    }
}

impl Default for Scenes {
    fn default() -> Self {
        Self {
            entries: [Entry::default(); SCENES * Self::MAX_SETTINGS],
            entry_count: 0,
            stretches: [Packed::default(); Self::MAX_STRETCHES],
            stretch_scenes: [0; Self::MAX_STRETCHES],
            stretch_count: 0,
            digests: [0; 2],
        }
    }
}

impl PartialEq for Scenes {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.digests == other.digests
    }
}

impl fmt::Debug for Scenes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.entries()).entries(self.stretches()).finish()
    }
}
