//! Keeps a drawn curve within its limit on points.

use fermata_dsp::settings::KeyPoint;

/// Removes the points that do not change the curve.
pub fn simplified(points: Vec<KeyPoint>, cycle: f64) -> Vec<KeyPoint> {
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
