//! One lane's row of the graph: where its steps and its values fall on the screen.

use egui::{Rect, Ui, pos2, vec2};

use super::curve::CurveStyle;
use crate::graph::axis::steps::StepAxis;
use crate::graph::axis::viewport::Axis;
use crate::graph::sampling::timeline::Timeline;
use crate::positions::position_text;
use crate::scale::LaneScale;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::Text;

/// The height of a row's first line, which has the lane's name on the left and its caption in the
/// plot.
pub const TITLE_HEIGHT: f32 = 30.0;
/// The margin above and below the selected lane's curve, where its marks go.
const STRONG_MARGIN: f32 = 12.0;
/// Extra room above the selected lane's curve, for the labels of edits.
const EDITS_MARGIN: f32 = 7.0;
/// The margin above and below the other lanes' curves.
const FAINT_MARGIN: f32 = 5.0;

/// One lane's row, within one pass of the host's loop.
pub struct LaneRow<'a> {
    pub lane: usize,
    /// The part of the row that shows this pass. Without a loop in the host, that is the whole row.
    pub plot: Rect,
    pub axis: Axis,
    pub is_first_pass: bool,
    pub is_selected: bool,
    pub timeline: &'a Timeline,
}

impl LaneRow<'_> {
    pub fn steps(&self) -> StepAxis<'_> {
        StepAxis { forecast: &self.timeline.forecast, axis: self.axis, lane: self.lane }
    }

    /// The width of one of the lane's steps on the screen.
    pub fn step_points(&self) -> f32 {
        (1.0 / (self.timeline.forecast.steps_per_beat(self.lane) * self.axis.beats_per_point))
            as f32
    }

    pub fn is_linked(&self, session: &Session) -> bool {
        fermata_patch::caption::followers(session.settings(), self.lane).next().is_some()
    }

    pub fn curve(&self, session: &Session) -> CurveStyle {
        let is_heard = session.lane(self.lane).on || self.is_linked(session);
        let (margin, strength) = match (self.is_selected, is_heard) {
            (true, true) => (STRONG_MARGIN, 1.0),
            (true, false) => (STRONG_MARGIN, 0.45),
            (false, true) => (FAINT_MARGIN, 0.8),
            (false, false) => (FAINT_MARGIN, 0.22),
        };
        let mut y = self.plot.y_range().shrink(margin);
        y.min += if self.is_selected { EDITS_MARGIN } else { 0.0 };
        CurveStyle {
            axis: self.axis,
            y,
            colour: theme::tint(theme::WELL, theme::LANE[self.lane], strength),
            is_strong: self.is_selected,
            is_flipped: LaneScale::is_flipped(session, self.lane),
        }
    }

    /// Paints a label near the curve at `x`, with the song position and the value.
    pub fn paint_reading(&self, ui: &Ui, session: &Session, x: f32, beats: f64, value: f64) {
        let painter = ui.painter_at(self.plot);
        let point = pos2(x, self.curve(session).y_of(value as f32));
        let (position, scale) =
            (position_text(beats, session.bars(), 3), LaneScale::of(session, self.lane));
        let reading = format!("{position}  ·  {}", scale.read(session, self.lane, value));
        let text = Text::new(&reading, Type::Label, theme::TEXT);
        let size = vec2(text.width(&painter) + 14.0, 18.0);
        let lift = if point.y < self.plot.center().y { 18.0 } else { -18.0 };
        let centre = self.plot.shrink2(size / 2.0).clamp(point + vec2(0.0, lift));
        let chip = Rect::from_center_size(centre, size);
        painter.rect_filled(chip, theme::FIELD_RADIUS, theme::RAISED);
        text.centred(&painter, chip);
    }
}
