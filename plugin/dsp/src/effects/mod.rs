//! The effects that the lanes play: drift, crush, filter, width, pan and gain, in that order.
//!
//! A stage that would change nothing is skipped, so neutral settings leave the audio alone. Stages
//! wake at an edit and go idle a fixed number of samples after it, never at the end of a block, so
//! skipping them cannot make the sound depend on the block size.

mod crush;
mod declick;
mod drift;
mod fade;
mod filter;
mod history;
mod knob;
mod stereo;

pub(crate) use fade::{Fade, blend};

use crush::Crush;
use drift::Drift;
use filter::Filter;
use knob::Knob;

use crate::math::unit;
use crate::settings::{FilterMode, MainOut};
use crate::signal::{MAX_FRAMES, Values, audible};
use crate::simd::{map_in_place, vectorised};
use crate::{LANES, Settings, Target};

const TARGETS: usize = Target::ALL.len();

/// Which stages have work to do, by the knob that turns them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Stages([bool; TARGETS]);

impl Stages {
    fn has(self, target: Target) -> bool {
        self.0[target as usize]
    }
}

#[derive(Debug)]
pub(crate) struct Effects {
    knobs: [Knob; TARGETS],
    drift: Drift,
    crush: Crush,
    filter: Filter,
    wet: Fade,
    dry: [[f32; MAX_FRAMES]; 2],
    wanted: Stages,
    /// Those wanted, and those still on their way back to neutral.
    running: Stages,
    /// Samples until `running` can become `wanted`, or 0 if it has.
    settling: usize,
    settle_samples: usize,
    /// Whether no audio has passed yet, so that there is nothing to ramp from.
    fresh: bool,
}

impl Effects {
    pub fn new(sample_rate: f64, settings: &Settings) -> Self {
        let mut effects = Self {
            knobs: Target::ALL.map(|target| Knob::new(target, sample_rate)),
            drift: Drift::new(sample_rate),
            crush: Crush::new(sample_rate),
            filter: Filter::new(sample_rate),
            wet: Fade::new(sample_rate),
            dry: [[0.0; MAX_FRAMES]; 2],
            wanted: Stages::default(),
            running: Stages::default(),
            settling: 0,
            settle_samples: 2 * knob::longest_ramp(sample_rate),
            fresh: true,
        };
        effects.set(settings);
        effects
    }

    pub fn reset(&mut self, settings: &Settings) {
        self.fresh = true;
        self.set(settings);
    }

    pub fn set(&mut self, settings: &Settings) {
        let wet = if settings.bypass || settings.main_out == MainOut::Cv {
            0.0
        } else {
            unit(settings.mix) as f32
        };
        let was_silent = self.wet.is_at(0.0);
        self.wet.aim(wet, self.fresh);
        self.knobs.iter_mut().for_each(|knob| knob.set(settings));
        let filtering = settings.fx.filter != FilterMode::Off;
        self.wanted = Stages(Target::ALL.map(|target| {
            let is_filter = matches!(target, Target::Cutoff | Target::Resonance);
            wet > 0.0
                && if is_filter { filtering } else { !self.knobs[target as usize].is_neutral() }
        }));
        if self.fresh || was_silent {
            self.running = Stages::default();
        }
        self.filter.set_mode(settings.fx.filter, self.fresh || was_silent);
        for target in Target::ALL {
            if self.wanted.has(target) && !self.running.has(target) {
                self.wake(target, self.fresh || was_silent);
            }
        }
        self.settling = if self.running == self.wanted { 0 } else { self.settle_samples };
    }

    /// A stage that wakes while it can be heard ramps from neutral. The filter fades in instead, and
    /// drift always glides, or it would read its empty past.
    fn wake(&mut self, target: Target, unheard: bool) {
        self.running.0[target as usize] = true;
        self.knobs[target as usize].wake(match target {
            Target::Cutoff | Target::Resonance => true,
            Target::Drift => self.fresh,
            _ => unheard,
        });
        match target {
            Target::Drift => self.drift.clear(!self.fresh),
            Target::Crush => self.crush.clear(),
            Target::Cutoff => self.filter.clear(),
            _ => {}
        }
    }

    /// The most frames that the next [`process`](Self::process) may be given.
    #[inline]
    pub fn room(&self) -> usize {
        if self.settling > 0 { self.settling.min(MAX_FRAMES) } else { MAX_FRAMES }
    }

    /// Where each knob stands for the lanes' `values`, from 0 to 1.
    pub fn travels(&self, values: [f32; LANES]) -> [f32; TARGETS] {
        self.knobs.each_ref().map(|knob| knob.travel(values))
    }

    /// Processes one or two channels in place. `song_sample` is the song position of the first.
    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        lanes: &[Values<'_>; LANES],
        song_sample: i64,
    ) {
        let frames = lanes[0].samples.len();
        self.fresh = false;
        self.wet.advance(frames);
        if self.running != Stages::default() {
            let blends = self.wet.signal().held() != Some(1.0);
            for (channel, dry) in channels.iter_mut().zip(&mut self.dry) {
                if blends {
                    dry[..frames].copy_from_slice(channel);
                }
                vectorised!(map_in_place(channel, audible));
            }
            self.run_stages(channels, lanes, song_sample);
            for (channel, dry) in channels.iter_mut().zip(&self.dry).filter(|_| blends) {
                for ((sample, &dry), &wet) in
                    channel.iter_mut().zip(dry).zip(self.wet.signal().read(frames))
                {
                    *sample = blend(dry, *sample, wet);
                }
            }
        }
        if self.settling > 0 {
            self.settling -= frames;
            if self.settling == 0 {
                self.running = self.wanted;
            }
        }
    }

    fn run_stages(
        &mut self,
        channels: &mut [&mut [f32]],
        lanes: &[Values<'_>; LANES],
        song_sample: i64,
    ) {
        let (frames, running) = (lanes[0].samples.len(), self.running);
        for (knob, _) in self.knobs.iter_mut().zip(running.0).filter(|(_, running)| *running) {
            knob.advance(lanes);
        }
        let signal = |target: Target| self.knobs[target as usize].signal();
        let amounts = |target: Target| running.has(target).then(|| signal(target).read(frames));
        if let Some(delays) = amounts(Target::Drift) {
            self.drift.process(channels, delays);
        }
        if let Some(amounts) = amounts(Target::Crush) {
            self.crush.process(channels, amounts, song_sample);
        }
        if running.has(Target::Cutoff) {
            self.filter.process(
                channels,
                signal(Target::Cutoff),
                signal(Target::Resonance),
                frames,
            );
        }
        if let [left, right] = channels {
            if let Some(extra) = amounts(Target::Width) {
                vectorised!(stereo::widen(left, right, extra));
            }
            if let Some(places) = amounts(Target::Pan) {
                vectorised!(stereo::pan(left, right, places));
            }
        }
        if let Some(extra) = amounts(Target::Gain) {
            for channel in channels {
                vectorised!(for (sample, extra) in channel.iter_mut().zip(extra) {
                    *sample *= 1.0 + extra;
                });
            }
        }
    }
}
