//! The renderer's sounds in a form that the standalone's audio thread can play.

use std::path::Path;

use super::drums;
use super::memory_loop::MemoryLoop;
use super::pad::Pad;
use crate::error::Result;

/// A place in the song, with the tempo there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moment {
    /// Seconds since the start of the song.
    pub seconds: f64,
    /// Quarter notes since the start of the song.
    pub beats: f64,
    /// Quarter notes a minute.
    pub tempo: f64,
}

/// A sound that is a function of song position. Making one allocates, and playing it never does.
pub struct LiveSound(Kind);

enum Kind {
    Pad(Box<Pad>),
    Drums,
    File(MemoryLoop),
}

impl LiveSound {
    /// The built-in pad.
    pub fn pad(sample_rate: u32) -> Self {
        Self(Kind::Pad(Box::new(Pad::new(sample_rate))))
    }

    /// The built-in drum loop.
    pub fn drums() -> Self {
        Self(Kind::Drums)
    }

    /// Reads a whole audio file, which repeats from the start of the song.
    pub fn file(path: &Path) -> Result<Self> {
        MemoryLoop::read(path).map(|file| Self(Kind::File(file)))
    }

    /// If this is a file whose repeats drift off the beat at `tempo`, and it could be a loop of up
    /// to 16 bars, returns that number of bars and the tempo that it has then.
    pub fn better_tempo(&self, tempo: f64) -> Option<(u32, f64)> {
        match &self.0 {
            Kind::File(file) => file.better_tempo(tempo),
            _ => None,
        }
    }

    /// The left and the right sample at a moment of a song that plays at `sample_rate`.
    pub fn frame(&self, at: Moment, sample_rate: f64) -> [f32; 2] {
        match &self.0 {
            Kind::Pad(pad) => pad.frame(at.seconds, at.beats),
            Kind::Drums => drums::frame(at.beats, |hit| (at.beats - hit) * 60.0 / at.tempo),
            Kind::File(file) => file.frame(at.seconds, at.beats, at.tempo, sample_rate),
        }
    }
}
