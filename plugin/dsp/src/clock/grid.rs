//! Where a lane's steps lie in the song.

use super::bar_map::BarMap;
use super::step_clock::ClockSettings;
use crate::math::{ceil, within};

/// Step numbers are clamped to this size, so that a search around a step cannot overflow an `i64`.
pub(crate) const FURTHEST_STEP: i64 = 1 << 62;

/// Converts between a lane's steps and the times that [edits](crate::settings::Edit) are given in:
/// the song's beats, or its seconds in a free lane. Swing plays no part.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StepGrid {
    rate: f64,
    offset: f64,
    bars: Option<BarMap>,
}

impl StepGrid {
    /// The grid of a lane in a song with the given `bars`. `rate` is in steps per beat for a synced
    /// lane, and in steps per second for a free lane.
    pub(crate) fn new(clock: &ClockSettings, rate: f64, bars: Option<BarMap>) -> Self {
        Self { rate, offset: clock.offset, bars: bars.filter(|_| clock.follows_bars) }
    }

    /// The lane's speed: steps per beat if the lane is synced, or steps per second if it is free.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The time at which `step` begins. A step that `follow_bars` skips is placed at the next bar
    /// line.
    pub fn time(&self, step: i64) -> f64 {
        let read = (step as f64 - self.offset) / self.rate;
        self.bars.map_or(read, |bars| bars.song_beats(read))
    }

    /// The first step that begins at or after `time`.
    pub fn first_step(&self, time: f64) -> i64 {
        const FURTHEST: f64 = FURTHEST_STEP as f64;
        let time = within(time, -FURTHEST, FURTHEST);
        let steps = self.bars.map_or(time, |bars| bars.read(time)) * self.rate + self.offset;
        // An `f64` cannot hold a time such as a third of a beat exactly. This allowance makes such
        // a time still select the step that begins there.
        let rounding = 1e-9 + steps.abs() * 8.0 * f64::EPSILON;
        match time {
            FURTHEST => i64::MAX,
            _ => ceil(within(steps - rounding, -FURTHEST, FURTHEST)),
        }
    }

    /// The time to record for a kept hold whose first step is `step`. It is normally the
    /// [`time`](Self::time) at which the step begins. The steps that `follow_bars` skips would all
    /// share the time of the next bar line, so each gets its own time just before that line.
    pub fn hold_time(&self, step: i64) -> f64 {
        let read = (step as f64 - self.offset) / self.rate;
        self.bars.map_or(read, |bars| bars.unique_song_beats(read))
    }

    /// Converts a kept hold's recorded `time` to the hold's first step, which is the first step at
    /// or after that time. The result can be a step that `follow_bars` skips. This is the inverse
    /// of [`hold_time`](Self::hold_time).
    pub fn hold_step(&self, time: f64) -> i64 {
        // The times of skipped steps are squeezed into a tiny span before the bar line, which loses
        // precision. So they need a wider allowance for rounding than other times do.
        const ROUNDING_STEPS: f64 = 0.01;
        match self.bars.and_then(|bars| bars.skipped_at(time)) {
            Some(read) => ceil(read * self.rate + self.offset - ROUNDING_STEPS),
            None => self.first_step(time),
        }
    }

    /// Converts an edit's `shift` to the nearest whole number of steps.
    pub fn shift_steps(&self, shift: f64) -> i64 {
        libm::round(self.bars.map_or(shift, |bars| bars.read_distance(shift)) * self.rate) as i64
    }

    /// Converts a number of steps to the unit of an edit's `shift`: beats for a synced lane, or
    /// seconds for a free lane.
    pub fn shift(&self, steps: i64) -> f64 {
        let read = steps as f64 / self.rate;
        self.bars.map_or(read, |bars| bars.song_distance(read))
    }

    pub(crate) fn bars(&self) -> Option<BarMap> {
        self.bars
    }
}
