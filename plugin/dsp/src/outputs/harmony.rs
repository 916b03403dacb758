//! Tracks the keys that the user plays, and picks the notes of a lane that follows them
//! (`midi.follow`).

use super::keyboard::Keyboard;
use super::midi::Meaning;
use crate::math::slice_of;
use crate::settings::{Follow, LaneMidi};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Harmony {
    last_key: Option<u8>,
    /// The pitch classes of the held keys, as twelve bits. When the last key is released, the bits
    /// stay as they were.
    chord: u16,
    is_held: bool,
}

impl Harmony {
    /// Records the latest key and the held chord after an incoming MIDI message. `keyboard` must
    /// already have received that message.
    pub fn receive(&mut self, bytes: [u8; 3], keyboard: &Keyboard) {
        if let Meaning::NoteOn { key, .. } = Meaning::of(bytes) {
            self.last_key = Some(key as u8);
        }
        let chord = keyboard.pitch_classes();
        self.is_held = chord != 0;
        if self.is_held {
            self.chord = chord;
        }
    }

    /// Whether any key is held, by hand or with a pedal.
    pub fn is_held(&self) -> bool {
        self.is_held
    }

    /// Whether a lane may play notes. A lane that follows chords is silent while no key is held.
    pub fn allows(&self, midi: &LaneMidi) -> bool {
        midi.follow != Follow::Chord || self.is_held
    }

    /// Whether a sounding note may continue. In a lane that follows chords, it must still be in the
    /// chord.
    pub fn keeps(&self, midi: &LaneMidi, key: u8) -> bool {
        midi.follow != Follow::Chord || self.chord >> (key % 12) & 1 == 1
    }

    /// The MIDI note that a lane's `value` picks. A lane that follows keys is transposed within its
    /// scale by the last key played. A lane that follows chords picks from the last chord held.
    pub fn note(&self, midi: &LaneMidi, value: f64) -> u8 {
        match (midi.follow, self.last_key) {
            (Follow::Key, Some(key)) => {
                // A key that is not in the scale counts as the nearest scale note below it.
                let (scale, above) =
                    (midi.scale.semitones(), i32::from(key) - i32::from(midi.root));
                let within =
                    scale.iter().filter(|&&note| i32::from(note) <= above.rem_euclid(12)).count()
                        - 1;
                note_of(
                    midi,
                    scale,
                    value,
                    above.div_euclid(12) * scale.len() as i32 + within as i32,
                )
            }
            (Follow::Chord, _) if self.chord != 0 => {
                let (mut scale, mut count) = ([0; 12], 0);
                for note in
                    (0..12).filter(|note| self.chord >> ((midi.root % 12 + note) % 12) & 1 == 1)
                {
                    (scale[count], count) = (note, count + 1);
                }
                note_of(midi, &scale[..count], value, 0)
            }
            _ => midi.note(value),
        }
    }
}

/// The note that `value` picks from `scale`, transposed by `degrees` steps of that scale. A note
/// outside MIDI's range is moved back into it by whole octaves.
fn note_of(midi: &LaneMidi, scale: &[u8], value: f64, degrees: i32) -> u8 {
    let count = scale.len() as i32;
    let degree = slice_of(value, scale.len() * usize::from(midi.octaves) + 1) as i32 + degrees;
    let note = i32::from(midi.root)
        + 12 * degree.div_euclid(count)
        + i32::from(scale[degree.rem_euclid(count) as usize]);
    match note {
        ..0 => note.rem_euclid(12) as u8,
        0..128 => note as u8,
        _ => (116 + (note - 116) % 12) as u8,
    }
}
