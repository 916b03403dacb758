//! What the engine has left sounding, kept outside it for when it has panicked.

use fermata_dsp::{HeldNotes, MidiEvent, MidiOut};

pub const NOTE_OFF: u8 = 0x80;
pub const NOTE_ON: u8 = 0x90;

/// The sustain pedal up, no bend and no pressure, then "reset all controllers" for the rest.
const RESTS: [[u8; 3]; 4] = [[0xb0, 64, 0], [0xe0, 0, 64], [0xd0, 0, 0], [0xb0, 121, 0]];

#[derive(Default)]
pub struct Sounding {
    notes: HeldNotes,
    /// A bit for each channel that anything has been sent on.
    channels: u16,
}

impl Sounding {
    /// Notes a message that got out.
    #[inline]
    pub fn record(&mut self, bytes: [u8; 3]) {
        self.notes.receive(bytes);
        self.channels |= u16::from(bytes[0] < 0xf0) << (bytes[0] & 0x0f);
    }

    /// Ends every note and returns every pedal and wheel to rest. The result is `false` if the
    /// host ran out of room, in which case the next call sends the rest.
    pub fn release(&mut self, timing: usize, out: &mut dyn MidiOut) -> bool {
        while self.channels != 0 {
            let channel = self.channels.trailing_zeros() as u8;
            for key in 0..128 {
                let bytes = [NOTE_OFF | channel, key, 0];
                if self.notes.contains(channel, key) && !out.send(MidiEvent { timing, bytes }) {
                    return false;
                }
                self.notes.receive(bytes);
            }
            let rests = RESTS.map(|[status, first, second]| [status | channel, first, second]);
            if !rests.into_iter().all(|bytes| out.send(MidiEvent { timing, bytes })) {
                return false;
            }
            self.channels &= !(1 << channel);
        }
        true
    }
}
