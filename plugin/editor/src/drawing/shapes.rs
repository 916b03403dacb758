//! Curves to start drawing from.

use fermata_dsp::settings::Ease::{InQuad, Linear, OutCubic, OutExpo, Smoothstep};
use fermata_dsp::settings::{Ease, KeyPoint};

use crate::handles::lane;
use crate::scale::LaneScale;
use crate::session::Session;
use crate::{assign, step_length};

pub struct CurveShape {
    pub name: &'static str,
    pub help: &'static str,
    /// The length of the shape's cycle.
    beats: f64,
    /// Whether the shape is meant for the volume. Drawing it then connects a lane that has no other
    /// use to Volume.
    ducks: bool,
    /// Each point's position as a share of the cycle, its value and its ease.
    points: &'static [(f64, f64, Ease)],
}

#[rustfmt::skip]
pub const PUMP: CurveShape =
    CurveShape { name: "Pump", help: "Ducks on each beat and swells back.", beats: 1.0, ducks: true,
        points: &[(0.0, 0.0, OutCubic), (0.75, 1.0, Linear), (0.96875, 1.0, InQuad), (1.0, 0.0, Linear)] };

#[rustfmt::skip]
pub const GATE: CurveShape =
    CurveShape { name: "Gate", help: "Chops each bar into an on-off pattern. Click its steps to change the pattern.", beats: 4.0, ducks: true,
        points: &[
            (0.0, 1.0, Linear), (0.125, 1.0, Linear), (0.125, 0.0, Linear), (0.1875, 0.0, Linear),
            (0.1875, 1.0, Linear), (0.3125, 1.0, Linear), (0.3125, 0.0, Linear), (0.375, 0.0, Linear),
            (0.375, 1.0, Linear), (0.4375, 1.0, Linear), (0.4375, 0.0, Linear), (0.5, 0.0, Linear),
            (0.5, 1.0, Linear), (0.625, 1.0, Linear), (0.625, 0.0, Linear), (0.6875, 0.0, Linear),
            (0.6875, 1.0, Linear), (0.8125, 1.0, Linear), (0.8125, 0.0, Linear), (0.875, 0.0, Linear),
            (0.875, 1.0, Linear), (0.9375, 1.0, Linear), (0.9375, 0.0, Linear), (1.0, 0.0, Linear),
        ] };

#[rustfmt::skip]
pub const SHAPES: [CurveShape; 7] = [
    PUMP,
    GATE,
    CurveShape { name: "Pluck", help: "Opens on each beat and dies away.", beats: 1.0, ducks: false,
        points: &[(0.0, 1.0, OutExpo), (1.0, 0.0, Linear)] },
    CurveShape { name: "Rise", help: "Rises over one bar.", beats: 4.0, ducks: false,
        points: &[(0.0, 0.0, Linear), (1.0, 1.0, Linear)] },
    CurveShape { name: "Fall", help: "Falls over one bar.", beats: 4.0, ducks: false,
        points: &[(0.0, 1.0, Linear), (1.0, 0.0, Linear)] },
    CurveShape { name: "Swell", help: "Rises and then falls over one bar.", beats: 4.0, ducks: false,
        points: &[(0.0, 0.0, Smoothstep), (0.5, 1.0, Smoothstep), (1.0, 0.0, Linear)] },
    CurveShape { name: "Flat", help: "A flat line at the top, one bar long.", beats: 4.0, ducks: false,
        points: &[(0.0, 1.0, Linear), (1.0, 1.0, Linear)] },
];

impl CurveShape {
    /// Makes this shape the lane's curve, and returns the length of its cycle in beats.
    pub fn draw(&self, session: &mut Session, lane: usize) -> f64 {
        if self.ducks {
            assign::default_to_volume(session, lane);
        }
        let steps_per_beat = step_length::steps_per_beat(session, lane);
        let length = lane::KEYS_STEPS.of(lane);
        let steps = length.snap(self.beats * steps_per_beat);
        let is_flipped = LaneScale::is_flipped(session, lane);
        session.set(length, steps);
        session.edit_lists(|settings| {
            settings.lanes[lane].keys.set_points(&self.points(steps, is_flipped))
        });
        steps / steps_per_beat
    }

    /// The shape's points, stretched over `steps`. They are inverted for a lane that is drawn
    /// upside down, so that the shape looks the same.
    fn points(&self, steps: f64, is_flipped: bool) -> Vec<KeyPoint> {
        let point = |&(share, value, ease): &(f64, f64, Ease)| KeyPoint {
            step: share * steps,
            value: if is_flipped { 1.0 - value } else { value },
            ease,
        };
        self.points.iter().map(point).collect()
    }
}
