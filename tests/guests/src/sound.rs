//! What each guest plays, one frame at a time.

use crate::block::{Block, MOST_CHANNELS, Note, Transport};
use crate::catalogue::{
    ADDED, BROKEN, FIRST, FREQUENCY, GAIN, Kind, LEFT, LEVEL, RIGHT, SECOND, SIDECHAIN, VOLUME,
};
use crate::values::Values;

type Frame = [f32; MOST_CHANNELS];

/// All that a guest remembers from one frame to the next.
pub struct Sound {
    kind: Kind,
    sample_rate: f64,
    /// The frames that the latency holds back, as a ring.
    delayed: Vec<Frame>,
    frames_played: usize,
    /// What each key of each channel adds to the chord.
    keys: Vec<[f64; 128]>,
    chord: f64,
    transport: Transport,
    frames_since_transport: u32,
}

impl Sound {
    pub fn new(kind: Kind, sample_rate: f64, latency: u32) -> Self {
        Self {
            kind,
            sample_rate,
            delayed: vec![Frame::default(); latency as usize],
            frames_played: 0,
            keys: vec![[0.0; 128]; 16],
            chord: 0.0,
            transport: Transport::default(),
            frames_since_transport: 0,
        }
    }

    pub fn reset(&mut self) {
        self.delayed.fill(Frame::default());
        self.keys.fill([0.0; 128]);
        self.chord = 0.0;
    }

    pub fn follow(&mut self, transport: Transport) {
        (self.transport, self.frames_since_transport) = (transport, 0);
    }

    pub fn play(&mut self, note: Note) {
        let matching = |number: i16, count: usize| match usize::try_from(number) {
            Ok(number) => number..number + 1,
            Err(_) => 0..count,
        };
        let level = if note.is_on { f64::from(note.key) / 128.0 * note.velocity } else { 0.0 };
        for channel in &mut self.keys[matching(note.channel, 16)] {
            channel[matching(note.key, 128)].fill(level);
        }
        self.chord = self.keys.as_flattened().iter().sum();
    }

    /// Writes one frame of the block's outputs, and returns that of the main one.
    pub fn render(&mut self, block: &Block, frame: u32, values: &Values) -> Frame {
        let input = block.inputs[0].read(frame);
        let times = |gain: f64| input.map(|sample| sample * gain as f32);
        let mut output = match self.kind {
            Kind::Gain => {
                let (main, side) = (times(values.get(&GAIN)), block.inputs[1].read(frame));
                let amount = values.get(&SIDECHAIN) as f32;
                std::array::from_fn(|channel| main[channel] + side[channel] * amount)
            }
            Kind::Probe => {
                let right = self.probe(block.is_offline, values).unwrap_or(-1.0);
                [values.get(&LEFT) as f32, right as f32, 0.0, 0.0, 0.0, 0.0]
            }
            Kind::Pair => {
                [values.get(&FIRST) as f32, values.get(&SECOND) as f32, 0.0, 0.0, 0.0, 0.0]
            }
            Kind::Mono => times(0.5 * values.get(&GAIN)),
            Kind::Synth => {
                block.outputs[1].write(frame, [1.0; MOST_CHANNELS]);
                [(self.chord * values.get(&LEVEL) * values.get(&VOLUME)) as f32; MOST_CHANNELS]
            }
            Kind::Shifter => times(values.get(if values.is_more() { &ADDED } else { &GAIN })),
            Kind::Stubborn | Kind::NoLayout => times(values.get(&GAIN)),
            Kind::NotANumber if values.get(&BROKEN) == 1.0 => match self.frames_played % 16 {
                3 => [f32::NAN; MOST_CHANNELS],
                7 => [f32::INFINITY; MOST_CHANNELS],
                11 => [f32::NEG_INFINITY; MOST_CHANNELS],
                _ => input,
            },
            Kind::NotANumber | Kind::Delay | Kind::Transposer | Kind::Turner | Kind::Thru => input,
        };
        if let Some(oldest) = self.frames_played.checked_rem(self.delayed.len()) {
            std::mem::swap(&mut output, &mut self.delayed[oldest]);
        }
        self.frames_played += 1;
        self.frames_since_transport += 1;
        block.outputs[0].write(frame, output);
        output
    }

    /// What Test Probe's "Right" has chosen, if the host has said it.
    fn probe(&self, is_offline: bool, values: &Values) -> Option<f64> {
        let Transport { is_playing, beats, tempo, beats_per_bar } = self.transport;
        let minutes = f64::from(self.frames_since_transport) / self.sample_rate / 60.0;
        match values.get(&RIGHT) as u8 {
            0 => Some(values.get(&FREQUENCY)),
            1 if is_playing => Some(beats? + minutes * tempo?),
            1 => beats,
            2 => tempo,
            3 => Some(is_offline.into()),
            4 => Some(is_playing.into()),
            _ => beats_per_bar,
        }
    }
}
