//! A small host that records everything the engine puts out.

use std::f64::consts::TAU;
use std::ops::Range;

use fermata_dsp::generators::mix;
use fermata_dsp::table::Kind;
use fermata_dsp::{Bars, Block, CvOut, Engine, LANES, MidiEvent, Settings, Transport};

pub const RATE: f64 = 48_000.0;
/// Samples in a sixteenth note at [`RATE`] and 120 BPM.
pub const STEP: usize = 6_000;

/// The blank patch with `assignments`, such as "lane1.source=qs fx.filter=low".
pub fn patch(assignments: &str) -> Settings {
    edited(Settings::blank(), assignments)
}

pub fn edited(mut settings: Settings, assignments: &str) -> Settings {
    for assignment in assignments.split_whitespace() {
        let (key, text) = assignment.split_once('=').unwrap();
        let setting =
            fermata_dsp::table::find(key).unwrap_or_else(|| panic!("no key {key}")).whole();
        let number = text.parse().ok().filter(|_| !matches!(setting.kind, Kind::Choice(_)));
        let value = number.or_else(|| setting.parse(text)).unwrap();
        setting.set(&mut settings, value);
        assert_eq!(setting.get(&settings), value, "{assignment}");
    }
    settings
}

/// White noise within ±0.5, as a function of the sample.
pub fn noise(sample: i64) -> f32 {
    (mix(sample as u64) >> 40) as f32 / (1 << 24) as f32 - 0.5
}

pub fn sine(hz: f64, rate: f64, amplitude: f64) -> impl Fn(i64) -> f32 + Copy {
    move |sample| (amplitude * (TAU * hz * sample as f64 / rate).sin()) as f32
}

/// The transport as CLAP gives it, in steps of 2^-31.
pub fn rounded(transport: Transport) -> Transport {
    let round = |position: f64| (position * 2f64.powi(31)).round() / 2f64.powi(31);
    Transport {
        beats: transport.beats.map(round),
        seconds: transport.seconds.map(round),
        ..transport
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Take {
    pub audio: [Vec<f32>; 2],
    pub values: [Vec<f32>; LANES],
    pub gates: [Vec<f32>; LANES],
    /// Timed from the start of the take.
    pub midi: Vec<MidiEvent>,
    /// The frames of each block in which the lane was late.
    pub late: [Vec<Range<usize>>; LANES],
}

impl Take {
    /// The messages with this status, on any channel.
    pub fn messages(&self, status: u8) -> Vec<MidiEvent> {
        self.midi.iter().copied().filter(|event| event.bytes[0] & 0xF0 == status).collect()
    }

    pub fn times(&self, status: u8) -> Vec<usize> {
        self.messages(status).iter().map(|event| event.timing).collect()
    }

    pub fn hanging_notes(&self) -> usize {
        let mut sounding = std::collections::HashMap::<_, usize>::new();
        for MidiEvent { bytes: [status, key, _], .. } in &self.midi {
            let count = sounding.entry((status & 0x0F, key)).or_default();
            match status & 0xF0 {
                0x90 => *count += 1,
                0x80 => *count = count.saturating_sub(1),
                _ => {}
            }
        }
        sounding.values().sum()
    }
}

/// The indices at which a value differs from the value before it.
pub fn jumps(values: &[f32]) -> Vec<usize> {
    assert!(values.len() > 1, "too few values to hold a jump");
    (1..values.len()).filter(|&i| values[i] != values[i - 1]).collect()
}

pub fn rms(samples: &[f32]) -> f64 {
    assert!(!samples.is_empty(), "no samples to measure");
    (samples.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}

/// The largest difference between two signals at any one sample. It panics unless both are finite,
/// equally long and not empty, so that a comparison cannot pass by leaving samples out.
#[track_caller]
pub fn largest_gap(a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len(), "the signals differ in length");
    assert!(!a.is_empty(), "no samples to compare");
    assert!(a.iter().chain(b).all(|x| x.is_finite()), "a sample is not finite");
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

#[test]
fn largest_gap_refuses_signals_that_it_cannot_compare_in_full() {
    assert_eq!(largest_gap(&[0.0, 1.0, 0.5], &[0.25, 0.5, 0.5]), 0.5);
    let refused: [(&[f32], &[f32]); 4] =
        [(&[], &[]), (&[0.0], &[0.0, 1.0]), (&[0.0, 1.0], &[0.0]), (&[0.0], &[f32::NAN])];
    for (a, b) in refused {
        assert!(std::panic::catch_unwind(|| largest_gap(a, b)).is_err(), "{a:?} and {b:?}");
    }
}

pub struct Rig {
    pub engine: Engine,
    pub rate: f64,
    pub tempo: f64,
    pub bars: Bars,
    /// The song position of the next sample, which is also what the inputs are read at.
    pub position: i64,
    /// Left, right and sidechain.
    pub inputs: [Box<dyn Fn(i64) -> f32>; 3],
    pub channels: usize,
    /// Timed from the start of the take.
    pub incoming: Vec<MidiEvent>,
    /// Whether the MIDI output refuses everything.
    pub full: bool,
    /// Whether the lanes' work is limited, as it is in a plugin that is not bouncing.
    pub is_live: bool,
    pub take: Take,
}

impl Rig {
    pub fn new(settings: &Settings) -> Self {
        Self::at_rate(RATE, settings)
    }

    pub fn at_rate(rate: f64, settings: &Settings) -> Self {
        Self {
            engine: Engine::new(rate, settings),
            rate,
            tempo: 120.0,
            bars: Bars::default(),
            position: 0,
            inputs: [
                Box::new(noise),
                Box::new(|n| noise(!n)),
                Box::new(|n| noise(n) * f32::from(n & 2048 == 0)),
            ],
            channels: 2,
            incoming: Vec::new(),
            full: false,
            is_live: false,
            take: Take::default(),
        }
    }

    /// Puts `input` on both main channels.
    pub fn hearing(mut self, input: impl Fn(i64) -> f32 + Copy + 'static) -> Self {
        (self.inputs[0], self.inputs[1]) = (Box::new(input), Box::new(input));
        self
    }

    pub fn transport(&self) -> Transport {
        rounded(Transport::rolling(self.position, self.rate, self.tempo))
    }

    pub fn seek(&mut self, position: i64) -> &mut Self {
        self.position = position;
        self
    }

    /// Plays on for `frames`, in blocks of 512.
    pub fn play(&mut self, frames: usize) -> &mut Self {
        self.play_in(frames, &[512])
    }

    /// Plays on for `frames`, in blocks of each of `sizes` in turn.
    pub fn play_in(&mut self, mut frames: usize, sizes: &[usize]) -> &mut Self {
        for &size in sizes.iter().cycle() {
            if frames == 0 {
                break;
            }
            self.block(&self.transport(), size.min(frames));
            frames -= size.min(frames);
        }
        self
    }

    pub fn stop(&mut self, frames: usize) -> &mut Self {
        self.block(&Transport { playing: false, ..self.transport() }, frames)
    }

    pub fn block(&mut self, transport: &Transport, frames: usize) -> &mut Self {
        let (start, take) = (self.take.audio[0].len(), &mut self.take);
        let song = self.position..self.position + frames as i64;
        take.audio
            .iter_mut()
            .zip(&self.inputs)
            .for_each(|(audio, input)| audio.extend(song.clone().map(input)));
        take.values
            .iter_mut()
            .chain(&mut take.gates)
            .for_each(|cv| cv.resize(start + frames, f32::NAN));
        let sidechain: Vec<f32> = song.map(&self.inputs[2]).collect();
        let incoming: Vec<MidiEvent> = (self.incoming.iter())
            .filter(|event| (start..start + frames).contains(&event.timing))
            .map(|event| MidiEvent { timing: event.timing - start, ..*event })
            .collect();

        let mut main = take.audio.each_mut().map(|audio| &mut audio[start..]);
        let mut block = Block::new(&mut main[..self.channels]);
        block.sidechain = [&sidechain; 2];
        for ((cv, value), gate) in block.cv.iter_mut().zip(&mut take.values).zip(&mut take.gates) {
            *cv = CvOut { value: &mut value[start..], gate: &mut gate[start..] };
        }
        if self.is_live {
            self.engine.limit_work(frames);
        }
        self.engine.set_bars(self.bars);
        self.engine.process(transport, block, &incoming, &mut |event: MidiEvent| {
            assert!(event.timing < frames.max(1));
            if !self.full {
                take.midi.push(MidiEvent { timing: start + event.timing, ..event });
            }
            !self.full
        });
        for (late, lane) in take.late.iter_mut().zip(self.engine.snapshot().lanes) {
            late.extend(lane.is_late.then_some(start..start + frames));
        }
        self.position += frames as i64;
        self
    }

    /// Returns what has been recorded so far, and starts a new take.
    pub fn cut(&mut self) -> Take {
        assert!(self.take.midi.is_sorted_by_key(|event| event.timing));
        std::mem::take(&mut self.take)
    }
}

/// The amplitude of the sine at `hz` in `samples`, through a Hann window.
pub fn amplitude_at(samples: &[f32], hz: f64, rate: f64) -> f64 {
    assert!(!samples.is_empty(), "no samples to measure");
    let count = samples.len() as f64;
    let (re, im) = (0..).zip(samples).fold((0.0, 0.0), |(re, im), (n, &sample): (u32, _)| {
        let weighted = f64::from(sample) * (1.0 - (TAU * f64::from(n) / count).cos());
        let (sin, cos) = (TAU * hz * f64::from(n) / rate).sin_cos();
        (re + weighted * cos, im + weighted * sin)
    });
    2.0 * re.hypot(im) / count
}

pub fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

/// The largest step from one sample to the next.
pub fn steepest(samples: &[f32]) -> f32 {
    largest_gap(&samples[..samples.len() - 1], &samples[1..])
}

/// Plays a sine at `hz` for one second, and returns the last half of the left channel, by when the
/// effects have settled.
pub fn settled(rate: f64, assignments: &str, hz: f64, amplitude: f64) -> Vec<f32> {
    let mut rig = Rig::at_rate(rate, &patch(assignments)).hearing(sine(hz, rate, amplitude));
    rig.play(rate as usize).cut().audio[0].split_off(rate as usize / 2)
}
