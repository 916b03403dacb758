//! The whole engine on stereo audio.

use std::hint::black_box;

use fermata_dsp::{Block, Engine, Transport};

use crate::measure::{Target, Work, race};
use crate::{BLOCK, RATE, TEMPO, noise, patch, peer};

/// Four lanes that never stand still, on every effect and on MIDI.
pub const EVERYTHING: &str = "*.on=true *.midi.send=cc fx.filter=low fx.drift=0.5 fx.crush=0.3
    lane1.source=rline lane1.to.cutoff=0.45 lane1.to.drift=0.3
    lane2.source=sm lane2.move=1 lane2.to.pan=0.8 lane2.to.crush=0.3 lane2.midi.send=note
    lane3.source=noise lane3.to.resonance=0.3 lane3.to.width=0.5
    lane4.source=wave lane4.to.gain=0.1 lane4.midi.send=bend";

pub fn run() {
    let sweep =
        "fx.filter=low lane1.to.cutoff=0.45 lane1.source=rline lane1.clock=free lane1.rate_hz=5";
    race(
        "One flowing lane sweeping a stereo low-pass",
        engine(sweep, 1.0),
        "fundsp: that `lfo` into `lowpass`, twice",
        peer::sweep(),
        Target::TimesFaster(4.0),
    );
    // The margin is for the noise of the measurement.
    for (name, level) in [("silence", 0.0), ("denormals", 1e-39)] {
        race(
            &format!("Every effect on {name}"),
            engine(EVERYTHING, level),
            "the same on noise",
            engine(EVERYTHING, 1.0),
            Target::AtMostTimes(1.05),
        );
    }
}

/// A rolling transport that costs next to nothing to move on.
pub struct Playhead {
    sample: i64,
    transport: Transport,
}

impl Default for Playhead {
    fn default() -> Self {
        Self { sample: 0, transport: Transport::rolling(0, RATE, TEMPO) }
    }
}

impl Playhead {
    #[inline]
    pub fn advance(&mut self, frames: usize) -> &Transport {
        let seconds = self.sample as f64 * RATE.recip();
        (self.transport.seconds, self.transport.beats) =
            (Some(seconds), Some(seconds * (TEMPO / 60.0)));
        self.sample += frames as i64;
        &self.transport
    }
}

fn engine(assignments: &str, level: f32) -> Work<'static> {
    let mut engine = Engine::new(RATE, &patch(assignments).settings);
    let input = noise().map(|sample| sample * level);
    let mut playhead = Playhead::default();
    Work::new(BLOCK, move || {
        let (mut left, mut right) = (input, input);
        engine.process(
            playhead.advance(BLOCK),
            Block::new(&mut [&mut left, &mut right]),
            &[],
            &mut |_| true,
        );
        black_box((&left, &right));
    })
}
