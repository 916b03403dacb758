//! Which keys the user is holding, by hand or with a pedal.

use super::midi::Meaning;
use crate::midi_bytes::{
    CHANNEL_MASK, CONTROL, KIND_MASK, PEDAL_DOWN, RESET_ALL_CONTROLLERS, SOSTENUTO, SUSTAIN,
};

/// The incoming keys and pedals. As on a synth, a pedal holds only the keys of its own channel.
#[derive(Debug, Clone, Default)]
pub(crate) struct Keyboard([Channel; 16]);

/// The keys that are held on one MIDI channel. Each `u128` has one bit for each key.
#[derive(Debug, Clone, Copy, Default)]
struct Channel {
    down: u128,
    /// While the sustain pedal is down, every key that has sounded since it was pressed.
    sustain: Option<u128>,
    /// While the sostenuto pedal is down, the keys that were down when it was pressed.
    sostenuto: Option<u128>,
}

impl Keyboard {
    /// Updates the keys and pedals with a message, and returns whether the message begins a note.
    #[inline]
    pub fn receive(&mut self, bytes @ [status, controller, value]: [u8; 3]) -> bool {
        let (channel, meaning) =
            (&mut self.0[usize::from(status & CHANNEL_MASK)], Meaning::of(bytes));
        match meaning {
            Meaning::NoteOn { key, .. } => {
                channel.down |= 1 << key;
                channel.sustain = channel.sustain.map(|keys| keys | 1 << key);
            }
            Meaning::NoteOff { key, .. } => channel.down &= !(1 << key),
            // A panic button must bring silence, so this also ends what the pedals hold. The pedals
            // stay down, because the player's foot has not moved.
            Meaning::AllOff { .. } => {
                channel.down = 0;
                channel.sustain = channel.sustain.and(Some(0));
                channel.sostenuto = channel.sostenuto.and(Some(0));
            }
            Meaning::Other if status & KIND_MASK == CONTROL => channel.control(controller, value),
            Meaning::Other => {}
        }
        matches!(meaning, Meaning::NoteOn { .. })
    }

    /// The pitch classes of the held keys on all channels, as twelve bits. Bit 0 is C.
    pub fn pitch_classes(&self) -> u16 {
        let keys = self.0.iter().fold(0, |keys, channel| keys | channel.held());
        (0..128).step_by(12).fold(0, |classes, c| classes | (keys >> c) as u16 & 0xFFF)
    }
}

impl Channel {
    fn held(&self) -> u128 {
        self.down | self.sustain.unwrap_or(0) | self.sostenuto.unwrap_or(0)
    }

    /// Applies a control change that presses or lifts the sustain or sostenuto pedal, or resets
    /// both. A pedal may send many values on its way down, and only the first that counts as down
    /// records which keys the pedal holds.
    fn control(&mut self, controller: u8, value: u8) {
        let is_down = value >= PEDAL_DOWN;
        match controller {
            SUSTAIN => self.sustain = is_down.then_some(self.sustain.unwrap_or(self.held())),
            SOSTENUTO => self.sostenuto = is_down.then_some(self.sostenuto.unwrap_or(self.down)),
            RESET_ALL_CONTROLLERS => (self.sustain, self.sostenuto) = (None, None),
            _ => {}
        }
    }
}
