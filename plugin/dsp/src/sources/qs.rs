//! Quantised Switching as a source, with a choice of wave.

use super::description::{Play, Source, Uses};
use super::fpsr::generator;
use crate::Settings;
use crate::budget::Cost;
use crate::generators::{
    Fpsr, Generator, Keys, Qs, Salts, Sine, Streams, WaveShape, Waveform, mix, value_noise,
};
use crate::math::{floor_small, unit};
use crate::schema::row::{KindAndUnit, OFFSET, SWITCH, choice, integer, number, row, steps};
use crate::schema::{Taper, Unit};
use crate::settings::{LaneSettings, QsWave};
use crate::simd::map_in_place;

/// The range of a QS setting that is a length in steps and may be 0. At 0, the classic editions
/// derive the length from `qs.freq`, and the current edition uses 1.
const LENGTH_OR_AUTO: KindAndUnit = steps(0, 4096);
const LEVELS: KindAndUnit = integer(1, 4096, Taper::Power(4.0), Unit::None);

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "qs",
    label: "QS",
    title: "QS, Quantised Switching",
    plain_name: "Glitchy",
    character: "Stepped waves, cut up",
    flows: false,
    rows: &[
        row!(Qs, "qs.freq", "Freq", lane.qs.freq, number(0.0, 2.0, 5, Taper::Power(4.0), Unit::None),
            "The first wave's speed, in cycles per step. In the classic editions it is in radians per step."),
        row!(Qs, "qs.ratio", "Ratio", lane.qs.ratio, number(-1.0, 32.0, 3, Taper::Power(2.0), Unit::Times),
            "The second wave's speed, as a multiple of the first's. The classic editions replace any negative ratio with 3.7."),
        row!(Qs, "qs.min_levels", "Min Levels", lane.qs.min_levels, LEVELS,
            "The fewest levels that a wave is quantised to.").when(is_quantised),
        row!(Qs, "qs.max_levels", "Max Levels", lane.qs.max_levels, LEVELS,
            "The most levels that a wave is quantised to. More levels make more jumps.").when(is_quantised),
        row!(Qs, "qs.offset_1", "Offset 1", lane.qs.offset_1, OFFSET,
            "Plays the first wave this many steps early."),
        row!(Qs, "qs.offset_2", "Offset 2", lane.qs.offset_2, OFFSET,
            "Plays the second wave this many steps early."),
        row!(Qs, "qs.level_offset_1", "Level Offset 1", lane.qs.level_offset_1, OFFSET,
            "Shifts the random sequence that picks how many levels the first wave has.").when(is_quantised),
        row!(Qs, "qs.level_offset_2", "Level Offset 2", lane.qs.level_offset_2, OFFSET,
            "Shifts the random sequence that picks how many levels the second wave has.").when(is_quantised),
        row!(Qs, "qs.switch", "Switch", lane.qs.switch, LENGTH_OR_AUTO,
            "The two waves take turns, each for half of this length. At 0, the current edition uses 1 step, and the classic ones set the length by Freq."),
        row!(Qs, "qs.level_hold_1", "Level Hold 1", lane.qs.level_hold_1, LENGTH_OR_AUTO,
            "How long the first wave keeps its number of levels. At 0, the current edition uses 1 step, and the classic ones set the length by Freq.").when(is_quantised),
        row!(Qs, "qs.level_hold_2", "Level Hold 2", lane.qs.level_hold_2, LENGTH_OR_AUTO,
            "How long the second wave keeps its number of levels. At 0, the current edition uses 1 step, and the classic ones set the length by Freq.").when(is_quantised),
        row!(Qs, "qs.wave", "Wave", lane.qs.wave, choice::<QsWave>(),
            "The shape of both waves. Keys is the lane's drawn curve."),
        row!(Qs, "qs.quantise", "Quantise", lane.qs.quantise, SWITCH,
            "Snaps the waves to levels. When it is off, the value changes at every step on which the wave moves."),
    ],
    pages: &[
        ("Main", &["qs.freq", "qs.ratio", "qs.switch"]),
        ("Levels", &["qs.quantise", "qs.min_levels", "qs.max_levels",
            "qs.level_hold_1", "qs.level_hold_2", "qs.level_offset_1", "qs.level_offset_2"]),
        ("Waves", &["qs.wave", "qs.offset_1", "qs.offset_2"]),
    ],
    example: &["lane1.division=1/32"],
    uses: |lane| Uses {
        edition: true,
        drawn_curve: lane.qs.wave == QsWave::Keys,
        ..Uses::seeds(lane.qs.quantise || lane.qs.wave == QsWave::Noise, lane.hashed)
    },
};

fn is_quantised(settings: &Settings, lane: usize) -> bool {
    settings.lanes[lane].qs.quantise
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the audio thread")]
pub(crate) enum QsSource {
    Sine(Fpsr<Qs>),
    Other(Fpsr<Qs<OtherWave>>),
}

impl Play for QsSource {
    fn new(lane: &LaneSettings) -> Self {
        let wave = match lane.qs.wave {
            QsWave::Sine => return Self::Sine(generator(lane.qs.with_wave(Sine), lane)),
            QsWave::Triangle => OtherWave::Plain(WaveShape::Triangle),
            QsWave::Saw => OtherWave::Plain(WaveShape::Saw),
            QsWave::Square => OtherWave::Plain(WaveShape::Square),
            QsWave::Noise => OtherWave::Noise(0),
            QsWave::Keys => OtherWave::Keys(lane.keys),
        };
        Self::Other(generator(lane.qs.with_wave(wave), lane))
    }

    fn seed(&mut self, salts: Salts) {
        match self {
            Self::Sine(qs) => qs.rand = salts,
            Self::Other(qs) => {
                qs.rand = salts;
                // The wave decides when QS jumps, so a noise wave takes its randomness from the
                // rhythm seed, and not from the value seed.
                if let OtherWave::Noise(salt) = &mut qs.algorithm.wave {
                    *salt = mix(salts.rhythm);
                }
            }
        }
    }

    fn cost(&self) -> Cost {
        match self {
            // Each of the two streams searches the drawn curve.
            Self::Other(Fpsr { algorithm: Qs { wave: OtherWave::Keys(keys), .. }, .. }) => {
                Cost { first: 110, further: 20 + 2 * keys.extra_work() }
            }
            _ => Cost { first: 90, further: 16 },
        }
    }

    fn value(&self, step: i64, _: f64) -> f64 {
        match self {
            Self::Sine(qs) => qs.value(step),
            Self::Other(qs) => qs.value(step),
        }
    }

    fn fill(&self, first: i64, out: &mut [f64]) {
        match self {
            Self::Sine(qs) => qs.fill_salted(first, out),
            Self::Other(qs) => qs.fill_salted(first, out),
        }
    }

    fn streams(&self, step: i64) -> Option<Streams> {
        Some(match self {
            Self::Sine(qs) => qs.streams(step),
            Self::Other(qs) => qs.streams(step),
        })
    }
}

/// The wave that the QS source quantises, when that wave is not FPS-R's own sine.
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the audio thread")]
pub(crate) enum OtherWave {
    Plain(WaveShape),
    Noise(u64),
    Keys(Keys),
}

impl Waveform for OtherWave {
    fn level(&self, cycles: f64) -> f64 {
        match self {
            Self::Plain(shape) => shape.at(within_cycle(cycles)),
            Self::Noise(salt) => value_noise(2.0 * cycles, *salt),
            Self::Keys(keys) => keys.value_in_cycle(within_cycle(cycles) * keys.cycle_steps()),
        }
    }

    #[inline(always)]
    fn levels(&self, cycles: &mut [f64]) {
        match *self {
            Self::Plain(shape) => map_in_place(cycles, |cycles| shape.at(within_cycle(cycles))),
            Self::Noise(salt) => map_in_place(
                cycles,
                #[inline(always)]
                |cycles| value_noise(2.0 * cycles, salt),
            ),
            Self::Keys(ref keys) => {
                map_in_place(cycles, |cycles| within_cycle(cycles) * keys.cycle_steps());
                keys.map_places(cycles);
            }
        }
    }
}

#[inline(always)]
fn within_cycle(cycles: f64) -> f64 {
    unit(cycles - floor_small(cycles))
}
