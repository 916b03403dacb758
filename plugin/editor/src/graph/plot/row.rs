//! One lane's row of the graph: where its steps and its values fall on the screen.

use std::ops::Range;

use egui::{Rangef, Rect, Ui, pos2, vec2};
use fermata_dsp::Forecast;
use fermata_dsp::settings::LaneSettings;

use super::curve::CurveStyle;
use crate::graph::axis::steps::StepAxis;
use crate::graph::axis::viewport::Axis;
use crate::graph::sampling::note_heights::NoteRows;
use crate::graph::sampling::timeline::Timeline;
use crate::positions::position_text;
use crate::scale::LaneScale;
use crate::session::Session;
use crate::song::{self, SongPiece};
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

/// The vertical extent of the curve in a lane's `plot`.
pub fn curve_y(plot: Rect, is_selected: bool) -> Rangef {
    match is_selected {
        true => plot.with_min_y(plot.top() + EDITS_MARGIN).y_range().shrink(STRONG_MARGIN),
        false => plot.y_range().shrink(FAINT_MARGIN),
    }
}

/// One lane's row within one pass of the host's loop, or one of the [pieces](Self::pieces) of that.
#[derive(Clone)]
pub struct LaneRow<'a> {
    pub lane: usize,
    /// The part of the row that shows this pass. Without a loop in the host, that is the whole row.
    pub plot: Rect,
    pub axis: Axis,
    pub is_first_pass: bool,
    pub is_selected: bool,
    pub timeline: &'a Timeline,
    /// The pass, divided wherever a scene switches. It is empty if scenes switch too often to show.
    pub song_pieces: &'a [SongPiece],
    /// The beats in which the lane has the steps and holds of [`forecast`](Self::forecast). They
    /// are endless on a side where no switch is in view.
    pub beats: Range<f64>,
    /// The position whose scenes give [`forecast`](Self::forecast).
    pub sample_beats: f64,
}

impl<'a> LaneRow<'a> {
    /// The lane's steps and holds in this piece of the row.
    pub fn forecast(&self) -> &'a Forecast {
        self.timeline.forecast.piece(self.sample_beats)
    }

    /// The lane's settings in this piece of the row.
    pub fn settings(&self) -> LaneSettings {
        self.timeline.lane(self.lane, self.sample_beats)
    }

    /// Divides the row wherever a scene changes the lane's steps or holds.
    pub fn pieces(&self, session: &Session) -> Vec<Self> {
        let pieces = song::lane_pieces(&session.song, self.lane, self.song_pieces);
        let piece = |(place, SongPiece { beats, .. }): (usize, &SongPiece)| Self {
            beats: if place == 0 { f64::NEG_INFINITY } else { beats.start }
                ..if place + 1 == pieces.len() { f64::INFINITY } else { beats.end },
            sample_beats: beats.start.midpoint(beats.end),
            ..self.clone()
        };
        pieces.iter().enumerate().map(piece).collect()
    }

    /// The piece of the row that contains `beats`.
    pub fn piece_at(&self, session: &Session, beats: f64) -> Self {
        let piece = self.pieces(session).into_iter().find(|piece| piece.beats.contains(&beats));
        Self { sample_beats: beats, ..piece.unwrap_or_else(|| self.clone()) }
    }

    /// The part of the plot that this piece takes.
    pub fn area(&self) -> Rect {
        let x = [self.beats.start, self.beats.end].map(|at| self.axis.x.clamp(self.axis.x_of(at)));
        Rect::from_x_y_ranges(x[0]..=x[1], self.plot.y_range())
    }

    /// The part of `x` that lies in this piece. A scene's switch may cut a hold short.
    pub fn cut(&self, x: Rangef) -> Rangef {
        let [start, end] = [self.beats.start, self.beats.end].map(|beats| self.axis.x_of(beats));
        x.intersection(Rangef::new(start, end))
    }

    /// The value that gives a note to the hold that begins at `step`.
    pub fn note_value(&self, step: i64) -> f64 {
        self.timeline.forecast.note_value(self.lane, step, self.hold_beats(step))
    }

    /// The y at which the curve passes through `value` at `beats`.
    pub fn y_at(&self, session: &Session, beats: f64, value: f64) -> f32 {
        let (curve, song) = (self.curve(session), &self.timeline.forecast);
        let height = curve.notes.map_or(value, |notes| notes.height(song, self.lane, beats, value));
        curve.y_of(height as f32)
    }

    /// Where the hold that begins at `step` is first heard in this piece.
    pub fn hold_beats(&self, step: i64) -> f64 {
        self.forecast().beats(self.lane, step).max(self.beats.start)
    }

    pub fn steps(&self) -> StepAxis<'_> {
        StepAxis { forecast: self.forecast(), axis: self.axis, lane: self.lane }
    }

    /// The width of one of the lane's steps on the screen.
    pub fn step_points(&self) -> f32 {
        (1.0 / (self.forecast().steps_per_beat(self.lane) * self.axis.beats_per_point)) as f32
    }

    pub fn is_linked(&self, session: &Session) -> bool {
        fermata_patch::caption::followers(session.settings(), self.lane).next().is_some()
    }

    pub fn curve(&self, session: &Session) -> CurveStyle {
        let is_on = song::is_ever_on(session.knobs(), self.lane);
        let is_heard = (is_on || self.is_linked(session)) && !session.is_silenced(self.lane);
        let strength = match (self.is_selected, is_heard) {
            (true, true) => 1.0,
            (true, false) => 0.45,
            (false, true) => 0.8,
            (false, false) => 0.22,
        };
        CurveStyle {
            axis: self.axis,
            y: curve_y(self.plot, self.is_selected),
            colour: theme::tint(theme::WELL, theme::LANE[self.lane], strength),
            is_strong: self.is_selected,
            is_flipped: LaneScale::is_flipped(session, self.lane),
            notes: NoteRows::of(&session.modulated.lanes[self.lane]),
        }
    }

    /// Paints a label near the curve at `x`, with the song position and the value.
    pub fn paint_reading(&self, ui: &Ui, session: &Session, x: f32, beats: f64, value: f64) {
        let painter = ui.painter_at(self.plot);
        let point = pos2(x, self.curve(session).y_of(value as f32));
        let (position, scale) =
            (position_text(beats, session.bars(), 3), LaneScale::of(session, self.lane));
        let reading = scale.read_with(session, &session.played_at(beats), self.lane, value);
        let reading = format!("{position}  ·  {reading}");
        let text = Text::new(&reading, Type::Label, theme::TEXT);
        let size = vec2(text.width(&painter) + 14.0, 18.0);
        let lift = if point.y < self.plot.center().y { 18.0 } else { -18.0 };
        let centre = self.plot.shrink2(size / 2.0).clamp(point + vec2(0.0, lift));
        let chip = Rect::from_center_size(centre, size);
        painter.rect_filled(chip, theme::FIELD_RADIUS, theme::RAISED);
        text.centred(&painter, chip);
    }
}
