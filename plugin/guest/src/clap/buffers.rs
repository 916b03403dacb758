//! Gives every audio channel of a plugin a buffer. The channels that Fermata uses point at the
//! caller's own buffers, so that nothing is copied. The other channels get spare buffers.

#![allow(unsafe_code)]

use std::ptr;

use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;

use super::layout::Layout;

/// A left and a right channel, in buffers that belong to the caller.
pub(super) type Pair<'a> = [&'a mut [f32]; 2];

pub(super) struct Buffers {
    inputs: Side,
    outputs: Side,
    max_frames: usize,
}

// SAFETY: the raw pointers are all set again before each process call, and are used only during
// that call.
unsafe impl Send for Buffers {}

/// The buffers of all the plugin's input ports, or of all its output ports.
struct Side {
    ports: Vec<clap_audio_buffer>,
    /// Where each channel gets its buffer from, listed port after port. `pointers` has the same
    /// order, and holds each buffer's address during a process call.
    channels: Vec<Channel>,
    pointers: Vec<*mut f32>,
}

enum Channel {
    /// Uses the caller's buffer: the left or right `side` of the stereo pair with the index `pair`.
    Lent {
        pair: usize,
        side: usize,
    },
    Spare(Box<[f32]>),
}

impl Side {
    /// `widths` has the number of channels in each port. `used` has, for each of the caller's
    /// stereo pairs, the index of the port that the pair is connected to.
    fn new(widths: &[usize], used: &[Option<usize>], max_frames: usize) -> Self {
        let mut channels = Vec::new();
        for (port, &width) in widths.iter().enumerate() {
            let pair = used.iter().position(|used| *used == Some(port));
            channels.extend((0..width).map(|side| match pair {
                Some(pair) if side < 2 => Channel::Lent { pair, side },
                _ => Channel::Spare(vec![0.0; max_frames].into()),
            }));
        }
        let port = |&width: &usize| clap_audio_buffer {
            data32: ptr::null_mut(),
            data64: ptr::null_mut(),
            channel_count: width as u32,
            latency: 0,
            constant_mask: 0,
        };
        let pointers = vec![ptr::null_mut(); channels.len()];
        Self { ports: widths.iter().map(port).collect(), channels, pointers }
    }

    /// Points each port's channels at buffers of `frames` samples. Returns `None` if a buffer in
    /// `pairs` is shorter than that.
    fn point(&mut self, pairs: &mut [&mut Pair], frames: usize, is_input: bool) -> Option<()> {
        for (channel, pointer) in self.channels.iter_mut().zip(&mut self.pointers) {
            *pointer = match channel {
                Channel::Lent { pair, side } => pairs[*pair][*side].get_mut(..frames)?.as_mut_ptr(),
                Channel::Spare(samples) => {
                    // A spare input must be silent, and the plugin may have used it as a scratch
                    // buffer in the previous call.
                    if is_input {
                        samples[..frames].fill(0.0);
                    }
                    samples.as_mut_ptr()
                }
            };
        }
        let mut rest = &mut self.pointers[..];
        for port in &mut self.ports {
            port.data32 = rest.split_off_mut(..port.channel_count as usize)?.as_mut_ptr();
            port.constant_mask = 0;
        }
        Some(())
    }
}

impl Buffers {
    pub fn new(layout: &Layout, max_frames: usize) -> Self {
        Self {
            inputs: Side::new(&layout.inputs, &[layout.main_input, layout.sidechain], max_frames),
            outputs: Side::new(&layout.outputs, &[layout.main_output], max_frames),
            max_frames,
        }
    }

    /// The buffers for one call, or `None` if the plugin was not activated for that many frames.
    pub fn lend<'a, 'pairs>(
        &'a mut self,
        mut inputs: [&'a mut Pair<'pairs>; 2],
        outputs: &'a mut Pair<'pairs>,
        frames: usize,
    ) -> Option<(InputAudioBuffers<'a>, OutputAudioBuffers<'a>)> {
        if !(1..=self.max_frames).contains(&frames) {
            return None;
        }
        self.inputs.point(&mut inputs, frames, true)?;
        self.outputs.point(&mut [outputs], frames, false)?;
        // SAFETY: each channel now points at `frames` samples of its own, all borrowed for `'a`.
        Some(unsafe {
            (
                InputAudioBuffers::from_raw_buffers(&self.inputs.ports, frames as u32),
                OutputAudioBuffers::from_raw_buffers(&mut self.outputs.ports, frames as u32),
            )
        })
    }
}
