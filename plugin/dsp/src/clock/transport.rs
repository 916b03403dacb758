//! What a host says about its playhead.

/// The host's playhead at the first sample of a block. The default is a missing transport.
///
/// Pass on what the host gave and invent nothing. Rounding, a sample of jitter and values that are
/// not finite are all expected.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Transport {
    /// Whether the song is rolling.
    pub playing: bool,
    /// Quarter notes a minute.
    pub tempo: Option<f64>,
    /// Quarter notes since the start of the song.
    pub beats: Option<f64>,
    /// Seconds since the start of the song.
    pub seconds: Option<f64>,
    /// The host's loop, while it is on.
    pub cycle: Option<Cycle>,
}

/// A host's loop. Not every host ends a block where it wraps, so the engine wraps by itself.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cycle {
    /// Where it begins, in quarter notes.
    pub start_beats: f64,
    /// Where it ends.
    pub end_beats: f64,
    /// Where it begins in seconds. Without this the tempo is taken as steady through the loop.
    pub start_seconds: Option<f64>,
}

/// Positions further out than this, in beats or seconds, are taken as missing.
const FURTHEST: f64 = 1e9;
const TEMPOS: std::ops::RangeInclusive<f64> = 0.1..=100_000.0;

impl Transport {
    /// A song of one tempo, rolling at `sample`, which may be negative.
    pub fn rolling(sample: i64, sample_rate: f64, tempo: f64) -> Self {
        let seconds = sample as f64 / sample_rate;
        Self {
            playing: true,
            tempo: Some(tempo),
            beats: Some(seconds * tempo / 60.0),
            seconds: Some(seconds),
            cycle: None,
        }
    }

    /// The same, without what no song can have.
    pub(super) fn credible(&self) -> Self {
        let near = |position: &f64| position.abs() <= FURTHEST;
        Self {
            playing: self.playing,
            tempo: self.tempo.filter(|tempo| TEMPOS.contains(tempo)),
            beats: self.beats.filter(near),
            seconds: self.seconds.filter(near),
            cycle: self
                .cycle
                .filter(|cycle| {
                    near(&cycle.start_beats)
                        && near(&cycle.end_beats)
                        && cycle.start_beats < cycle.end_beats
                })
                .map(|cycle| Cycle { start_seconds: cycle.start_seconds.filter(near), ..cycle }),
        }
    }
}
