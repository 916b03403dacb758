//! Runs the effects one after another, and mixes the result with the dry sound.
//!
//! If the user limits the effects to a [`band`] of frequencies, the chain splits that band off,
//! runs the effects on it, mixes wet and dry, and only then adds the other frequencies back. Mixing
//! last would leave a notch at each crossover, because the dry sound would be out of phase with the
//! sound that had passed through the crossovers.
//!
//! An effect that would change nothing is skipped, so neutral settings leave the audio untouched.
//! An effect starts when the settings need it. Once they stop needing it, the effect runs for a
//! fixed number of samples more, and that wait is repeated for as long as it has a tail. It never
//! stops just because a block has ended, so skipping cannot make the sound depend on the block
//! size.

mod band;

pub(crate) use band::ROWS as BAND_ROWS;

use band::Band;

use crate::effects::catalogue::KNOB_COUNT;
use crate::effects::interface::{Control, Effect, Frames, Glides, Ramp, Stage, longest_ramp};
use crate::effects::parts::fade::{Fade, blend};
use crate::math::unit;
use crate::played_action::PlayedAction;
use crate::settings::MainOut;
use crate::signal::{LaneValues, MAX_FRAMES, Samples, keep_audible};
use crate::simd::vectorised;
use crate::{LANES, Modulator, Settings};

/// Which knobs are following a scene's ramp, by their numbers, and whether the mix is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Gliding {
    pub knobs: [bool; KNOB_COUNT],
    pub mix: bool,
}

#[derive(Debug)]
pub(crate) struct Chain {
    effects: Box<[ChainedEffect]>,
    band: Band,
    /// The share of the processed sound in the output, from 0 to 1.
    wet: Fade,
    /// Whether `wet` follows a ramp of the mix. It does not while the effects are bypassed.
    wet_glides: bool,
    dry: [Samples; 2],
    gliding: Gliding,
    /// Bit `n` is set if `effects[n]` is running.
    running_bits: u32,
    /// Whether any effect is running, or either of the crossovers that limit the effects to a band.
    is_running: bool,
    /// How many samples remain until the unneeded effects are stopped, or 0 if no effect is waiting
    /// to stop.
    settling: usize,
    /// How long an effect keeps running after the settings stop needing it, so that its ramps can
    /// finish.
    settle_samples: usize,
    /// True until the first audio is processed. Until then, settings apply without a ramp.
    fresh: bool,
}

/// One effect in the chain, with its state.
#[derive(Debug)]
struct ChainedEffect {
    description: &'static Effect,
    stage: Box<dyn Stage>,
    controls: Box<[Control]>,
    /// Whether the current settings need this effect.
    is_wanted: bool,
    /// Whether the effect is processed. It is while the settings need it, and afterwards until its
    /// knobs have ramped back to neutral and its tail has ended.
    is_running: bool,
}

impl Chain {
    pub fn new(effects: &'static [Effect], sample_rate: f64, settings: &Settings) -> Self {
        let chained = |effect: &'static Effect| ChainedEffect {
            description: effect,
            stage: (effect.new)(sample_rate),
            controls: effect.knobs.iter().map(|knob| Control::new(knob, sample_rate)).collect(),
            is_wanted: false,
            is_running: false,
        };
        let mut chain = Self {
            effects: effects.iter().map(chained).collect(),
            band: Band::new(sample_rate),
            wet: Fade::new(sample_rate),
            wet_glides: false,
            dry: Default::default(),
            gliding: Gliding::default(),
            running_bits: 0,
            is_running: false,
            settling: 0,
            settle_samples: 2 * longest_ramp(sample_rate),
            fresh: true,
        };
        chain.set(settings);
        chain
    }

    pub fn reset(&mut self, settings: &Settings) {
        self.fresh = true;
        self.set(settings);
    }

    pub fn set(&mut self, settings: &Settings) {
        let is_in_path = !settings.bypass && settings.main_out != MainOut::Cv;
        let wet = if is_in_path { unit(settings.mix) as f32 } else { 0.0 };
        let is_unheard = self.fresh || self.wet.is_at(0.0);
        self.wet_glides = self.gliding.mix && is_in_path;
        if !self.wet_glides {
            self.wet.aim(wet, self.fresh);
        }
        let will_be_heard = wet > 0.0 || self.wet_glides;
        let stays_neutral =
            |control: &Control| control.is_neutral() && !self.gliding.knobs[control.knob.number];
        for effect in &mut self.effects {
            effect.controls.iter_mut().for_each(|control| control.set(settings));
            effect.stage.set(settings, is_unheard);
            effect.is_wanted = will_be_heard
                && match effect.description.switch {
                    Some(is_on) => is_on(settings),
                    None => !effect.controls.iter().all(stays_neutral),
                };
            effect.is_running &= !is_unheard;
            if effect.is_wanted && !effect.is_running {
                effect.wake(self.fresh, is_unheard);
            }
        }
        self.band.set(&settings.fx, will_be_heard, self.fresh);
        self.take_stock();
    }

    /// Says what will follow the [`Glides`] from now on, in place of the `settings`. An effect runs
    /// for as long as one of its knobs glides, even while that knob passes through neutral.
    #[inline]
    pub fn set_gliding(&mut self, gliding: Gliding, settings: &Settings) {
        if std::mem::replace(&mut self.gliding, gliding) != gliding {
            self.set(settings);
        }
    }

    /// Records which effects are running, in `running_bits` and `is_running`. If an effect or a
    /// crossover is running but not needed, restarts the countdown after which
    /// [`settle`](Self::settle) stops it.
    fn take_stock(&mut self) {
        self.running_bits = self
            .effects
            .iter()
            .rev()
            .fold(0, |bits, effect| bits << 1 | u32::from(effect.is_running));
        self.is_running = self.running_bits != 0 || self.band.is_running();
        let is_settled = self.effects.iter().all(|effect| effect.is_running == effect.is_wanted);
        self.settling = if is_settled && self.band.is_settled() { 0 } else { self.settle_samples };
    }

    /// Stops the effects and crossovers that the settings do not need. An effect whose tail is
    /// still audible keeps running, and is checked again later.
    #[cold]
    fn settle(&mut self) {
        for effect in &mut self.effects {
            let rings = effect.is_running && !self.wet.is_at(0.0) && effect.stage.is_ringing();
            effect.is_running = effect.is_wanted || rings;
        }
        self.band.settle();
        self.take_stock();
    }

    /// The most frames that the next [`process`](Self::process) may be given.
    #[inline]
    pub fn room(&self) -> usize {
        if self.settling > 0 { self.settling.min(MAX_FRAMES) } else { MAX_FRAMES }
    }

    /// Writes each knob's travel, from 0 to 1, when the lanes have these `values`. `out` is indexed
    /// by the knob's number.
    pub fn travels(&self, values: [f32; LANES], out: &mut [f32]) {
        for control in self.effects.iter().flat_map(|effect| &effect.controls) {
            out[control.knob.number] = control.travel(values);
        }
    }

    /// Runs the effects on one or two channels in place, and mixes the result with the dry sound.
    /// `glides` must have values for whatever is [gliding](Self::set_gliding).
    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        lanes: &[LaneValues<'_>; LANES],
        glides: &Glides,
        modulator: &mut Modulator,
    ) {
        let frames = lanes[0].samples.len();
        if self.wet_glides {
            self.wet.aim(glides.mix[0] as f32, self.fresh);
            self.wet.follow(&glides.steps, &glides.mix);
        } else {
            self.wet.advance(frames);
        }
        self.fresh = false;
        if self.is_running {
            let blends = self.wet.values().held() != Some(1.0);
            if blends {
                self.keep_dry(channels);
            }
            vectorised!(simd => for channel in &mut *channels {
                keep_audible(simd, channel);
            });
            if self.band.is_running() {
                self.band.split(channels, modulator.playhead.now);
                if blends {
                    self.keep_dry(channels);
                }
            }
            let mut waiting = self.running_bits;
            while waiting != 0 {
                let effect = &mut self.effects[waiting.trailing_zeros() as usize];
                waiting &= waiting - 1;
                for control in &mut effect.controls {
                    let number = control.knob.number;
                    if self.gliding.knobs[number] {
                        control.glide(lanes, &glides.steps, &glides.knobs[number]);
                    } else {
                        control.advance(lanes);
                    }
                }
                let at = Frames { count: frames, lanes: modulator };
                effect.stage.process(channels, &effect.controls, at);
            }
            for (channel, dry) in channels.iter_mut().zip(&self.dry).filter(|_| blends) {
                for ((sample, &dry), &wet) in
                    channel.iter_mut().zip(&**dry).zip(self.wet.values().read(frames))
                {
                    *sample = blend(dry, *sample, wet);
                }
            }
            if self.band.is_running() {
                self.band.rejoin(channels, modulator.playhead.now);
            }
        }
        if self.settling > 0 {
            self.settling -= frames;
            if self.settling == 0 {
                self.settle();
            }
        }
    }

    /// The effects' lists of the time actions that they have played.
    pub fn played_actions(&mut self) -> impl Iterator<Item = &mut Vec<PlayedAction>> {
        self.effects.iter_mut().filter_map(|effect| effect.stage.played_actions())
    }

    fn keep_dry(&mut self, channels: &[&mut [f32]]) {
        for (channel, dry) in channels.iter().zip(&mut self.dry) {
            dry[..channel.len()].copy_from_slice(channel);
        }
    }
}

impl ChainedEffect {
    /// Starts the effect, and clears its state. If the wet sound is audible, the knobs ramp from
    /// neutral to avoid a click, unless the effect has an on/off switch and so fades itself in. A
    /// knob with `Ramp::Glide` sets a delay time, and the delay line is still empty, so that knob
    /// ramps from neutral even while the wet sound is inaudible. No knob ramps if `fresh`, which
    /// means that no audio has been processed yet.
    fn wake(&mut self, fresh: bool, is_unheard: bool) {
        self.is_running = true;
        for control in &mut self.controls {
            control.wake(match control.knob.ramp {
                Ramp::Declick => is_unheard || self.description.switch.is_some(),
                Ramp::Glide => fresh,
            });
        }
        self.stage.clear(!fresh);
    }
}
