//! One block of a CLAP host's: its automation, events, position and buffers.

use std::ptr::NonNull;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::process::clap_process;
use nice_plug::prelude::AudioIOLayout;

use super::events::{self, Incoming};
use super::notes::Event;
use crate::buffers::Buffers;
use crate::midi::Outgoing;
use crate::player::Player;

/// The audio thread's part of an instance.
pub struct Audio {
    pub player: Player<Event>,
    buffers: Buffers,
}

impl Audio {
    pub fn new(layout: &AudioIOLayout) -> Self {
        Self { player: Player::new(), buffers: Buffers::new(layout, 0) }
    }

    pub fn activate(&mut self, layout: &AudioIOLayout, sample_rate: f64, max_frames: usize) {
        self.buffers = Buffers::new(layout, max_frames);
        self.player.activate(sample_rate);
    }

    /// # Safety
    ///
    /// `block` is a host's, of at least one frame.
    #[inline]
    pub unsafe fn process(&mut self, block: &clap_process) {
        let (player, last) = (&mut self.player, block.frames_count - 1);
        // SAFETY: the host's transport and list.
        unsafe {
            player.begin(block.transport.as_ref().map(events::position).unwrap_or_default());
            for (frame, event) in events::read(block.in_events, last) {
                match event {
                    Incoming::Parameter(one, change) => player.automation.add(frame, one, change),
                    Incoming::Transport(position) => player.move_at(frame as usize, position),
                    Incoming::Note(note) => note.add_to(&mut player.inbox),
                }
            }
        }
        let send = |outgoing: Outgoing<Event>| {
            let event = match outgoing {
                Outgoing::Original(event) => Some(event),
                Outgoing::Midi(message) => Event::from_midi(message.timing as u32, message.bytes),
            };
            // SAFETY: the host's list.
            event.is_none_or(|event| unsafe { event.send(block.out_events) })
        };
        // SAFETY: the host's ports with their counts, whose channels hold the block.
        unsafe {
            self.buffers.play(
                block.frames_count as usize,
                |port, side| channel(block.audio_inputs, block.audio_inputs_count, port, side),
                |port, side| channel(block.audio_outputs, block.audio_outputs_count, port, side),
                |buffers| player.play(buffers, send),
            );
        }
    }
}

/// The samples of one channel, if the host has passed it.
///
/// # Safety
///
/// `ports` is null, or has so many as `count`.
#[inline]
unsafe fn channel(
    ports: *const clap_audio_buffer,
    count: u32,
    port: usize,
    side: usize,
) -> Option<NonNull<f32>> {
    // SAFETY: each array is read only within the count that the host gives for it.
    unsafe {
        let port =
            NonNull::new(ports.cast_mut()).filter(|_| port < count as usize)?.add(port).as_ref();
        let channels = NonNull::new(port.data32).filter(|_| side < port.channel_count as usize)?;
        NonNull::new(channels.add(side).read())
    }
}
