//! Plays 64-frame blocks as a live host does, and times each one.

use cpu_time::ThreadTime;
use fermata_dsp::{Block, CvOut, Engine, LANES, Settings, Transport};

use crate::table::DEADLINE_FRAMES as FRAMES;
use crate::{BLOCK, RATE, TEMPO, noise};

/// The targets for a worst case: a percentile of the blocks' times, and the percentage of the
/// deadline that this time may take.
pub const LIMITS: [(f64, f64); 2] = [(50.0, 10.0), (99.9, 25.0)];

pub struct Timed {
    pub engine: Engine,
    /// The settings for the next block.
    pub settings: Box<Settings>,
    /// The song position of the next block.
    pub sample: i64,
    input: [f32; BLOCK],
}

impl Timed {
    pub fn new(settings: &Settings) -> Self {
        let engine = Engine::new(RATE, settings);
        Self { engine, settings: Box::new(*settings), sample: 0, input: noise() }
    }

    /// Plays one block with every CV port in use. Returns the thread's processor time for applying
    /// the settings and processing the block, in microseconds.
    pub fn play(&mut self) -> f64 {
        let transport = Transport::rolling(self.sample, RATE, TEMPO);
        let (mut left, mut right) = (self.input, self.input);
        let mut main = [&mut left[..FRAMES], &mut right[..FRAMES]];
        let mut voltages = [[[0.0; FRAMES]; 2]; LANES];
        let cv = voltages.each_mut().map(|[value, gate]| CvOut { value, gate });
        let block = Block { main: &mut main, sidechain: [&self.input; 2], cv };
        self.sample += FRAMES as i64;

        let start = ThreadTime::now();
        self.engine.limit_work(FRAMES);
        self.engine.set(&self.settings);
        self.engine.process(&transport, block, &[], &mut |_| true);
        start.elapsed().as_secs_f64() * 1e6
    }
}
