//! Tracks the notes, pedals, pressure and pitch bend that a stream of MIDI has left active, so that
//! they can be released.

use std::collections::BTreeMap;

use fermata_dsp::midi_bytes::*;

/// The messages that would release everything that is still active, each with the number of times
/// that it must be sent.
#[derive(Default)]
pub(crate) struct Unrest(BTreeMap<[u8; 3], usize>);

impl Unrest {
    pub fn follow(&mut self, bytes @ [status, first, second]: [u8; 3]) {
        let rest = match status & KIND_MASK {
            NOTE_ON | NOTE_OFF => {
                let owed = self.0.entry([NOTE_OFF | status & CHANNEL_MASK, first, 0]).or_default();
                *owed = if status & KIND_MASK == NOTE_ON && second > 0 {
                    *owed + 1
                } else {
                    owed.saturating_sub(1)
                };
                return;
            }
            KEY_PRESSURE => [status, first, 0],
            CONTROL if PEDALS.contains(&first) => [status, first, 0],
            PRESSURE => [status, 0, 0],
            BEND => [status, 0, BEND_CENTRE],
            _ => return,
        };
        self.0.insert(rest, usize::from(bytes != rest));
    }

    /// The messages to send, with the note-offs first.
    pub fn messages(self) -> impl Iterator<Item = [u8; 3]> {
        self.0.into_iter().flat_map(|(bytes, owed)| std::iter::repeat_n(bytes, owed))
    }
}
