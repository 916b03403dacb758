//! What one lane does to another: nest in its time, or mix with its value.

use crate::LANES;
use crate::generators::Salts;
use crate::math::{lerp, unit};
use crate::settings::{LinkMode, Rule, Settings};
use crate::simd::vectorised;
use crate::sources::Seeded;

/// The furthest that a time link pushes a step number.
pub(crate) const REACH_STEPS: usize = 64;

/// A lane's source, followed by those of the lanes that it reads at its own step numbers.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SourceChain {
    levels: [ChainLevel; LANES],
    /// The rhythm and value seeds at each depth.
    seeds: [(u16, u16); LANES],
}

/// One source in a [`SourceChain`].
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ChainLevel {
    pub source: Seeded,
    /// The most steps by which the next source in the chain can push this source ahead.
    pub reach: f64,
}

/// The depth in a [`SourceChain`] of the lane's own source.
pub(crate) const OWN: usize = 0;
/// The depth of the linked lane's.
pub(crate) const LINKED: usize = 1;

impl SourceChain {
    /// It must be [seeded](Self::seed) before it is read.
    pub fn new(settings: &Settings, top: usize) -> Self {
        let (mut next, mut seeds) = (Some(top), [(0, 0); LANES]);
        let levels = std::array::from_fn(|depth| {
            let Some(index) = next else {
                return ChainLevel { source: Seeded::Absent, reach: 0.0 };
            };
            let (lane, linked) = (&settings.lanes[index], settings.linked_lane(index));
            let nested = linked.is_some() && lane.link.mode == LinkMode::Time;
            let reach = if nested { unit(lane.link.amount) * REACH_STEPS as f64 } else { 0.0 };
            next = linked.filter(|_| reach > 0.0 || index == top && lane.rule == Rule::Threshold);
            seeds[depth] = (lane.rhythm_seed, lane.value_seed);
            ChainLevel { source: Seeded::new(lane), reach }
        });
        Self { levels, seeds }
    }

    /// Takes the lane's own two seeds, and the patch's, which reaches every depth.
    pub fn seed(&mut self, own: (u16, u16), patch: u16) {
        self.seeds[OWN] = own;
        for (level, (rhythm, value)) in self.levels.iter_mut().zip(self.seeds) {
            level.source.seed(Salts::from_seeds(rhythm, value, patch));
        }
    }

    pub fn own(&self) -> &Seeded {
        &self.levels[OWN].source
    }

    pub fn level(&self, depth: usize) -> &ChainLevel {
        &self.levels[depth]
    }

    /// The step at which the source at `depth` is read for `step`.
    #[inline]
    pub fn pushed(&self, depth: usize, step: i64) -> i64 {
        let reach = self.levels[depth].reach;
        if reach > 0.0 { step + (reach * unit(self.value(depth + 1, step))) as i64 } else { step }
    }

    /// The value at `depth` where `step` begins.
    pub fn value(&self, depth: usize, step: i64) -> f64 {
        self.levels[depth].source.value(self.pushed(depth, step), 0.0)
    }
}

/// The end of a lane's pure path: the mix with a linked lane, then the range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MixAndRange {
    /// The lane whose value is mixed in.
    pub other: Option<usize>,
    pub range: OutputRange,
    mode: LinkMode,
    amount: f64,
}

/// What 0 and 1 become.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct OutputRange {
    min: f64,
    max: f64,
}

impl OutputRange {
    pub const WHOLE: Self = Self { min: 0.0, max: 1.0 };

    #[inline(always)]
    pub fn apply(self, value: f64) -> f64 {
        unit(lerp(self.min, self.max, value))
    }
}

impl MixAndRange {
    pub fn new(settings: &Settings, index: usize) -> Self {
        let lane = &settings.lanes[index];
        let (mode, amount) = (lane.link.mode, unit(lane.link.amount));
        let other = settings.linked_lane(index).filter(|_| mode != LinkMode::Time && amount > 0.0);
        Self {
            other,
            range: OutputRange { min: unit(lane.min), max: unit(lane.max) },
            mode,
            amount,
        }
    }

    /// The lane's value, given its own so far and the linked lane's.
    #[inline(always)]
    pub fn mix(&self, own: f64, other: f64) -> f64 {
        self.mix_as(self.mode, own, other)
    }

    /// [`mix`](Self::mix) for a run of samples, in a loop of its own for each mode.
    pub fn mix_into(&self, own: &mut [f32], other: &[f32]) {
        macro_rules! for_each_mode {
            ($($mode:ident)+) => {
                match self.mode {$(
                    LinkMode::$mode => for (own, &other) in own.iter_mut().zip(other) {
                        *own = self.mix_as(LinkMode::$mode, (*own).into(), other.into()) as f32;
                    }
                )+}
            };
        }
        vectorised!(for_each_mode!(Time Add Multiply Difference Min Max Morph));
    }

    #[inline(always)]
    fn mix_as(&self, mode: LinkMode, own: f64, other: f64) -> f64 {
        let whole = match mode {
            LinkMode::Time => own,
            LinkMode::Add => own + other,
            LinkMode::Multiply => own * other,
            LinkMode::Difference => (own - other).abs(),
            LinkMode::Min => own.min(other),
            LinkMode::Max => own.max(other),
            LinkMode::Morph => other,
        };
        self.range.apply(unit(lerp(own, whole, self.amount)))
    }
}
