//! Bars and beats: the ruler above the lanes and the grid behind them.

use egui::{Painter, Rangef, Rect, vec2};
use fermata_dsp::Bars;

use super::viewport::Axis;
use crate::positions::{beats_into_bar, position_text};
use crate::theme::{self, Type};
use crate::widgets::Text;

const MIN_LINE_POINTS: f64 = 14.0;
const MIN_LABEL_POINTS: f64 = 64.0;
const SIXTEENTHS_PER_BEAT: f64 = 4.0;

pub struct BarGrid {
    pub axis: Axis,
    pub bars: Bars,
}

impl BarGrid {
    /// The smallest spacing, in beats, that leaves at least `min_points` between lines. It is a
    /// beat halved any number of times, or a bar doubled any number of times.
    fn spacing_beats(&self, min_points: f64) -> f64 {
        let min_beats = min_points * self.axis.beats_per_point;
        let doubled = |unit: f64| unit * (min_beats / unit).log2().ceil().exp2();
        if min_beats <= 1.0 {
            doubled(1.0)
        } else {
            let bar_beats = self.bars.meter().bar_beats();
            doubled(bar_beats).max(bar_beats)
        }
    }

    fn lines(&self, spacing_beats: f64) -> impl Iterator<Item = f64> {
        // Lines are counted from the start of each bar, because their spacing may not divide the
        // bar evenly.
        let period = spacing_beats.max(self.bars.meter().bar_beats());
        let (origin, shown) =
            (self.bars.start_beats(0.0), self.axis.start_beats..self.axis.end_beats());
        let [first, last] =
            [shown.start, shown.end].map(|beats| ((beats - origin) / period).floor() as i64);
        (first..=last).flat_map(move |place| {
            let start = origin + place as f64 * period;
            let [from, to] = [shown.start.max(start), shown.end.min(start + period)];
            let lines = ((from - start) / spacing_beats) as i64
                ..((to - start) / spacing_beats).ceil() as i64;
            lines.map(move |line| start + line as f64 * spacing_beats)
        })
    }

    /// The beat of the grid line that is nearest to `x`.
    pub fn nearest_line(&self, x: f32) -> f64 {
        let beats = self.axis.beats_at(x);
        let lines = self.lines(self.spacing_beats(MIN_LINE_POINTS));
        lines.min_by(|a, b| (a - beats).abs().total_cmp(&(b - beats).abs())).unwrap_or(beats)
    }

    pub fn paint_lines(&self, painter: &Painter, y: Rangef) {
        let bar_beats = self.spacing_beats(MIN_LABEL_POINTS).max(self.bars.meter().bar_beats());
        let fine_beats = self.spacing_beats(MIN_LINE_POINTS);
        let levels = [(fine_beats, 0.035), (fine_beats.max(1.0), 0.06), (bar_beats, 0.15)];
        for (spacing_beats, strength) in levels {
            let colour = theme::tint(theme::WELL, theme::NEUTRAL, strength);
            for beats in self.lines(spacing_beats) {
                painter.vline(self.axis.x_of(beats), y, (1.0, colour));
            }
        }
    }

    pub fn paint_labels(&self, painter: &Painter, ruler: Rect) {
        let spacing_beats = self.spacing_beats(MIN_LABEL_POINTS).max(1.0 / SIXTEENTHS_PER_BEAT);
        for beats in self.lines(spacing_beats) {
            let in_bar = beats_into_bar(beats, self.bars);
            let (parts, ink) = match in_bar {
                0.0 => (1, theme::MUTED),
                _ if (in_bar * self.bars.meter().unit() / 4.0).fract() == 0.0 => (2, theme::FAINT),
                _ => (3, theme::FAINT),
            };
            let x = self.axis.x_of(beats);
            painter.vline(x, ruler.bottom() - 8.0..=ruler.bottom(), (1.0, theme::HOVERED));
            let label = position_text(beats, self.bars, parts);
            let text = Text::new(&label, Type::Label, ink);
            let size = vec2(text.width(painter) + 1.0, ruler.height());
            let room = Rect::from_min_size(egui::pos2(x + 5.0, ruler.top()), size);
            if ruler.contains_rect(room) {
                text.left(painter, room);
            }
        }
    }
}
