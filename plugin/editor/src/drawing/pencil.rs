//! The pencil, which draws a curve as a row of flat segments, called levels.

use egui::{Pos2, Response};
use fermata_dsp::settings::{Ease, KeyPoint, Keys};

use super::sheet::Sheet;

/// The most levels that a curve has room for, since each level takes two points.
const MAX_CELLS: usize = Keys::MAX_POINTS / 2;
/// A level this close to 0 or 1 snaps to it, so that a gate closes and opens fully.
const EDGE: f64 = 0.04;

#[derive(Default)]
pub struct Pencil {
    /// The pointer's position in the last frame of this stroke.
    last: Option<Pos2>,
}

impl Pencil {
    /// How many steps one level lasts.
    pub fn cell_steps(keys: &Keys) -> f64 {
        if keys.steps <= 4 { 0.25 } else { (f64::from(keys.steps) / MAX_CELLS as f64).ceil() }
    }

    /// Sets every level that the pointer passes while its button is down.
    pub fn draw(&mut self, response: &Response, sheet: &Sheet, keys: &mut Keys) {
        let pointer = response.interact_pointer_pos().filter(|_| {
            response
                .ctx
                .input(|input| input.pointer.primary_down() || input.pointer.primary_clicked())
        });
        let (Some(to), last) = (
            pointer,
            std::mem::replace(
                &mut self.last,
                pointer.filter(|_| response.is_pointer_button_down_on()),
            ),
        ) else {
            return;
        };
        let (from, cell) = (last.unwrap_or(to), Self::cell_steps(keys));
        let probes = (to.x - from.x).abs().ceil().max(1.0);
        for probe in 0..=probes as usize {
            // A stroke may run on into a neighbouring cycle of the curve, so wrap its position back
            // into this cycle.
            let at = from.lerp(to, probe as f32 / probes);
            let (step, value) = sheet.under(Pos2::new(
                sheet.x.min + (at.x - sheet.x.min).rem_euclid(sheet.x.span()),
                at.y,
            ));
            let start = (step.min(sheet.steps - 1e-6) / cell).floor() * cell;
            let value = if (value - value.round()).abs() < EDGE {
                value.round()
            } else {
                (value * 100.0).round() / 100.0
            };
            level(keys, start..(start + cell).min(sheet.steps), value);
        }
    }
}

/// Makes the curve flat at `value` over `steps`. The rest of the curve is kept, unless that needs
/// too many points: then the whole curve is turned into levels.
fn level(keys: &mut Keys, steps: std::ops::Range<f64>, value: f64) {
    let (old, cycle) = (*keys, f64::from(keys.steps));
    let at = |step: f64| {
        (old.value_at(step.floor() as i64, step - step.floor()) * 1000.0).round() / 1000.0
    };
    let point = |step, value, ease| KeyPoint { step, value, ease };
    let ease_after = old
        .points()
        .iter()
        .rfind(|point| point.step <= steps.end)
        .map_or(Ease::Linear, |point| point.ease);
    let played = old.points().iter().copied().filter(|point| point.step <= cycle);
    let mut points = Vec::from_iter(played.clone().filter(|point| point.step < steps.start));
    points.extend([
        point(steps.start, at(steps.start - 1e-5), Ease::Linear),
        point(steps.start, value, Ease::Linear),
        point(steps.end, value, Ease::Linear),
        point(steps.end, at(steps.end + 1e-5), ease_after),
    ]);
    points.extend(played.filter(|point| point.step > steps.end));
    let mut points = simplified(points, cycle);
    if points.len() > Keys::MAX_POINTS {
        let cell = Pencil::cell_steps(&old);
        let starts = (0..MAX_CELLS).map(|place| place as f64 * cell).filter(|&start| start < cycle);
        let levels = starts.flat_map(|start| {
            let value = if start == steps.start { value } else { at(start + cell / 2.0) };
            [start, (start + cell).min(cycle)].map(|step| point(step, value, Ease::Linear))
        });
        points = simplified(levels.collect(), cycle);
    }
    keys.set_points(&points);
}

/// Removes the points that do not change the curve.
fn simplified(points: Vec<KeyPoint>, cycle: f64) -> Vec<KeyPoint> {
    let mut kept: Vec<KeyPoint> = Vec::new();
    for point in points {
        while let [.., before, last] = kept[..]
            && (before.value == last.value && last.value == point.value
                || before.step == point.step)
        {
            kept.pop();
        }
        kept.pop_if(|last| (last.step, last.value) == (point.step, point.value));
        kept.push(point);
    }
    // If both ends of the cycle have a point, the curve already jumps there as it wraps around, so
    // a second point at either end is not needed.
    if let [first, second, .., last] = kept[..]
        && first.step == second.step
        && first.step == 0.0
        && last.step == cycle
    {
        kept.remove(0);
    }
    if let [first, .., before, last] = kept[..]
        && before.step == last.step
        && last.step == cycle
        && first.step == 0.0
    {
        kept.pop();
    }
    kept
}
