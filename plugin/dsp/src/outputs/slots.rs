//! Decides on which samples the slots take new values.
//!
//! Many plugins apply a new value at the start of their block, whatever sample it was meant for. So
//! the guest's block is split wherever a slot takes a new value. Such a split is called a *cut*,
//! and the slots' values are constant between cuts. Each cut costs an extra call to the guest, so a
//! cut is made for only three reasons:
//!
//! - The song starts or jumps.
//! - A lane jumps, or a slot's settings change. The cut is on that exact sample, unless the same
//!   lane jumped, or the settings changed, less than [`GRID`] samples earlier.
//! - The song position reaches a multiple of [`GRID`] samples. These regular cuts update the values
//!   that move smoothly, and the values that jump too often to get a cut for each jump.
//!
//! None of these depends on where the host's blocks end.

use crate::math::unit;
use crate::settings::SlotCurve;
use crate::signal::{LaneValues, MAX_FRAMES};
use crate::{LANES, SLOTS, Settings};

/// How often a slot's value is updated while it is moving, in samples.
const GRID: i64 = 32;
/// The smallest change from one sample to the next that counts as a jump in a lane that is already
/// moving, as when a decaying envelope is retriggered. No audible sweep is this steep.
const LEAP: f32 = 1.0 / 128.0;
/// A time so long ago that whatever happened then no longer matters.
const LONG_AGO: i64 = i64::MIN / 2;

/// The position and the curve of every slot, at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SlotValues {
    /// Each slot's travel: its position along its parameter's range, from 0 to 1.
    pub travels: [f64; SLOTS],
    /// Each slot's curve, which says how its travel maps onto its parameter's range.
    pub curves: [SlotCurve; SLOTS],
}

/// The frames of one segment at which the slots may take new values, as a bit set. Iterating gives
/// the frames in ascending order.
#[derive(Debug, Default)]
pub(crate) struct Cuts([u64; MAX_FRAMES / 64]);

impl Cuts {
    fn insert(&mut self, frame: usize) {
        self.0[frame / 64] |= 1 << (frame % 64);
    }
}

impl Iterator for Cuts {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let (index, word) = self.0.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
        let frame = 64 * index + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(frame)
    }
}

/// The slots' settings, rearranged so that their values are quick to calculate: each slot's value
/// before the lanes are added, and how far each lane moves each slot.
#[derive(Debug, Clone, PartialEq)]
struct Routing {
    rests: SlotValues,
    /// For each lane, its centre (the lane value that moves nothing) and its depth for every slot.
    /// An entry is `None` if that lane is off or turns no slot.
    lanes: [Option<(f64, [f64; SLOTS])>; LANES],
}

impl Routing {
    fn of(settings: &Settings) -> Self {
        let slots = &settings.slots;
        let lane = |index: usize| {
            let (lane, depths) = (&settings.lanes[index], slots.map(|slot| slot.depth(index)));
            (lane.on && depths != [0.0; SLOTS]).then(|| (lane.polarity.centre(), depths))
        };
        let (travels, curves) = (slots.map(|slot| slot.value()), slots.map(|slot| slot.curve));
        Self { rests: SlotValues { travels, curves }, lanes: std::array::from_fn(lane) }
    }
}

/// A lane's latest value, when it last changed, and when it last changed by at least `LEAP`. The
/// times are the playhead's counts of samples.
#[derive(Debug, Clone, Copy)]
struct Motion {
    value: f32,
    changed_at: i64,
    leapt_at: i64,
}

impl Motion {
    fn standing_at(value: f32) -> Self {
        Self { value, changed_at: LONG_AGO, leapt_at: LONG_AGO }
    }

    /// Scans a lane's `samples`, the first of which is at `now`, and adds a cut wherever the lane
    /// jumps. A jump is the first change after `GRID` constant samples, or a change of at least
    /// `LEAP` that comes `GRID` samples or more after the last such change.
    fn follow(&mut self, samples: &[f32], now: i64, cuts: &mut Cuts) {
        for ((frame, &value), now) in samples.iter().enumerate().zip(now..) {
            if value == self.value {
                continue;
            }
            let leaps = (value - self.value).abs() >= LEAP;
            if now - self.changed_at >= GRID || leaps && now - self.leapt_at >= GRID {
                cuts.insert(frame);
            }
            let leapt_at = if leaps { now } else { self.leapt_at };
            *self = Self { value, changed_at: now, leapt_at };
        }
    }
}

/// Turns the lanes' values into the slots' values.
#[derive(Debug)]
pub(crate) struct SlotOutput {
    routing: Routing,
    /// Whether the engine has been given new settings since `routing` was made. `routing` is
    /// rebuilt only when a guest is played, so an engine with no guest spends no time on the slots.
    pub has_new_settings: bool,
    rerouted_at: i64,
    motions: [Motion; LANES],
    /// The slots' current values, which were calculated at the last cut.
    pub values: SlotValues,
}

impl SlotOutput {
    pub fn new(settings: &Settings) -> Self {
        let routing = Routing::of(settings);
        Self {
            values: routing.rests,
            routing,
            has_new_settings: false,
            rerouted_at: LONG_AGO,
            motions: [Motion::standing_at(0.0); LANES],
        }
    }

    /// The frames of a segment at which the slots may take new values. At the segment's first
    /// frame, the playhead has counted `now` samples, and the song is at `song_sample`.
    pub fn cuts(
        &mut self,
        settings: &Settings,
        lanes: &[LaneValues<'_>; LANES],
        (now, song_sample): (i64, i64),
        is_seek: bool,
    ) -> Cuts {
        let mut cuts = Cuts::default();
        if is_seek {
            self.motions = lanes.map(|lane| Motion::standing_at(lane.samples[0]));
            self.rerouted_at = LONG_AGO;
            cuts.insert(0);
        }
        if std::mem::take(&mut self.has_new_settings) {
            self.reroute(Routing::of(settings), now, &mut cuts);
        }

        let mut changed_at = self.rerouted_at;
        for (index, (lane, motion)) in lanes.iter().zip(&mut self.motions).enumerate() {
            if self.routing.lanes[index].is_some() {
                let samples = if lane.steady { &lane.samples[..1] } else { lane.samples };
                motion.follow(samples, now, &mut cuts);
                changed_at = changed_at.max(motion.changed_at);
            } else {
                *motion = Motion::standing_at(lane.samples[lane.samples.len() - 1]);
            }
        }

        // The regular cuts, every `GRID` samples, stop at the first one after the latest change.
        // From there on the values are constant.
        let until = (changed_at + GRID - now).clamp(0, lanes[0].samples.len() as i64) as usize;
        let first = (-song_sample).rem_euclid(GRID) as usize;
        (first..until).step_by(GRID as usize).for_each(|frame| cuts.insert(frame));
        cuts
    }

    fn reroute(&mut self, routing: Routing, now: i64, cuts: &mut Cuts) {
        if routing != self.routing {
            if now - self.rerouted_at >= GRID {
                cuts.insert(0);
            }
            (self.routing, self.rerouted_at) = (routing, now);
        }
    }

    /// The slots' values at `frame`: each slot's own value plus the lanes' modulation, clamped to
    /// the range 0 to 1.
    pub fn values_at(&self, lanes: &[LaneValues<'_>; LANES], frame: usize) -> SlotValues {
        let mut values = self.routing.rests;
        for (lane, routed) in lanes.iter().zip(&self.routing.lanes) {
            let Some((centre, depths)) = routed else { continue };
            let turn = f64::from(lane.samples[frame]) - centre;
            for (travel, depth) in values.travels.iter_mut().zip(depths) {
                *travel += depth * turn;
            }
        }
        values.travels = values.travels.map(unit);
        values
    }
}
