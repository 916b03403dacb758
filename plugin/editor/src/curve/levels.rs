//! Making part of a drawn curve flat. Such a flat part is called a level.

use std::ops::Range;

use fermata_dsp::settings::{Ease, KeyPoint, Keys};

use super::simplify::simplified;

/// The most levels that a curve has room for, since each level takes two points.
pub const MAX_LEVELS: usize = Keys::MAX_POINTS / 2;

/// How many steps one level of the pencil lasts.
pub fn level_steps(keys: &Keys) -> f64 {
    if keys.steps <= 4 { 0.25 } else { (f64::from(keys.steps) / MAX_LEVELS as f64).ceil() }
}

/// Whether the curve is flat within each step, as a gate is.
pub fn is_stepped(keys: &Keys) -> bool {
    let is_flat = |step: i64| {
        [0.25, 0.5, 0.999]
            .iter()
            .all(|&phase| keys.value_at(step, phase) == keys.value_at(step, 0.0))
    };
    keys.steps as usize <= MAX_LEVELS && (0..keys.steps.into()).all(is_flat)
}

/// Makes the curve flat at `value` over `steps`. The rest of the curve is kept, unless that needs
/// too many points: then the whole curve is turned into levels.
pub fn set_level(keys: &mut Keys, steps: Range<f64>, value: f64) {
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
        let cell = level_steps(&old);
        let starts =
            (0..MAX_LEVELS).map(|place| place as f64 * cell).filter(|&start| start < cycle);
        let levels = starts.flat_map(|start| {
            let value = if start == steps.start { value } else { at(start + cell / 2.0) };
            [start, (start + cell).min(cycle)].map(|step| point(step, value, Ease::Linear))
        });
        points = simplified(levels.collect(), cycle);
    }
    keys.set_points(&points);
}
