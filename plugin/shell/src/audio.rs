//! The part of a plugin instance that runs on the audio thread, shared by both plugin formats.
//!
//! Every panic is caught here. After a panic the plugin passes audio and MIDI through unchanged
//! ("dry") until it is next activated, and its window shows the cause. The host's outputs are
//! always written. A block that panics outside the engine loses its MIDI and its automation.

use std::ptr::NonNull;

use nice_plug::prelude::AudioIOLayout;

use crate::buffers::Buffers;
use crate::midi::Outgoing;
use crate::panics::{on_audio_thread, provoke};
use crate::player::Player;
use crate::plugins::Variant;

/// Plays a host's blocks through the engine, and catches any panic while doing so. `E` is the
/// plugin format's (CLAP's or VST3's) type of note event.
pub struct Audio<E> {
    pub player: Player<E>,
    buffers: Buffers,
}

impl<E: Copy> Audio<E> {
    pub fn new(variant: &Variant) -> Self {
        Self { player: Player::new(variant.guest), buffers: Buffers::new(&variant.layouts[0], 0) }
    }

    pub fn activate(&mut self, layout: &AudioIOLayout, sample_rate: f64, max_frames: usize) {
        self.buffers = Buffers::new(layout, max_frames);
        self.player.activate(sample_rate, self.buffers.channels());
    }

    /// Clears the engine's stored audio and the song position. Notes that are sounding end in the
    /// next block.
    pub fn reset(&mut self) {
        self.contain(|audio| {
            audio.player.reset();
            provoke("reset", || audio.player.processor.parameters.seed());
        });
    }

    /// Plays one of the host's blocks.
    ///
    /// `read_events` gives the player the block's position, automation and notes. `input` and
    /// `output` take a port and a channel, and return the host's buffer for it, if any. `send`
    /// sends one event to the host, and returns whether the host had room for it.
    ///
    /// # Safety
    ///
    /// Every channel that `input` and `output` return holds at least `frames` samples.
    #[inline]
    pub unsafe fn process(
        &mut self,
        frames: usize,
        read_events: impl FnOnce(&mut Player<E>),
        input: impl Fn(usize, usize) -> Option<NonNull<f32>>,
        output: impl Fn(usize, usize) -> Option<NonNull<f32>>,
        mut send: impl FnMut(Outgoing<E>) -> bool,
    ) {
        let has_played = self.contain(|Self { player, buffers }| {
            read_events(player);
            provoke("events", || player.processor.parameters.seed());
            // SAFETY: the caller promises that the channels hold at least `frames` samples.
            unsafe { buffers.play(frames, &input, &output, |block| player.play(block, &mut send)) };
        });
        if !has_played {
            // Playing panicked, so pass the input through unchanged. The input is still intact,
            // because the host's buffers are written only after a block has played.
            // SAFETY: the caller promises that the channels hold at least `frames` samples.
            self.contain(|Self { player, buffers }| unsafe {
                buffers.play(frames, input, output, |block| player.pass_dry(block, send));
            });
        }
    }

    /// Runs `work`, and returns whether it finished without a panic. After a panic, the engine is
    /// not used again until the plugin is next activated.
    #[inline]
    fn contain(&mut self, work: impl FnOnce(&mut Self)) -> bool {
        on_audio_thread(self, work, |audio, cause| audio.player.fail(cause))
    }
}
