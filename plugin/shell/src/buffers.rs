//! The buffers that the engine processes. Each block is copied in from the host, and back out.
//!
//! Because the engine works on a copy, it does not matter if the host leaves out some of its
//! buffers, or uses the same memory for several of them.

use std::ptr::NonNull;

use fermata_dsp::{Block, CvOut, LANES};
use nice_assert_no_alloc::permit_alloc;
use nice_plug::prelude::AudioIOLayout;

/// The samples in one cache line.
const LINE_SAMPLES: usize = 16;

/// One channel's buffer. Its samples begin at the start of a cache line, so that none of the
/// engine's SIMD vectors straddles two lines, which would be slow.
#[derive(Default)]
struct Channel {
    memory: Vec<f32>,
    /// The index in `memory` of the first sample.
    start: usize,
}

impl Channel {
    fn new(frames: usize) -> Self {
        let memory = vec![0.0; LINE_SAMPLES + frames];
        let start = memory.as_ptr().align_offset(size_of::<[f32; LINE_SAMPLES]>());
        Self { memory, start: start.min(LINE_SAMPLES) }
    }

    #[inline]
    fn first(&mut self, frames: usize) -> &mut [f32] {
        &mut self.memory[self.start..][..frames]
    }
}

pub struct Buffers {
    /// The numbers of channels in the main input and in the main output.
    widths: (usize, usize),
    has_sidechain: bool,
    has_cv: bool,
    /// The most frames that the channels have room for.
    room: usize,
    main: [Channel; 2],
    sidechain: [Channel; 2],
    cv: [[Channel; 2]; LANES],
}

impl Buffers {
    pub fn new(layout: &AudioIOLayout, frames: usize) -> Self {
        let [input, output] = [layout.main_input_channels, layout.main_output_channels]
            .map(|width| width.map_or(0, |width| width.get() as usize));
        let (main, sidechain, cv) = Default::default();
        let (has_sidechain, has_cv) =
            (!layout.aux_input_ports.is_empty(), !layout.aux_output_ports.is_empty());
        let mut buffers =
            Self { widths: (input, output), has_sidechain, has_cv, room: 0, main, sidechain, cv };
        buffers.make_room(frames);
        buffers
    }

    fn make_room(&mut self, frames: usize) {
        self.room = frames;
        self.main.fill_with(|| Channel::new(frames));
        if self.has_sidechain {
            self.sidechain.fill_with(|| Channel::new(frames));
        }
        if self.has_cv {
            self.cv.as_flattened_mut().fill_with(|| Channel::new(frames));
        }
    }

    /// How many channels the engine is given.
    pub fn channels(&self) -> usize {
        self.widths.1
    }

    /// Copies in one of the host's blocks, calls `play` on the copy, and copies the result out.
    ///
    /// `input` and `output` take a port and a channel, and return that channel's samples if the
    /// host has passed a buffer for it. They are called only for channels that are in the layout.
    ///
    /// This allocates if the block is larger than the buffers, which happens only when a host
    /// exceeds the maximum size that it declared.
    ///
    /// # Safety
    ///
    /// Every channel that `input` and `output` return holds at least `frames` samples.
    #[inline]
    pub unsafe fn play(
        &mut self,
        frames: usize,
        input: impl Fn(usize, usize) -> Option<NonNull<f32>>,
        output: impl Fn(usize, usize) -> Option<NonNull<f32>>,
        play: impl FnOnce(Block),
    ) {
        if frames > self.room {
            // The block is larger than the host declared. Allocating may make the block late, but
            // that is better than losing it.
            permit_alloc(|| self.make_room(frames));
        }
        let read = |port: usize, side: usize, into: &mut [f32]| match input(port, side) {
            // SAFETY: the host's buffer holds at least `frames` samples, and does not overlap
            // `into`.
            Some(samples) => unsafe { samples.as_ptr().copy_to(into.as_mut_ptr(), into.len()) },
            None => into.fill(0.0),
        };
        let write = |port: usize, channels: &mut [Channel]| {
            for (side, channel) in channels.iter_mut().enumerate() {
                // SAFETY: the host's channel has room for the block.
                let copy = |to: &NonNull<f32>| unsafe {
                    to.as_ptr().copy_from(channel.first(frames).as_ptr(), frames);
                };
                output(port, side).inspect(copy);
            }
        };

        let (inputs, outputs) = self.widths;
        let mut main = self.main.each_mut().map(|channel| channel.first(frames));
        for (side, samples) in main[..outputs].iter_mut().enumerate() {
            match inputs {
                0 => samples.fill(0.0),
                _ => read(0, side.min(inputs - 1), samples),
            }
        }
        let mut block = Block::new(&mut main[..outputs]);
        if self.has_sidechain && input(1, 0).is_some() {
            let [left, right] = self.sidechain.each_mut().map(|channel| channel.first(frames));
            read(1, 0, left);
            read(1, 1, right);
            block.sidechain = [left, right];
        }
        if self.has_cv {
            for (port, (cv, [value, gate])) in (1..).zip(block.cv.iter_mut().zip(&mut self.cv)) {
                if (0..2).any(|side| output(port, side).is_some()) {
                    *cv = CvOut { value: value.first(frames), gate: gate.first(frames) };
                }
            }
        }
        play(block);

        if self.has_cv {
            (1..).zip(&mut self.cv).for_each(|(port, channels)| write(port, channels));
        }
        // The main output is written last, in case a host has pointed an unused port at the same
        // memory.
        write(0, &mut self.main[..outputs]);
    }
}
