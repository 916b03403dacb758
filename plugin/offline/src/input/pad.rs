//! The built-in pad: something bright and sustained for a patch to work on.
//!
//! Like the lanes it is a function of song position, so any stretch of it can be rendered alone.

use std::f64::consts::TAU;

use crate::span::Span;
use crate::tempo_map::TempoMap;

/// Am9, Fmaj7(9), Cmaj9 and G6(9) as MIDI notes, voiced so that the upper parts barely move.
const CHORDS: [[u8; 5]; 4] =
    [[45, 55, 60, 64, 71], [41, 57, 60, 64, 67], [48, 55, 62, 64, 71], [43, 57, 62, 64, 71]];

/// Two bars, so that the default render plays the round once.
const CHORD_BEATS: f64 = 8.0;

/// Each chord fades in over the one before for this long, ending on the bar line.
const FADE_BEATS: f64 = 0.5;

/// Each note is three saws: cents of detune, then level left and right. More detune is a faster shimmer.
const UNISON: [(f64, [f32; 2]); 3] = [(-7.0, [0.7, 0.15]), (0.0, [0.8, 0.8]), (6.0, [0.15, 0.7])];

/// Leaves room for a resonant filter before full scale.
const LEVEL: f32 = 0.085;

const TABLE_LENGTH: usize = 2048;

/// Harmonics fade away toward here: lower is duller, and leaves a filter less to do.
const BRIGHTEST_HZ: f64 = 12_000.0;

struct Note {
    hz: f64,
    /// One cycle, and its first sample again to interpolate toward.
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
        // A saw is odd, which gives the count-in its half without a slow `floor`.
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
        for (frame, sample) in (start..).take(buffers[0].len()).enumerate() {
            let seconds = span.seconds_at(sample);
            let beats = map.beats_at(seconds) + FADE_BEATS;
            let chord = (beats / CHORD_BEATS).floor();
            let arrived = ((beats - chord * CHORD_BEATS) / FADE_BEATS) as f32;
            let mut mix = self.chord(chord as i64, seconds);
            if arrived < 1.0 {
                let before = self.chord(chord as i64 - 1, seconds);
                let fade = arrived * arrived * (3.0 - 2.0 * arrived);
                mix = [0, 1].map(|side| {
                    mix[side] * fade.sqrt() + before[side] * (1.0 - fade).max(0.0).sqrt()
                });
            }
            for (buffer, side) in buffers.iter_mut().zip(mix) {
                buffer[frame] = side * LEVEL;
            }
        }
    }

    fn chord(&self, number: i64, seconds: f64) -> [f32; 2] {
        let which = number.rem_euclid(CHORDS.len() as i64) as usize;
        // Phases are spread out, or every saw would start together in one loud click, and a note
        // shared by two chords would swell as they cross.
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
