//! Decides on which samples the slots take new values.
//!
//! Many plugins apply a new value at the start of their block, whatever sample it was meant for. So
//! a guest's block is *cut* wherever a slot takes a new value, and the slots stand still in
//! between. A cut costs a call to the guest, so there are only three reasons for one:
//!
//! - The song starts or jumps.
//! - A lane jumps, or a slot's settings change. Each of these gets a cut on its exact sample,
//!   unless it did the same less than [`GRID`] samples ago.
//! - The song position reaches a multiple of [`GRID`] samples. This carries the values that move
//!   smoothly, and those that jump too fast for a cut of their own.
//!
//! None of these depends on where the host's blocks end.

use crate::math::unit;
use crate::settings::SlotCurve;
use crate::signal::{LaneValues, MAX_FRAMES};
use crate::{LANES, SLOTS, Settings};

/// The distance between the cuts that carry a moving value, in samples.
const GRID: i64 = 32;
/// In a lane that is already moving, a change counts as a jump if it is at least this large, as it
/// is where a decaying figure is struck again. No audible sweep is this steep.
const LEAP: f32 = 1.0 / 128.0;
/// A time so long ago that whatever happened then no longer matters.
const LONG_AGO: i64 = i64::MIN / 2;

/// Where every slot stands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SlotValues {
    /// Each slot's travel, from 0 to 1.
    pub travels: [f64; SLOTS],
    /// The curve along which each travel is measured.
    pub curves: [SlotCurve; SLOTS],
}

/// A set of frames of one segment, which iterates in order.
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

/// The slots' settings, in the form that is quickest to play.
#[derive(Debug, Clone, PartialEq)]
struct Routing {
    rests: SlotValues,
    /// For each lane, its centre and its depth in every slot. It is `None` if it turns no slot.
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

/// How a lane has been changing. The times are the playhead's counts of samples.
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

    /// Follows the lane over `samples`, the first of which is at `now`, and adds a cut at each jump
    /// that has earned one.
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
    /// Whether the engine has been given new settings since `routing` was made. An engine with no
    /// guest never looks at this, and so pays nothing for the slots.
    pub has_new_settings: bool,
    rerouted_at: i64,
    motions: [Motion; LANES],
    /// Where the slots have stood since the last cut.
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

        // The grid is needed only as far as its first point after the latest change.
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

    /// Where the slots would stand at `frame`, if there were a cut there.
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
