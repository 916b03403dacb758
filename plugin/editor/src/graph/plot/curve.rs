//! Paints a lane's trace: a line over a soft fill, or a band where steps are too dense to see.

use egui::{Color32, Mesh, Painter, Pos2, Rangef, Rect, Stroke, pos2};

use crate::graph::axis::viewport::Axis;
use crate::graph::sampling::note_heights::NoteRows;
use crate::graph::sampling::timeline::Timeline;
use crate::graph::sampling::trace::Trace;
use crate::theme;

/// Jumps are marked with dots only if they are further apart than this on average. Closer dots
/// would merge into a second line.
const JUMP_SPACING: f32 = 7.0;
/// The opacity of the fill under a curve at the top of its range.
const FILL_OPACITY: f32 = 0.26;

/// How one lane is drawn.
#[derive(Clone, Copy)]
pub struct CurveStyle {
    pub axis: Axis,
    /// The curve's vertical extent, from the top of its range to the bottom.
    pub y: Rangef,
    pub colour: Color32,
    pub is_strong: bool,
    /// Whether the curve is drawn upside down, with 0 at the top.
    pub is_flipped: bool,
    /// The rows in which the holds line up, if the lane plays notes.
    pub notes: Option<NoteRows>,
}

impl CurveStyle {
    pub fn y_of(&self, value: f32) -> f32 {
        self.y.max - self.y.span() * if self.is_flipped { 1.0 - value } else { value }
    }

    /// The y of a hold that has `value`.
    pub fn y_of_hold(&self, value: f64) -> f32 {
        self.y_of(self.notes.map_or(value, |notes| notes.centre(value)) as f32)
    }

    fn stroke(&self) -> Stroke {
        Stroke::new(if self.is_strong { 1.75 } else { 1.0 }, self.colour)
    }

    pub fn paint(&self, painter: &Painter, trace: &Trace) {
        if trace.is_dense() {
            painter.add(self.band(trace));
            return;
        }
        let outline = self.outline(trace);
        painter.add(fill_under(&outline, self.y, self.colour));
        painter.line(outline, self.stroke());
        if self.is_strong {
            self.mark_jumps(painter, trace);
        }
    }

    /// Paints what a reacting lane really put out. That output depends on the audio, so it is
    /// recorded as it plays and cannot be forecast.
    pub fn paint_heard(&self, painter: &Painter, timeline: &Timeline, lane: usize) {
        let mut points: Vec<Pos2> = Vec::new();
        for heard in timeline.heard.iter().rev() {
            let point = pos2(self.axis.x_of(heard.beats), self.y_of(heard.values[lane]));
            if points.last().is_none_or(|last| last.x - point.x >= 1.0) {
                points.push(point);
            }
            if point.x < self.axis.x.min {
                break;
            }
        }
        painter.line(points, Stroke::new(self.stroke().width, theme::TEXT));
    }

    fn outline(&self, trace: &Trace) -> Vec<Pos2> {
        let mut points: Vec<Pos2> = Vec::new();
        for (x, column) in trace.columns(&self.axis) {
            let point = pos2(x, self.y_of(column.value));
            if let Some(last) = points.last().filter(|_| column.jumped) {
                let corner = pos2(x, last.y);
                extend(&mut points, corner);
            }
            extend(&mut points, point);
        }
        points
    }

    fn band(&self, trace: &Trace) -> Mesh {
        let mut mesh = Mesh::default();
        let colour = self.colour.gamma_multiply(0.55);
        let half = self.stroke().width / 2.0;
        let columns = trace.columns(&self.axis);
        // Each rectangle also covers the next column's range of values. That closes the gaps
        // between columns, and bases each rectangle on twice as many probes.
        for ((left, column), (right, next)) in columns.clone().zip(columns.skip(1)) {
            let y = Rangef::new(
                self.y_of(column.high.max(next.high)),
                self.y_of(column.low.min(next.low)),
            );
            mesh.add_colored_rect(
                Rect::from_x_y_ranges(left..=right, y.as_positive().expand(half)),
                colour,
            );
        }
        mesh
    }

    fn mark_jumps(&self, painter: &Painter, trace: &Trace) {
        let jumps = trace.columns(&self.axis).filter(|(_, column)| column.jumped);
        let have_room = jumps.clone().count() as f32 * JUMP_SPACING < self.axis.x.span();
        for (x, column) in jumps {
            painter.vline(x, self.y.max + 3.0..=self.y.max + 7.0, (1.0, self.colour));
            if have_room {
                painter.circle_filled(pos2(x, self.y_of(column.value)), 2.5, self.colour);
            }
        }
    }
}

/// A soft fill from `outline` down to the foot of `range`.
pub fn fill_under(outline: &[Pos2], range: Rangef, colour: Color32) -> Mesh {
    let mut mesh = Mesh::default();
    for (index, point) in outline.iter().enumerate() {
        for y in [point.y, range.max] {
            let height = (range.max - y) / range.span();
            let opacity = FILL_OPACITY * (0.1 + 0.9 * height.max(0.0));
            mesh.colored_vertex(pos2(point.x, y), colour.gamma_multiply(opacity));
        }
        if index > 0 {
            let top = 2 * index as u32;
            mesh.add_triangle(top - 2, top - 1, top);
            mesh.add_triangle(top - 1, top, top + 1);
        }
    }
    mesh
}

/// Adds a point to a line. If the point continues a flat segment, that segment is lengthened, so
/// that a hold is one segment however long it is.
fn extend(points: &mut Vec<Pos2>, point: Pos2) {
    match points.as_mut_slice() {
        [.., last] if last.distance_sq(point) < 0.01 => {}
        [.., before, last] if before.y == last.y && last.y == point.y => *last = point,
        _ => points.push(point),
    }
}
