//! What a lane plays over a chosen stretch of the song, in place of its pattern.

use super::hold::HoldShape;
use super::time::TimeAction;

/// Overrides what a lane plays over one stretch of the song. Times are in beats, or in seconds if
/// the lane's clock is free.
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
    /// Replaces the patch's seed.
    pub seed: Option<u16>,
    /// Replaces the lane's rhythm seed.
    pub rhythm_seed: Option<u16>,
    /// Replaces the lane's value seed.
    pub value_seed: Option<u16>,
    /// The stretch plays what the unedited lane would play `shift` beats later (or seconds, if the
    /// lane is free), rounded to the nearest step. A negative shift repeats an earlier part of the
    /// song.
    pub shift: f64,
    /// The fraction of the holds that get a different value, from 0 to 1.
    pub vary: f64,
    /// One value for the whole stretch, from 0 to 1. The lane's `min` and `max` still apply to it.
    pub value: Option<f64>,
    /// Whether the stretch is a rest, with no notes and no gate.
    pub rest: bool,
    /// The time action of the holds that begin in the stretch. It applies only if this lane drives
    /// the time effect.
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
}

impl Edit {
    /// The limit on the magnitude of any time in an edit, whether positive or negative. The one
    /// exception is that `to` may be infinity.
    pub const FURTHEST: f64 = 1e9;
    /// The longest `fade`.
    pub const LONGEST_FADE: f64 = 100_000.0;

    /// An edit that changes nothing yet.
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
        }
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
