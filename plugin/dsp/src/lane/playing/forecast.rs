//! The lanes' values at any song position, without playing up to it.

use crate::clock::{BarMap, ClockSettings, ON_THE_SAMPLE, Position, StepGrid};
use crate::lane::holds::edits::Method;
use crate::lane::holds::{Moves, Pattern};
use crate::lane::stages::MixAndRange;
use crate::math::within;
use crate::settings::{ClockMode, Restart};
use crate::{LANES, Settings, Snapshot};

/// Positions are clamped to this many steps either side of 0. Much further out, an `f64` cannot
/// hold a fraction of a step.
const FURTHEST_STEPS: f64 = 1e15;

/// The lanes' values at any song position, earlier or later, assuming that the tempo, the meter and
/// the settings stay as they are.
///
/// A forecast leaves out `react`, and assumes that no further note or onset restarts a lane. It also
/// leaves out the scenes, which a [`SongForecast`](crate::scenes::SongForecast) includes.
///
/// ```
/// use fermata_dsp::{Forecast, Settings, Snapshot};
///
/// let forecast = Forecast::new(&Settings::default(), &Snapshot::default());
/// assert_eq!(forecast.steps(0, 64.0), 256.0);
/// assert_eq!(forecast.value(0, 64.0), forecast.pattern(0).held(256));
/// ```
#[derive(Debug, Clone)]
pub struct Forecast {
    lanes: [LaneForecast; LANES],
}

#[derive(Debug, Clone)]
struct LaneForecast {
    pattern: Pattern,
    pace: ClockSettings,
    moves: Moves,
    mix_and_range: MixAndRange,
    /// A reference point for converting between beats and steps: at the song position
    /// `anchor_beats`, the lane's position is `anchor_steps`.
    anchor_beats: f64,
    anchor_steps: f64,
    steps_per_beat: f64,
    steps_per_sample: f64,
    /// The mapping that `follow_bars` applies to the song's beats. It is `None` if that setting is
    /// off or would change nothing, as in plain 4/4.
    bars: Option<BarMap>,
}

impl Forecast {
    /// The forecast for `settings`, using the tempo, the bars and the position in `snapshot`.
    pub fn new(settings: &Settings, snapshot: &Snapshot) -> Self {
        let lanes = std::array::from_fn(|lane| LaneForecast {
            pattern: Pattern::new(settings, lane),
            pace: ClockSettings::new(settings.clock_of(lane)),
            moves: Moves::new(&settings.lanes[lane]),
            mix_and_range: MixAndRange::new(settings, lane),
            anchor_beats: 0.0,
            anchor_steps: 0.0,
            steps_per_beat: 0.0,
            steps_per_sample: 0.0,
            bars: None,
        });
        let mut forecast = Self { lanes };
        forecast.follow(snapshot);
        forecast
    }

    /// Takes the tempo, the bars and the position from a newer snapshot. Cached values are kept if
    /// they are still valid.
    pub fn follow(&mut self, snapshot: &Snapshot) {
        let beats_per_second = snapshot.tempo / 60.0;
        for (lane, now) in self.lanes.iter_mut().zip(&snapshot.lanes) {
            let rate = lane.pace.rate(snapshot.tempo, snapshot.sample_rate);
            lane.steps_per_beat =
                if lane.pace.mode == ClockMode::Sync { rate } else { rate / beats_per_second };
            lane.steps_per_sample = lane.steps_per_beat * beats_per_second / snapshot.sample_rate;
            let (beats, steps) = match (lane.pace.restart, lane.pace.mode) {
                (Restart::Timeline, ClockMode::Sync) => (0.0, 0.0),
                (Restart::Timeline, ClockMode::Free) => (snapshot.beats, snapshot.seconds * rate),
                _ => (snapshot.beats, now.steps),
            };
            (lane.anchor_beats, lane.anchor_steps) = (beats, steps + lane.pace.offset);
            let grid = StepGrid::new(&lane.pace, rate, snapshot.bars.map());
            lane.bars = grid.bars();
            lane.pattern.set_grid(grid);
        }
    }

    /// The holds of `lane`. Lanes are numbered from 0.
    pub fn pattern(&self, lane: usize) -> &Pattern {
        &self.lanes[lane].pattern
    }

    /// The position of `lane` in steps, including a fraction of a step, when the song is at
    /// `beats`. Swing is ignored, so every step counts as equally long.
    pub fn steps(&self, lane: usize, beats: f64) -> f64 {
        let lane = &self.lanes[lane];
        let beats = lane.bars.map_or(beats, |bars| {
            let early = ON_THE_SAMPLE * lane.steps_per_sample / lane.steps_per_beat;
            beats + bars.beats_ahead(bars.bar_at(beats + early))
        });
        within(
            lane.anchor_steps + (beats - lane.anchor_beats) * lane.steps_per_beat,
            -FURTHEST_STEPS,
            FURTHEST_STEPS,
        )
    }

    /// The speed of `lane` in steps per beat. A free lane's rate is converted at the current tempo.
    pub fn steps_per_beat(&self, lane: usize) -> f64 {
        self.lanes[lane].steps_per_beat
    }

    /// The step that `lane` is in at `beats`.
    pub fn step(&self, lane: usize, beats: f64) -> i64 {
        self.lanes[lane].pace.swing.step_at(self.position(lane, beats).reached)
    }

    /// The song position, in beats, at which `step` of `lane` begins, including swing.
    pub fn beats(&self, lane: usize, step: i64) -> f64 {
        let lane = &self.lanes[lane];
        let read = lane.anchor_beats
            + (lane.pace.swing.start(step) - lane.anchor_steps) / lane.steps_per_beat;
        lane.bars.map_or(read, |bars| bars.song_beats(read))
    }

    /// The value of `lane` at `beats`, in 0..=1.
    pub fn value(&self, lane: usize, beats: f64) -> f64 {
        self.value_from(lane, beats, Method::Scattered, &|lane| self.lanes[lane].mix_and_range)
    }

    /// The value from which a note's pitch is chosen, for the hold of `lane` that begins at `step`.
    /// It includes the mix with a linked lane and the range, but not the lane's moves and figures.
    pub fn note_value(&self, lane: usize, step: i64) -> f64 {
        let LaneForecast { pattern, mix_and_range, .. } = &self.lanes[lane];
        let own = pattern.before_range(step);
        let other = mix_and_range.other.map(|other| self.value(other, self.beats(lane, step)));
        other.map_or(mix_and_range.range.apply(own), |other| mix_and_range.mix(own, other))
    }

    /// The value of `lane` at `beats`, computed one step at a time without the cached chunks. This
    /// is slow, and is meant for checking [`value`](Self::value), which must give the same result.
    /// If the lane has a leader, the leader is still read from its caches.
    pub fn value_by_definition(&self, lane: usize, beats: f64) -> f64 {
        self.value_from(lane, beats, Method::Definition, &|lane| self.lanes[lane].mix_and_range)
    }

    /// Like [`value`](Self::value), but with each lane's range as it is in `settings`.
    pub(crate) fn value_in_ranges(&self, lane: usize, beats: f64, settings: &Settings) -> f64 {
        self.value_from(lane, beats, Method::Scattered, &|lane| MixAndRange::new(settings, lane))
    }

    fn value_from(
        &self,
        index: usize,
        beats: f64,
        method: Method,
        mix_and_range_of: &impl Fn(usize) -> MixAndRange,
    ) -> f64 {
        let LaneForecast { pattern, pace, moves, .. } = &self.lanes[index];
        let position = self.position(index, beats);
        let own = pattern.read(method, |holds| moves.value_at(position, pace.swing, holds));
        let mix_and_range = mix_and_range_of(index);
        match mix_and_range.other {
            Some(other) => {
                mix_and_range.mix(own, self.value_from(other, beats, method, mix_and_range_of))
            }
            None => mix_and_range.range.apply(own),
        }
    }

    fn position(&self, lane: usize, beats: f64) -> Position {
        let exact = self.steps(lane, beats);
        Position {
            exact,
            reached: exact + within(self.lanes[lane].steps_per_sample, 0.0, 1.0) * ON_THE_SAMPLE,
        }
    }
}
