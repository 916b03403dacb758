//! Checks the song position that a host reports, and removes the parts that cannot be true.

use fermata_dsp::Transport;

use crate::bars::Bar;

/// The transport's state and the current bar, as a host reports them at one frame.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub transport: Transport,
    pub bar: Option<Bar>,
}

/// Checks a host's transport from block to block, and removes what cannot be true: a position that
/// is stuck while the song plays, or a loop during a bounce.
#[derive(Default)]
pub struct TransportCheck {
    sample_rate: f64,
    /// The time played since the host's last report.
    elapsed_seconds: f64,
    beats: Measure,
    seconds: Measure,
}

impl TransportCheck {
    pub fn new(sample_rate: f64) -> Self {
        Self { sample_rate, ..Self::default() }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.sample_rate);
    }

    /// Returns the host's report without the parts that cannot be true: a position that is stuck
    /// while the song plays, and a loop during a bounce. A bounce plays straight through the loop,
    /// even if the host still flags the loop as active.
    #[inline(always)]
    pub fn follow(&mut self, said: &Transport, is_offline: bool) -> Transport {
        let seconds = std::mem::take(&mut self.elapsed_seconds);
        let beats = seconds * said.tempo.unwrap_or(120.0) / 60.0;
        let cycle = said.cycle.filter(|_| !is_offline);
        // An unchanged position is not a fault if the song is stopped, or if a loop no longer than
        // a block has brought the playhead back to the very same place.
        let may_repeat = !said.playing
            || cycle.is_some_and(|cycle| cycle.end_beats - cycle.start_beats <= 1.01 * beats);
        Transport {
            beats: self.beats.follow(exact_beats(said), beats, may_repeat),
            seconds: self.seconds.follow(said.seconds, seconds, may_repeat),
            cycle,
            ..*said
        }
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.elapsed_seconds += frames as f64 / self.sample_rate;
    }
}

/// The host's beats, without their rounding if the song has not yet begun.
///
/// Ardour rounds its beats to a tick, and starts before the song if any track has latency. The
/// lanes would keep that first error for the whole of a bounce. No change of tempo can lie before
/// the song, so there the seconds give the exact beat.
#[inline]
fn exact_beats(said: &Transport) -> Option<f64> {
    const TICK_BEATS: f64 = 1.0 / 1920.0;
    let (beats, early_seconds) = (said.beats?, said.seconds.filter(|seconds| *seconds < 0.0));
    let exact = early_seconds.zip(said.tempo).map(|(seconds, tempo)| seconds * tempo / 60.0);
    Some(exact.filter(|exact| (exact - beats).abs() <= TICK_BEATS).unwrap_or(beats))
}

/// Watches the host's position in one unit, beats or seconds. Some hosts never advance it although
/// they say that they are playing. A stuck position is withheld from the engine, so that the lanes
/// do not freeze.
#[derive(Default)]
struct Measure {
    last: Option<f64>,
    /// How many times in a row the host has repeated the position `last`. `missed` is how far the
    /// position should have advanced meanwhile.
    repeats: u8,
    missed: f64,
}

impl Measure {
    #[inline]
    fn follow(&mut self, said: Option<f64>, due: f64, may_repeat: bool) -> Option<f64> {
        if said != self.last || may_repeat {
            *self = Self { last: said.filter(|_| !may_repeat), ..Self::default() };
            return said;
        }
        self.repeats = self.repeats.saturating_add(1);
        self.missed += due;
        match self.repeats {
            // The host has repeated its position only once. That could be a seek back to the same
            // place, so the position is believed.
            1 => said,
            // A second repeat means that the position is stuck. The engine gets one final position,
            // corrected by the time that has passed, and then runs on by itself. The correction
            // makes the result the same at every block size.
            2 => said.map(|position| position + self.missed),
            _ => None,
        }
    }
}
