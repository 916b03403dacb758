//! A buffer for every channel of a plugin. The channels that Fermata uses get the caller's own
//! buffers, so that nothing is copied. The others get spare ones.

#![allow(unsafe_code)]

use std::ptr;

use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;

use super::layout::Layout;

/// Two channels of the caller's.
pub(super) type Pair<'a> = [&'a mut [f32]; 2];

pub(super) struct Buffers {
    inputs: Side,
    outputs: Side,
    max_frames: usize,
}

// SAFETY: the pointers are all set afresh before each call, and are not used outside it.
unsafe impl Send for Buffers {}

/// The ports of one direction.
struct Side {
    ports: Vec<clap_audio_buffer>,
    /// Each channel, port after port, and where its samples are in this call.
    channels: Vec<Channel>,
    pointers: Vec<*mut f32>,
}

enum Channel {
    /// One channel of one of the caller's pairs.
    Lent {
        pair: usize,
        side: usize,
    },
    Spare(Box<[f32]>),
}

impl Side {
    /// `used` has the port that each of the caller's pairs belongs to.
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

    /// Points every port at `frames` samples for each channel. Fails if one of `pairs` is too short.
    fn point(&mut self, pairs: &mut [&mut Pair], frames: usize, is_input: bool) -> Option<()> {
        for (channel, pointer) in self.channels.iter_mut().zip(&mut self.pointers) {
            *pointer = match channel {
                Channel::Lent { pair, side } => pairs[*pair][*side].get_mut(..frames)?.as_mut_ptr(),
                Channel::Spare(samples) => {
                    // A plugin may have used its input as a scratch buffer in the last call.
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
