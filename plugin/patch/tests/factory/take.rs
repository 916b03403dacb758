//! Eight bars of music, and what the engine makes of them.

use std::f32::consts::TAU;

use fermata_dsp::{Block, CvOut, Engine, LANES, MidiEvent, Settings, Transport};

pub const RATE: usize = 32_000;
const TEMPO: f64 = 120.0;
const SIXTEENTH: usize = RATE / 8;
pub const FRAMES: usize = 8 * 16 * SIXTEENTH;

pub type Stereo = [Vec<f32>; 2];

pub struct Music {
    pub main: Stereo,
    pub sidechain: Vec<f32>,
}

impl Music {
    /// A wide chord of saws over a kick and a hi-hat, with the kick alone in the sidechain.
    pub fn band() -> Self {
        let kick = hits("x..x..x...x.x...", |_, seconds| {
            0.35 * (TAU * 64.0 * seconds).cos() * (1.0 - 8.0 * seconds)
        });
        let hat = hits("..x...x...x...xx", |frame, seconds| {
            let noise = fermata_dsp::generators::mix(frame as u64) as i16;
            0.15 * f32::from(noise) / 32_768.0 * (-60.0 * seconds).exp()
        });
        let main = [0.997, 1.003].map(|detune| {
            let chord = |frame: usize| {
                let seconds = frame as f64 / RATE as f64;
                let saw = |hz: f64| ((seconds * hz * detune).fract() - 0.5) as f32;
                0.12 * (saw(110.0) + saw(164.8) + saw(261.6) + saw(392.0) + saw(493.9))
            };
            (0..FRAMES).map(|frame| chord(frame) + kick[frame] + hat[frame]).collect()
        });
        Self { main, sidechain: kick }
    }

    /// The same sidechain beside a 50 Hz sine, which hides no click.
    pub fn bass() -> Self {
        let cycle = RATE / 50;
        let sine = |frame| 0.5 * (TAU * (frame % cycle) as f32 / cycle as f32).sin();
        let sine: Vec<_> = (0..FRAMES).map(sine).collect();
        Self { main: [sine.clone(), sine], ..Self::band() }
    }
}

/// Plays `sound`, by frame and by seconds since the hit, on the sixteenths marked in a bar.
fn hits(bar: &str, sound: impl Fn(usize, f32) -> f32) -> Vec<f32> {
    let sample = |frame: usize| match bar.as_bytes()[frame / SIXTEENTH % 16] {
        b'x' => sound(frame, (frame % SIXTEENTH) as f32 / RATE as f32),
        _ => 0.0,
    };
    (0..FRAMES).map(sample).collect()
}

pub struct Take {
    pub audio: Stereo,
    pub cv: [Vec<f32>; LANES],
    pub midi: Vec<[u8; 3]>,
}

impl Take {
    pub fn new(settings: &Settings, music: &Music) -> Self {
        let mut audio = music.main.clone();
        let mut cv = std::array::from_fn(|_| vec![0.0; FRAMES]);
        let mut midi = Vec::new();

        let mut main = audio.each_mut().map(Vec::as_mut_slice);
        let mut block = Block::new(&mut main);
        block.sidechain = [&music.sidechain; 2];
        block.cv = cv.each_mut().map(|value: &mut Vec<f32>| CvOut { value, gate: &mut [] });
        let mut record = |event: MidiEvent| {
            midi.push(event.bytes);
            true
        };
        // A lane that follows chords is silent without one. Thru would count it as the lane's own.
        let chord = [57, 60, 64].map(|key| MidiEvent { timing: 0, bytes: [0x90, key, 99] });
        let keys = if settings.midi.thru { &[][..] } else { &chord };
        let transport = Transport::rolling(0, RATE as f64, TEMPO);
        Engine::new(RATE as f64, settings).process(&transport, block, keys, &mut record);
        Self { audio, cv, midi }
    }
}
