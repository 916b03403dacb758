//! Which scenes the MIDI keys are playing.

use std::ops::Range;

use crate::clock::Playhead;
use crate::outputs::Meaning;
use crate::settings::{KeyMode, Quantise, SceneKeys};
use crate::{Bars, SCENES};

const NONE: [bool; SCENES] = [false; SCENES];

#[derive(Debug, Clone, Default)]
pub(crate) struct PlayedKeys {
    settings: SceneKeys,
    /// The scenes that the keys ask for: those whose keys are down, or the one that is latched.
    wanted: [bool; SCENES],
    /// The scenes whose keys have been pressed since the last quantised change. In `hold` mode they
    /// play until the change after that, so that a short tap is not lost.
    tapped: [bool; SCENES],
    /// The scenes that the keys are playing now.
    pub playing: [bool; SCENES],
}

impl PlayedKeys {
    /// Applies new settings. If the mode or the keys have changed, every scene is released, because
    /// the key that would have released it may no longer do so.
    pub fn set(&mut self, settings: SceneKeys) {
        if (settings.mode, settings.first_key) != (self.settings.mode, self.settings.first_key) {
            self.release();
        }
        self.settings = settings;
    }

    pub fn release(&mut self) {
        *self = Self { settings: self.settings, ..Self::default() };
    }

    /// The MIDI keys that play scenes. The range is empty if none do.
    pub fn keys(&self) -> Range<usize> {
        let first = usize::from(self.settings.first_key);
        if self.settings.mode == KeyMode::Off { 0..0 } else { first..first + SCENES }
    }

    /// Takes in a MIDI message, on any channel. It takes effect in [`update`](Self::update).
    pub fn receive(&mut self, message: [u8; 3]) {
        let keys = self.keys();
        match (Meaning::of(message), self.settings.mode) {
            (Meaning::NoteOn { key, .. }, KeyMode::Latch) if keys.contains(&key) => {
                let was_latched = std::mem::take(&mut self.wanted)[key - keys.start];
                self.wanted[key - keys.start] = !was_latched;
            }
            (Meaning::NoteOn { key, .. }, KeyMode::Hold) if keys.contains(&key) => {
                (self.wanted[key - keys.start], self.tapped[key - keys.start]) = (true, true);
            }
            (Meaning::NoteOff { key, .. }, KeyMode::Hold) if keys.contains(&key) => {
                self.wanted[key - keys.start] = false;
            }
            (Meaning::AllOff { .. }, KeyMode::Hold) => self.wanted = NONE,
            _ => {}
        }
    }

    /// Starts and stops the scenes that the keys have asked for, if that is due on the playhead's
    /// present sample. Returns the later sample at which a waiting change is due, if there is one.
    pub fn update(&mut self, playhead: &Playhead, bars: &Bars) -> Option<i64> {
        if !playhead.playing || self.settings.quantise == Quantise::Off {
            (self.playing, self.tapped) = (self.wanted, NONE);
            return None;
        }
        let [last, next] = self.lines_around(playhead.beats.reached(playhead.now), bars);
        if playhead.beats.first_sample(last) == playhead.now {
            let tapped = std::mem::take(&mut self.tapped);
            self.playing = std::array::from_fn(|scene| self.wanted[scene] || tapped[scene]);
        }
        let is_waiting = self.playing != self.wanted || self.tapped != NONE;
        is_waiting.then(|| playhead.beats.first_sample(next))
    }

    /// The beat or bar line at or before `beats`, and the line after that.
    fn lines_around(&self, beats: f64, bars: &Bars) -> [f64; 2] {
        let bar = libm::floor(bars.bar_at(beats));
        let [start, end] = [bar, bar + 1.0].map(|bar| bars.start_beats(bar));
        if self.settings.quantise == Quantise::Bar {
            return [start, end];
        }
        let beat = start + libm::floor(beats - start);
        [beat, end.min(beat + 1.0)]
    }
}
