//! The definition of a lane's value at each step: loop, time link, source, rule and shape, in
//! order.

use super::link::{LINKED, OWN, SourceChain};
use super::looping::{Place, StepLoop};
use super::rule::Phrasing;
use super::shape::Shape;
use crate::Settings;
use crate::generators::Salts;
use crate::math::{lerp, unit};

/// A lane's stages, set up from its settings and one choice of seeds.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Pipeline {
    pub step_loop: StepLoop,
    pub sources: SourceChain,
    pub phrasing: Phrasing,
    pub shape: Shape,
    /// Whether the value stays constant within each step. If not, the lane flows, and each step
    /// counts as a hold.
    pub stepped: bool,
    pub seeds: Seeds,
}

/// The three seeds that select a take: the patch's seed, and the lane's own two.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Seeds {
    pub patch: u16,
    pub rhythm: u16,
    pub value: u16,
}

impl Seeds {
    pub fn salts(self) -> Salts {
        Salts::from_seeds(self.rhythm, self.value, self.patch)
    }
}

/// One step of a flowing lane.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Flow {
    /// The step at which the source is read, once the loop and the time link have been applied.
    pub source_step: i64,
    /// The amounts to add to the source's value at the start and at the end of the step, to reach
    /// the new values that the loop's variation or evolve puts there. The amount is interpolated
    /// over the step, so that the curve bends toward each new value without a jump.
    pub pull: (f64, f64),
    /// Whether the step is played backward.
    pub is_reversed: bool,
}

/// The phase that stands for the very end of a step. It is just below 1, because at exactly 1 a saw
/// wave would already have dropped to the start of its next cycle.
pub(crate) const END: f64 = 1.0 - 1e-9;

impl Pipeline {
    pub fn new(settings: &Settings, index: usize) -> Self {
        let lane = &settings.lanes[index];
        let seeds =
            Seeds { patch: settings.seed, rhythm: lane.rhythm_seed, value: lane.value_seed };
        let mut pipeline = Self {
            step_loop: StepLoop::new(&lane.looping),
            sources: SourceChain::new(settings, index),
            phrasing: Phrasing::new(lane),
            shape: Shape::new(lane),
            stepped: lane.is_stepped(),
            seeds,
        };
        pipeline.seed(seeds);
        pipeline
    }

    /// Replaces the seeds, and keeps every other setting.
    pub fn seed(&mut self, seeds: Seeds) {
        self.seeds = seeds;
        self.step_loop.seed(seeds.salts());
        self.sources.seed((seeds.rhythm, seeds.value), seeds.patch);
    }

    /// Whether a step's value can be computed without looking at earlier steps, which makes a
    /// single lookup cheap. That is so if the lane has no rule, no variation and no evolve.
    pub fn is_memoryless(&self) -> bool {
        !self.phrasing.is_on() && !self.step_loop.varies()
    }

    /// Whether the `cache` layer can compute these values a chunk at a time. It cannot if the lane
    /// flows and its loop ever plays backward, because a reversed step begins with the source's
    /// value from the end of that step.
    pub fn can_be_chunked(&self) -> bool {
        self.stepped || !self.step_loop.ever_reverses()
    }

    /// The lane's value at the start of `step`, after the loop, the time link, the rule and the
    /// shape, but before any edit.
    pub fn value(&self, step: i64) -> f64 {
        let place = self.step_loop.place(step);
        if !self.stepped && self.step_loop.is_reversed(place.pass) {
            return self.flowing_value(self.flow(step), 0.0);
        }
        let first = place.step - self.phrasing.steps_before(place.step - self.step_loop.start);
        let offered = |step: i64| self.varied(Place { step, ..place });
        let kept = (first + 1..=place.step).fold(offered(first), |old, step| {
            self.phrasing.keep(old, offered(step), || self.sources.value(LINKED, step))
        });
        self.shape.apply(kept)
    }

    /// The value at `place`, before the rule and the shape. It is the source's value, unless the
    /// loop's `variation` or `evolve` has replaced that with a new random value.
    fn varied(&self, place: Place) -> f64 {
        let source = |step: i64| self.sources.value(OWN, step);
        let hold = if self.stepped && self.step_loop.varies() {
            self.step_loop.hold_start(place, source)
        } else {
            place
        };
        let is_jump = |&step: &i64| source(step) != source(step - 1);
        let index = || match self.stepped {
            true => (self.step_loop.start + 1..=hold.step).filter(is_jump).count() as i64,
            false => hold.step - self.step_loop.start,
        };
        self.step_loop.redrawn(hold, index).unwrap_or_else(|| source(place.step))
    }

    /// Works out how a flowing lane plays `step`: which step of the source it reads, in which
    /// direction, and how far variation and evolve bend the curve.
    pub fn flow(&self, step: i64) -> Flow {
        let place = self.step_loop.place(step);
        let (source, source_step) = (self.sources.own(), self.sources.pushed(OWN, place.step));
        let pull = |edge: i64| {
            let step = place.step + edge;
            let redrawn =
                self.step_loop.redrawn(Place { step, ..place }, || step - self.step_loop.start);
            redrawn.map_or(0.0, |value| value - source.value(source_step, edge as f64))
        };
        Flow {
            source_step,
            pull: (pull(0), pull(1)),
            is_reversed: self.step_loop.is_reversed(place.pass),
        }
    }

    /// The value of a flowing lane at `phase`, which runs from 0 to 1 over the step of `flow`.
    pub fn flowing_value(&self, flow: Flow, phase: f64) -> f64 {
        let phase = if flow.is_reversed { (1.0 - phase).min(END) } else { phase };
        let value = self.sources.own().value(flow.source_step, phase);
        self.shape.apply(flow.pulled(value, phase))
    }
}

impl Flow {
    /// Bends the source's `value` toward the new values from the loop's variation or evolve. The
    /// amount added goes from `pull.0` at phase 0 to `pull.1` at phase 1, and the result is clamped
    /// to 0..=1.
    #[inline(always)]
    pub fn pulled(&self, value: f64, phase: f64) -> f64 {
        unit(value + lerp(self.pull.0, self.pull.1, phase))
    }
}
