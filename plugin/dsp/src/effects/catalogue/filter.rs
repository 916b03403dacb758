//! Filter: one two-pole section gives a slope of 12 dB an octave, and two in series give 24 dB.

use std::f32::consts::{PI, SQRT_2};

use fearless_simd::Simd;

use crate::Settings;
use crate::effects::interface::{
    Base, Control, Effect, Frames, FromBottom, Knob, Measure, Ramp, Section, Stage,
};
use crate::effects::parts::fade::Fade;
use crate::effects::parts::svf::{HIGHEST_ANGLE, Svf, Tuning};
use crate::effects::parts::tile::{AudioTiles, ControlTiles, Span};
use crate::math::{exp2_f32_estrin, within};
use crate::schema::row::{PART, choice, frequency, row};
use crate::settings::{FilterMode, Fx, Slope, Target};
use crate::signal::{Samples, Signal, left_and_right};
use crate::simd::{map_into, vectorised};

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Filter,
    rows: &[row!(Fx, "fx.filter", "Filter", patch.fx.filter, choice::<FilterMode>(),
        "The filter's type, which decides the frequencies that it lets through."),
        row!(Fx, "fx.slope", "Slope", patch.fx.slope, choice::<Slope>(),
            "How steeply the filter cuts, in decibels an octave.")
            .when(|s, _| is_on(&s.fx)).with_places(4).added(3)],
    knobs: &[Knob {
        number: Target::Cutoff as usize,
        base: Base::Setting {
            row: row!(Fx, "fx.cutoff_hz", "Cutoff", patch.fx.cutoff_hz, frequency(Fx::CUTOFF_HZ.0, Fx::CUTOFF_HZ.1),
                "The filter's frequency.")
                .when(|s, _| is_on(&s.fx)),
            travel: cutoff_travel,
        },
        depth_key: "to.cutoff",
        depth_help: "How far the lane turns the Cutoff knob, whose range is ten octaves. The filter must be on.",
        measure: Measure::of::<FromBottom>(),
        ramp: Ramp::Declick,
    }, Knob {
        number: Target::Resonance as usize,
        base: Base::Setting {
            row: row!(Fx, "fx.resonance", "Resonance", patch.fx.resonance, PART,
                "How much the filter rings at its cutoff, or how narrow its band or notch is.")
                .when(|s, _| is_on(&s.fx)),
            travel: |fx| fx.resonance,
        },
        depth_key: "to.resonance",
        depth_help: "How far the lane turns the Resonance knob. The filter must be on.",
        measure: Measure::of::<FromBottom>(),
        ramp: Ramp::Declick,
    }],
    switch: Some(|settings| is_on(&settings.fx)),
    new: |sample_rate| Box::new(Filter::new(sample_rate)),
};

fn is_on(fx: &Fx) -> bool {
    fx.filter != FilterMode::Off
}

fn cutoff_travel(fx: &Fx) -> f64 {
    let (low_hz, high_hz) = Fx::CUTOFF_HZ;
    libm::log2(fx.cutoff_hz / low_hz) / libm::log2(high_hz / low_hz)
}

/// How many times Q doubles over the resonance knob's travel: from 0.707, which has no peak, to 16.
const Q_DOUBLINGS: f32 = 4.5;

#[derive(Debug)]
struct Filter {
    /// The lowest cutoff that the knob can set, as the angle `π · cutoff / sample rate`.
    lowest_angle: f32,
    octaves: f32,
    first: TwoPole,
    second: TwoPole,
    /// How much of the resonance the second section gets. In a low-pass or a high-pass it gets
    /// none, because the two sections' peaks would multiply. A band-pass or a notch has no such
    /// peak, so both sections get all of it and are equally narrow.
    share: Fade,
    resonance: Signal,
    angles: Mapped,
    scratch: Samples,
    inputs: AudioTiles,
    /// The output of each section.
    outputs: [AudioTiles; 2],
}

/// A filter parameter that is computed from a knob's travel.
#[derive(Debug, Default)]
struct Mapped {
    /// A cache for a knob that is not moving: its travel, and the parameter computed from that.
    held: Option<(f32, f32)>,
    tiles: ControlTiles,
}

impl Mapped {
    #[inline(always)]
    fn follow(
        &mut self,
        span: Span,
        travels: &Signal,
        scratch: &mut [f32],
        map: impl Fn(f32) -> f32 + Copy,
    ) {
        let Some(travel) = travels.held() else {
            vectorised!(map_into(travels.read(span.frames), scratch, map));
            return self.tiles.sweep(span, &scratch[..span.frames]);
        };
        self.held.take_if(|(last, _)| *last != travel);
        let (_, value) = *self.held.get_or_insert_with(|| (travel, map(travel)));
        self.tiles.hold(span, value);
    }
}

/// A two-pole stereo filter, with a slope of 12 dB an octave. The effect runs one, or two in
/// series.
#[derive(Debug)]
struct TwoPole {
    mode: FilterMode,
    /// The weights of the input, the band-pass and the low-pass in the output.
    blend: [Fade<ControlTiles>; 3],
    dampings: Mapped,
    tuning: Tuning,
    svf: Svf,
}

impl TwoPole {
    fn new(sample_rate: f64) -> Self {
        let mut section = Self {
            mode: FilterMode::Off,
            blend: std::array::from_fn(|_| Fade::new(sample_rate)),
            dampings: Mapped::default(),
            tuning: Tuning::default(),
            svf: Svf::default(),
        };
        section.set_mode(FilterMode::Off, true);
        section
    }

    /// Fades this filter section to `mode`, or switches immediately if `at_once`. Each mode is a
    /// mix of the input, the band-pass output (scaled to unity gain at its peak) and the low-pass
    /// output.
    fn set_mode(&mut self, mode: FilterMode, at_once: bool) {
        self.mode = mode;
        let parts = match mode {
            FilterMode::Off => [1.0, 0.0, 0.0],
            FilterMode::Low => [0.0, 0.0, 1.0],
            FilterMode::Band => [0.0, 1.0, 0.0],
            FilterMode::High => [1.0, -1.0, -1.0],
            FilterMode::Notch => [1.0, -1.0, 0.0],
        };
        self.blend.iter_mut().zip(parts).for_each(|(fade, part)| fade.aim(part, at_once));
    }

    /// Whether the section is off and has finished fading out.
    #[inline(always)]
    fn is_idle(&self) -> bool {
        self.mode == FilterMode::Off && self.blend.iter().all(|fade| fade.remaining() == 0)
    }

    fn clear(&mut self) {
        self.blend.iter_mut().for_each(Fade::clear);
        self.dampings.tiles.clear();
        self.svf.clear();
    }

    #[inline(always)]
    fn tune(&mut self, span: Span, angles: &ControlTiles, resonance: &Signal, scratch: &mut [f32]) {
        for fade in &mut self.blend {
            fade.advance(span);
        }
        self.dampings.follow(
            span,
            resonance,
            scratch,
            #[inline(always)]
            |travel| SQRT_2 * exp2_f32_estrin(-travel * Q_DOUBLINGS),
        );
        self.tuning.set(span, angles, &self.dampings.tiles);
    }

    /// Filters `inputs` into `out`. A plain low-pass has a fast path, which skips mixing the
    /// filter's outputs. Both paths add 0.0, which turns −0 into 0, so that their results are
    /// bit-identical.
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, span: Span, inputs: &AudioTiles, out: &mut AudioTiles) {
        let ([direct, band, low], dampings) =
            (self.blend.each_ref().map(Fade::values), &self.dampings.tiles);
        if (direct.held(), band.held(), low.held()) == (Some(0.0), Some(0.0), Some(1.0)) {
            return self.svf.run(
                simd,
                span,
                &self.tuning,
                inputs,
                #[inline(always)]
                |place, taps| place.of(out).set(0.5 * taps.low + 0.0),
            );
        }
        self.svf.run(
            simd,
            span,
            &self.tuning,
            inputs,
            #[inline(always)]
            |place, taps| {
                let band = place.read(simd, band) * place.read(simd, dampings) * taps.band;
                let poles = band + place.read(simd, low) * taps.low;
                place.of(out).set(place.read(simd, direct) * taps.input + 0.5 * poles + 0.0);
            },
        );
    }
}

impl Filter {
    fn new(sample_rate: f64) -> Self {
        let (low_hz, high_hz) = Fx::CUTOFF_HZ;
        Self {
            lowest_angle: PI * (low_hz / sample_rate) as f32,
            octaves: libm::log2(high_hz / low_hz) as f32,
            first: TwoPole::new(sample_rate),
            second: TwoPole::new(sample_rate),
            share: Fade::new(sample_rate),
            resonance: Signal::default(),
            angles: Mapped::default(),
            scratch: Samples::default(),
            inputs: Default::default(),
            outputs: Default::default(),
        }
    }

    /// Fills `self.resonance` for the second filter section: the knob's `resonance`, multiplied by
    /// the share of it that this section gets.
    fn share(&mut self, resonance: &Signal, frames: usize) {
        self.share.advance(frames);
        match (self.share.values().held(), resonance.held()) {
            (Some(0.0), _) => self.resonance.hold(0.0),
            (Some(share), Some(resonance)) => self.resonance.hold(resonance * share),
            _ => {
                let pairs = resonance.read(frames).iter().zip(self.share.values().read(frames));
                vectorised!(
                    for (out, pair) in self.resonance.write(frames).iter_mut().zip(pairs) {
                        *out = pair.0 * pair.1;
                    }
                );
            }
        }
    }
}

impl Stage for Filter {
    fn set(&mut self, Settings { fx, .. }: &Settings, at_once: bool) {
        let second_is_idle = self.second.is_idle();
        if second_is_idle {
            self.second.clear();
        }
        self.first.set_mode(fx.filter, at_once);
        self.second
            .set_mode(if fx.slope == Slope::Db24 { fx.filter } else { FilterMode::Off }, at_once);
        let shares = matches!(fx.filter, FilterMode::Band | FilterMode::Notch);
        self.share.aim(shares.into(), at_once || second_is_idle);
    }

    fn clear(&mut self, _: bool) {
        self.first.clear();
        self.second.clear();
        self.angles.tiles.clear();
        self.inputs.clear();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        let (cutoff, resonance) = (knobs[0].signal(), knobs[1].signal());
        let (span, is_steep) = (Span::new(at.lanes.playhead.now, at.count), !self.second.is_idle());
        let (lowest_angle, octaves) = (self.lowest_angle, self.octaves);
        self.angles.follow(
            span,
            cutoff,
            &mut self.scratch,
            #[inline(always)]
            move |travel| {
                within(lowest_angle * exp2_f32_estrin(travel * octaves), 0.0, HIGHEST_ANGLE)
            },
        );
        self.first.tune(span, &self.angles.tiles, resonance, &mut self.scratch);
        if is_steep {
            self.share(resonance, at.count);
            self.second.tune(span, &self.angles.tiles, &self.resonance, &mut self.scratch);
        }
        vectorised!(simd => {
            let [once, twice] = &mut self.outputs;
            self.inputs.write(simd, span, left_and_right(channels));
            self.first.run(simd, span, &self.inputs, once);
            if is_steep {
                self.second.run(simd, span, once, twice);
            }
            let output = if is_steep { twice } else { once };
            for (side, channel) in channels.iter_mut().enumerate() {
                output.read(simd, span, side, channel);
            }
        });
    }
}
