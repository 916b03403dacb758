//! Inputs that end before the render does. `--loop-input` repeats them, and without it the user is
//! warned of the silence.

use std::path::Path;

use super::summary::rounded;
use crate::error::Result;
use crate::input::audio::AudioFile;
use crate::input::audio_loop::AudioLoop;
use crate::input::midi::Clip;
use crate::span::Span;
use crate::tempo_map::TempoMap;

/// The user is warned only if more silence than this follows an input. Less than this comes from
/// rounding the render's length.
const UNNOTICED_SECONDS: f64 = 0.01;

const ADVICE: &str = "to repeat it, add --loop-input";

/// An audio input, as the render plays it.
pub(super) enum Feed {
    Once(AudioFile),
    Looped(AudioLoop),
}

impl Feed {
    /// Reads the next frames into buffers that the caller has filled with silence.
    pub fn read(&mut self, buffers: &mut [Vec<f32>]) -> Result<()> {
        match self {
            Self::Once(file) => file.read(buffers),
            Self::Looped(looped) => looped.read(buffers),
        }
    }
}

/// Fits each input to the part of the render that comes before the tail.
pub(super) struct Fitter<'a> {
    pub loops: bool,
    pub map: &'a TempoMap,
    pub played: Span,
    /// The exact start of the render, which may lie between two samples.
    pub start_seconds: f64,
    pub warnings: Vec<String>,
}

impl Fitter<'_> {
    pub fn audio(&mut self, file: AudioFile) -> Feed {
        let (name, seconds) = (file.path.display().to_string(), file.seconds());
        let silence = self.played.length_seconds() - seconds;
        if !self.loops || file.frames >= self.played.frames {
            if silence > UNNOTICED_SECONDS {
                let (seconds, silence) = (rounded(seconds, 2), rounded(silence, 2));
                self.warnings.push(format!(
                    "{name}: it ends after {seconds} s, and {silence} s of silence follow; {ADVICE}"
                ));
            }
            return Feed::Once(file);
        }
        let [first, last] = [self.played.start, self.played.end() - 1]
            .map(|sample| self.map.tempo_at(self.played.seconds_at(sample)));
        let bpm = first.bpm;
        let looped = AudioLoop::new(file, self.start_seconds, bpm);
        if first.beats != last.beats {
            self.warnings.push(format!(
                "{name}: the tempo changes and audio is not stretched, so its repeats drift off \
                 the beat; to keep one tempo, add --bpm"
            ));
        } else if !looped.is_on_the_beat() {
            self.warnings.push(format!(
                "{name}: it lasts {} beats at {} BPM, so its repeats drift off the beat; \
                 give its tempo with --bpm, or trim it",
                rounded(seconds * bpm / 60.0, 4),
                rounded(bpm, 2),
            ));
        }
        Feed::Looped(looped)
    }

    pub fn midi(&mut self, clip: &mut Clip, path: &Path) {
        let beats_at = |seconds| self.map.beats_at(seconds);
        // Use the time of the last sample and not of the render's end, because the end is rounded
        // up, perhaps to just past a bar line.
        let last_seconds = self.played.seconds_at(self.played.end() - 1);
        let bars = clip.bars(self.map);
        let silent_bars = self.map.bars_at(beats_at(last_seconds)) - bars;
        if self.loops {
            clip.repeat(beats_at(self.start_seconds)..beats_at(last_seconds), self.map);
        } else if clip.has_notes() && silent_bars > 1.0 {
            self.warnings.push(format!(
                "{}: it ends with bar {bars}, and the render goes on without notes; {ADVICE}",
                path.display(),
            ));
        }
    }
}
