//! What a host says about its playhead.

/// The host's playhead at the first sample of a block. The default stands for a host with no
/// transport.
///
/// Pass on what the host reports, and leave out what it does not. The engine copes with rounded
/// positions, a sample of jitter and values that are not finite.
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

/// The loop range of the host's transport. Some hosts let a block run on past the end of the loop,
/// so the engine jumps back to the loop's start by itself, on the right sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cycle {
    /// Where the loop begins, in quarter notes.
    pub start_beats: f64,
    /// Where the loop ends, in quarter notes.
    pub end_beats: f64,
    /// Where the loop begins, in seconds. If this is missing, the engine assumes that the tempo is
    /// steady through the loop.
    pub start_seconds: Option<f64>,
}

/// A position further from 0 than this, in beats or seconds, is treated as missing.
const FURTHEST: f64 = 1e9;
const TEMPOS: std::ops::RangeInclusive<f64> = 0.1..=100_000.0;

impl Transport {
    /// The transport that a host would report at `sample` while it plays a song of constant
    /// `tempo`. `sample` counts from the start of the song, and may be negative.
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

    /// A copy in which every impossible value is treated as missing.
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
