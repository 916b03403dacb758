//! What the lanes send as MIDI.

use crate::choice::{choice, growing_choice};
use crate::math::slice_of;

choice! {
    /// The kind of message that a lane sends.
    MidiSend {
        /// The lane sends no MIDI.
        Off = "off",
        /// A 7-bit controller.
        Cc = "cc",
        /// A 14-bit controller, as a coarse and a fine message. The fine message is sent only if
        /// the controller number is from 0 to 31 or from 70 to 87.
        Cc14 = "cc14",
        /// Pitch bend.
        Bend = "bend",
        /// Channel pressure.
        Pressure = "pressure",
        /// A note for each hold.
        Note = "note",
    }
}

choice! {
    /// The notes that a lane picks from.
    Scale {
        /// All twelve notes.
        Chromatic = "chromatic",
        /// The major scale.
        Major = "major",
        /// The natural minor scale.
        Minor = "minor",
        /// Minor with a raised seventh.
        HarmonicMinor = "harmonic-minor",
        /// Minor with a raised sixth and seventh.
        MelodicMinor = "melodic-minor",
        /// Minor with a raised sixth.
        Dorian = "dorian",
        /// Minor with a lowered second.
        Phrygian = "phrygian",
        /// Major with a raised fourth.
        Lydian = "lydian",
        /// Major with a lowered seventh.
        Mixolydian = "mixolydian",
        /// Minor with a lowered second and fifth.
        Locrian = "locrian",
        /// Major without its fourth and seventh.
        MajorPentatonic = "major-pentatonic",
        /// Minor without its second and sixth.
        MinorPentatonic = "minor-pentatonic",
        /// The minor pentatonic with a lowered fifth as well.
        Blues = "blues",
        /// Six whole tones.
        WholeTone = "whole-tone",
        /// Whole and half tones in turn.
        Diminished = "diminished",
        /// A Japanese pentatonic with two half tones.
        Hirajoshi = "hirajoshi",
        /// Root, major third and fifth.
        MajorTriad = "major-triad",
        /// Root, minor third and fifth.
        MinorTriad = "minor-triad",
        /// Root and fifth.
        Fifths = "fifths",
        /// The root alone.
        Octaves = "octaves",
    }
}

impl Scale {
    /// The scale's notes within an octave, in semitones above the root.
    pub fn semitones(self) -> &'static [u8] {
        match self {
            Self::Chromatic => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
            Self::Major => &[0, 2, 4, 5, 7, 9, 11],
            Self::Minor => &[0, 2, 3, 5, 7, 8, 10],
            Self::HarmonicMinor => &[0, 2, 3, 5, 7, 8, 11],
            Self::MelodicMinor => &[0, 2, 3, 5, 7, 9, 11],
            Self::Dorian => &[0, 2, 3, 5, 7, 9, 10],
            Self::Phrygian => &[0, 1, 3, 5, 7, 8, 10],
            Self::Lydian => &[0, 2, 4, 6, 7, 9, 11],
            Self::Mixolydian => &[0, 2, 4, 5, 7, 9, 10],
            Self::Locrian => &[0, 1, 3, 5, 6, 8, 10],
            Self::MajorPentatonic => &[0, 2, 4, 7, 9],
            Self::MinorPentatonic => &[0, 3, 5, 7, 10],
            Self::Blues => &[0, 3, 5, 6, 7, 10],
            Self::WholeTone => &[0, 2, 4, 6, 8, 10],
            Self::Diminished => &[0, 2, 3, 5, 6, 8, 9, 11],
            Self::Hirajoshi => &[0, 2, 3, 7, 8],
            Self::MajorTriad => &[0, 4, 7],
            Self::MinorTriad => &[0, 3, 7],
            Self::Fifths => &[0, 7],
            Self::Octaves => &[0],
        }
    }
}

growing_choice! {
    /// How incoming MIDI notes change the notes that a lane plays.
    Follow {
        /// Incoming notes have no effect.
        Off = "off",
        /// The last key played transposes the lane's notes within the scale. Playing the lane's
        /// root note leaves them untransposed.
        Key = "key",
        /// The keys that are held, by hand or with a pedal, replace the scale. While no key is
        /// held, the lane plays no notes.
        Chord = "chord",
    }
}

/// MIDI settings that all lanes share.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Midi {
    /// Whether incoming MIDI is passed on.
    pub thru: bool,
    /// The most controller values that a lane sends in a second while its value keeps moving.
    pub max_rate_hz: f64,
}

impl Default for Midi {
    fn default() -> Self {
        Self { thru: true, max_rate_hz: 100.0 }
    }
}

/// The settings of one lane's MIDI output. The settings that pick a note also apply to the lane's
/// pitch CV, and `gate` also applies to its CV gate.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LaneMidi {
    /// The kind of message.
    pub send: MidiSend,
    /// The MIDI channel, from 1 to 16.
    pub channel: u8,
    /// The controller number, up to 119.
    pub cc: u8,
    /// The scale's root as a MIDI note, where 60 is middle C. It is the lane's lowest note, unless
    /// `follow` changes the notes.
    pub root: u8,
    /// The notes to pick from.
    pub scale: Scale,
    /// How many octaves above the root the notes reach.
    pub octaves: u8,
    /// How much of each hold a note or CV gate lasts, from 0 to 1.
    pub gate: f64,
    /// The velocity of the notes, from 1 to 127.
    pub velocity: u8,
    /// The chance that a hold plays its note, from 0 to 1.
    pub chance: f64,
    /// The most by which a note's velocity is randomly lowered, as a fraction of `velocity`, from 0
    /// to 1.
    pub accent: f64,
    /// How incoming MIDI notes change this lane's notes.
    pub follow: Follow,
}

impl LaneMidi {
    pub(super) fn new(lane: usize) -> Self {
        Self {
            send: MidiSend::Off,
            channel: 1,
            // Lanes 1 to 4 default to the standard controllers for brightness, timbre, modulation
            // and expression, because some hosts drop controllers that MIDI does not define.
            cc: [74, 71, 1, 11][lane % 4],
            root: 60,
            scale: Scale::MinorPentatonic,
            octaves: 2,
            gate: 0.5,
            velocity: 100,
            chance: 1.0,
            accent: 0.0,
            follow: Follow::Off,
        }
    }

    /// The note for a lane's `value`, ignoring `follow`. The notes of the scale, from the root up
    /// to the same note `octaves` octaves higher, each get an equal share of 0..=1. A note above
    /// 127 is moved down by whole octaves.
    pub fn note(&self, value: f64) -> u8 {
        let semitones = self.scale.semitones();
        let degree = slice_of(value, semitones.len() * usize::from(self.octaves) + 1);
        let note = usize::from(self.root)
            + degree / semitones.len() * 12
            + usize::from(semitones[degree % semitones.len()]);
        (note - note.saturating_sub(127).div_ceil(12) * 12) as u8
    }
}
