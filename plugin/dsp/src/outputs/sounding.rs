//! Tracks which notes a stream of MIDI has left sounding, and which channels it has used. The notes
//! can then be ended even if the stream's source is gone, as when the engine has panicked.

use super::held_notes::HeldNotes;
use super::midi::{MidiEvent, MidiOut};
use crate::midi_bytes::*;

/// The MIDI messages that return channel 0 to rest: they lift every pedal, centre the pitch bend
/// and zero the pressure. A final "reset all controllers" covers anything else. That message would
/// not be enough alone, because some instruments ignore it.
fn rests() -> impl Iterator<Item = [u8; 3]> {
    let others = [[BEND, 0, BEND_CENTRE], [PRESSURE, 0, 0], [CONTROL, RESET_ALL_CONTROLLERS, 0]];
    PEDALS.map(|pedal| [CONTROL, pedal, 0]).into_iter().chain(others)
}

/// What a stream of MIDI has left sounding.
#[derive(Debug, Default)]
pub struct Sounding {
    notes: HeldNotes,
    /// A bit for each channel that anything has been sent on.
    channels: u16,
}

impl Sounding {
    /// Records a message that the receiver has accepted.
    #[inline]
    pub fn record(&mut self, bytes: [u8; 3]) {
        self.notes.receive(bytes);
        self.channels |= u16::from(bytes[0] < SYSTEM_EXCLUSIVE) << (bytes[0] & CHANNEL_MASK);
    }

    /// Sends a note-off for every sounding note, and resets the pedals, pitch bend and pressure on
    /// every channel that was used. Returns `false` if `out` ran out of room, in which case the
    /// next call sends the remaining messages.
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
            let mut rests =
                rests().map(|[status, first, second]| [status | channel, first, second]);
            if !rests.all(|bytes| out.send(MidiEvent { timing, bytes })) {
                return false;
            }
            self.channels &= !(1 << channel);
        }
        true
    }
}
