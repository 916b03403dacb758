//! What a stream of MIDI has left sounding, pressed or bent.

use std::collections::BTreeMap;

use fermata_dsp::midi_bytes::*;

/// The messages that would put it all to rest, each with how often it is owed.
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

    /// The ends of notes come first.
    pub fn messages(self) -> impl Iterator<Item = [u8; 3]> {
        self.0.into_iter().flat_map(|(bytes, owed)| std::iter::repeat_n(bytes, owed))
    }
}
