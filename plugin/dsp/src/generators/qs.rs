//! Quantised Switching (QS), one of FPS-R's four algorithms.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::edition::Edition;
use super::fpsr::Fpsr;
use super::hold::{Generator, fill_by_steps};
use super::rand::Rand;
use crate::math::{
    SINES, floor_small, from_i32, rounded_sin, rounded_sines, unit, whole_to_i64, within,
};
use crate::simd::{map_in_place, vectorised};

/// A wave for QS to quantise. It can be [`Sine`], or any closure from a phase in cycles to a level
/// in 0..=1.
pub trait Waveform {
    /// Whether this wave is FPS-R's own sine. The classic editions compute that sine directly, and
    /// do not read it from the lookup table.
    const IS_SINE: bool = false;

    /// The level at a phase measured in cycles. The phase is not limited to 0..1.
    fn level(&self, cycles: f64) -> f64;

    /// Replaces each phase in `cycles` with the level there. Override this if the wave has a faster
    /// way to compute many levels.
    #[inline(always)]
    fn levels(&self, cycles: &mut [f64]) {
        for phase in cycles {
            *phase = self.level(*phase);
        }
    }
}

impl<F: Fn(f64) -> f64> Waveform for F {
    fn level(&self, cycles: f64) -> f64 {
        self(cycles)
    }
}

/// FPS-R's sine: a table of 1,024 levels, read with linear interpolation.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Sine;

static SINE_TABLE: LazyLock<[f64; 1024]> =
    LazyLock::new(|| std::array::from_fn(|i| 0.5 + 0.5 * libm::sin(TAU * i as f64 / 1024.0)));

impl Sine {
    /// Builds the sine table at once, so that no audio thread has to wait for it on first use.
    pub fn prepare() {
        LazyLock::force(&SINE_TABLE);
    }
}

impl Waveform for Sine {
    const IS_SINE: bool = true;

    #[inline(always)]
    fn level(&self, cycles: f64) -> f64 {
        let place = (cycles - floor_small(cycles)) * 1024.0;
        let whole = floor_small(place);
        let (table, index, part) =
            (&*SINE_TABLE, whole_to_i64(whole) as usize % 1024, place - whole);
        table[index] * (1.0 - part) + table[(index + 1) % 1024] * part
    }
}

/// Quantised Switching: alternates between two waves, each quantised to a randomly chosen number of
/// levels. The output stutters, rests on a value, and changes abruptly when the other wave takes
/// over.
///
/// ```
/// use fermata_dsp::generators::{Fpsr, Generator, Qs};
///
/// let ramps = Qs::default().with_wave(|cycles: f64| cycles.rem_euclid(1.0));
/// let qs = Fpsr { hashed: false, ..Fpsr::new(ramps) };
/// let streams = qs.streams(15);
/// assert_eq!(streams.active, 1);
/// assert_eq!(qs.value(15), streams.values[1]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Qs<W = Sine> {
    /// The first wave's speed, in cycles per step. In the classic editions it is in radians per
    /// step.
    pub freq: f64,
    /// The second wave's speed, as a multiple of the first's. The classic editions replace any
    /// negative ratio with 3.7.
    pub ratio: f64,
    /// The fewest levels that a wave is quantised to.
    pub min_levels: i32,
    /// The most levels that a wave is quantised to.
    pub max_levels: i32,
    /// Plays the first wave this many steps early.
    pub offset_1: i32,
    /// Plays the second wave this many steps early.
    pub offset_2: i32,
    /// Offsets the random sequence that picks the first wave's number of levels.
    pub level_offset_1: i32,
    /// Offsets the random sequence that picks the second wave's number of levels.
    pub level_offset_2: i32,
    /// The length in steps of one cycle of switching, in which each wave plays for half the time.
    /// In the classic editions, 0 means a length derived from `freq`.
    pub switch: i32,
    /// How many steps pass before the first wave gets a new random number of levels. In the classic
    /// editions, 0 means a length derived from `freq`.
    pub level_hold_1: i32,
    /// How many steps pass before the second wave gets a new random number of levels. In the
    /// classic editions, 0 means a length derived from `freq`.
    pub level_hold_2: i32,
    /// The shape of both waves.
    pub wave: W,
    /// Whether the waves are quantised to levels.
    pub quantise: bool,
}

impl Default for Qs {
    fn default() -> Self {
        Self {
            freq: 0.012,
            ratio: 3.7,
            min_levels: 4,
            max_levels: 12,
            offset_1: 0,
            offset_2: 37,
            level_offset_1: 0,
            level_offset_2: 53,
            switch: 24,
            level_hold_1: 20,
            level_hold_2: 14,
            wave: Sine,
            quantise: true,
        }
    }
}

impl<W> Qs<W> {
    /// The same parameters with another wave.
    pub fn with_wave<V>(&self, wave: V) -> Qs<V> {
        Qs {
            freq: self.freq,
            ratio: self.ratio,
            min_levels: self.min_levels,
            max_levels: self.max_levels,
            offset_1: self.offset_1,
            offset_2: self.offset_2,
            level_offset_1: self.level_offset_1,
            level_offset_2: self.level_offset_2,
            switch: self.switch,
            level_hold_1: self.level_hold_1,
            level_hold_2: self.level_hold_2,
            wave,
            quantise: self.quantise,
        }
    }
}

/// Both of QS's waves at one step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Streams {
    /// The value that each wave would give without hashing, in 0..=1.
    pub values: [f64; 2],
    /// Which wave is playing: 0 or 1.
    pub active: usize,
}

/// The parameters of one of QS's two waves. The classic editions take a negative `ratio` or a
/// `level_hold` of 0 to mean "automatic". Here those are already replaced with the actual numbers.
struct Stream {
    offset: i32,
    ratio: f64,
    level_offset: i32,
    level_hold: i32,
}

impl<W: Waveform, R: Rand> Fpsr<Qs<W>, R> {
    /// The values of both waves at `step`, and which of them is playing.
    pub fn streams(&self, step: i64) -> Streams {
        let values = [0, 1].map(|which| self.unhashed(self.stepped(&self.stream(which), step)));
        Streams { values, active: self.active(step) }
    }

    /// Turns a length setting into the number of steps to use, which is at least 1. In the classic
    /// editions, a `length` below 1 means "automatic", and gives `periods / freq` steps.
    fn length_or(&self, length: i32, periods: f64) -> i32 {
        if length >= 1 || self.edition == Edition::Current {
            return length.max(1);
        }
        (((1.0 / self.edition.round(self.algorithm.freq)) * periods) as i32).max(1)
    }

    /// Returns the length in steps of one cycle of switching, in which each wave plays once, and
    /// how many of those steps belong to the first wave.
    fn turn(&self) -> (i32, i64) {
        let switch = self.length_or(self.algorithm.switch, 0.76);
        (switch, (i64::from(switch) + i64::from(self.edition == Edition::Current)) / 2)
    }

    fn active(&self, step: i64) -> usize {
        let (switch, half) = self.turn();
        usize::from(self.edition.modulo(step, switch) >= half)
    }

    fn stream(&self, which: usize) -> Stream {
        let qs = &self.algorithm;
        let ratio = if self.edition != Edition::Current && qs.ratio < 0.0 { 3.7 } else { qs.ratio };
        Stream {
            offset: [qs.offset_1, qs.offset_2][which],
            ratio: [1.0, self.edition.round(ratio)][which],
            level_offset: [qs.level_offset_1, qs.level_offset_2][which],
            level_hold: self
                .length_or([qs.level_hold_1, qs.level_hold_2][which], [1.2, 0.9][which]),
        }
    }

    /// Picks how many levels a wave is quantised to, by hashing `anchor`. `anchor` is the same for
    /// all the steps that keep one number of levels.
    ///
    /// This method and those below take the edition as an argument, so that a loop which passes a
    /// constant is compiled without the code for the other editions.
    #[inline(always)]
    fn levels(&self, edition: Edition, anchor: i64) -> f64 {
        self.levels_for(edition, self.rand.when(edition, anchor))
    }

    #[inline(always)]
    fn levels_for(&self, edition: Edition, draw: f64) -> f64 {
        let qs = &self.algorithm;
        let range = i64::from(qs.max_levels) - i64::from(qs.min_levels) + 1;
        let drawn = floor_small(edition.round(draw * range as f64));
        edition.add(whole_to_i64(drawn), qs.min_levels).max(1) as f64
    }

    #[inline(always)]
    fn phase(&self, edition: Edition, stream: &Stream, step: i64) -> f64 {
        let time = edition.add(step, stream.offset);
        let time = edition.round(if edition == Edition::Current {
            time as f64
        } else {
            from_i32(time as i32)
        });
        edition.round(edition.round(time * edition.round(self.algorithm.freq)) * stream.ratio)
    }

    #[inline(always)]
    fn quantised(&self, edition: Edition, wave: f64, levels: f64) -> f64 {
        edition.round(if self.algorithm.quantise {
            floor_small(wave * levels) / levels
        } else {
            wave
        })
    }

    #[inline(always)]
    fn finished(&self, edition: Edition, stepped: f64) -> f64 {
        match (self.hashed, edition) {
            (false, _) => self.unhashed(stepped),
            (true, Edition::Current) => {
                self.rand.what(edition, whole_to_i64(floor_small(stepped * 1e6)))
            }
            (true, _) => self.rand.what(edition, (stepped * 1e5) as i64),
        }
    }

    #[inline(always)]
    fn unhashed(&self, stepped: f64) -> f64 {
        if self.edition == Edition::Current {
            stepped
        } else {
            self.edition.round(0.5 * stepped + 0.5)
        }
    }

    fn stepped(&self, stream: &Stream, step: i64) -> f64 {
        let levels = self.levels(self.edition, self.anchor(stream, step));
        self.stepped_at(self.phase(self.edition, stream, step), levels)
    }

    #[inline(always)]
    fn anchor(&self, stream: &Stream, step: i64) -> i64 {
        self.edition.down(self.edition.add(step, stream.level_offset), stream.level_hold)
    }

    #[inline(always)]
    fn stepped_at(&self, phase: f64, levels: f64) -> f64 {
        let edition = self.edition;
        let quantised = |wave: f64| self.quantised(edition, wave, levels);
        let (wave, is_bipolar) = (&self.algorithm.wave, edition == Edition::ClassicBipolar);
        match edition {
            Edition::Current => quantised(unit(wave.level(phase))),
            _ if W::IS_SINE => rounded_sin(phase, |sine| quantised(classic_sine(is_bipolar, sine))),
            _ => quantised(classic_level(is_bipolar, wave.level(phase / TAU))),
        }
    }

    /// For each step from `first` on, writes the playing wave's phase to `phases` and its number of
    /// levels to `counts`. It works in runs of steps that share one wave and one number of levels.
    /// It is correct only for the current edition.
    #[inline(always)]
    fn plan(&self, first: i64, phases: &mut [f64], counts: &mut [f64]) {
        const EDITION: Edition = Edition::Current;
        let streams = [self.stream(0), self.stream(1)];
        let (switch, half) = self.turn();
        let mut place = EDITION.modulo(first, switch);
        let mut done = 0;
        while done < phases.len() {
            let (stream, until) =
                if place < half { (&streams[0], half) } else { (&streams[1], switch.into()) };
            let offset_step = first + done as i64 + i64::from(stream.level_offset);
            let anchor = EDITION.down(offset_step, stream.level_hold);
            let run = (until - place).min(anchor + i64::from(stream.level_hold) - offset_step);
            let (levels, end) =
                (self.levels(EDITION, anchor), phases.len().min(done + run as usize));
            for i in done..end {
                (phases[i], counts[i]) = (self.phase(EDITION, stream, first + i as i64), levels);
            }
            (done, place) = (end, if place + run == switch.into() { 0 } else { place + run });
        }
    }
}

impl<W: Waveform> Fpsr<Qs<W>> {
    /// Fills `out` with the values from step `first` on, as [`Generator::fill`] does, but faster in
    /// the classic editions. Their hash is based on a sine, and this method computes those sines in
    /// batches. That is possible only when the source of randomness is [`Salts`](super::Salts).
    pub(crate) fn fill_salted(&self, first: i64, out: &mut [f64]) {
        const CLASSIC: Edition = Edition::Classic;
        if self.edition == Edition::Current {
            return self.fill(first, out);
        }
        let (streams, (switch, half)) = ([self.stream(0), self.stream(1)], self.turn());
        for (index, out) in out.chunks_mut(SINES).enumerate() {
            let counts = &mut [0.0; SINES][..out.len()];
            for (i, (phase, anchor)) in out.iter_mut().zip(counts.iter_mut()).enumerate() {
                let step = first.wrapping_add((index * SINES + i) as i64);
                let stream = &streams[usize::from(CLASSIC.modulo(step, switch) >= half)];
                *phase = self.phase(CLASSIC, stream, step);
                *anchor = from_i32(self.anchor(stream, step) as i32);
            }
            self.rand.classic_whens(counts);
            vectorised!(self.step_classic(out, counts));
            if self.hashed {
                map_in_place(out, |stepped| from_i32((stepped * 1e5) as i32));
                self.rand.classic_whats(out);
            } else {
                map_in_place(out, |stepped| self.unhashed(stepped));
            }
        }
    }

    /// Replaces each of `phases`, in radians, with the wave's quantised level there, using the
    /// arithmetic of the classic editions. `draws` holds a random number for each phase, and each
    /// is replaced with the number of levels that it picks.
    #[inline(always)]
    fn step_classic(&self, phases: &mut [f64], draws: &mut [f64]) {
        map_in_place(draws, |draw| self.levels_for(Edition::Classic, draw));
        let counts = &draws[..phases.len()];
        let quantised =
            |place: usize, wave: f64| self.quantised(Edition::Classic, wave, counts[place]);
        let is_bipolar = self.edition == Edition::ClassicBipolar;
        if W::IS_SINE {
            return rounded_sines(
                phases,
                #[inline(always)]
                |place, sine| quantised(place, classic_sine(is_bipolar, sine)),
            );
        }
        map_in_place(phases, |phase| phase / TAU);
        self.algorithm.wave.levels(phases);
        for (place, level) in phases.iter_mut().enumerate() {
            *level = quantised(place, classic_level(is_bipolar, *level));
        }
    }
}

/// Converts `sine`, which runs from −1 to 1, to the range that a classic edition quantises: −1 to 1
/// if `is_bipolar`, and otherwise 0 to 1.
#[inline(always)]
fn classic_sine(is_bipolar: bool, sine: f64) -> f64 {
    if is_bipolar { within(sine, -1.0, 1.0) } else { unit(sine / 2.0 + 0.5) }
}

/// Converts a wave's `level`, which runs from 0 to 1, to the range that a classic edition
/// quantises: −1 to 1 if `is_bipolar`, and otherwise 0 to 1. It serves every wave but the sine.
#[inline(always)]
fn classic_level(is_bipolar: bool, level: f64) -> f64 {
    if is_bipolar { unit(level) * 2.0 - 1.0 } else { unit(level) }
}

impl<W: Waveform, R: Rand> Generator for Fpsr<Qs<W>, R> {
    fn value(&self, step: i64) -> f64 {
        self.finished(self.edition, self.stepped(&self.stream(self.active(step)), step))
    }

    /// Fills `out` with the values from step `first` on. In the current edition, each stage of the
    /// computation runs over a whole batch of steps, so that there are no branches to mispredict.
    /// The classic editions compute one step at a time.
    fn fill(&self, first: i64, out: &mut [f64]) {
        const BATCH: usize = 64;
        let (qs, mut counts) = (&self.algorithm, [0.0; BATCH]);
        if self.edition != Edition::Current
            || !self.runs_are_even(first, out.len(), &[0, qs.level_offset_1, qs.level_offset_2])
        {
            return fill_by_steps(first, out, |step| self.value(step));
        }
        vectorised!(for (first, out) in (first..).step_by(BATCH).zip(out.chunks_mut(BATCH)) {
            self.plan(first, out, &mut counts);
            qs.wave.levels(out);
            for (wave, &levels) in out.iter_mut().zip(&counts) {
                *wave = self.quantised(Edition::Current, unit(*wave), levels);
            }
            map_in_place(
                out,
                #[inline(always)]
                |stepped| self.finished(Edition::Current, stepped),
            );
        });
    }
}
