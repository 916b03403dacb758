//! A window of steps that repeats, and the holds that are redrawn on each pass.

use std::hint::select_unpredictable;

use crate::generators::{Salts, mix, random};
use crate::math::unit;
use crate::settings::Loop;

/// It bounds the search for the start of a hold that is redrawn.
const MAX_STEPS: i32 = 1024;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Window {
    /// The first step, which is 0 without a loop.
    pub start: i64,
    /// 0 without a loop.
    steps: i64,
    variation: f64,
    /// They decide whether a hold is redrawn, and to what.
    salts: Salts,
}

/// A step as the stages after the loop see it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub step: i64,
    pub pass: i64,
}

impl Window {
    pub fn new(settings: &Loop) -> Self {
        let salts = Salts::default();
        match settings.steps.clamp(0, MAX_STEPS) {
            0 => Self { start: 0, steps: 0, variation: 0.0, salts },
            steps => Self {
                start: settings.start.into(),
                steps: steps.into(),
                variation: unit(settings.variation),
                salts,
            },
        }
    }

    pub fn seed(&mut self, salts: Salts) {
        self.salts = Salts { rhythm: mix(salts.rhythm), value: mix(!salts.value) };
    }

    pub fn is_on(&self) -> bool {
        self.steps > 0
    }

    pub fn varies(&self) -> bool {
        self.variation > 0.0
    }

    #[inline]
    pub fn place(&self, step: i64) -> Place {
        if !self.is_on() {
            return Place { step, pass: 0 };
        }
        let since = step - self.start;
        Place {
            step: self.start + since.rem_euclid(self.steps),
            pass: since.div_euclid(self.steps),
        }
    }

    /// How many steps of its pass there are from `place` on.
    pub fn steps_left(&self, place: Place) -> usize {
        if self.is_on() { (self.start + self.steps - place.step) as usize } else { usize::MAX }
    }

    /// Where the source's hold at `place` began, or the window's start if that was earlier.
    pub fn hold_start(&self, place: Place, mut source: impl FnMut(i64) -> f64) -> Place {
        let value = source(place.step);
        let before = (self.start..place.step).rev().find(|&step| source(step) != value);
        Place { step: before.map_or(self.start, |step| step + 1), ..place }
    }

    /// The value that takes the place of the hold beginning at `hold`, if it is redrawn.
    pub fn redrawn(&self, hold: Place) -> Option<f64> {
        let Salts { rhythm, value } = self.salts_for(hold.pass);
        (random(hold.step, rhythm) < self.variation).then(|| random(hold.step, value))
    }

    /// Redraws holds among the `values` of one pass from `place` on. The first began at step
    /// `hold_start`; without one, each step is a hold.
    pub fn vary(&self, place: Place, hold_start: Option<i64>, values: &mut [f64]) {
        let (salts, mut start) = (self.salts_for(place.pass), hold_start.unwrap_or(place.step));
        let mut before = values[0];
        // Both the jumps and the draws are random, so a branch on either would often be mispredicted.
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

    fn salts_for(&self, pass: i64) -> Salts {
        let salt = |salt: u64| mix(salt.wrapping_add(pass as u64));
        Salts { rhythm: salt(self.salts.rhythm), value: salt(self.salts.value) }
    }
}
