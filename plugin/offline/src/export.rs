//! Writes a stretch of the song to a file, for the editor.
//!
//! Both exports block until they are done, so call them on a thread of their own. Nothing is fed
//! in, so a lane that reacts to audio or restarts on a note is written as it plays in silence.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use fermata_dsp::Bars;
use fermata_dsp::settings::MidiSend;
use fermata_patch::Patch;

use crate::error::{Error, Result};
use crate::limits;
use crate::output::levels::Bits;
use crate::output::midi::MidiSink;
use crate::output::wav::{Content, WavSink};
use crate::output::{Chunk, Output};
use crate::play::{DEFAULT_BLOCK, OfflineHost, chunks};
use crate::span::{Span, first_sample_at};
use crate::tempo_map::{Tempo, TempoMap};

/// Part of a song, at one tempo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    /// Where it begins, in quarter notes.
    pub start_beats: f64,
    /// Where it ends, in quarter notes.
    pub end_beats: f64,
    /// The song's seconds at `start_beats`, which free lanes follow.
    pub start_seconds: f64,
    /// In beats a minute.
    pub tempo: f64,
    /// In Hz.
    pub sample_rate: f64,
}

impl Stretch {
    /// The same stretch of a song that has those bars.
    pub fn in_bars(self, bars: Bars) -> Excerpt {
        Excerpt { stretch: self, bars }
    }

    fn lay_out(&self, bars: Bars) -> Result<(TempoMap, Span)> {
        let sample_rate = self.sample_rate.round() as u32;
        limits::sample_rate(sample_rate)?;
        limits::tempo(self.tempo)?;
        limits::position(self.start_seconds)?;
        let map = TempoMap::through(Tempo {
            beats: self.start_beats,
            seconds: self.start_seconds,
            bpm: self.tempo,
        })
        .in_bars(bars);
        let end_seconds = map.seconds_at(self.end_beats).max(self.start_seconds);
        limits::length(end_seconds - self.start_seconds)?;
        let start = first_sample_at(self.start_seconds, sample_rate);
        let span =
            Span::new(start, first_sample_at(end_seconds, sample_rate) - start, sample_rate)?;
        Ok((map, span))
    }
}

/// A [`Stretch`] with the song's bars, which lanes may follow and a MIDI file states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Excerpt {
    stretch: Stretch,
    bars: Bars,
}

impl Excerpt {
    /// Writes the MIDI that the patch sends as a Standard MIDI File, whole or not at all.
    pub fn midi(&self, patch: &Patch, path: &Path, cancel: &AtomicBool) -> Result<()> {
        if !patch.settings.lanes.iter().any(|lane| lane.on && lane.midi.send != MidiSend::Off) {
            let advice = "no lane sends MIDI; first choose what a lane sends, under Outputs";
            return Err(Error::Request(advice.to_owned()));
        }
        let (map, span) = self.stretch.lay_out(self.bars)?;
        let output = Output::create(path, |file| MidiSink::new(file, &patch.name, &map, &span))?;
        play_into(output, patch, &map, &span, cancel)
    }

    /// Writes each lane's value and gate as an eight-channel float WAV, whole or not at all.
    pub fn cv(&self, patch: &Patch, path: &Path, cancel: &AtomicBool) -> Result<()> {
        let (map, span) = self.stretch.lay_out(self.bars)?;
        let output =
            Output::create(path, |file| WavSink::new(file, Content::Cv, Bits::Float32, &span))?;
        play_into(output, patch, &map, &span, cancel)
    }
}

/// [`Excerpt::midi`] for a song in 4/4.
pub fn midi(patch: &Patch, stretch: &Stretch, path: &Path, cancel: &AtomicBool) -> Result<()> {
    stretch.in_bars(Bars::default()).midi(patch, path, cancel)
}

/// [`Excerpt::cv`] for a song in 4/4.
pub fn cv(patch: &Patch, stretch: &Stretch, path: &Path, cancel: &AtomicBool) -> Result<()> {
    stretch.in_bars(Bars::default()).cv(patch, path, cancel)
}

fn play_into(
    mut output: Output<'_>,
    patch: &Patch,
    map: &TempoMap,
    span: &Span,
    cancel: &AtomicBool,
) -> Result<()> {
    // The graph goes on showing the lanes under bypass, and the graph is what is being exported.
    let mut settings = patch.settings;
    settings.bypass = false;
    let mut host = OfflineHost::new(&settings, map, &[], span, DEFAULT_BLOCK);
    let mut chunk = Chunk::new(1);
    for (start, frames) in chunks(span, DEFAULT_BLOCK) {
        if cancel.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        chunk.begin(start, frames);
        host.play(&mut chunk, None);
        output.write(&chunk)?;
    }
    output.finish()?.0.publish()
}
