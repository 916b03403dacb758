//! Which notes of a MIDI stream have begun and not ended.

use super::midi::Meaning;

/// The notes that are held on each channel of a MIDI stream.
#[derive(Debug, Clone, Default)]
pub struct HeldNotes([u128; 16]);

impl HeldNotes {
    /// Updates the held notes with a message, and returns whether the message begins a note.
    #[inline]
    pub fn receive(&mut self, bytes: [u8; 3]) -> bool {
        let meaning = Meaning::of(bytes);
        match meaning {
            Meaning::NoteOn { channel, key } => self.0[channel] |= 1 << key,
            Meaning::NoteOff { channel, key } => self.0[channel] &= !(1 << key),
            Meaning::AllOff { channel } => self.0[channel] = 0,
            Meaning::Other => {}
        }
        matches!(meaning, Meaning::NoteOn { .. })
    }

    /// Whether `note` is held on `channel`, which counts from 0.
    pub fn contains(&self, channel: u8, note: u8) -> bool {
        note < 128 && self.0.get(usize::from(channel)).is_some_and(|notes| notes >> note & 1 == 1)
    }
}
