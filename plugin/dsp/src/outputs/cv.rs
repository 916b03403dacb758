//! A lane's value as a control voltage.

use super::harmony::Harmony;
use crate::settings::{CvMode, LaneSettings};
use crate::signal::{LaneValues, without_subnormal};

const MIDDLE_C: f32 = 60.0;
/// An octave is 0.1 of full scale. That gives one volt per octave on a DC-coupled interface that
/// spans ±10 V.
const SEMITONES_PER_UNIT: f32 = 120.0;

/// Writes the lane's voltage to `out`, which may be shorter than the segment. A lane that is off
/// gives 0.
#[inline]
pub(crate) fn write_cv(
    lane: &LaneSettings,
    values: LaneValues<'_>,
    harmony: &Harmony,
    out: &mut [f32],
) {
    let pitch = |value: f32| {
        (f32::from(harmony.note(&lane.midi, value.into())) - MIDDLE_C) / SEMITONES_PER_UNIT
    };
    match lane.cv {
        _ if !lane.on => out.fill(0.0),
        CvMode::Unipolar => write_values(values, out),
        CvMode::Bipolar => {
            out.iter_mut().zip(values.samples).for_each(|(out, value)| *out = 2.0 * value - 1.0)
        }
        CvMode::Pitch if values.steady => out.fill(pitch(values.samples[0])),
        CvMode::Pitch => {
            out.iter_mut().zip(values.samples).for_each(|(out, value)| *out = pitch(*value))
        }
    }
}

/// Writes the lane's own values to `out`, which may be shorter than the segment.
#[inline]
pub(crate) fn write_values(values: LaneValues<'_>, out: &mut [f32]) {
    out.iter_mut().zip(values.samples).for_each(|(out, value)| *out = without_subnormal(*value));
}
