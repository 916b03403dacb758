//! Limits the effects to a band of frequencies, with two fourth-order Linkwitz-Riley crossovers.
//!
//! The two outputs of a crossover add up to an all-pass filter, which shifts the phase. The sound
//! below the band does not pass through the upper crossover, so it is given a matching all-pass.
//! The parts below, inside and above the band are then in phase, and add up to a flat response.

use std::f32::consts::{PI, SQRT_2};

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x16};

use crate::effects::parts::fade::Fade;
use crate::effects::parts::svf::{HIGHEST_ANGLE, Svf, Taps, Tuning};
use crate::effects::parts::tile::{AudioTiles, ControlTiles, Span};
use crate::math::within;
use crate::schema::row::{Row, frequency, row};
use crate::settings::Fx;
use crate::signal::left_and_right;
use crate::simd::vectorised;

#[rustfmt::skip]
pub(crate) const ROWS: &[Row] = &[
    row!(Band, "fx.band_low_hz", "Low", patch.fx.band_low_hz, frequency(Fx::BAND_HZ.0, Fx::BAND_HZ.1),
        "Frequencies below this bypass the effects, to keep a bass clean, for example. Turn it fully down to switch it off.")
        .added(3),
    row!(Band, "fx.band_high_hz", "High", patch.fx.band_high_hz, frequency(Fx::BAND_HZ.0, Fx::BAND_HZ.1),
        "Frequencies above this bypass the effects. Turn it fully up to switch it off.")
        .added(3),
];

#[derive(Debug)]
pub(super) struct Band {
    low: Crossover,
    high: Crossover,
    inputs: AudioTiles,
    buffers: Buffers,
}

/// The working buffers of the crossovers.
#[derive(Debug, Default)]
struct Buffers {
    /// The sound inside the band.
    kept: AudioTiles,
    /// The sound outside the band, which waits here until [`Band::rejoin`].
    aside: AudioTiles,
    /// A crossover's input, after the first of its two low-pass filters.
    once: AudioTiles,
    /// A crossover's input, after its all-pass filter.
    all: AudioTiles,
    /// The sound below the band, after the upper crossover's all-pass filter.
    in_phase: AudioTiles,
}

#[derive(Debug)]
struct Crossover {
    radians_per_hz: f64,
    /// The crossover's frequency, as `π · frequency / sample rate`.
    angle: Fade<ControlTiles>,
    damping: ControlTiles,
    /// How far the crossover has faded in: 0 is bypassed, and 1 is fully in the signal path.
    part: Fade<ControlTiles>,
    is_wanted: bool,
    is_running: bool,
    tuning: Tuning,
    /// The crossover's two low-pass filters, in series, and then an all-pass filter. Only the upper
    /// crossover uses the all-pass, to keep the sound below the band in phase with the rest.
    sections: [Svf; 3],
}

impl Band {
    pub fn new(sample_rate: f64) -> Self {
        let crossover = || Crossover {
            radians_per_hz: f64::from(PI) / sample_rate,
            angle: Fade::new(sample_rate),
            damping: ControlTiles::holding(SQRT_2),
            part: Fade::new(sample_rate),
            is_wanted: false,
            is_running: false,
            tuning: Tuning::default(),
            sections: Default::default(),
        };
        Self {
            low: crossover(),
            high: crossover(),
            inputs: Default::default(),
            buffers: Buffers::default(),
        }
    }

    pub fn set(&mut self, fx: &Fx, is_heard: bool, at_once: bool) {
        let (lowest, highest) = Fx::BAND_HZ;
        if at_once || !self.is_running() {
            self.inputs.clear();
        }
        self.low.set(fx.band_low_hz, is_heard && fx.band_low_hz > lowest, at_once);
        self.high.set(fx.band_high_hz, is_heard && fx.band_high_hz < highest, at_once);
    }

    pub fn is_running(&self) -> bool {
        self.low.is_running || self.high.is_running
    }

    pub fn is_settled(&self) -> bool {
        [&self.low, &self.high].iter().all(|one| one.is_running == one.is_wanted)
    }

    /// Stops each crossover that the settings do not need. Call this once it has had time to fade
    /// out.
    pub fn settle(&mut self) {
        self.low.is_running = self.low.is_wanted;
        self.high.is_running = self.high.is_wanted;
    }

    /// Removes the sound outside the band from `channels`, and keeps it for
    /// [`rejoin`](Self::rejoin). `now` is the engine's sample count at the first frame.
    pub fn split(&mut self, channels: &mut [&mut [f32]], now: i64) {
        let (span, buffers) = (Span::new(now, channels[0].len()), &mut self.buffers);
        vectorised!(simd => {
            self.inputs.write(simd, span, left_and_right(channels));
            if !self.low.is_whole() {
                let tiles = ..span.tiles();
                buffers.kept.tiles[tiles].copy_from_slice(&self.inputs.tiles[tiles]);
                buffers.aside.tiles[tiles].fill(Default::default());
            }
            self.low.run::<_, true>(simd, span, &self.inputs, buffers);
            self.high.run::<_, false>(simd, span, &self.inputs, buffers);
            for (side, channel) in channels.iter_mut().enumerate() {
                buffers.kept.read(simd, span, side, channel);
            }
        });
    }

    /// Adds back the sound that [`split`](Self::split) removed. `now` is the same as it was there.
    pub fn rejoin(&self, channels: &mut [&mut [f32]], now: i64) {
        let span = Span::new(now, channels[0].len());
        vectorised!(simd => for (side, channel) in channels.iter_mut().enumerate() {
            self.buffers.aside.add_to(simd, span, side, channel);
        });
    }
}

impl Crossover {
    fn set(&mut self, hz: f64, is_wanted: bool, at_once: bool) {
        self.is_running &= !at_once;
        let angle = (within(hz, Fx::BAND_HZ.0, Fx::BAND_HZ.1) * self.radians_per_hz) as f32;
        self.angle.aim(angle.min(HIGHEST_ANGLE), !self.is_running);
        self.part.aim(is_wanted.into(), at_once);
        if is_wanted && !self.is_running {
            self.sections.iter_mut().for_each(Svf::clear);
            self.angle.clear();
            self.part.clear();
        }
        (self.is_wanted, self.is_running) = (is_wanted, self.is_running || is_wanted);
    }

    /// Whether the crossover is known to be fully faded in. A lower crossover that is fully faded
    /// in overwrites the `kept` and `aside` buffers without reading them, so the caller need not
    /// fill them first.
    #[inline(always)]
    fn is_whole(&self) -> bool {
        self.is_running && self.part.is_at(1.0) && self.part.values().held() == Some(1.0)
    }

    /// Splits the sound at the crossover's frequency. The part inside the band goes to
    /// `buffers.kept`, and the part outside it to `buffers.aside`. `IS_LOW` is true for the
    /// crossover at the bottom of the band, and false for the one at the top.
    #[inline(always)]
    fn run<S: Simd, const IS_LOW: bool>(
        &mut self,
        simd: S,
        span: Span,
        inputs: &AudioTiles,
        buffers: &mut Buffers,
    ) {
        if !self.is_running {
            return;
        }
        for fade in [&mut self.angle, &mut self.part] {
            fade.advance(span);
        }
        self.tuning.set(span, self.angle.values(), &self.damping);

        let ([first, second, third], tuning) = (&mut self.sections, &self.tuning);
        let Buffers { kept, aside, once, all, in_phase } = buffers;
        first.run(
            simd,
            span,
            tuning,
            if IS_LOW { inputs } else { kept },
            #[inline(always)]
            |place, taps| {
                place.of(once).set(0.5 * taps.low);
                place.of(all).set(all_pass(taps));
            },
        );
        if !IS_LOW {
            third.run(
                simd,
                span,
                tuning,
                aside,
                #[inline(always)]
                |place, taps| place.of(in_phase).set(all_pass(taps)),
            );
        }
        let (parts, is_whole) = (self.part.values(), self.part.values().held() == Some(1.0));
        second.run(
            simd,
            span,
            tuning,
            once,
            #[inline(always)]
            |place, taps| {
                let low = 0.5 * taps.low;
                let high = place.of(all).get(simd) - low;
                let (mut inside, mut outside) =
                    if IS_LOW { (high, low) } else { (low, place.of(in_phase).get(simd) + high) };
                if !is_whole {
                    inside = blend(place.of(kept).get(simd), inside, place.read(simd, parts));
                    outside = blend(place.of(aside).get(simd), outside, place.read(simd, parts));
                }
                place.of(kept).set(inside);
                place.of(aside).set(outside);
            },
        );
    }
}

#[inline(always)]
fn all_pass<S: Simd>(taps: Taps<S>) -> f32x16<S> {
    taps.input - SQRT_2 * taps.band
}

/// Interpolates sixteen samples linearly. Each result is exactly `from` where `part` is 0, and
/// exactly `to` where `part` is 1.
#[inline(always)]
fn blend<S: Simd>(from: f32x16<S>, to: f32x16<S>, part: f32x16<S>) -> f32x16<S> {
    part.simd_eq(0.0).select(from, part.simd_eq(1.0).select(to, from + (to - from) * part))
}
