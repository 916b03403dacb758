//! Converts between seconds and beats in a song whose tempo the user can change at any time.

/// The song has `tempo` from the point that `seconds` and `beats` give. A change of tempo moves
/// that point to the playhead, so that the song never jumps. The earlier tempos are not kept, and
/// the part before the point counts as having had their average.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TempoLine {
    pub seconds: f64,
    pub beats: f64,
    pub tempo: f64,
}

impl TempoLine {
    /// A song that has one tempo from its start.
    pub fn steady(tempo: f64) -> Self {
        Self { seconds: 0.0, beats: 0.0, tempo }
    }

    pub fn beats_at(&self, seconds: f64) -> f64 {
        match seconds < self.seconds {
            true => self.beats * seconds / self.seconds,
            false => self.beats + (seconds - self.seconds) * self.tempo / 60.0,
        }
    }

    /// The first sample at or after `beats`, which must not be negative. A position up to 1/1000 of
    /// a sample after a sample counts as being on it, as it does for the engine's steps.
    pub fn sample_at(&self, beats: f64, sample_rate: f64) -> i64 {
        let seconds = match beats < self.beats {
            true => self.seconds * beats / self.beats,
            false => self.seconds + (beats - self.beats) * 60.0 / self.tempo,
        };
        (seconds * sample_rate - 1e-3).ceil() as i64
    }

    /// The song with another tempo from `seconds` on.
    pub fn with_tempo(self, seconds: f64, tempo: f64) -> Self {
        Self { seconds, beats: self.beats_at(seconds), tempo }
    }

    /// The song with its playhead at `seconds`. If that is before the last change of tempo, the
    /// change moves there, so that the song plays on at the tempo that the user sees.
    pub fn played_from(self, seconds: f64) -> Self {
        if seconds < self.seconds { self.with_tempo(seconds, self.tempo) } else { self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_tempo_keeps_the_position_and_the_start_forgets_it() {
        let line = TempoLine::steady(120.0).with_tempo(10.0, 60.0);
        assert_eq!([10.0, 14.0].map(|seconds| line.beats_at(seconds)), [20.0, 24.0]);
        assert_eq!(line.played_from(0.0), TempoLine::steady(60.0));
    }

    #[test]
    fn a_seek_lands_on_its_beat_and_plays_on_at_the_latest_tempo() {
        let line = TempoLine::steady(120.0).with_tempo(10.0, 60.0);
        for beats in [0.0, 8.0, 19.0, 20.0, 100.0] {
            let seconds = line.sample_at(beats, 48_000.0) as f64 / 48_000.0;
            let moved = line.played_from(seconds);
            assert_eq!([0.0, 1.0].map(|on| moved.beats_at(seconds + on)), [beats, beats + 1.0]);
        }
    }
}
