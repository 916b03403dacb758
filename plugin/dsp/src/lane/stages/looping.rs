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

/// The longest loop. The limit bounds the search for the start of a hold that is redrawn.
pub(crate) const MAX_LOOP_STEPS: i32 = 1024;

/// A lane's loop settings, ready to use.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct StepLoop {
    /// The first step, which is 0 without a loop.
    pub start: i64,
    /// The length, which is 0 without a loop.
    steps: i64,
    variation: f64,
    /// How many passes a hold keeps a value for, or 0 if the loop does not evolve.
    evolve: i64,
    /// In an evolving loop, the number of passes between one hold's change of value and its
    /// neighbour's. This number shares no factor with `evolve`, so in each group of `evolve` holds,
    /// no two change in the same pass.
    stagger: i64,
    direction: Direction,
    /// The rhythm salt decides whether a hold is redrawn, and the value salt gives the new value.
    salts: Salts,
}

/// Where the loop maps a step to: a step inside the loop, and the number of the pass.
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
            // 8/13 is near the golden section, which scatters the changes. Otherwise they would be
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

    /// Whether any hold is redrawn, either for one pass or for good.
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

    /// Maps a step of the lane into the loop. Without a loop, the step stays as it is.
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

    /// Where the source's hold at `place` began. A hold that began before the loop counts from the
    /// loop's start.
    pub fn hold_start(&self, place: Place, mut source: impl FnMut(i64) -> f64) -> Place {
        let value = source(place.step);
        let before = (self.start..place.step).rev().find(|&step| source(step) != value);
        Place { step: before.map_or(self.start, |step| step + 1), ..place }
    }

    /// The new value of the hold that begins at `hold`, if it is redrawn in that pass. `index`
    /// returns the number of earlier holds in the loop, and is called only if the loop evolves.
    pub fn redrawn(&self, hold: Place, index: impl FnOnce() -> i64) -> Option<f64> {
        let Salts { rhythm, value } = self.salts_for(hold.pass);
        if random(hold.step, rhythm) < self.variation {
            return Some(random(hold.step, value));
        }
        let changes = if self.evolves() { self.changes(index(), hold.pass) } else { 0 };
        (changes != 0)
            .then(|| random(hold.step, mix(mix(self.salts.value).wrapping_add(changes as u64))))
    }

    /// How many times since pass 0 evolving has given hold number `index` a new value. In each
    /// group of `evolve` holds, exactly one changes in every pass.
    fn changes(&self, index: i64, pass: i64) -> i64 {
        let turn = (mix(self.salts.rhythm ^ mix((index / self.evolve) as u64)) >> 33) as i64;
        (pass + (index * self.stagger + turn) % self.evolve).div_euclid(self.evolve)
    }

    /// Applies [`redrawn`](Self::redrawn) to the `values` of one pass from `place` on, in a loop
    /// that does not evolve. `hold_start` is the step at which the first value's hold began. It is
    /// `None` in a flowing lane, where each step is a hold.
    pub fn vary(&self, place: Place, hold_start: Option<i64>, values: &mut [f64]) {
        let (salts, mut start) = (self.salts_for(place.pass), hold_start.unwrap_or(place.step));
        let mut before = values[0];
        // Both the jumps and the draws are random, so a branch on either would often be
        // mispredicted.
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

    /// The same as [`vary`](Self::vary), for a loop that evolves. `index` is the number of holds in
    /// the loop before the first value's hold.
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
