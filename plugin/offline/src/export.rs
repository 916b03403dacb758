//! Writes a stretch of the song to a file, for the editor.
//!
//! The exports block until they are done, so call them on a thread of their own. No audio or MIDI
//! is fed in, so a lane that reacts to audio or restarts on a note is written as it plays in
//! silence.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use fermata_dsp::Bars;
use fermata_patch::Patch;

use crate::error::{Error, Result};
use crate::output::levels::Bits;
use crate::output::midi::MidiSink;
use crate::output::wav::{Content, WavSink};
use crate::output::{Chunk, Output, split_cv};
use crate::play::{DEFAULT_BLOCK, OfflineHost, chunks};
use crate::span::{Span, first_sample_at};
use crate::tempo_map::{Tempo, TempoMap};
use crate::{ever, limits};

/// Part of a song, at one tempo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    /// Where it begins, in quarter notes.
    pub start_beats: f64,
    /// Where it ends, in quarter notes.
    pub end_beats: f64,
    /// The song's time in seconds at `start_beats`. Free lanes take their position from it.
    pub start_seconds: f64,
    /// The tempo, in quarter notes a minute.
    pub tempo: f64,
    /// The sample rate, in Hz.
    pub sample_rate: f64,
}

impl Stretch {
    /// Combines the stretch with the song's `bars`, which give its meter and its bar lines.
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

/// A [`Stretch`] together with the song's bars. Lanes with `follow_bars` need the bars, and an
/// exported MIDI file takes its time signature from them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Excerpt {
    stretch: Stretch,
    bars: Bars,
}

impl Excerpt {
    /// Writes the MIDI that the patch sends as a Standard MIDI File, whole or not at all.
    pub fn midi(&self, patch: &Patch, path: &Path, cancel: &AtomicBool) -> Result<()> {
        if ever::sending_midi(&patch.settings).is_empty() {
            let advice = "no lane sends MIDI; first choose what a lane sends, under Outputs";
            return Err(Error::Request(advice.to_owned()));
        }
        let (map, span) = self.stretch.lay_out(self.bars)?;
        let output = Output::create(path, |file| MidiSink::new(file, &patch.name, &map, &span))?;
        play_into(vec![output], patch, &map, &span, cancel)
    }

    /// Writes each lane's value and gate as an eight-channel float WAV, whole or not at all.
    pub fn cv(&self, patch: &Patch, path: &Path, cancel: &AtomicBool) -> Result<()> {
        self.wavs(patch, &[(path.to_owned(), Content::Cv)], cancel)
    }

    /// Writes the value and the gate of each lane that is on, or that a scene turns on, as mono
    /// float WAVs, which have the names that [`split_cv_paths`] gives. Either every file appears
    /// whole, or none is touched.
    pub fn split_cv(&self, patch: &Patch, path: &Path, cancel: &AtomicBool) -> Result<()> {
        self.wavs(patch, &split_cv::files(path, &patch.settings)?, cancel)
    }

    /// Writes one lane's value as a mono float WAV, whole or not at all. Lanes count from 0.
    pub fn lane_cv(
        &self,
        patch: &Patch,
        lane: usize,
        path: &Path,
        cancel: &AtomicBool,
    ) -> Result<()> {
        if !ever::on(&patch.settings).contains(&lane) {
            return Err(Error::Request(format!("lane {} is not on", lane.saturating_add(1))));
        }
        self.wavs(patch, &[(path.to_owned(), Content::Value { lane })], cancel)
    }

    fn wavs(&self, patch: &Patch, files: &[(PathBuf, Content)], cancel: &AtomicBool) -> Result<()> {
        let (map, span) = self.stretch.lay_out(self.bars)?;
        let outputs = files.iter().map(|(path, content)| {
            Output::create(path, |file| WavSink::new(file, *content, Bits::Float32, &span))
        });
        play_into(outputs.collect::<Result<_>>()?, patch, &map, &span, cancel)
    }
}

/// The files that [`Excerpt::split_cv`] writes in place of `path`. For `out.wav`, they are
/// `out-lane1.wav`, `out-lane1-gate.wav` and so on. It is an error if no lane is on.
pub fn split_cv_paths(patch: &Patch, path: &Path) -> Result<Vec<PathBuf>> {
    Ok(split_cv::files(path, &patch.settings)?.into_iter().map(|(path, _)| path).collect())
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
    mut outputs: Vec<Output<'_>>,
    patch: &Patch,
    map: &TempoMap,
    span: &Span,
    cancel: &AtomicBool,
) -> Result<()> {
    // Ignore bypass. An export should match the editor's graph, which goes on showing the lanes
    // while the plugin is bypassed.
    let mut settings = patch.settings;
    settings.bypass = false;
    let mut host = OfflineHost::new(&settings, map, std::iter::empty(), span, DEFAULT_BLOCK);
    let mut chunk = Chunk::new(1);
    for (start, frames) in chunks(span, DEFAULT_BLOCK) {
        if cancel.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        chunk.begin(start, frames);
        host.play(&mut chunk, None);
        outputs.iter_mut().try_for_each(|output| output.write(&chunk))?;
    }
    let finished = outputs.into_iter().map(Output::finish).collect::<Result<Vec<_>>>()?;
    finished.into_iter().try_for_each(|(draft, _)| draft.publish())
}
