//! `follow_bars`: the beats that a lane reads so that every bar begins as a 4/4 bar would.

/// A bar line worked out another way may fall short of itself by this many beats.
const ROUNDING: f64 = 1e-9;

/// Bar `n` of the song is read from beat `n · padded`, and the rest of those beats are skipped.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BarMap {
    /// The bar line nearest to beat 0, where bar 0 begins.
    first: f64,
    length: f64,
    /// The length rounded up to whole bars of 4/4.
    padded: f64,
}

impl BarMap {
    /// For bars of `length` with one of their lines at `line`. `None` where it would change
    /// nothing, as in plain 4/4.
    pub fn new(line: f64, length: f64) -> Option<Self> {
        let first = line - libm::floor(line / length + 0.5 + ROUNDING) * length;
        let padded = 4.0 * libm::ceil(length / 4.0);
        (first != 0.0 || padded != length).then_some(Self { first, length, padded })
    }

    /// Whether the position jumps at each bar line.
    pub fn skips(&self) -> bool {
        self.padded != self.length
    }

    pub fn bar_at(&self, beats: f64) -> f64 {
        libm::floor((beats - self.first) / self.length)
    }

    pub fn start(&self, bar: f64) -> f64 {
        self.first + bar * self.length
    }

    /// How many beats ahead of the song a lane reads in `bar`.
    pub fn beats_ahead(&self, bar: f64) -> f64 {
        bar * (self.padded - self.length) - self.first
    }

    /// What a lane reads at `beats` of the song.
    pub fn read(&self, beats: f64) -> f64 {
        beats + self.beats_ahead(self.bar_at(beats + ROUNDING))
    }

    /// Where in the song a lane reads `read`. What is skipped falls on the next bar line.
    pub fn song_beats(&self, read: f64) -> f64 {
        let bar = libm::floor(read / self.padded);
        self.start(bar) + (read - bar * self.padded).min(self.length)
    }

    /// A distance in the song as a lane reads it: each whole bar counts in full.
    pub fn read_distance(&self, beats: f64) -> f64 {
        beats + whole(beats / self.length) * (self.padded - self.length)
    }

    /// The reverse of [`read_distance`](Self::read_distance).
    pub fn song_distance(&self, read: f64) -> f64 {
        read - whole(read / self.padded) * (self.padded - self.length)
    }
}

fn whole(bars: f64) -> f64 {
    libm::trunc(bars + ROUNDING.copysign(bars))
}
