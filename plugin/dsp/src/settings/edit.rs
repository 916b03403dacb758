//! What a lane plays over a chosen stretch of the song, in place of its pattern.

use super::hold::HoldShape;
use super::time::TimeAction;

/// Overrides what a lane plays over one stretch of the song. Times are in beats, or in seconds if
/// the lane's clock is free. A lane ignores its edits unless its clock's `restart` is `Timeline`.
///
/// ```
/// use fermata_dsp::settings::Edit;
/// use fermata_dsp::{Pattern, Settings};
///
/// let mut pin = Edit::new(33.5, 34.0);
/// pin.value = Some(0.8);
/// let mut settings = Settings::default();
/// settings.edits.insert(0, pin)?;
/// assert_eq!(Pattern::new(&settings, 0).held(135), 0.8);
/// # Ok::<(), fermata_dsp::settings::EditError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Edit {
    /// The start of the stretch. The edit covers the steps that begin at or after this time,
    /// ignoring swing.
    pub from: f64,
    /// The end of the stretch, which may be infinity. The edit covers the steps that begin before
    /// this time.
    pub to: f64,
    /// If set, the lane uses this in place of the patch's seed during the stretch.
    pub seed: Option<u16>,
    /// If set, the lane uses this in place of its rhythm seed during the stretch.
    pub rhythm_seed: Option<u16>,
    /// If set, the lane uses this in place of its value seed during the stretch.
    pub value_seed: Option<u16>,
    /// The stretch plays what the unedited lane would play `shift` beats later (or seconds, if the
    /// lane is free), rounded to the nearest step. A negative shift repeats an earlier part of the
    /// song.
    pub shift: f64,
    /// The fraction of the stretch's holds that get a new random value, from 0 to 1.
    pub vary: f64,
    /// One value for the whole stretch, from 0 to 1. The lane's `min` and `max` still apply to it.
    pub value: Option<f64>,
    /// Whether the stretch is a rest, with no notes and no gate.
    pub rest: bool,
    /// If set, what the time effect does to the sound, such as reversing it, in the holds that
    /// begin in the stretch. It applies only if this lane drives the time effect.
    pub action: Option<TimeAction>,
    /// The figure of the holds that end in the stretch.
    pub shape: Option<HoldShape>,
    /// The velocity of the notes that begin in the stretch, from 1 to 127.
    pub velocity: Option<u8>,
    /// The length of the crossfade from the unedited lane into the edit, and of the crossfade back
    /// out. Both lie inside the stretch.
    pub fade: f64,
    /// Whether the edit fades in at its start.
    pub fade_in: bool,
    /// Whether the edit fades out at its end.
    pub fade_out: bool,
    /// Whether the edit's first [kept hold](KeptHold) is tied to the hold before the edit. Tied
    /// holds with equal values play as one hold, and so as one note. Without a tie, a kept hold
    /// starts a new note even after an equal value. The tie applies only if the kept hold begins on
    /// the edit's first step.
    pub tie_in: bool,
    /// Whether the edit's last kept hold is tied to the hold after the edit, so that the two play
    /// as one hold if their values are equal. If the hold after the edit is also a kept hold, this
    /// field is ignored and the later edit's `tie_in` decides.
    pub tie_out: bool,
}

/// A hold that the editor's Keep button has recorded in an edit. It lasts until the edit's next
/// kept hold, or to the edit's end. The lane's source, seeds, loop, rule and shape do not affect
/// its time or its value.
///
/// If the edit sets `value`, that value plays in place of the recorded value. The edit's `vary` and
/// `fade` do not affect a kept hold. The edit's seeds and `shift` still decide the hold's random
/// choices: whether it is a rest, and its accent, figure and time action.
///
/// ```
/// use fermata_dsp::settings::{Edit, KeptHold};
/// use fermata_dsp::{Pattern, Settings};
///
/// let holds = [KeptHold::new(0.0, 0.8), KeptHold::new(2.0, 0.25)];
/// let mut settings = Settings::default();
/// settings.edits.insert_with_holds(0, Edit::new(16.0, 20.0), &holds)?;
/// let hold = Pattern::new(&settings, 0).hold(75);
/// assert_eq!((hold.start, hold.end, hold.value), (72, 80, 0.25));
/// # Ok::<(), fermata_dsp::settings::EditError>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct KeptHold {
    /// The time from the start of the edit (its `from`) to the start of this hold, in beats, or in
    /// seconds if the lane's clock is free.
    pub at: f64,
    /// The hold's recorded value, from 0 to 1. The lane's `min` and `max` still apply to it.
    pub value: f64,
}

impl KeptHold {
    /// Creates a kept hold that has `value`, and begins at the time `at` after the start of its
    /// edit.
    pub const fn new(at: f64, value: f64) -> Self {
        Self { at, value }
    }
}

impl Edit {
    /// The limit on the magnitude of any time in an edit, whether positive or negative. The one
    /// exception is that `to` may be infinity.
    pub const FURTHEST: f64 = 1e9;
    /// The greatest allowed `fade`, in beats, or in seconds if the lane's clock is free.
    pub const LONGEST_FADE: f64 = 100_000.0;

    /// Creates an edit for the stretch between the times `from` and `to`. It changes nothing until
    /// other fields are set.
    pub const fn new(from: f64, to: f64) -> Self {
        Self {
            from,
            to,
            seed: None,
            rhythm_seed: None,
            value_seed: None,
            shift: 0.0,
            vary: 0.0,
            value: None,
            rest: false,
            action: None,
            shape: None,
            velocity: None,
            fade: 0.0,
            fade_in: true,
            fade_out: true,
            tie_in: false,
            tie_out: false,
        }
    }

    /// Whether the edit sets all of `seed`, `rhythm_seed` and `value_seed`, so that changing the
    /// patch's seed or the lane's two seeds does not affect its stretch.
    pub fn keeps_seeds(&self) -> bool {
        self.seed.and(self.rhythm_seed).and(self.value_seed).is_some()
    }

    /// Whether the edit pins a value, a rest, a time action, a figure or a velocity.
    pub fn pins(&self) -> bool {
        self.value.is_some()
            || self.rest
            || self.action.is_some()
            || self.shape.is_some()
            || self.velocity.is_some()
    }

    /// Whether this edit is still heard where it lies outside the stretch that its lane
    /// [repeats](super::Edits::repeat). It is heard there, in place of the repeat, if it has kept
    /// holds (passed as `holds`), sets all three seeds or pins anything. The repeat hides any other
    /// edit outside that stretch.
    pub fn overrides_repeat(&self, holds: &[KeptHold]) -> bool {
        !holds.is_empty() || self.keeps_seeds() || self.pins()
    }

    pub(super) fn is_in_range(&self) -> bool {
        let is_time = |time: f64| time.abs() <= Self::FURTHEST;
        let is_part = |part: f64| (0.0..=1.0).contains(&part);
        is_time(self.from)
            && (is_time(self.to) || self.to == f64::INFINITY)
            && is_time(self.shift)
            && (0.0..=Self::LONGEST_FADE).contains(&self.fade)
            && is_part(self.vary)
            && self.value.is_none_or(is_part)
            && self.velocity.is_none_or(|velocity| (1..=127).contains(&velocity))
    }
}
