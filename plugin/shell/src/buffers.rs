//! The buffers that the engine processes. Each block is copied in from the host, and back out.
//!
//! Because the engine works on a copy, it does not matter if the host leaves out some of its
//! buffers, or uses the same memory for several of them.

use std::ptr::NonNull;

use fermata_dsp::{Block, CvOut, LANES};
use nice_assert_no_alloc::permit_alloc;
use nice_plug::prelude::AudioIOLayout;

pub struct Buffers {
    /// The numbers of channels in the main input and in the main output.
    widths: (usize, usize),
    has_sidechain: bool,
    has_cv: bool,
    main: [Vec<f32>; 2],
    sidechain: [Vec<f32>; 2],
    cv: [[Vec<f32>; 2]; LANES],
}

impl Buffers {
    pub fn new(layout: &AudioIOLayout, frames: usize) -> Self {
        let [input, output] = [layout.main_input_channels, layout.main_output_channels]
            .map(|width| width.map_or(0, |width| width.get() as usize));
        let (main, sidechain, cv) = Default::default();
        let (has_sidechain, has_cv) =
            (!layout.aux_input_ports.is_empty(), !layout.aux_output_ports.is_empty());
        let mut buffers =
            Self { widths: (input, output), has_sidechain, has_cv, main, sidechain, cv };
        buffers.make_room(frames);
        buffers
    }

    fn make_room(&mut self, frames: usize) {
        self.main = [(); 2].map(|()| vec![0.0; frames]);
        if self.has_sidechain {
            self.sidechain.fill(vec![0.0; frames]);
        }
        if self.has_cv {
            self.cv.as_flattened_mut().fill(vec![0.0; frames]);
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
        if frames > self.main[0].len() {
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
        let write = |port: usize, channels: &[Vec<f32>]| {
            for (side, samples) in channels.iter().enumerate() {
                // SAFETY: the host's channel has room for the block.
                let copy = |to: &NonNull<f32>| unsafe {
                    to.as_ptr().copy_from(samples[..frames].as_ptr(), frames);
                };
                output(port, side).inspect(copy);
            }
        };

        let (inputs, outputs) = self.widths;
        let mut main = self.main.each_mut().map(|samples| &mut samples[..frames]);
        for (side, samples) in main[..outputs].iter_mut().enumerate() {
            match inputs {
                0 => samples.fill(0.0),
                _ => read(0, side.min(inputs - 1), samples),
            }
        }
        let mut block = Block::new(&mut main[..outputs]);
        if self.has_sidechain && input(1, 0).is_some() {
            for (side, samples) in self.sidechain.iter_mut().enumerate() {
                read(1, side, &mut samples[..frames]);
            }
            block.sidechain = self.sidechain.each_ref().map(|samples| &samples[..frames]);
        }
        if self.has_cv {
            for (port, (cv, [value, gate])) in (1..).zip(block.cv.iter_mut().zip(&mut self.cv)) {
                if (0..2).any(|side| output(port, side).is_some()) {
                    *cv = CvOut { value: &mut value[..frames], gate: &mut gate[..frames] };
                }
            }
        }
        play(block);

        if self.has_cv {
            (1..).zip(&self.cv).for_each(|(port, channels)| write(port, channels));
        }
        // The main output is written last, in case a host has pointed an unused port at the same
        // memory.
        write(0, &self.main[..outputs]);
    }
}
