//! Changing the length of a drawn curve, so that its pattern repeats or is cut off.
//!
//! Points past the end of a curve are kept, but not played. A pattern is therefore always repeated a
//! whole number of times, even if only part of the last repeat is played. Dragging the length then
//! gives the same curve as typing it, and making a curve shorter loses nothing.

use fermata_dsp::settings::{Ease, KeyPoint, Keys};

use super::simplify::simplified;

/// The curve with a length of `steps`, and whether the repeats that fill that length had room within
/// the limit on points. If they had not, the curve stays flat after the last repeat.
pub fn resized(keys: &Keys, steps: i32) -> (Keys, bool) {
    let (Some(&first), Some(last)) = (keys.points().first(), keys.points().last()) else {
        return (Keys::new(steps, &[]), true);
    };
    let (length, period) =
        (f64::from(steps), (last.step - first.step).ceil().max(keys.steps.into()));
    let pattern = Vec::from_iter(keys.points().iter().copied().filter(|own| own.step <= period));
    let (mut points, mut end) = (pattern.clone(), period);
    while end < length && !pattern.is_empty() {
        let repeat = pattern.iter().map(|&point| later(point, end));
        let longer = simplified(points.iter().copied().chain(repeat).collect(), end + period);
        // Two points are left free for `cut_off`.
        if longer.len() + 2 > Keys::MAX_POINTS {
            break;
        }
        (points, end) = (longer, end + period);
    }
    if let Some(&last) = points.last().filter(|_| end < length) {
        points.push(KeyPoint { step: length, ..last });
    }
    let mut points = simplified(points, end.max(length));
    if length < end {
        cut_off(&mut points, length, end);
    }
    points.retain(|point| point.step <= Keys::MAX_STEPS.into());
    (Keys::new(steps, &points), length <= end)
}

/// Prepares `points`, whose pattern ends at `end`, to be played only as far as `length`.
fn cut_off(points: &mut Vec<KeyPoint>, length: f64, end: f64) {
    let (Some(&first), Some(&last)) = (points.first(), points.last()) else { return };
    // The next cycle's first point records where the pattern ends.
    if last.step < first.step + end && points.len() < Keys::MAX_POINTS {
        points.push(later(first, end));
    }
    // Without a point at the cut, a flat part would fade towards the curve's first point.
    let place = points.partition_point(|point| point.step <= length);
    if let (Some(&before), Some(after)) = (points[..place].last(), points.get(place))
        && before.step < length
        && before.value == after.value
        && points.len() < Keys::MAX_POINTS
    {
        points.insert(place, KeyPoint { step: length, ..before });
    }
}

/// The curve with a copy of its last `steps` steps added at its end, or a copy of all of it if it is
/// shorter. Returns `None` if the result would be too long, or have too many points.
pub fn with_end_duplicated(keys: &Keys, steps: i32) -> Option<Keys> {
    let added = steps.clamp(1, keys.steps);
    let (from, end) = (f64::from(keys.steps - added), f64::from(keys.steps));
    let played = keys.points().iter().copied().filter(|point| point.step <= end);
    let at_from = played.clone().rfind(|point| point.step <= from);
    let ease = at_from.map_or(Ease::Linear, |point| point.ease);
    let value_at = |step: i32, phase: f64| (keys.value_at(step.into(), phase) * 1e4).round() / 1e4;

    let mut points = Vec::from_iter(played.clone());
    for value in [value_at(keys.steps - 1, 1.0 - 1e-7), value_at(keys.steps - added, 0.0)] {
        points.push(KeyPoint { step: end, value, ease });
    }
    points.extend(played.filter(|point| point.step > from).map(|point| later(point, added.into())));
    let points = simplified(points, end + f64::from(added));
    (points.len() <= Keys::MAX_POINTS && keys.steps + added <= Keys::MAX_STEPS)
        .then(|| Keys::new(keys.steps + added, &points))
}

fn later(point: KeyPoint, steps: f64) -> KeyPoint {
    KeyPoint { step: point.step + steps, ..point }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(steps: i32, ease: Ease, points: &[(f64, f64)]) -> Keys {
        let points = points.iter().map(|&(step, value)| KeyPoint { step, value, ease });
        Keys::new(steps, &Vec::from_iter(points))
    }

    /// Open for 3 steps, and shut for 5.
    fn gate() -> Keys {
        curve(8, Ease::Linear, &[(0.0, 1.0), (3.0, 1.0), (3.0, 0.0), (8.0, 0.0)])
    }

    fn samples(keys: &Keys, steps: std::ops::Range<i32>) -> Vec<f64> {
        let of_step = |step: i32| [0.0, 0.3, 0.9].map(|phase| keys.value_at(step.into(), phase));
        steps.flat_map(of_step).map(|value| (value * 1e6).round()).collect()
    }

    fn dragged(keys: &Keys, lengths: impl Iterator<Item = i32>) -> Keys {
        lengths.fold(*keys, |keys, steps| resized(&keys, steps).0)
    }

    #[test]
    fn a_gate_plays_its_own_steps_at_every_length_that_a_drag_passes() {
        let mut keys = gate();
        for steps in (9..=70).chain((1..70).rev()).chain([43, 2, 8]) {
            keys = resized(&keys, steps).0;
            assert_eq!(samples(&keys, 0..steps), samples(&gate(), 0..steps), "{steps} steps");
        }
    }

    #[test]
    fn a_smooth_curve_repeats_and_comes_back_from_any_length() {
        let late = curve(16, Ease::InQuad, &[(2.0, 0.1), (7.5, 0.9), (13.0, 0.4)]);
        for keys in [Keys::default(), late] {
            let longer = dragged(&keys, 17..=48);
            assert_eq!(samples(&longer, 0..96), samples(&keys, 0..96));
            let back = dragged(&keys, (3..16).rev().chain(4..=16));
            assert_eq!(samples(&back, 0..32), samples(&keys, 0..32));
        }
    }

    #[test]
    fn a_pattern_that_has_no_room_to_repeat_stays_flat_after_its_last_repeat() {
        let (keys, has_room) = resized(&gate(), 4096);
        assert!(!has_room);
        assert_eq!(samples(&keys, 0..248), samples(&gate(), 0..248));
        assert!(samples(&keys, 248..4096).iter().all(|&value| value == 0.0));
    }

    #[test]
    fn duplicating_copies_the_end_and_refuses_what_has_no_room() {
        let keys = with_end_duplicated(&gate(), 6).unwrap();
        assert_eq!(
            samples(&keys, 0..14),
            [samples(&gate(), 0..8), samples(&gate(), 2..8)].concat()
        );
        let twice = with_end_duplicated(&Keys::default(), 64).unwrap();
        assert_eq!((twice.steps, samples(&twice, 0..64)), (32, samples(&Keys::default(), 0..64)));
        assert_eq!(with_end_duplicated(&resized(&gate(), 248).0, 16), None);
    }
}
