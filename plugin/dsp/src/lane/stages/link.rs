//! Links between lanes. A linked lane can push this lane's step number ahead (a time link), or be
//! mixed into its value. The lane's final range is here too, since it is applied with the mix.

use crate::LANES;
use crate::generators::Salts;
use crate::math::{lerp, unit};
use crate::settings::{LinkMode, Rule, Settings};
use crate::simd::vectorised;
use crate::sources::Seeded;

/// The most steps by which a time link can push a step number ahead.
pub(crate) const REACH_STEPS: usize = 64;

/// The sources that are needed to compute a lane's values: its own, then that of the lane that it
/// is linked to, and so on. A linked lane's source is included only if a time link or a threshold
/// rule reads it. A source's index in the chain is called its depth.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SourceChain {
    levels: [ChainLevel; LANES],
    /// The rhythm and value seeds of each source in `levels`.
    seeds: [(u16, u16); LANES],
}

/// One source in a [`SourceChain`].
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ChainLevel {
    pub source: Seeded,
    /// The strength of this source's time link: how many steps ahead this source is read when the
    /// next source in the chain is at 1. It is 0 without a time link.
    pub reach: f64,
}

/// The depth in a [`SourceChain`] of the lane's own source.
pub(crate) const OWN: usize = 0;
/// The index in a [`SourceChain`] of the linked lane's source.
pub(crate) const LINKED: usize = 1;

impl SourceChain {
    /// Collects the source of lane `top`, and the sources that it reads through links. Call
    /// [`seed`](Self::seed) before reading any value.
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

    /// Seeds every source in the chain. The lane's own source gets the rhythm seed and the value
    /// seed in `own`, while the linked lanes' sources keep the seeds from their settings. The
    /// `patch` seed applies to all of them.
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

    /// The work that it takes to compute one value of every source in the chain.
    pub fn cost(&self) -> i64 {
        self.levels.iter().map(|level| level.source.cost().first).sum()
    }

    /// Applies a time link: returns the step to read in place of `step`, for the source at index
    /// `depth` in the chain. The higher the next source's value is, the further ahead that step
    /// lies. Without a time link, the result is `step`.
    #[inline]
    pub fn pushed(&self, depth: usize, step: i64) -> i64 {
        let reach = self.levels[depth].reach;
        if reach > 0.0 { step + (reach * unit(self.value(depth + 1, step))) as i64 } else { step }
    }

    /// The value of one source in the chain at the start of `step`. `depth` is the source's index.
    /// If the source has a time link, it is read at the later step that the link chooses.
    pub fn value(&self, depth: usize, step: i64) -> f64 {
        self.levels[depth].source.value(self.pushed(depth, step), 0.0)
    }
}

/// The last two stages before `react`: the mix with a linked lane, and then the range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MixAndRange {
    /// The lane whose value is mixed in.
    pub other: Option<usize>,
    pub range: OutputRange,
    mode: LinkMode,
    amount: f64,
}

/// A lane's range: values from 0 to 1 are rescaled to run from `min` to `max`. `min` may be above
/// `max`, which turns the curve upside down.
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

    /// Mixes the linked lane's value, `other`, into the lane's `own`, and applies the range.
    #[inline(always)]
    pub fn mix(&self, own: f64, other: f64) -> f64 {
        self.mix_as(self.mode, own, other)
    }

    /// Mixes the linked lane's samples, `other`, into `own` in place, and applies the range. Each
    /// link mode has its own loop over the slice, so that it can be vectorised.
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
