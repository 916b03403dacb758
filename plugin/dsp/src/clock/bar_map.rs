//! `follow_bars`: keeps a lane on the bar lines in any meter.
//!
//! A lane's pattern is laid out as if the song were in 4/4. With `follow_bars`, each bar of the
//! song is padded to a whole number of 4/4 bars, and the lane skips the padding at the next bar
//! line. In 7/8, for example, the lane reads beats 0 to 3.5, then 4 to 7.5, and so on. So there are
//! two kinds of position here: the song's own beats, and the beats that the lane *reads*.

/// A tolerance, in beats: a position that is at most this far before a bar line counts as on the
/// line. It is needed because two ways of computing the same bar line can round differently.
const ROUNDING: f64 = 1e-9;

/// With `follow_bars`, a lane skips some beats of its pattern at a bar line. Those beats take no
/// time in the song, yet a kept hold can begin on one and needs a time of its own. So the hold is
/// stored as beginning before the bar line, by this many beats for each skipped beat that remains.
const SKIPPED_SCALE: f64 = 1e-5;

/// Maps the song's beats to the beats of a lane's pattern, for `follow_bars`. Bar `n` of the song
/// plays the pattern from beat `n · padded` on, where `padded` is the bar's length rounded up to a
/// multiple of 4 beats.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BarMap {
    /// The song position, in beats, of the bar line nearest to beat 0. Bar 0 begins there.
    first: f64,
    /// The length of a bar in beats.
    length: f64,
    /// The length of a bar in beats, rounded up to a multiple of 4, which is a whole number of 4/4
    /// bars.
    padded: f64,
}

impl BarMap {
    /// The map for bars of `length` beats, with a bar line at beat `line`. Returns `None` if the
    /// map would change nothing, as in plain 4/4.
    pub fn new(line: f64, length: f64) -> Option<Self> {
        let first = line - libm::floor(line / length + 0.5 + ROUNDING) * length;
        let padded = 4.0 * libm::ceil(length / 4.0);
        (first != 0.0 || padded != length).then_some(Self { first, length, padded })
    }

    /// Whether the lane skips part of its pattern at each bar line. It does unless a bar's length
    /// is a multiple of 4 beats.
    pub fn skips(&self) -> bool {
        self.padded != self.length
    }

    pub fn bar_at(&self, beats: f64) -> f64 {
        libm::floor((beats - self.first) / self.length)
    }

    pub fn start(&self, bar: f64) -> f64 {
        self.first + bar * self.length
    }

    /// How many beats the lane's place in its pattern is ahead of the song position, during bar
    /// number `bar`.
    pub fn beats_ahead(&self, bar: f64) -> f64 {
        bar * (self.padded - self.length) - self.first
    }

    /// Converts the song position `beats` to the beat of its pattern that a lane plays there.
    pub fn read(&self, beats: f64) -> f64 {
        beats + self.beats_ahead(self.bar_at(beats + ROUNDING))
    }

    /// Converts `read`, a beat of the lane's pattern, to the song position at which it is played. A
    /// beat that the lane skips maps to the next bar line.
    pub fn song_beats(&self, read: f64) -> f64 {
        let bar = libm::floor(read / self.padded);
        self.start(bar) + (read - bar * self.padded).min(self.length)
    }

    /// Converts `read`, a beat of the lane's pattern, to the song position at which it is played. A
    /// beat that the lane skips is never played, so it gets a position of its own just before the
    /// next bar line, from which [`skipped_at`](Self::skipped_at) can recover it.
    pub fn unique_song_beats(&self, read: f64) -> f64 {
        let bar = libm::floor(read / self.padded);
        let left = (bar + 1.0) * self.padded - read;
        let is_skipped = left < self.padded - self.length + ROUNDING;
        if is_skipped {
            self.start(bar + 1.0) - left * SKIPPED_SCALE
        } else {
            self.song_beats(read)
        }
    }

    /// If the song position `beats` stands for a beat of the pattern that the lane skips, returns
    /// that beat. [`unique_song_beats`](Self::unique_song_beats) gives skipped beats such
    /// positions, a tiny distance before a bar line.
    pub fn skipped_at(&self, beats: f64) -> Option<f64> {
        let next = self.bar_at(beats + ROUNDING) + 1.0;
        let early = self.start(next) - beats;
        let is_skipped = early < (self.padded - self.length) * SKIPPED_SCALE + ROUNDING;
        is_skipped.then(|| next * self.padded - early / SKIPPED_SCALE)
    }

    /// Converts a distance in the song's beats to a distance in the beats of the lane's pattern, by
    /// adding the beats that the lane skips in each whole bar.
    pub fn read_distance(&self, beats: f64) -> f64 {
        beats + whole(beats / self.length) * (self.padded - self.length)
    }

    /// Converts a distance in the beats of the lane's pattern to a distance in the song's beats, by
    /// taking off the beats that the lane skips in each whole bar.
    pub fn song_distance(&self, read: f64) -> f64 {
        read - whole(read / self.padded) * (self.padded - self.length)
    }
}

/// Rounds a number of bars toward 0. A number that falls short of a whole number by no more than
/// [`ROUNDING`] counts as that whole number.
fn whole(bars: f64) -> f64 {
    libm::trunc(bars + ROUNDING.copysign(bars))
}
