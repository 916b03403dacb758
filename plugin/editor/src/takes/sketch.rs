//! A curve that the user sketches over the selected bars, and how near a take is to it.

use egui::{
    CursorIcon, Id, PointerButton, Pos2, Role, Sense, Ui, WidgetInfo, lerp, pos2, remap_clamp,
};

use crate::graph::SelectedPlot;
use crate::theme;
use crate::widgets::help;

/// The selection is divided into this many equal parts, each with one height.
pub const COLUMNS: usize = 256;
/// A hand is seldom on time, so curves are blurred before they are compared. The blur reaches this
/// share of the selection to each side.
const BLUR_SHARE: f64 = 1.0 / 40.0;
/// A hand gets the ups and downs right, but seldom how high they lie or how far they go. So a take
/// is first moved and stretched to fit the sketch, and needing either counts for only this much.
const PLACEMENT_WEIGHT: f64 = 0.1;
/// The most that a take is stretched or squeezed.
const MAX_STRETCH: f64 = 2.0;

/// The height of each column from 0 to 1, or `None` where nothing is drawn.
#[derive(Clone, PartialEq)]
pub struct Sketch(Vec<Option<f64>>);

impl Default for Sketch {
    fn default() -> Self {
        Self(vec![None; COLUMNS])
    }
}

impl Sketch {
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    /// How far a take is from the sketch, given the take's height in each column. Columns in which
    /// nothing is drawn do not count.
    pub fn distance(&self, heights: &[f64]) -> f64 {
        let (own, own_level) = centred(self.blurred(|column| self.0[column].unwrap_or(0.0)));
        let (take, level) = centred(self.blurred(|column| heights[column]));
        let mean_product = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64
        };
        let (variance, covariance) = (mean_product(&take, &take), mean_product(&take, &own));
        let error = |stretch: f64| {
            mean_product(&own, &own) - 2.0 * stretch * covariance + stretch * stretch * variance
        };
        let best =
            (covariance / variance.max(f64::EPSILON)).clamp(MAX_STRETCH.recip(), MAX_STRETCH);
        lerp(error(best)..=error(1.0) + (level - own_level).powi(2), PLACEMENT_WEIGHT)
    }

    /// For each column that is drawn, the mean of `height` over the drawn columns around it.
    fn blurred(&self, height: impl Fn(usize) -> f64) -> Vec<f64> {
        let reach = (BLUR_SHARE * COLUMNS as f64) as usize;
        // Before each column: the sum of the heights so far, and how many there have been.
        let mut totals = vec![(0.0, 0.0); COLUMNS + 1];
        for (column, drawn) in self.0.iter().enumerate() {
            let (sum, count) = totals[column];
            totals[column + 1] =
                if drawn.is_some() { (sum + height(column), count + 1.0) } else { (sum, count) };
        }
        let around = |column: usize| {
            let (first, last) =
                (totals[column.saturating_sub(reach)], totals[COLUMNS.min(column + reach + 1)]);
            (last.0 - first.0) / (last.1 - first.1)
        };
        (0..COLUMNS).filter(|&column| self.0[column].is_some()).map(around).collect()
    }

    /// Draws a straight line over whatever was there. Each end is a column and a height.
    fn draw(&mut self, from: (usize, f64), to: (usize, f64)) {
        for column in from.0.min(to.0)..=from.0.max(to.0) {
            let share = column.abs_diff(to.0) as f64 / from.0.abs_diff(to.0).max(1) as f64;
            self.0[column] = Some(lerp(to.1..=from.1, share));
        }
    }
}

/// `values` with their mean subtracted, and that mean.
fn centred(mut values: Vec<f64>) -> (Vec<f64>, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
    (values, mean)
}

/// The surface over the selected bars on which the user sketches.
#[derive(Default)]
pub struct SketchPad {
    /// The sketch when the last stroke ended. The takes are sorted by this.
    pub finished: Sketch,
    shown: Sketch,
    /// Where the stroke in progress has got to.
    pen: Option<(usize, f64)>,
}

impl SketchPad {
    /// Takes the pointer from the holds in the selected bars, and paints the sketch over them.
    pub fn show(&mut self, ui: &Ui, plot: &SelectedPlot) {
        let response = ui.interact(plot.area, Id::unique("sketch"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Sketch pad"));
        let hint = "Draw over a part to correct it. Press Sketch to start again.";
        help(&response, "Sketch", "Drag to draw the curve that you want.", hint);
        let place = |at: Pos2| {
            let column = remap_clamp(at.x, plot.x, 0.0..=COLUMNS as f32) as usize;
            (column.min(COLUMNS - 1), f64::from(remap_clamp(at.y, plot.y, 1.0..=0.0)))
        };
        let is_drawing = response.dragged_by(PointerButton::Primary)
            || response.drag_stopped_by(PointerButton::Primary);
        if is_drawing {
            // A slow frame can hold many moves of the pointer, and each is part of the curve.
            let (origin, moves) = ui.input(|input| {
                let moves = input.events.iter().filter_map(|event| match event {
                    egui::Event::PointerMoved(at) => Some(*at),
                    _ => None,
                });
                (input.pointer.press_origin(), Vec::from_iter(moves))
            });
            self.pen = self.pen.or(origin.map(place));
            for to in moves.into_iter().map(place) {
                self.shown.draw(self.pen.replace(to).unwrap_or(to), to);
            }
        }
        if !response.dragged() && self.pen.take().is_some() {
            self.finished = self.shown.clone();
        }
        response.on_hover_and_drag_cursor(CursorIcon::Crosshair);
        self.paint(ui, plot);
    }

    fn paint(&self, ui: &Ui, plot: &SelectedPlot) {
        let painter = ui.painter_at(plot.area);
        painter.rect_filled(plot.area, 0.0, theme::WELL.gamma_multiply(0.45));
        let point = |(column, height): (usize, &Option<f64>)| {
            let x = lerp(plot.x, (column as f32 + 0.5) / COLUMNS as f32);
            height.map(|height| pos2(x, lerp(plot.y, 1.0 - height as f32)))
        };
        let points = Vec::from_iter(self.shown.0.iter().enumerate().map(point));
        for stroke in points.split(Option::is_none).filter(|stroke| stroke.len() > 1) {
            painter.line(stroke.iter().flatten().copied().collect(), (2.0, theme::TEXT));
        }
    }
}
