//! Turns one knob into a signal: the knob's setting, moved by the lanes and then declicked.

use super::knob::{Knob, Ramp};
use crate::effects::parts::declick::Declick;
use crate::math::within;
use crate::signal::{LaneValues, Signal};
use crate::simd::{map_into, vectorised};
use crate::{LANES, Settings};

/// The longest declick time, which is also the ramp time of the Drift knob. Sweeping Drift's whole
/// 10 ms of delay in this time bends the pitch by 10 %. Any faster, and a jump would sound like a
/// chirp.
const LONGEST_RAMP_MS: f64 = 100.0;

pub(crate) fn longest_ramp(sample_rate: f64) -> usize {
    samples(LONGEST_RAMP_MS, sample_rate)
}

fn samples(ms: f64, sample_rate: f64) -> usize {
    (ms * sample_rate / 1000.0 + 0.5) as usize
}

#[derive(Debug)]
pub(crate) struct Control {
    pub knob: &'static Knob,
    sample_rate: f64,
    /// Whether the lanes multiply the travel, as they do for Volume. For other knobs they add to
    /// it.
    is_scaled: bool,
    /// The knob's travel before the lanes add to it or multiply it. If the lanes add, half of each
    /// bipolar lane's depth is already subtracted, so that a lane's value of 0.5 leaves the knob at
    /// its setting.
    base: f32,
    /// Each lane that turns the knob, as its index and its depth, which is not 0.
    turners: Vec<(usize, f32)>,
    declick: Declick,
    /// Whether to jump straight to the next value, without a ramp.
    jumps: bool,
    signal: Signal,
}

impl Control {
    pub fn new(knob: &'static Knob, sample_rate: f64) -> Self {
        let declick = Declick::new(longest_ramp(sample_rate));
        Self {
            knob,
            sample_rate,
            is_scaled: knob.row().is_none(),
            base: 0.0,
            turners: Vec::with_capacity(LANES),
            declick,
            jumps: true,
            signal: Signal::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let least = if self.is_scaled { 0.0 } else { -1.0 };
        let depths = settings
            .lanes
            .each_ref()
            .map(|lane| if lane.on { within(lane.to[self.knob], least, 1.0) } else { 0.0 });
        let centres =
            settings.lanes.iter().zip(depths).map(|(lane, depth)| depth * lane.polarity.centre());
        let centre: f64 = if self.is_scaled { 0.0 } else { centres.sum() };
        self.base = (self.knob.travel(&settings.fx) - centre) as f32;
        self.turners.clear();
        let depths = depths.map(|depth| depth as f32).into_iter();
        self.turners.extend(depths.enumerate().filter(|&(_, depth)| depth != 0.0));
        let ramp_ms = match self.knob.ramp {
            Ramp::Glide => LONGEST_RAMP_MS,
            Ramp::Declick => within(settings.declick_ms, 0.0, LONGEST_RAMP_MS),
        };
        self.declick.set_length(samples(ramp_ms, self.sample_rate));
    }

    /// Whether no lane moves the knob, and the knob is set where its effect changes nothing.
    pub fn is_neutral(&self) -> bool {
        self.turners.is_empty() && (self.knob.measure.one)(self.base) == 0.0
    }

    /// Prepares for the effect to start. The signal jumps to its next value if `at_once`, and
    /// otherwise ramps there from neutral.
    pub fn wake(&mut self, at_once: bool) {
        self.jumps = at_once;
        if !at_once {
            self.declick.settle(0.0);
        }
    }

    /// The knob's travel, from 0 to 1, when the lanes have these `values`.
    #[inline]
    pub fn travel(&self, values: [f32; LANES]) -> f32 {
        self.travel_with(|lane| values[lane])
    }

    #[inline(always)]
    fn travel_with(&self, value_of: impl Fn(usize) -> f32) -> f32 {
        let turn =
            |travel, &(lane, depth): &_| moved(self.is_scaled, travel, depth, value_of(lane));
        within(self.turners.iter().fold(self.base, turn), 0.0, 1.0)
    }

    /// Computes the knob's [`signal`](Self::signal) for the next segment: moves the knob by the
    /// values of `lanes`, converts its travel into the effect's amount, and declicks the result.
    #[inline]
    pub fn advance(&mut self, lanes: &[LaneValues<'_>; LANES]) {
        let frames = lanes[0].samples.len();
        let first_amount =
            |this: &Self| (this.knob.measure.one)(this.travel_with(|lane| lanes[lane].samples[0]));
        if std::mem::take(&mut self.jumps) {
            self.declick.settle(first_amount(self));
        }
        if self.turners.iter().all(|&(lane, _)| lanes[lane].steady) {
            self.declick.hold(first_amount(self), frames, &mut self.signal)
        } else {
            self.sweep(lanes, frames)
        }
    }

    #[inline(never)]
    fn sweep(&mut self, lanes: &[LaneValues<'_>; LANES], frames: usize) {
        let out = self.signal.write(frames);
        let (base, turners, run) = (self.base, &self.turners[..], self.knob.measure.run);
        if let (&[(lane, depth)], false) = (turners, self.is_scaled) {
            let values = lanes[lane].samples;
            return self.declick.smooth(out, |done, _, to| run([base, depth], &values[done..], to));
        }
        vectorised!(match self.is_scaled {
            true => sum::<true>(base, turners, lanes, out),
            false => sum::<false>(base, turners, lanes, out),
        });
        self.declick.smooth(out, |done, travels, to| run([0.0, 1.0], &travels[done..], to));
    }

    /// The amount of the effect at each sample: the knob's travel, converted by the knob's `Law`
    /// and then declicked.
    #[inline]
    pub fn signal(&self) -> &Signal {
        &self.signal
    }
}

#[inline(always)]
fn moved(is_scaled: bool, travel: f32, depth: f32, value: f32) -> f32 {
    if is_scaled { travel * (1.0 - depth * (1.0 - value)) } else { travel + depth * value }
}

/// Writes to `out` the knob's travel at each sample: `base`, moved by each of the `turners`, which
/// must not be empty. The travel is not yet clamped to 0..=1.
#[inline(always)]
fn sum<const IS_SCALED: bool>(
    base: f32,
    turners: &[(usize, f32)],
    lanes: &[LaneValues<'_>; LANES],
    out: &mut [f32],
) {
    let (first, depth) = turners[0];
    map_into(lanes[first].samples, out, |value| moved(IS_SCALED, base, depth, value));
    for &(lane, depth) in &turners[1..] {
        for (sum, &value) in out.iter_mut().zip(lanes[lane].samples) {
            *sum = moved(IS_SCALED, *sum, depth, value);
        }
    }
}
