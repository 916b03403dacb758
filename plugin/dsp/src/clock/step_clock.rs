//! A lane's own clock: from the song position to steps.

use std::ops::Range;

use super::bar_map::BarMap;
use super::playhead::Playhead;
use super::timebase::Timebase;
use crate::math::{floor, unit, within};
use crate::settings::{ClockMode, LaneSettings, Restart};

/// Where a lane is, in steps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Position {
    /// The exact position, at which a move or a flowing source is read.
    pub exact: f64,
    /// The exact position plus a tiny tolerance for rounding. Use this position to decide whether a
    /// step or a stroke has begun. See [`Timebase::reached`].
    pub reached: f64,
}

/// A lane's swing: the fraction of a step by which every odd-numbered step begins late.
/// Even-numbered steps are not moved, so step 2 begins at position 2.0.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Swing(f64);

impl Swing {
    /// The position, in steps, at which `step` begins once swing has delayed the odd steps.
    #[inline]
    pub fn start(self, step: i64) -> f64 {
        step as f64 + if step & 1 == 1 { self.0 } else { 0.0 }
    }

    /// The step that `position` is in.
    #[inline]
    pub fn step_at(self, position: f64) -> i64 {
        let step = floor(position);
        step - i64::from(position < self.start(step))
    }

    /// Returns a function that converts a position to its phase, which runs from 0 to 1 over
    /// `step`.
    #[inline]
    pub fn phase_in(self, step: i64) -> impl Fn(f64) -> f64 {
        let start = self.start(step);
        let per_step = (if step & 1 == 1 { 1.0 - self.0 } else { 1.0 + self.0 }).recip();
        move |position| unit((position - start) * per_step)
    }

    pub fn is_straight(self) -> bool {
        self.0 == 0.0
    }
}

/// A lane's clock settings, clamped to their ranges and converted to steps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ClockSettings {
    pub mode: ClockMode,
    pub restart: Restart,
    /// How many steps the lane plays after a restart before it stands still, or 0 to play on.
    once: i64,
    pub swing: Swing,
    pub offset: f64,
    pub follows_bars: bool,
    /// Steps a beat if the lane is synced, or steps a second if it is free.
    pub rate: f64,
}

impl ClockSettings {
    pub fn new(lane: &LaneSettings) -> Self {
        Self {
            mode: lane.clock,
            restart: lane.restart,
            once: if lane.restart == Restart::Timeline { 0 } else { lane.once.max(0).into() },
            swing: Swing(within(lane.swing, 0.0, 0.9)),
            offset: within(lane.offset, -1e9, 1e9),
            follows_bars: lane.follow_bars
                && (lane.clock, lane.restart) == (ClockMode::Sync, Restart::Timeline),
            rate: match lane.clock {
                ClockMode::Sync => lane.division.steps_per_beat(),
                ClockMode::Free => within(lane.rate_hz, 1e-6, 1e6),
            },
        }
    }

    /// The steps that the lane plays: those of its `once` setting, or else all steps.
    #[inline]
    pub fn played_steps(&self) -> Range<i64> {
        if self.once == 0 {
            return i64::MIN..i64::MAX;
        }
        let first = self.swing.step_at(self.offset);
        first..first + self.once
    }

    /// The lane's rate in steps per beat if it is synced, or in steps per second if it is free. The
    /// rate is capped so that a step lasts at least one sample.
    pub fn rate(&self, tempo: f64, sample_rate: f64) -> f64 {
        self.rate.min(match self.mode {
            ClockMode::Sync => 60.0 * sample_rate / tempo,
            ClockMode::Free => sample_rate,
        })
    }
}

/// One lane's clock, which gives the lane's position in steps at any sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct StepClock {
    pub settings: ClockSettings,
    /// The lane's position in steps, before its `offset` setting is added.
    pub elapsed: Timebase,
    /// The lane's position in steps, with its `offset` setting added.
    pub timebase: Timebase,
    pub skip: Option<Skip>,
}

/// The next bar line at which `follow_bars` makes the lane skip ahead in its pattern.
/// [`StepClock::retime`] must be called at that sample, to make the skip.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Skip {
    pub sample: i64,
    /// The step that the lane is in after the skip.
    pub step: i64,
}

impl StepClock {
    pub fn new(settings: ClockSettings) -> Self {
        let mut clock = Self {
            settings,
            elapsed: Timebase::default(),
            timebase: Timebase::default(),
            skip: None,
        };
        clock.reset();
        clock
    }

    /// Puts the lane where it is when the engine starts: at its first step, or past its last step if
    /// it plays once, so that it waits for a restart. The extra step allows for swing.
    pub fn reset(&mut self) {
        let once = self.settings.once;
        self.place(0, if once > 0 { (once + 1) as f64 } else { 0.0 });
    }

    /// Updates the clock after a change in the transport or in the lane's settings.
    ///
    /// A lane whose `restart` is `timeline` moves to wherever the song position puts it. Any other
    /// lane goes on from where it is, at the new speed. A lane that restarts on notes keeps running
    /// while a note is held, even if the song position stands still.
    pub fn retime(&mut self, playhead: &Playhead, bars: Option<BarMap>, note_held: bool) {
        let rate = self.settings.rate(playhead.tempo, playhead.sample_rate);
        let (timeline, factor, running) = match self.settings.mode {
            ClockMode::Sync => (playhead.beats, rate, playhead.beats_per_sample()),
            ClockMode::Free => (playhead.samples, rate / playhead.sample_rate, 1.0),
        };
        self.elapsed = match self.settings.restart {
            Restart::Timeline => timeline.scaled(factor, 0.0),
            Restart::Note if note_held => self.elapsed.with_speed(playhead.now, running * factor),
            _ => self.elapsed.with_speed(playhead.now, timeline.per_sample * factor),
        };
        self.skip = None;
        if let Some(bars) = bars.filter(|_| self.settings.follows_bars) {
            let bar = bars.bar_at(timeline.reached(playhead.now));
            let in_bar = |bar: f64| timeline.scaled(factor, bars.beats_ahead(bar) * factor);
            self.elapsed = in_bar(bar);
            self.skip = bars.skips().then(|| {
                let sample = timeline.first_sample(bars.start(bar + 1.0)).max(playhead.now + 1);
                let reached = in_bar(bar + 1.0).scaled(1.0, self.settings.offset).reached(sample);
                Skip { sample, step: self.settings.swing.step_at(reached) }
            });
        }
        self.timebase = self.elapsed.scaled(1.0, self.settings.offset);
    }

    /// Restarts the count of steps at `sample`, so that the lane's position there is 0 plus its
    /// `offset` setting.
    pub fn restart(&mut self, sample: i64) {
        self.place(sample, 0.0);
    }

    fn place(&mut self, sample: i64, elapsed_steps: f64) {
        self.elapsed = Timebase { sample, value: elapsed_steps, ..self.elapsed };
        self.timebase = self.elapsed.scaled(1.0, self.settings.offset);
    }

    #[inline]
    pub fn step_at(&self, sample: i64) -> i64 {
        self.settings.swing.step_at(self.timebase.reached(sample))
    }

    /// The first sample of `step`.
    pub fn first_sample(&self, step: i64) -> i64 {
        self.timebase.first_sample(self.settings.swing.start(step))
    }
}
