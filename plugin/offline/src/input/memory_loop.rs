//! An audio file that is held in memory and repeats, so that it can be played from any song position
//! and at any sample rate without reading or allocating.
//!
//! It keeps to the beat by the same rule as a render's loop (see `audio_loop`). It has no state,
//! because the song can jump and the sample rate can change while it plays. So a file at another
//! rate is interpolated around each position with a windowed sinc, where a streaming resampler
//! would have to be restarted.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use super::audio::AudioFile;
use super::audio_loop::{CROSSFADE_SECONDS, pass_seconds};
use crate::error::{Error, Result};

/// The longest file: ten minutes at 48 kHz, which takes 230 MB.
const MAX_FRAMES: u64 = 600 * 48_000;
/// How many of the sinc's zero crossings are used on each side of a position.
const CROSSINGS: usize = 24;
/// How many values the sinc's table has from one zero crossing to the next.
const TABLE_STEPS: usize = 256;
/// The sinc's cutoff, as a share of half the lower sample rate. It leaves room for the filter's
/// slope, so that little is folded back.
const CUTOFF: f64 = 0.9;
/// A time this many samples before a sample counts as being on it, as it does in a render.
const ON_THE_SAMPLE: f64 = 1e-3;
/// The tempos that are suggested for a loop. They span a factor of two, so only one fits.
const USUAL_TEMPOS: std::ops::Range<f64> = 80.0..160.0;

pub(super) struct MemoryLoop {
    channels: [Vec<f32>; 2],
    sample_rate: f64,
    /// One side of the windowed sinc.
    sinc: Vec<f32>,
}

impl MemoryLoop {
    pub fn read(path: &Path) -> Result<Self> {
        let mut file = AudioFile::open(path)?;
        if file.frames > MAX_FRAMES {
            let most = MAX_FRAMES / u64::from(file.sample_rate);
            let cause = format!("at its sample rate, a loop can last at most {most} seconds");
            return Err(Error::read(path, cause));
        }
        let mut channels = [(); 2].map(|()| vec![0.0; file.frames as usize]);
        file.read(&mut channels)?;
        Ok(Self::new(channels, file.sample_rate.into()))
    }

    fn new(channels: [Vec<f32>; 2], sample_rate: f64) -> Self {
        let sinc = (0..=CROSSINGS * TABLE_STEPS).map(|step| {
            let x = step as f64 / TABLE_STEPS as f64;
            let along = x / CROSSINGS as f64;
            let blackman = 0.42 + 0.5 * libm::cos(PI * along) + 0.08 * libm::cos(TAU * along);
            if step == 0 { 1.0 } else { (blackman * libm::sin(PI * x) / (PI * x)) as f32 }
        });
        Self { channels, sample_rate, sinc: sinc.collect() }
    }

    fn seconds(&self) -> f64 {
        self.channels[0].len() as f64 / self.sample_rate
    }

    /// See [`LiveSound::better_tempo`](super::live::LiveSound::better_tempo).
    pub fn better_tempo(&self, tempo: f64) -> Option<(u32, f64)> {
        let mut fits = [1, 2, 4, 8, 16].into_iter().map(|bars| {
            let exact = f64::from(bars) * 240.0 / self.seconds();
            let roundings = [1.0, 10.0, 100.0].map(|steps| (exact * steps).round() / steps);
            let is_on_the_beat = |bpm: &f64| {
                (f64::from(bars) * 240.0 / bpm - self.seconds()).abs() < 15.0 / bpm
                    && pass_seconds(self.seconds(), *bpm).is_some()
            };
            let bpm = roundings.into_iter().find(is_on_the_beat);
            (bars, bpm.unwrap_or((exact * 1000.0).round() / 1000.0))
        });
        let drifts = pass_seconds(self.seconds(), tempo).is_none();
        fits.find(|(_, bpm)| drifts && USUAL_TEMPOS.contains(bpm))
    }

    /// The left and the right sample at a song position, for an output at `sample_rate`.
    pub fn frame(&self, seconds: f64, beats: f64, tempo: f64, sample_rate: f64) -> [f32; 2] {
        // A file that fits the beat is placed by the beats, so that it starts on a bar line even if
        // the song had another tempo earlier.
        let (seconds, pass) = match pass_seconds(self.seconds(), tempo) {
            Some(pass) => (beats * 60.0 / tempo, pass),
            None => (seconds, self.seconds()),
        };
        let into_pass = (seconds + ON_THE_SAMPLE / sample_rate).rem_euclid(pass);
        let from_start = self.at(into_pass, sample_rate);
        // Near its end, a pass crossfades to a copy of the file that is lined up with that end.
        let share = (pass.min(self.seconds()) - into_pass) / CROSSFADE_SECONDS;
        if share >= 1.0 || pass == self.seconds() {
            return from_start;
        }
        let to_end = self.at(into_pass + self.seconds() - pass, sample_rate);
        let share = share.max(0.0) as f32;
        [0, 1].map(|side| to_end[side] + (from_start[side] - to_end[side]) * share)
    }

    /// The sound at a time in the file. Before and after the file are its own repeats.
    fn at(&self, seconds: f64, sample_rate: f64) -> [f32; 2] {
        let frame = |index: i64| {
            let index = index.rem_euclid(self.channels[0].len() as i64) as usize;
            self.channels.each_ref().map(|channel| channel[index])
        };
        let position = seconds * self.sample_rate;
        if sample_rate == self.sample_rate {
            return frame(position.floor() as i64);
        }
        let cutoff = CUTOFF * (sample_rate / self.sample_rate).min(1.0);
        let (reach, mut sum) = (CROSSINGS as f64 / cutoff, [0.0; 2]);
        for index in (position - reach).ceil() as i64..=(position + reach).floor() as i64 {
            let place = (index as f64 - position).abs() * cutoff * TABLE_STEPS as f64;
            let Some(&[from, to]) = self.sinc.get(place as usize..place as usize + 2) else {
                continue;
            };
            let weight = from + (to - from) * (place - (place as usize) as f64) as f32;
            let sides = frame(index);
            sum = [0, 1].map(|side| sum[side] + sides[side] * weight);
        }
        sum.map(|side| side * cutoff as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(hz: f64, frames: usize, sample_rate: f64) -> MemoryLoop {
        let samples = (0..frames).map(|frame| (TAU * hz * frame as f64 / sample_rate).sin() as f32);
        MemoryLoop::new([samples.clone().collect(), samples.collect()], sample_rate)
    }

    /// The left channel of so many frames from a sample of the song, with each one's time.
    fn played(file: &MemoryLoop, from: usize, tempo: f64, rate: f64) -> Vec<(f64, f64)> {
        let times = (from..from + 4000).map(|sample| sample as f64 / rate);
        times.map(|at| (at, file.frame(at, at * tempo / 60.0, tempo, rate)[0].into())).collect()
    }

    #[test]
    fn a_file_at_another_rate_keeps_its_pitch_and_level_across_the_seam() {
        for (file_rate, rate) in [(44_100.0, 48_000.0), (96_000.0, 44_100.0), (8000.0, 48_000.0)] {
            let file = sine(3000.0, file_rate as usize, file_rate);
            for (at, sample) in played(&file, rate as usize - 2000, 120.0, rate) {
                let error = sample - (TAU * 3000.0 * at).sin();
                assert!(error.abs() < 1e-3, "{file_rate} at {rate}: {error}");
            }
        }
    }

    #[test]
    fn a_tone_too_high_for_the_output_is_left_out_and_not_folded_back() {
        let heard = played(&sine(26_000.0, 96_000, 96_000.0), 0, 120.0, 44_100.0);
        assert!(heard.iter().all(|(_, sample)| sample.abs() < 1e-3));
    }

    #[test]
    fn a_bar_that_is_no_whole_number_of_samples_stays_on_the_beat_without_a_click() {
        // A bar at 133 BPM has 86,616.54 samples, so the file is 20 samples too short.
        let (frames, bar) = (86_596, 48_000.0 * 240.0 / 133.0);
        let file = sine(200.0 * 48_000.0 / frames as f64, frames, 48_000.0);
        let heard = played(&file, (1000.0_f64 * bar).ceil() as usize - 2000, 133.0, 48_000.0);
        assert!(heard.windows(2).all(|pair| (pair[1].1 - pair[0].1).abs() < 0.016));
        assert_eq!((heard[2000].1, heard[2001].1), (0.0, file.channels[0][1].into()));
    }

    #[test]
    fn a_loop_that_drifts_gets_the_roundest_tempo_that_fits_it() {
        let two_bars = sine(0.0, 173_233, 48_000.0);
        assert_eq!(two_bars.better_tempo(120.0), Some((2, 133.0)));
        assert_eq!(two_bars.better_tempo(133.0), None);
        assert_eq!(sine(0.0, 480_001, 4000.0).better_tempo(97.3), None, "a song is no loop");
    }
}
