//! Times the whole engine, lanes and effects, on stereo audio.

use std::hint::black_box;

use fermata_dsp::{Block, Engine, Transport};

use crate::hosted::Hosted;
use crate::measure::{PASSAGE, Samples, Work, time};
use crate::table::{Target, print_times};
use crate::{BLOCK, Built, RATE, TEMPO, noise, patch, peer};

/// The basic effects: four lanes that never stand still turn seven knobs, and send MIDI.
pub const FIRST_EFFECTS: &str = "*.on=true *.midi.send=cc fx.filter=low fx.drift=0.5 fx.crush=0.3
    lane1.source=rline lane1.to.cutoff=0.45 lane1.to.drift=0.3
    lane2.source=sm lane2.move=1 lane2.to.pan=0.8 lane2.to.crush=0.3 lane2.midi.send=note
    lane3.source=noise lane3.to.resonance=0.3 lane3.to.width=0.5
    lane4.source=wave lane4.to.gain=0.1 lane4.midi.send=bend";

/// What the full effect chain adds to the basic effects.
pub const LATER_EFFECTS: &str = "time.lane=2 time.reverse=1 time.stop=1 time.half=1 time.shuffle=1 fx.slope=24
    fx.drive=0.5 lane3.to.drive=0.3 fx.echo=0.3 lane2.to.echo=0.5 fx.band_low_hz=100 fx.band_high_hz=8000";

pub const SWEEP: &str =
    "fx.filter=low lane1.to.cutoff=0.45 lane1.source=rline lane1.clock=free lane1.rate_hz=5";

pub fn run(built: &Built) {
    let (entry, everything) = (built.fermata(), format!("{FIRST_EFFECTS} {LATER_EFFECTS}"));
    let hosted = |set: &str| vec![Hosted::new(&entry, Some(&patch(set))).in_blocks(BLOCK)];
    let [sweep, first, all, fundsp, faust, faust_chain] = time([
        vec![engine(SWEEP, 1.0)],
        hosted(FIRST_EFFECTS),
        hosted(&everything),
        peer::jobs(&built.peers, "fundsp", "sweep"),
        peer::jobs(&built.peers, "faust-sweep", "sweep"),
        peer::jobs(&built.peers, "faust-chain", "chain"),
    ]);
    let name = "One lane sweeping a stereo low-pass filter";
    print_times(name, sweep, "the same in Faust", faust, Target::TimesFaster(5.0));
    print_times(name, sweep, "the same in fundsp", fundsp, Target::TimesFaster(5.0));
    let name = "Four lanes on the basic effects, with MIDI, in the CLAP plugin";
    let sweep = "the faster of those two sweeps";
    print_times(name, first, sweep, faust.min(fundsp), Target::AtMostTimes(0.75));
    let name = "Four lanes on the full effect chain, with MIDI, in the CLAP plugin";
    let chain = "that chain in Faust, without the time effect";
    print_times(name, all, chain, faust_chain, Target::TimesFaster(3.0));

    let [silence, denormals, noise] =
        time([0.0, 1e-39, 1.0].map(|level| vec![engine(&everything, level)]));
    // The times should be equal. The 5 % allows for error in the measurement.
    for (input, ours) in [("silence", silence), ("denormals", denormals)] {
        let name = format!("The full effect chain, with {input} as input");
        print_times(&name, ours, "the same with noise as input", noise, Target::AtMostTimes(1.05));
    }
}

/// A transport that loops over the passage. Advancing it is cheap, so it barely adds to the times.
pub struct Playhead {
    sample: usize,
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
        self.sample = (self.sample + frames) % PASSAGE;
        &self.transport
    }
}

fn engine(assignments: &str, level: f32) -> Work<'static> {
    let mut engine = Engine::new(RATE, &patch(assignments).settings);
    let input = Samples(noise().map(|sample| sample * level));
    let mut playhead = Playhead::default();
    Work::new(BLOCK, move || {
        let (mut left, mut right) = (input, input);
        engine.process(
            playhead.advance(BLOCK),
            Block::new(&mut [&mut left.0, &mut right.0]),
            &[],
            &mut |_| true,
        );
        black_box((&left, &right));
    })
}
