//! Where the steps and values of a drawn curve fall on the screen.

use egui::{Context, Pos2, Rangef, pos2};

/// Grid lines, and the places that a point snaps to, are at least this many screen points apart.
/// Holding Shift snaps to a finer grid.
const GRID_POINTS: f32 = 10.0;

/// Maps the first `steps` steps of a curve to the screen.
#[derive(Clone, Copy)]
pub struct Sheet {
    pub x: Rangef,
    /// The screen's y coordinates for the values 0 and 1.
    pub y: [f32; 2],
    pub steps: f64,
    /// How far swing delays the even and the odd steps, as a share of a step.
    pub late: [f64; 2],
}

impl Sheet {
    pub fn grid_steps(&self) -> f64 {
        (self.steps * f64::from(GRID_POINTS / self.x.span())).log2().ceil().exp2().max(0.125)
    }

    pub fn position(&self, step: f64, value: f64) -> Pos2 {
        let (start, end) = self.swung(step.floor());
        let along = (start + step.fract() * (end - start)) / self.steps;
        pos2(egui::lerp(self.x, along as f32), egui::lerp(self.y[0]..=self.y[1], value as f32))
    }

    /// The step and the value at a point on the screen.
    pub(super) fn under(&self, at: Pos2) -> (f64, f64) {
        let along = f64::from((at.x - self.x.min) / self.x.span()) * self.steps;
        let whole = along.floor() - f64::from(along < self.swung(along.floor()).0);
        let (start, end) = self.swung(whole);
        let value = (at.y - self.y[0]) / (self.y[1] - self.y[0]);
        (
            (whole + (along - start) / (end - start)).clamp(0.0, self.steps),
            f64::from(value.clamp(0.0, 1.0)),
        )
    }

    /// Like [`Self::under`], but snapped to the grid. Holding Shift makes the grid much finer.
    pub(super) fn snapped(&self, ctx: &Context, at: Pos2) -> (f64, f64) {
        let (step, value) = self.under(at);
        let (steps_grid, value_grid) = match ctx.input(|input| input.modifiers.shift) {
            true => (100.0, 1000.0),
            false => (1.0 / self.grid_steps(), 100.0),
        };
        (
            ((step * steps_grid).round() / steps_grid).min(self.steps),
            (value * value_grid).round() / value_grid,
        )
    }

    /// Where a whole step begins and ends once swing has delayed it, in steps.
    fn swung(&self, step: f64) -> (f64, f64) {
        let start = |step: f64| step + self.late[step.rem_euclid(2.0) as usize];
        (start(step), start(step + 1.0))
    }
}
