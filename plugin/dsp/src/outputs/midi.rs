//! The MIDI messages that go into and out of the engine.

use crate::midi_bytes::{
    ALL_NOTES_OFF, ALL_SOUND_OFF, BEND, BEND_CENTRE, CHANNEL_MASK, CONTROL, DATA_MASK, KIND_MASK,
    NOTE_OFF, NOTE_ON, PEDAL_DOWN, PEDALS, PRESSURE,
};

/// The messages that reset a synth's controls, as sent on the first MIDI channel: each pedal up,
/// pitch bend centred and pressure at 0. A synth that misses one of these drones on or stays out of
/// tune.
pub(super) const RESTS: [[u8; 3]; PEDALS.len() + 2] = [
    [CONTROL, PEDALS[0], 0],
    [CONTROL, PEDALS[1], 0],
    [CONTROL, PEDALS[2], 0],
    [CONTROL, PEDALS[3], 0],
    [BEND, 0, BEND_CENTRE],
    [PRESSURE, 0, 0],
];

/// A MIDI 1.0 message at a sample of a block.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MidiEvent {
    /// Samples from the start of the block.
    pub timing: usize,
    /// The status byte and its data bytes. A shorter message is padded with zeros.
    pub bytes: [u8; 3],
}

/// Where the engine sends MIDI, always in order of time. Any `FnMut(MidiEvent) -> bool` will do.
pub trait MidiOut {
    /// Sends `event`, and returns false if there was no room for it. If a note-off, a pedal release
    /// or a lane's controller value is refused, the engine sends it again later.
    fn send(&mut self, event: MidiEvent) -> bool;
}

impl<F: FnMut(MidiEvent) -> bool> MidiOut for F {
    fn send(&mut self, event: MidiEvent) -> bool {
        self(event)
    }
}

/// What a message does to the notes that are sounding. Channels count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    NoteOn { channel: usize, key: usize },
    NoteOff { channel: usize, key: usize },
    AllOff { channel: usize },
    Other,
}

impl Meaning {
    pub fn of([status, first, second]: [u8; 3]) -> Self {
        let (channel, key) = (usize::from(status & CHANNEL_MASK), usize::from(first & DATA_MASK));
        match (status & KIND_MASK, first) {
            (NOTE_ON, _) if second > 0 => Self::NoteOn { channel, key },
            (NOTE_ON | NOTE_OFF, _) => Self::NoteOff { channel, key },
            (CONTROL, ALL_SOUND_OFF | ALL_NOTES_OFF) => Self::AllOff { channel },
            _ => Self::Other,
        }
    }
}

/// If the message sets a pedal, the bend or the pressure, returns that control's index in
/// [`RESTS`], and whether the message leaves the control at rest.
pub(super) fn rest_of([status, first, second]: [u8; 3]) -> Option<(usize, bool)> {
    match (status & KIND_MASK, first) {
        (CONTROL, _) => {
            Some((PEDALS.iter().position(|pedal| *pedal == first)?, second < PEDAL_DOWN))
        }
        (BEND, _) => Some((PEDALS.len(), (first, second) == (0, BEND_CENTRE))),
        (PRESSURE, _) => Some((PEDALS.len() + 1, first == 0)),
        _ => None,
    }
}

pub(super) fn note_off(channel: u8, key: u8) -> [u8; 3] {
    [NOTE_OFF | channel, key, 0]
}
