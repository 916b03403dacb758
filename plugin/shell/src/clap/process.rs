//! Plays one of a CLAP host's blocks, with its automation, notes, position and buffers.

use std::ptr::NonNull;
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::process::clap_process;

use super::events::{self, Incoming};
use super::extensions::params::report_edits;
use super::guard::Guard;
use super::notes::Event;
use crate::audio::Audio;
use crate::midi::Outgoing;
use crate::player::Player;

/// Reports the editor's parameter changes to the host, and then plays one of the host's blocks.
///
/// # Safety
///
/// `block` is the one that the host passed to the current call, and has at least one frame.
#[inline]
pub unsafe fn play(guard: &Guard, audio: &mut Audio<Event>, block: &clap_process) {
    // SAFETY: the block's transport and event lists are null or valid during the host's call.
    let read_events = |player: &mut Player<Event>| unsafe {
        report_edits(guard, block.out_events);
        player.is_offline = guard.is_offline.load(Relaxed);
        player.begin(block.transport.as_ref().map(events::position).unwrap_or_default());
        let listing = guard.parameters.values.listing;
        for (frame, event) in events::read(block.in_events, block.frames_count - 1, listing) {
            match event {
                Incoming::Parameter(one, change) => player.automation.add(frame, one, change),
                Incoming::Transport(position) => player.move_at(frame as usize, position),
                Incoming::Note(note) => note.add_to(&mut player.inbox),
            }
        }
    };
    let takes_only_midi = guard.takes_only_midi.load(Relaxed);
    let send = |outgoing: Outgoing<Event>| {
        let event = match outgoing {
            Outgoing::Original(event) => Some(event),
            Outgoing::Midi(message) => Event::from_midi(message.timing as u32, message.bytes),
        };
        let event = if takes_only_midi { event.and_then(Event::in_midi_dialect) } else { event };
        // SAFETY: the block's output list is null or valid during the host's call.
        event.is_none_or(|event| unsafe { event.send(block.out_events) })
    };
    // SAFETY: the host gives each array of ports with its length, and each channel holds
    // `frames_count` samples.
    unsafe {
        audio.process(
            block.frames_count as usize,
            read_events,
            |port, side| channel(block.audio_inputs, block.audio_inputs_count, port, side),
            |port, side| channel(block.audio_outputs, block.audio_outputs_count, port, side),
            send,
        );
    }
}

/// A pointer to the samples of channel `side` in port number `port`, or `None` if the host has
/// passed no buffer for that channel.
///
/// # Safety
///
/// `ports` is null, or points to `count` ports.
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
