//! A drawn curve that loops.

use super::ease::{Ease, with_ease};
use crate::math::{lerp, unit, within};
use crate::simd::{map_in_place, map_into, vectorised};

/// One point of a drawn curve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct KeyPoint {
    /// The point's position, in steps from the start of the cycle.
    pub step: f64,
    /// The point's level, in 0..=1.
    pub value: f64,
    /// The shape of the curve from this point to the next.
    pub ease: Ease,
}

impl KeyPoint {
    const UNUSED: Self = Self { step: 0.0, value: 0.0, ease: Ease::Linear };
}

/// A curve through a few points, which repeats every `steps` steps.
///
/// The last point is joined to the first point of the next cycle. Two points at the same step make
/// a jump. Points past the end of the cycle are kept but not played. If there are no points to
/// play, the level is 0.
///
/// ```
/// use fermata_dsp::generators::{Ease, KeyPoint, Keys};
///
/// let point = |step, value| KeyPoint { step, value, ease: Ease::Linear };
/// let ramp = Keys::new(4, &[point(0.0, 0.0), point(4.0, 1.0)]);
/// assert_eq!(ramp.value_at(5, 0.0), 0.25);
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Keys {
    /// Steps in a cycle.
    pub steps: i32,
    points: [KeyPoint; Self::MAX_POINTS],
    len: usize,
}

impl PartialEq for Keys {
    /// Compares only the points that are in use, which are usually a small part of the array.
    fn eq(&self, other: &Self) -> bool {
        self.steps == other.steps && self.points() == other.points()
    }
}

impl Default for Keys {
    fn default() -> Self {
        let point = |step, value| KeyPoint { step, value, ease: Ease::Smoothstep };
        Self::new(16, &[point(0.0, 0.0), point(4.0, 1.0), point(8.0, 0.25), point(12.0, 0.625)])
    }
}

impl Keys {
    /// The most points that a curve can have. A flat step takes two points, so this is enough for
    /// any four bars of sixteenths.
    pub const MAX_POINTS: usize = 128;
    /// The greatest length of the curve's cycle, in steps. No point can lie beyond this step.
    pub const MAX_STEPS: i32 = 4096;

    /// A curve that repeats every `steps` steps. It keeps the first
    /// [`MAX_POINTS`](Self::MAX_POINTS) of `points`, clamped to their ranges and sorted by step.
    pub fn new(steps: i32, points: &[KeyPoint]) -> Self {
        let mut keys = Self { steps, points: [KeyPoint::UNUSED; Self::MAX_POINTS], len: 0 };
        keys.set_points(points);
        keys
    }

    /// The points, in order of step.
    pub fn points(&self) -> &[KeyPoint] {
        &self.points[..self.len]
    }

    /// Replaces the curve's points with the first [`MAX_POINTS`](Self::MAX_POINTS) of `points`,
    /// clamped to their ranges and sorted by step. Points at the same step keep their order. It
    /// does not allocate.
    pub fn set_points(&mut self, points: &[KeyPoint]) {
        (self.points, self.len) = ([KeyPoint::UNUSED; Self::MAX_POINTS], 0);
        for point in points.iter().take(Self::MAX_POINTS) {
            let step = within(point.step, 0.0, Self::MAX_STEPS.into());
            let place = self.points().partition_point(|other| other.step <= step);
            self.points.copy_within(place..self.len, place + 1);
            self.points[place] = KeyPoint { step, value: unit(point.value), ease: point.ease };
            self.len += 1;
        }
    }

    /// The level at a position within `step`, where `phase` runs from 0 to 1 through the step.
    pub fn value_at(&self, step: i64, phase: f64) -> f64 {
        self.value_in_cycle(self.place(step) + phase)
    }

    /// The level at `place` steps from the start of the cycle.
    pub(crate) fn value_in_cycle(&self, place: f64) -> f64 {
        let (from, to) = self.around(place);
        between(&from, &to, from.ease.at(progress(&from, &to, place)))
    }

    /// Replaces each of `phases`, a position from 0 to 1 within `step`, with the curve's level
    /// there. The phases must be in ascending order.
    pub(crate) fn map(&self, step: i64, phases: &mut [f64]) {
        let place = self.place(step);
        let mut rest = phases;
        while let Some(&first) = rest.first() {
            let (from, to) = self.around(place + first);
            let count = rest.partition_point(|phase| place + phase + EARLY < to.step).max(1);
            let (now, later) = rest.split_at_mut(count);
            vectorised!(
                with_ease!(from.ease, EASE => map_in_place(now, #[inline(always)] move |phase| {
                    between(&from, &to, EASE.at(progress(&from, &to, place + phase)))
                }))
            );
            rest = later;
        }
    }

    /// Replaces each of `places`, in steps from the start of the cycle, with the curve's level
    /// there.
    ///
    /// The places may come in any order, so searching for each one's neighbouring points would
    /// mispredict branches. Instead, each place in a batch is compared with every point. Then every
    /// ease that the batch needs is computed for all the places, and each place keeps the result of
    /// the ease that applies to it.
    pub(crate) fn map_places(&self, places: &mut [f64]) {
        const BATCH: usize = 64;
        let played = self.played();
        let mut ends = [KeyPoint::UNUSED; Self::MAX_POINTS + 2];
        ends[1..=played.len()].copy_from_slice(played);
        (ends[0], ends[played.len() + 1]) =
            (self.segment(played, 0).0, self.segment(played, played.len()).1);
        vectorised!(for batch in places.chunks_mut(BATCH) {
            let (mut passed, mut eases, mut used) = ([0_u64; BATCH], [0_u64; BATCH], 0);
            let mut reached = [0.0; BATCH];
            map_into(batch, &mut reached, |place| place + EARLY);
            for (passed, reached) in passed.as_chunks_mut().0.iter_mut().zip(reached.as_chunks().0)
            {
                *passed = count_passed(played, reached);
            }
            for ((place, &passed), ease) in batch.iter_mut().zip(&passed).zip(&mut eases) {
                let (from, to) = (&ends[passed as usize], &ends[passed as usize + 1]);
                (*place, *ease) = (progress(from, to, *place), from.ease as u64);
                used |= 1 << *ease;
            }
            for ease in Ease::ALL.into_iter().filter(|&ease| used >> ease as u64 & 1 == 1) {
                with_ease!(ease, EASE => for (part, &ease) in batch.iter_mut().zip(&eases) {
                    let eased = EASE.at(*part);
                    *part = if ease == EASE as u64 { eased } else { *part };
                });
            }
            for (part, &passed) in batch.iter_mut().zip(&passed) {
                *part = between(&ends[passed as usize], &ends[passed as usize + 1], *part);
            }
        });
    }

    /// How much more work [`map_places`](Self::map_places) does for each place than it does for a
    /// curve of 32 points, in the units of [the budget](crate::budget).
    pub(crate) fn extra_work(&self) -> i64 {
        (self.len.saturating_sub(32) / 6) as i64
    }

    pub(crate) fn cycle_steps(&self) -> f64 {
        self.steps.max(1).into()
    }

    /// The position of `step` within the repeating curve, in steps from the start of the cycle.
    pub(crate) fn place(&self, step: i64) -> f64 {
        step.rem_euclid(self.steps.max(1).into()) as f64
    }

    fn played(&self) -> &[KeyPoint] {
        &self.points()[..self.points().partition_point(|point| point.step <= self.cycle_steps())]
    }

    /// The points on either side of `place`.
    fn around(&self, place: f64) -> (KeyPoint, KeyPoint) {
        let played = self.played();
        self.segment(played, played.partition_point(|point| point.step <= place + EARLY))
    }

    /// The points just before and just after a position that has `passed` of the `played` points
    /// behind it. Before the first point or after the last, one of the two comes from the
    /// neighbouring cycle.
    fn segment(&self, played: &[KeyPoint], passed: usize) -> (KeyPoint, KeyPoint) {
        let (Some(first), Some(last)) = (played.first(), played.last()) else {
            return (KeyPoint::UNUSED, KeyPoint { step: f64::MAX, ..KeyPoint::UNUSED });
        };
        let (before, after) = played.split_at(passed);
        (
            before
                .last()
                .copied()
                .unwrap_or(KeyPoint { step: last.step - self.cycle_steps(), ..*last }),
            after
                .first()
                .copied()
                .unwrap_or(KeyPoint { step: first.step + self.cycle_steps(), ..*first }),
        )
    }
}

/// A point counts as reached this many steps early, so that rounding cannot delay a jump.
const EARLY: f64 = 1e-8;

/// For each of `places`, counts the points at or before it. It takes sixteen places at a time,
/// because that many fit in the vector registers.
#[inline(always)]
fn count_passed(points: &[KeyPoint], places: &[f64; 16]) -> [u64; 16] {
    let mut counts = [0_u64; 16];
    for point in points {
        for (count, &place) in counts.iter_mut().zip(places) {
            *count = count.wrapping_add((point.step <= place).into());
        }
    }
    counts
}

#[inline(always)]
fn progress(from: &KeyPoint, to: &KeyPoint, place: f64) -> f64 {
    (place - from.step) / (to.step - from.step)
}

#[inline(always)]
fn between(from: &KeyPoint, to: &KeyPoint, part: f64) -> f64 {
    unit(lerp(from.value, to.value, part))
}
