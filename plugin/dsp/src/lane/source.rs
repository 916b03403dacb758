//! A lane's choice of generator, seeded and brought into 0..=1.
//!
//! A new source is a variant of [`Source`] and an arm in each `match` here.

use crate::generators::{
    Bd, Edition, Fpsr, Generator, Keys, Noise, Qs, RLine, Rand, Salts, Sine, Sm, Streams, Tm, Wave,
    WaveShape, Waveform, fill_by_steps, mix, random, value_noise,
};
use crate::math::{floor_small, lerp, unit};
use crate::settings::{LaneSettings, QsWave, SourceKind};
use crate::simd::{map_in_place, vectorised};

/// At full jitter a point strays by up to this part of a step, so that two never meet.
const JITTER_STEPS: f64 = 0.49;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// The source of a lane that is not linked, which reads as 0.
    Absent,
    Sm(Fpsr<Sm>, Staircase),
    Tm(Fpsr<Tm>, Staircase),
    Qs(Fpsr<Qs>),
    OtherQs(Fpsr<Qs<OtherWave>>),
    Bd(Fpsr<Bd>),
    RLine(Line),
    Noise(Noise, Salts),
    Wave(Wave),
    Keys(Keys),
}

impl Source {
    pub fn new(lane: &LaneSettings, salts: Salts) -> Self {
        fn seeded<A>(algorithm: A, lane: &LaneSettings, rand: Salts) -> Fpsr<A> {
            Fpsr { algorithm, edition: lane.edition, hashed: lane.hashed, rand }
        }
        let stairs = Staircase(lane.stair_steps.max(1).into());
        let qs_with = |wave: OtherWave| Self::OtherQs(seeded(lane.qs.with_wave(wave), lane, salts));
        match lane.source {
            SourceKind::Sm => Self::Sm(seeded(lane.sm, lane, salts), stairs),
            SourceKind::Tm => {
                // TM has no hash for its timing, so the rhythm salt shifts its two clocks.
                let inner = lane.tm.inner.wrapping_add((salts.rhythm as u16).into());
                let outer = lane.tm.outer.wrapping_add((salts.rhythm >> 44) as i32);
                Self::Tm(seeded(Tm { inner, outer, ..lane.tm }, lane, salts), stairs)
            }
            SourceKind::Qs => match lane.qs.wave {
                QsWave::Sine => Self::Qs(seeded(lane.qs.with_wave(Sine), lane, salts)),
                QsWave::Triangle => qs_with(OtherWave::Plain(WaveShape::Triangle)),
                QsWave::Saw => qs_with(OtherWave::Plain(WaveShape::Saw)),
                QsWave::Square => qs_with(OtherWave::Plain(WaveShape::Square)),
                // The wave decides when QS jumps, so its noise takes the rhythm salt.
                QsWave::Noise => qs_with(OtherWave::Noise(mix(salts.rhythm))),
                QsWave::Keys => qs_with(OtherWave::Keys(lane.keys)),
            },
            SourceKind::Bd => Self::Bd(Fpsr::new(lane.bd).with_rand(salts)),
            SourceKind::RLine => Self::RLine(Line {
                points: RLine { seed: lane.rline.seed.wrapping_add(salts.value as u32) },
                jitter: unit(lane.rline.jitter) * JITTER_STEPS,
                salt: mix(salts.rhythm),
            }),
            SourceKind::Noise => Self::Noise(lane.noise, salts),
            SourceKind::Wave => Self::Wave(lane.wave),
            SourceKind::Keys => Self::Keys(lane.keys),
        }
    }

    /// The generator's own result where `step` begins: unhashed, SM's and TM's is a step number.
    pub fn result(&self, step: i64) -> f64 {
        match self {
            Self::Sm(sm, _) => sm.value(step),
            Self::Tm(tm, _) => tm.value(step),
            _ => self.value(step, 0.0),
        }
    }

    /// The value `phase` of the way through `step`.
    pub fn value(&self, step: i64, phase: f64) -> f64 {
        match self {
            Self::Absent => 0.0,
            Self::Sm(sm, stairs) => stairs.level(sm, sm.state(step)),
            Self::Tm(tm, stairs) => stairs.level(tm, tm.state(step)),
            Self::Qs(qs) => qs.value(step),
            Self::OtherQs(qs) => qs.value(step),
            Self::Bd(bd) => bd.value(step),
            Self::RLine(line) => line.through(step)(phase),
            Self::Noise(noise, salts) => noise.value_at(step as f64 + phase, *salts),
            Self::Wave(wave) => wave.value_at(step, phase),
            Self::Keys(keys) => keys.value_at(step, phase),
        }
    }

    /// Writes the value where each step begins, from `first` on.
    pub fn fill(&self, first: i64, out: &mut [f64]) {
        match self {
            Self::Sm(sm, stairs) => {
                sm.fill_from_states(first, out, |state| stairs.level(sm, state))
            }
            Self::Tm(tm, stairs) => {
                tm.fill_from_states(first, out, |state| stairs.level(tm, state))
            }
            Self::Qs(qs) => qs.fill(first, out),
            Self::OtherQs(qs) => qs.fill(first, out),
            Self::Bd(bd) => bd.fill(first, out),
            Self::Noise(noise, salts) => {
                fill_by_steps(first, out, |step| step as f64);
                noise.map(out, *salts);
            }
            Self::Keys(keys) => {
                fill_by_steps(first, out, |step| keys.place(step));
                keys.map_places(out);
            }
            _ => fill_by_steps(first, out, |step| self.value(step, 0.0)),
        }
    }

    /// Replaces each of the rising phases of `step` with the value there.
    pub fn map(&self, step: i64, phases: &mut [f64]) {
        match self {
            Self::RLine(line) => {
                let line = line.through(step);
                vectorised!(map_in_place(phases, line));
            }
            Self::Noise(noise, salts) => {
                vectorised!(map_in_place(phases, |phase| step as f64 + phase));
                noise.map(phases, *salts);
            }
            Self::Wave(wave) => wave.map(step, phases),
            Self::Keys(keys) => keys.map(step, phases),
            _ => phases.fill(self.value(step, 0.0)),
        }
    }

    /// The values at the two ends of `step`, if a straight line joins them.
    pub fn straight_ends(&self, step: i64) -> Option<(f64, f64)> {
        match self {
            Self::RLine(line) if line.jitter == 0.0 => {
                Some((line.level(step), line.level(step + 1)))
            }
            _ => None,
        }
    }

    pub fn qs_streams(&self, step: i64) -> Option<Streams> {
        match self {
            Self::Qs(qs) => Some(qs.streams(step)),
            Self::OtherQs(qs) => Some(qs.streams(step)),
            _ => None,
        }
    }
}

/// The steps over which an unhashed state climbs from 0 toward 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Staircase(i64);

impl Staircase {
    #[inline(always)]
    fn level<A>(self, generator: &Fpsr<A>, state: i64) -> f64 {
        match (generator.hashed, generator.edition) {
            (true, Edition::Current) => random(state, generator.rand.value),
            (true, classic) => generator.rand.what(classic, state),
            (false, _) => state.rem_euclid(self.0) as f64 / self.0 as f64,
        }
    }
}

/// A wave for QS in place of its sine.
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the audio thread")]
pub(super) enum OtherWave {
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

/// R-Line with point `n` at step `n`, give or take the jitter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Line {
    points: RLine,
    jitter: f64,
    salt: u64,
}

impl Line {
    fn level(&self, index: i64) -> f64 {
        self.points.point(index).into()
    }

    /// The line as a function of the phase of `step`. With jitter, up to three segments cross it.
    #[inline]
    fn through(&self, step: i64) -> impl Fn(f64) -> f64 {
        let point = |i: i64| {
            (
                i as f64 + self.jitter * (2.0 * random(step + i, self.salt) - 1.0),
                self.level(step + i),
            )
        };
        let (b, c) = (point(0), point(1));
        let (a, d) = if self.jitter > 0.0 { (point(-1), point(2)) } else { (b, (2.0, c.1)) };
        move |phase| {
            let (from, to) = if phase < b.0 {
                (a, b)
            } else if phase < c.0 {
                (b, c)
            } else {
                (c, d)
            };
            lerp(from.1, to.1, (phase - from.0) / (to.0 - from.0))
        }
    }
}
