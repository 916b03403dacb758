//! Where a lane's steps fall on the screen.

use fermata_dsp::Forecast;

use super::viewport::Axis;

/// Converts between one lane's steps and x on the screen.
pub struct StepAxis<'a> {
    pub forecast: &'a Forecast,
    pub axis: Axis,
    pub lane: usize,
}

impl StepAxis<'_> {
    pub fn at(&self, x: f32) -> f64 {
        self.forecast.steps(self.lane, self.axis.beats_at(x))
    }

    pub fn x_of(&self, step: i64) -> f32 {
        self.axis.x_of(self.forecast.beats(self.lane, step))
    }
}
