//! What the arrangement asks for at a song position.

use std::ops::Range;

use crate::SCENES;
use crate::math::unit;
use crate::settings::{Scenes, Stretch};

/// A ramp moves on wherever the song position is a multiple of this many samples.
pub(crate) const RAMP_GRID: i64 = 32;

/// A scene's weight while it rises or falls in a straight line.
#[derive(Debug, Clone, Copy)]
struct Ramp {
    scene: usize,
    /// The song position at which the weight is 0.
    zero_beats: f64,
    /// How many beats later the weight is 1. This is negative in a falling ramp.
    length: f64,
}

/// A part of the song in which no stretch begins, ends or switches, and no ramp begins or ends.
/// Finding a passage means looking at every stretch, so the engine keeps its passage until the song
/// leaves it.
#[derive(Debug, Clone)]
pub(crate) struct Passage {
    pub beats: Range<f64>,
    /// For each scene, whether the arrangement gives it a weight of one half or more.
    pub switched: [bool; SCENES],
    /// For each scene, whether the arrangement gives it a weight of 1.
    whole: [bool; SCENES],
    ramps: Vec<Ramp>,
}

impl Passage {
    /// A passage that contains no position. It has room for a ramp in every stretch, so that
    /// [`find`](Self::find) never allocates.
    pub fn with_room() -> Self {
        Self { ramps: Vec::with_capacity(Scenes::MAX_STRETCHES), ..Self::empty() }
    }

    fn empty() -> Self {
        Self {
            beats: 0.0..0.0,
            switched: [false; SCENES],
            whole: [false; SCENES],
            ramps: Vec::new(),
        }
    }

    /// The passage that contains `beats`.
    pub fn at(scenes: &Scenes, beats: f64) -> Self {
        let mut passage = Self::empty();
        passage.find(scenes, beats);
        passage
    }

    /// Becomes the passage that contains `beats`.
    pub fn find(&mut self, scenes: &Scenes, beats: f64) {
        self.beats = f64::NEG_INFINITY..f64::INFINITY;
        (self.switched, self.whole) = Default::default();
        self.ramps.clear();
        scenes.stretches().for_each(|stretch| self.add(&stretch, beats));
    }

    /// For each scene, whether the arrangement has it in a ramp.
    pub fn ramping(&self) -> [bool; SCENES] {
        let mut ramping = [false; SCENES];
        self.ramps.iter().for_each(|ramp| ramping[ramp.scene] = true);
        ramping
    }

    /// Each scene's weight, with the ramps as they are at `beats`. That position may lie a little
    /// before the passage, as the last point of the ramps' grid can.
    pub fn weights(&self, beats: f64) -> [f64; SCENES] {
        let mut weights = self.whole.map(f64::from);
        for ramp in &self.ramps {
            let weight = unit((beats - ramp.zero_beats) / ramp.length);
            weights[ramp.scene] = weights[ramp.scene].max(weight);
        }
        weights
    }

    /// Adds what `stretch` asks for at `beats`, and shortens the passage to where that stays so.
    fn add(&mut self, stretch: &Stretch, beats: f64) {
        let Stretch { scene, from, until, ramp_in, ramp_out, .. } = *stretch;
        let (Range { start, end }, next_start) = repeat_at(stretch, beats);
        let (risen, falls) = (start + ramp_in, end - ramp_out);
        let (switches_on, switches_off) = (start + ramp_in / 2.0, end - ramp_out / 2.0);
        if beats >= until {
            return self.cut_at(until, beats);
        }
        for edge in [start, switches_on, risen, falls, switches_off, end, next_start, until] {
            self.cut_at(edge, beats);
        }
        if beats < from || beats >= end {
            return;
        }
        self.switched[scene] |= (switches_on..switches_off).contains(&beats);
        if beats < risen {
            self.ramps.push(Ramp { scene, zero_beats: start, length: ramp_in });
        } else if beats >= falls {
            self.ramps.push(Ramp { scene, zero_beats: end, length: -ramp_out });
        } else {
            self.whole[scene] = true;
        }
    }

    /// Shortens the passage so that it does not cross `edge`, and still contains `beats`.
    fn cut_at(&mut self, edge: f64, beats: f64) {
        if edge <= beats {
            self.beats.start = self.beats.start.max(edge);
        } else {
            self.beats.end = self.beats.end.min(edge);
        }
    }
}

/// The latest repeat of `stretch` that begins at or before `beats`, or its first if none does. Also
/// returns where the repeat after that begins.
fn repeat_at(stretch: &Stretch, beats: f64) -> (Range<f64>, f64) {
    let Stretch { from, to, every, .. } = *stretch;
    if every == 0.0 {
        return (from..to, f64::INFINITY);
    }
    let start = |repeat: f64| from + repeat * every;
    // The division can round to the wrong side of a repeat's start, so its result is checked.
    let guess = libm::floor((beats - from) / every);
    let repeat = guess + f64::from(start(guess + 1.0) <= beats) - f64::from(start(guess) > beats);
    let repeat = repeat.max(0.0);
    (start(repeat)..to + repeat * every, start(repeat + 1.0))
}
