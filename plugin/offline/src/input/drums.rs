//! The built-in drum loop: sharp hits on the sixteenths, which make it easy to hear how a patch
//! changes the timing.
//!
//! Like the built-in pad, the loop is a function of song position, so any stretch of it can be
//! rendered alone.

use std::f64::consts::TAU;

use fermata_dsp::generators::mix;

use crate::span::Span;
use crate::tempo_map::TempoMap;

struct Drum {
    /// Two bars, with one character for each sixteenth: `X` is a hard hit, `x` a soft hit and `.`
    /// no hit.
    pattern: &'static [u8; 32],
    /// The drum's sample value, given the number of seconds since it was hit.
    sound: fn(f64) -> f64,
    seconds: f64,
    /// The drum's level in the left and the right channel.
    levels: [f64; 2],
}

#[rustfmt::skip]
const KIT: [Drum; 4] = [
    Drum { pattern: b"X.....X...X.....X.....X..xX...x.", sound: kick, seconds: 0.35, levels: [0.42, 0.42] },
    Drum { pattern: b"....X.......X..x....X..x....X...", sound: snare, seconds: 0.25, levels: [0.26, 0.26] },
    Drum { pattern: b"X.x.X.x.X.x.X.xxX.x.X.x.X.x.X...", sound: hat, seconds: 0.07, levels: [0.05, 0.08] },
    Drum { pattern: b"..............................X.", sound: open_hat, seconds: 0.25, levels: [0.08, 0.05] },
];

const LONGEST_SECONDS: f64 = 0.35;
const SOFT: f64 = 0.45;

/// Fills a stereo pair from song sample `start` on.
pub(crate) fn read(start: i64, map: &TempoMap, span: &Span, buffers: &mut [Vec<f32>]) {
    for (index, sample) in (start..).take(buffers[0].len()).enumerate() {
        let seconds = span.seconds_at(sample);
        let sides = frame(map.beats_at(seconds), |hit| seconds - map.seconds_at(hit));
        buffers.iter_mut().zip(sides).for_each(|(buffer, side)| buffer[index] = side);
    }
}

/// The left and the right sample at the song position `beats`. `seconds_since` says how long ago an
/// earlier beat was.
pub(crate) fn frame(beats: f64, seconds_since: impl Fn(f64) -> f64) -> [f32; 2] {
    let (latest, mut sum) = ((4.0 * beats).floor() as i64, [0.0; 2]);
    let hits = (i64::MIN..=latest).rev().map(|step| (step, seconds_since(step as f64 / 4.0)));
    for (step, since) in hits.take_while(|(_, since)| *since < LONGEST_SECONDS) {
        for drum in KIT.iter().filter(|drum| since < drum.seconds) {
            let force = match drum.pattern[step.rem_euclid(32) as usize] {
                b'.' => continue,
                b'x' => SOFT,
                _ => 1.0,
            };
            let sound = force * (drum.sound)(since.max(0.0)) * (1.0 - since / drum.seconds);
            sum = [0, 1].map(|side| sum[side] + sound * drum.levels[side]);
        }
    }
    sum.map(|side| side as f32)
}

/// A sine that drops from 160 Hz to 50.
fn kick(seconds: f64) -> f64 {
    let cycles = 50.0 * seconds + 110.0 * 0.02 * (1.0 - decay(seconds, 0.02));
    libm::sin(TAU * cycles) * decay(seconds, 0.2)
}

fn snare(seconds: f64) -> f64 {
    0.7 * libm::sin(TAU * 190.0 * seconds) * decay(seconds, 0.04)
        + 0.7 * noise(seconds, 0) * decay(seconds, 0.07)
}

fn hat(seconds: f64) -> f64 {
    (noise(seconds, 1) - noise(seconds, 2)) * decay(seconds, 0.025)
}

fn open_hat(seconds: f64) -> f64 {
    (noise(seconds, 1) - noise(seconds, 2)) * decay(seconds, 0.15)
}

fn decay(seconds: f64, time_constant: f64) -> f64 {
    libm::exp(-seconds / time_constant)
}

/// Noise between −1 and 1, which takes a new value 48,000 times a second at any sample rate.
/// `ahead` selects the value that many places later.
fn noise(seconds: f64, ahead: u64) -> f64 {
    f64::from(mix((seconds * 48_000.0 + 0.5) as u64 + ahead) as i16) / 32_768.0
}
