//! Remembers which channel and key each of the host's note IDs stands for.
//!
//! Both formats let a host end a note, or send an expression for it, by its ID alone. MIDI has no
//! IDs, so the engine needs the channel and the key.

use fermata_dsp::HeldNotes;

/// How many notes are remembered: more than anyone holds at once.
const CAPACITY: usize = 256;

struct Note {
    id: i32,
    channel: u8,
    key: u8,
}

/// The latest notes, oldest first. A note stays after its note-off, since an expression may still
/// be sent for it while it fades out.
pub struct NoteIds(Vec<Note>);

impl NoteIds {
    pub fn new() -> Self {
        Self(Vec::with_capacity(CAPACITY))
    }

    /// Records a new note's ID, channel and key. If the list is full, the oldest note that is not
    /// `held` is forgotten, or the oldest of all if every note is held.
    pub fn insert(&mut self, id: i32, channel: u8, key: u8, held: &HeldNotes) {
        // MIDI cannot tell a note that is fading out from a new note on the same key. The old note
        // is forgotten, so that an event for it cannot end the new one.
        if !held.contains(channel, key) {
            self.0.retain(|note| (note.channel, note.key) != (channel, key));
        }
        if self.0.len() == CAPACITY {
            let has_ended = |note: &Note| {
                (note.channel, note.key) == (channel, key) || !held.contains(note.channel, note.key)
            };
            self.0.remove(self.0.iter().position(has_ended).unwrap_or(0));
        }
        self.0.push(Note { id, channel, key });
    }

    /// The channel and the key of the latest note with this ID.
    pub fn find(&self, id: i32) -> Option<(u8, u8)> {
        self.0.iter().rfind(|note| note.id == id).map(|note| (note.channel, note.key))
    }
}
