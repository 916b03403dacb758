//! The same jobs in fundsp, by its own block processing.

use std::hint::black_box;

use fundsp::prelude32::{
    AudioUnit, BufferVec, MAX_BUFFER_SIZE, dc, lfo, lowpass, pass, spline_noise, xerp11,
};

use crate::measure::Work;
use crate::{BLOCK, RATE, noise};

/// Smooth noise at 5 Hz.
pub fn wander() -> Work<'static> {
    run(lfo(|seconds| spline_noise(1, seconds * 5.0)))
}

/// That noise sweeping a low-pass on each of two channels.
pub fn sweep() -> Work<'static> {
    let cutoff = || lfo(|seconds| xerp11(250.0, 5700.0, spline_noise(1, seconds * 5.0)));
    let channel = || (pass() | cutoff() | dc(1.3)) >> lowpass();
    run(channel() | channel())
}

fn run(mut graph: impl AudioUnit + 'static) -> Work<'static> {
    graph.set_sample_rate(RATE);
    let (mut input, mut output) = (BufferVec::new(graph.inputs()), BufferVec::new(graph.outputs()));
    for channel in 0..graph.inputs() {
        input.channel_f32_mut(channel).copy_from_slice(&noise()[..MAX_BUFFER_SIZE]);
    }
    Work::new(BLOCK, move || {
        for _ in 0..BLOCK / MAX_BUFFER_SIZE {
            graph.process(MAX_BUFFER_SIZE, &input.buffer_ref(), &mut output.buffer_mut());
            black_box(&mut output);
        }
    })
}
