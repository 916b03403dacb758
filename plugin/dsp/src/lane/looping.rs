//! A window of steps that repeats, and the holds that are redrawn on each pass.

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
    salts: Salts,
}

/// A step as the stages after the loop see it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub step: i64,
    pub pass: i64,
}

impl Window {
    pub fn new(settings: &Loop, salts: Salts) -> Self {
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

    /// The place of the step after that of `place`.
    #[inline]
    pub fn next(&self, place: Place) -> Place {
        if self.is_on() && place.step + 1 == self.start + self.steps {
            Place { step: self.start, pass: place.pass + 1 }
        } else {
            Place { step: place.step + 1, ..place }
        }
    }

    /// Where the source's hold at `place` began, or the window's start if that was earlier.
    pub fn hold_start(&self, place: Place, mut source: impl FnMut(i64) -> f64) -> Place {
        let value = source(place.step);
        let before = (self.start..place.step).rev().find(|&step| source(step) != value);
        Place { step: before.map_or(self.start, |step| step + 1), ..place }
    }

    /// The value that takes the place of the hold beginning at `hold`, if it is redrawn. The rhythm
    /// salt decides whether, and the value salt to what.
    #[inline]
    pub fn redrawn(&self, hold: Place) -> Option<f64> {
        let draw = |salt: u64| random(hold.step, mix(salt.wrapping_add(hold.pass as u64)));
        (self.varies() && draw(mix(self.salts.rhythm)) < self.variation)
            .then(|| draw(mix(!self.salts.value)))
    }
}
