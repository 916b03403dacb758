//! The benchmark's baselines in fundsp, which use its block processing. `bench/src/peer.rs` says
//! how they are called.

use std::cell::RefCell;
use std::hint::black_box;

use fundsp::prelude32::{
    AudioUnit, BufferVec, MAX_BUFFER_SIZE, lfo, lowpass, spline_noise, xerp11,
};

type Samples = [f32; 512];

/// A graph with its buffers.
struct Running {
    graph: Box<dyn AudioUnit>,
    input: BufferVec,
    output: BufferVec,
}

impl Running {
    fn new(mut graph: impl AudioUnit + 'static) -> Self {
        graph.set_sample_rate(48_000.0);
        let (input, output) = (BufferVec::new(graph.inputs()), BufferVec::new(graph.outputs()));
        Self { graph: Box::new(graph), input, output }
    }

    fn process(&mut self) -> &[f32] {
        let (input, mut output) = (self.input.buffer_ref(), self.output.buffer_mut());
        self.graph.process(MAX_BUFFER_SIZE, &input, &mut output);
        self.output.channel_f32(0)
    }
}

thread_local! {
    static WANDER: RefCell<Running> =
        Running::new(lfo(|seconds| spline_noise(1, seconds * 5.0))).into();
    static SWEEP: RefCell<[Running; 3]> = [
        Running::new(lfo(|seconds| xerp11(250.0, 5700.0, spline_noise(1, seconds * 5.0)))),
        Running::new(lowpass()),
        Running::new(lowpass()),
    ]
    .into();
}

/// Fills the output with one value.
#[unsafe(no_mangle)]
pub extern "C" fn fill(frames: i32, _: &Samples, out: &mut Samples, _: &mut Samples) {
    out[..frames as usize].fill(black_box(0.5));
}

/// Smooth noise at 5 Hz.
#[unsafe(no_mangle)]
pub extern "C" fn wander(frames: i32, _: &Samples, out: &mut Samples, _: &mut Samples) {
    WANDER.with_borrow_mut(|noise| {
        for out in out[..frames as usize].as_chunks_mut::<MAX_BUFFER_SIZE>().0 {
            out.copy_from_slice(noise.process());
        }
    });
}

/// Sweeps a low-pass filter on each of two channels. The smooth noise is computed once for both.
#[unsafe(no_mangle)]
pub extern "C" fn sweep(frames: i32, input: &Samples, left: &mut Samples, right: &mut Samples) {
    SWEEP.with_borrow_mut(|[cutoff, filters @ ..]| {
        for start in (0..frames as usize).step_by(MAX_BUFFER_SIZE) {
            let (cutoff, part) = (cutoff.process(), start..start + MAX_BUFFER_SIZE);
            for (filter, out) in filters.iter_mut().zip([&mut *left, &mut *right]) {
                filter.input.channel_f32_mut(0).copy_from_slice(&input[part.clone()]);
                filter.input.channel_f32_mut(1).copy_from_slice(cutoff);
                filter.input.channel_f32_mut(2).fill(1.3);
                out[part.clone()].copy_from_slice(filter.process());
            }
        }
    });
}
