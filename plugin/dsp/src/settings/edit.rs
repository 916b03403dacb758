//! What a lane plays over a chosen stretch of the song, in place of its pattern.

use super::hold::HoldShape;
use super::time::TimeAction;

/// What a lane plays over one stretch. Times are the song's beats, or its seconds in a free lane.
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
    /// It has the steps that would begin from here on, were there no swing.
    pub from: f64,
    /// And before here, which may be infinity.
    pub to: f64,
    /// Takes the place of the patch's seed.
    pub seed: Option<u16>,
    /// Takes the place of the lane's rhythm seed.
    pub rhythm_seed: Option<u16>,
    /// Takes the place of the lane's value seed.
    pub value_seed: Option<u16>,
    /// It plays what the unedited lane plays this much later, to the nearest step.
    pub shift: f64,
    /// The share of the holds that take another value, from 0 to 1.
    pub vary: f64,
    /// One value for the whole stretch, from 0 to 1, before the range.
    pub value: Option<f64>,
    /// Whether it has no note and no gate.
    pub rest: bool,
    /// What the holds that begin in it do, if the lane plays the time effect.
    pub action: Option<TimeAction>,
    /// The figure of the holds that end in it.
    pub shape: Option<HoldShape>,
    /// The velocity of the notes that begin in it, from 1 to 127.
    pub velocity: Option<u8>,
    /// How long it takes to cross from the unedited lane and back, inside the stretch.
    pub fade: f64,
    /// Whether the fade applies at its start.
    pub fade_in: bool,
    /// Whether the fade applies at its end.
    pub fade_out: bool,
}

impl Edit {
    /// No time in an edit is further from 0 than this, but for an endless `to`.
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
