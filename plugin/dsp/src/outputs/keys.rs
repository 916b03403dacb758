//! Which incoming keys are down.

use super::midi::Meaning;

/// A bit for each key of each channel.
#[derive(Debug, Clone, Default)]
pub(crate) struct KeysDown([u128; 16]);

impl KeysDown {
    /// Takes in a message, and returns whether it strikes a key.
    pub fn hear(&mut self, bytes: [u8; 3]) -> bool {
        let meaning = Meaning::of(bytes);
        match meaning {
            Meaning::NoteOn { channel, key } => self.0[channel] |= 1 << key,
            Meaning::NoteOff { channel, key } => self.0[channel] &= !(1 << key),
            Meaning::AllOff { channel } => self.0[channel] = 0,
            Meaning::Other => {}
        }
        matches!(meaning, Meaning::NoteOn { .. })
    }

    pub fn any(&self) -> bool {
        self.0 != [0; 16]
    }
}
