//! The song's tempos and time signatures, for converting between seconds, beats and bars.

use fermata_dsp::{Bars, Meter};

/// A change of tempo. The tempo is `bpm` from the position that `beats` and `seconds` give, until
/// the next change.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tempo {
    pub beats: f64,
    pub seconds: f64,
    pub bpm: f64,
}

/// The bars from one change of meter to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeterChange {
    pub beats: f64,
    pub bars: Bars,
}

/// Tempos and time signatures in order. The first tempo and the first time signature also apply to
/// everything before them, such as a count-in. Beats are quarter notes, and beats and bars count
/// from 0.
#[derive(Clone, Debug)]
pub(crate) struct TempoMap {
    pub tempos: Vec<Tempo>,
    pub meters: Vec<MeterChange>,
}

impl TempoMap {
    /// A song in 4/4 at the one tempo `tempo.bpm`, in which the beat `tempo.beats` falls at
    /// `tempo.seconds`.
    pub fn through(tempo: Tempo) -> Self {
        let common_time = MeterChange { beats: 0.0, bars: Bars::default() };
        Self { tempos: vec![tempo], meters: vec![common_time] }
    }

    /// The same tempos, with one set of bars for the whole song.
    pub fn in_bars(self, bars: Bars) -> Self {
        Self { meters: vec![MeterChange { beats: 0.0, bars }], ..self }
    }

    pub fn tempo_at(&self, seconds: f64) -> &Tempo {
        in_force(&self.tempos, |tempo| tempo.seconds <= seconds)
    }

    pub fn meter_at(&self, beats: f64) -> Meter {
        self.bars_around(beats).meter()
    }

    fn bars_around(&self, beats: f64) -> &Bars {
        &in_force(&self.meters, |change| change.beats <= beats).bars
    }

    pub fn beats_at(&self, seconds: f64) -> f64 {
        let tempo = self.tempo_at(seconds);
        tempo.beats + (seconds - tempo.seconds) * tempo.bpm / 60.0
    }

    pub fn seconds_at(&self, beats: f64) -> f64 {
        let tempo = in_force(&self.tempos, |tempo| tempo.beats <= beats);
        tempo.seconds + (beats - tempo.beats) * 60.0 / tempo.bpm
    }

    pub fn steady(bpm: f64) -> Self {
        Self::through(Tempo { beats: 0.0, seconds: 0.0, bpm })
    }

    /// Adds a change of tempo at `beats`, which must not be before the last change.
    pub fn set_tempo(&mut self, beats: f64, bpm: f64) {
        let seconds = self.seconds_at(beats);
        self.tempos.pop_if(|last| last.beats == beats);
        if self.tempos.last().is_none_or(|last| last.bpm != bpm) {
            self.tempos.push(Tempo { beats, seconds, bpm });
        }
    }

    /// Adds a change of time signature at `beats`, which must not be before the last change.
    pub fn set_meter(&mut self, beats: f64, meter: Meter) {
        let bars = self.bars_around(beats).changed_at(beats, meter);
        self.meters.pop_if(|last| last.beats == beats);
        self.meters.push(MeterChange { beats, bars });
    }

    pub fn bars_at(&self, beats: f64) -> f64 {
        self.bars_around(beats).bar_at(beats)
    }

    /// The beat at which `bars` bars have passed.
    pub fn bar_start(&self, bars: f64) -> f64 {
        let has_begun = |change: &MeterChange| change.bars.bar_at(change.beats) <= bars;
        in_force(&self.meters, has_begun).bars.start_beats(bars)
    }
}

/// The last change that has begun, or the first if none has.
fn in_force<T>(changes: &[T], has_begun: impl FnMut(&T) -> bool) -> &T {
    &changes[changes.partition_point(has_begun).saturating_sub(1)]
}
