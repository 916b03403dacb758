//! The loop: a range of steps that repeats. Each repeat is a pass.
//!
//! Two settings change a loop from pass to pass, by giving some holds a new random value
//! ("redrawing" them). `variation` redraws a hold for one pass only. `evolve` redraws a hold for
//! good. Both are hashes of the hold and the number of the pass, so any pass can be worked out
//! without playing the earlier passes.

use std::hint::select_unpredictable;

use crate::generators::{Salts, mix, random};
use crate::math::unit;
use crate::settings::{Direction, Loop};

/// The most steps that a loop can have. Variation and evolve search backward through the loop for
/// the start of a hold, and this limit keeps that search short.
pub(crate) const MAX_LOOP_STEPS: i32 = 1024;

/// A lane's loop settings, ready to use.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct StepLoop {
    /// The first step of the loop, or 0 if the lane has no loop.
    pub start: i64,
    /// The length of the loop in steps, or 0 if the lane has no loop.
    steps: i64,
    variation: f64,
    /// The number of passes for which each hold keeps its value before it gets a new random value,
    /// or 0 if the loop does not evolve.
    evolve: i64,
    /// In an evolving loop, the number of passes between one hold's change of value and its
    /// neighbour's. If each hold changes every N passes, this number shares no factor with N, so
    /// that the holds in a group of N all change in different passes.
    stagger: i64,
    direction: Direction,
    /// The salts for the loop's random choices. The rhythm salt decides whether a hold gets a new
    /// value in a pass, and the value salt decides what that value is.
    salts: Salts,
}

/// A position in a looping lane: which of the loop's steps is playing, and in which pass. `step` is
/// a step number of the pattern, so it starts at the loop's first step rather than at 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place {
    pub step: i64,
    pub pass: i64,
}

impl StepLoop {
    pub fn new(settings: &Loop) -> Self {
        let settings = if settings.steps > 0 { *settings } else { Loop::default() };
        let evolve = i64::from(settings.evolve);
        let is_coprime =
            |stagger: &i64| (2..=*stagger).all(|factor| stagger % factor + evolve % factor > 0);
        Self {
            start: settings.start.into(),
            steps: settings.steps.min(MAX_LOOP_STEPS).into(),
            variation: unit(settings.variation),
            evolve,
            // A stagger of about 8/13 of `evolve`, which is near the golden ratio, makes successive
            // changes fall on holds that are far apart. With a stagger of 1, the changes would be
            // heard travelling along the loop.
            stagger: (evolve * 8 / 13..evolve).find(is_coprime).unwrap_or(1),
            direction: settings.direction,
            salts: Salts::default(),
        }
    }

    pub fn seed(&mut self, salts: Salts) {
        self.salts = Salts { rhythm: mix(salts.rhythm), value: mix(!salts.value) };
    }

    pub fn is_on(&self) -> bool {
        self.steps > 0
    }

    /// Whether the loop's values change from pass to pass, because variation or evolve is on.
    pub fn varies(&self) -> bool {
        self.variation > 0.0 || self.evolves()
    }

    pub fn evolves(&self) -> bool {
        self.evolve > 0
    }

    /// Whether a pass runs from the last step to the first.
    #[inline]
    pub fn is_reversed(&self, pass: i64) -> bool {
        match self.direction {
            Direction::Forward => false,
            Direction::Backward => true,
            Direction::Pingpong => pass & 1 == 1,
        }
    }

    pub fn ever_reverses(&self) -> bool {
        self.is_reversed(1)
    }

    /// Returns which of the loop's steps the lane plays at `step`, and in which pass. Without a
    /// loop, the result is `step` itself, in pass 0.
    #[inline]
    pub fn place(&self, step: i64) -> Place {
        if !self.is_on() {
            return Place { step, pass: 0 };
        }
        let since = step - self.start;
        let (within, pass) = (since.rem_euclid(self.steps), since.div_euclid(self.steps));
        Place {
            step: self.start
                + if self.is_reversed(pass) { self.steps - 1 - within } else { within },
            pass,
        }
    }

    /// How many steps of the pass are still to be played, counting the step at `place`.
    pub fn steps_left(&self, place: Place) -> usize {
        match (self.is_on(), self.is_reversed(place.pass)) {
            (false, _) => usize::MAX,
            (_, false) => (self.start + self.steps - place.step) as usize,
            (_, true) => (place.step + 1 - self.start) as usize,
        }
    }

    /// Searches backward from `place` for the first step of its hold, but no further than the
    /// loop's start. `source` returns the source's value at a step.
    pub fn hold_start(&self, place: Place, mut source: impl FnMut(i64) -> f64) -> Place {
        let value = source(place.step);
        let before = (self.start..place.step).rev().find(|&step| source(step) != value);
        Place { step: before.map_or(self.start, |step| step + 1), ..place }
    }

    /// The new random value that variation or evolve gives to a hold, or `None` if the hold keeps
    /// the source's value. `hold` is the hold's first step and the pass. `index` returns the number
    /// of earlier holds in the loop, and is called only if the loop evolves.
    pub fn redrawn(&self, hold: Place, index: impl FnOnce() -> i64) -> Option<f64> {
        let Salts { rhythm, value } = self.salts_for(hold.pass);
        if random(hold.step, rhythm) < self.variation {
            return Some(random(hold.step, value));
        }
        let changes = if self.evolves() { self.changes(index(), hold.pass) } else { 0 };
        (changes != 0)
            .then(|| random(hold.step, mix(mix(self.salts.value).wrapping_add(changes as u64))))
    }

    /// In an evolving loop, counts how many times a hold has changed its value between pass 0 and
    /// `pass`. `index` says which hold, counting from the loop's start. The count can be negative
    /// before pass 0.
    ///
    /// If each hold changes every N passes, the holds take turns in groups of N, so that exactly
    /// one hold of each group changes in every pass.
    fn changes(&self, index: i64, pass: i64) -> i64 {
        let turn = (mix(self.salts.rhythm ^ mix((index / self.evolve) as u64)) >> 33) as i64;
        (pass + (index * self.stagger + turn) % self.evolve).div_euclid(self.evolve)
    }

    /// Applies variation to `values`, which are the source's values for consecutive steps of one
    /// pass, from `place` on. Each hold gets a new random value with the probability `variation`.
    /// Use this only for a loop that does not evolve.
    ///
    /// `hold_start` is the first step of the hold that contains `values[0]`. Pass `None` for a
    /// flowing source, so that each step is varied separately.
    pub fn vary(&self, place: Place, hold_start: Option<i64>, values: &mut [f64]) {
        let (salts, mut start) = (self.salts_for(place.pass), hold_start.unwrap_or(place.step));
        let mut before = values[0];
        // Whether a step begins a hold, and whether that hold gets a new value, are both random.
        // The loop avoids branching on them, because such branches would often be mispredicted.
        for (step, value) in (place.step..).zip(values) {
            start = select_unpredictable((*value != before) | hold_start.is_none(), step, start);
            before = *value;
            let is_redrawn = random(start, salts.rhythm) < self.variation;
            *value = f64::from_bits(select_unpredictable(
                is_redrawn,
                random(start, salts.value).to_bits(),
                before.to_bits(),
            ));
        }
    }

    /// Applies both evolve and variation to a slice, by overwriting each hold that they change with
    /// its new random value.
    ///
    /// `values` contains the source's values for consecutive steps of one pass, starting at
    /// `place`. The first value's hold began at step `hold_start`, and has `index` holds before it
    /// in the loop. `hold_start` is `None` in a flowing lane, where each step is a hold.
    pub fn evolve(
        &self,
        place: Place,
        hold_start: Option<i64>,
        mut index: i64,
        values: &mut [f64],
    ) {
        let mut before = values[0];
        let mut redrawn =
            self.redrawn(Place { step: hold_start.unwrap_or(place.step), ..place }, || index);
        for (step, value) in (place.step..).zip(values) {
            if step > place.step && (*value != before || hold_start.is_none()) {
                index += 1;
                redrawn = self.redrawn(Place { step, ..place }, || index);
            }
            before = std::mem::replace(value, redrawn.unwrap_or(*value));
        }
    }

    fn salts_for(&self, pass: i64) -> Salts {
        let salt = |salt: u64| mix(salt.wrapping_add(pass as u64));
        Salts { rhythm: salt(self.salts.rhythm), value: salt(self.salts.value) }
    }
}
