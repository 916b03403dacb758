//! The built-in pad: bright, sustained chords for a patch to process.
//!
//! Like the lanes, the pad is a function of song position, so any stretch of it can be rendered
//! alone.

use std::f64::consts::TAU;

use crate::span::Span;
use crate::tempo_map::TempoMap;

/// Am9, Fmaj7(9), Cmaj9 and G6(9) as MIDI notes, voiced so that the upper parts barely move.
const CHORDS: [[u8; 5]; 4] =
    [[45, 55, 60, 64, 71], [41, 57, 60, 64, 67], [48, 55, 62, 64, 71], [43, 57, 62, 64, 71]];

/// Each chord lasts two bars of 4/4, so that the default render of eight bars plays all four chords
/// once.
const CHORD_BEATS: f64 = 8.0;

/// Each chord fades in over the one before for this long, ending on the bar line.
const FADE_BEATS: f64 = 0.5;

/// Each note is three sawtooth waves. These are each wave's detuning in cents, and its level on the
/// left and the right. More detuning makes the waves beat faster.
const UNISON: [(f64, [f32; 2]); 3] = [(-7.0, [0.7, 0.15]), (0.0, [0.8, 0.8]), (6.0, [0.15, 0.7])];

/// The pad's overall gain. It is low enough that a resonant filter does not push the sound over
/// full scale.
const LEVEL: f32 = 0.085;

const TABLE_LENGTH: usize = 2048;

/// The harmonics fade out toward this frequency. A lower one would sound duller, and make a
/// filter's effect harder to hear.
const BRIGHTEST_HZ: f64 = 12_000.0;

struct Note {
    hz: f64,
    /// One cycle of the wave, with its first sample repeated at the end so that interpolation needs
    /// no wrapping.
    cycle: Vec<f32>,
}

impl Note {
    fn new(number: u8, sample_rate: u32) -> Self {
        let hz = 440.0 * libm::exp2((f64::from(number) - 69.0) / 12.0);
        let harmonics = BRIGHTEST_HZ.min(0.45 * f64::from(sample_rate)) / hz;
        let sine: Vec<f64> =
            (0..TABLE_LENGTH).map(|i| libm::sin(TAU * i as f64 / TABLE_LENGTH as f64)).collect();
        let saw = |i: usize| {
            let partials = (1..=harmonics as usize).map(|n| {
                let fade = 1.0 - n as f64 / harmonics;
                sine[n * i % TABLE_LENGTH] * fade / n as f64
            });
            (partials.sum::<f64>() * 0.6) as f32
        };
        Self { hz, cycle: (0..=TABLE_LENGTH).map(saw).collect() }
    }

    fn at(&self, cycles: f64) -> f32 {
        let position = (cycles * TABLE_LENGTH as f64).abs();
        let whole = position as u64;
        let index = whole as usize % TABLE_LENGTH;
        let (from, to) = (self.cycle[index], self.cycle[index + 1]);
        // `cycles` is negative before bar 1. A sawtooth is an odd function, so negating the value
        // at the positive position gives the right result, and avoids a slow `floor`.
        (from + (to - from) * (position - whole as f64) as f32) * cycles.signum() as f32
    }
}

pub(crate) struct Pad {
    chords: [[Note; 5]; 4],
    detunes: [f64; 3],
}

impl Pad {
    pub fn new(sample_rate: u32) -> Self {
        Self {
            chords: CHORDS.map(|chord| chord.map(|number| Note::new(number, sample_rate))),
            detunes: UNISON.map(|(cents, _)| libm::exp2(cents / 1200.0)),
        }
    }

    /// Fills a stereo pair from song sample `start` on.
    pub fn read(&self, start: i64, map: &TempoMap, span: &Span, buffers: &mut [Vec<f32>]) {
        for (index, sample) in (start..).take(buffers[0].len()).enumerate() {
            let seconds = span.seconds_at(sample);
            let sides = self.frame(seconds, map.beats_at(seconds));
            buffers.iter_mut().zip(sides).for_each(|(buffer, side)| buffer[index] = side);
        }
    }

    /// The left and the right sample at a song position.
    pub fn frame(&self, seconds: f64, beats: f64) -> [f32; 2] {
        let beats = beats + FADE_BEATS;
        let chord = (beats / CHORD_BEATS).floor();
        let arrived = ((beats - chord * CHORD_BEATS) / FADE_BEATS) as f32;
        let mut mix = self.chord(chord as i64, seconds);
        if arrived < 1.0 {
            let before = self.chord(chord as i64 - 1, seconds);
            let fade = arrived * arrived * (3.0 - 2.0 * arrived);
            mix = [0, 1]
                .map(|side| mix[side] * fade.sqrt() + before[side] * (1.0 - fade).max(0.0).sqrt());
        }
        mix.map(|side| side * LEVEL)
    }

    fn chord(&self, number: i64, seconds: f64) -> [f32; 2] {
        let which = number.rem_euclid(CHORDS.len() as i64) as usize;
        // Give each sawtooth a different starting phase. Otherwise they would all start together in
        // one loud click, and a note that two chords share would swell during their crossfade.
        let mut phase = which as f64 * 0.25;
        let mut mix = [0.0; 2];
        for note in &self.chords[which] {
            for (detune, (_, [left, right])) in self.detunes.iter().zip(UNISON) {
                phase += std::f64::consts::GOLDEN_RATIO;
                let saw = note.at(seconds * note.hz * detune + phase);
                mix = [mix[0] + saw * left, mix[1] + saw * right];
            }
        }
        mix
    }
}
