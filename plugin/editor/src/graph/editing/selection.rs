//! The selected bars, and the strip under the ruler where they are dragged out.

use std::ops::Range;

use egui::{CursorIcon, Id, PointerButton, Rangef, Rect, Role, Sense, Ui, WidgetInfo};
use fermata_dsp::{Bars, LANES};

use crate::edits;
use crate::graph::axis::ruler::BarGrid;
use crate::positions::describe;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, help};

/// A drag selects a bar (or a beat, when it snaps to beats) only once it covers this share of it.
/// The drag may therefore start a little outside the bars that the user means.
const REACH_SHARE: f64 = 0.25;
/// When bars are wider than this, a selection snaps to beats.
const WIDE_BAR_POINTS: f64 = 420.0;
/// When bars are narrower than this, a selection snaps to groups of 2, 4, 8… bars.
const NARROW_BAR_POINTS: f64 = 6.0;

/// An end of the selection can be grabbed from this far outside it, and from this far inside.
const GRAB_POINTS: [f32; 2] = [3.0, 7.0];

#[derive(Default)]
pub struct Selection {
    pub beats: Option<Range<f64>>,
    /// Whether the selection covers every lane that is on, and not only the selected lane.
    pub has_all_lanes: bool,
    /// Where the drag began, in beats, so that it stays on the music while the graph scrolls.
    anchor: Option<f64>,
}

impl Selection {
    /// The lanes that the selection covers, leaving out any that cannot be edited.
    pub fn lanes(&self, session: &Session, selected: usize) -> Vec<usize> {
        let is_in = |lane: usize| lane == selected || self.has_all_lanes && session.lane(lane).on;
        let can_be_edited = |lane: usize| edits::unfit(session.settings(), lane).is_none();
        (0..LANES).filter(|&lane| is_in(lane) && can_be_edited(lane)).collect()
    }

    /// Whether the primary mouse button has just gone down in the strip.
    pub fn is_pressed(ui: &Ui, strip: Rect) -> bool {
        ui.rect_contains_pointer(strip) && ui.input(|input| input.pointer.primary_pressed())
    }

    /// Handles a click or a drag in the strip. While one is in progress, returns how far the
    /// pointer is past the strip's ends: negative on the left, and 0 inside.
    pub fn drag(&mut self, ui: &Ui, grid: &BarGrid, strip: Rect) -> Option<f32> {
        let response = ui.interact(strip, Id::unique("strip"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo {
            current_text_value: self.beats.as_ref().map(|beats| describe(beats, grid.bars)),
            ..WidgetInfo::labeled(Role::Slider, true, "Select bars")
        });
        if response.hovered() && ui.input(|input| input.pointer.primary_pressed()) {
            let origin = ui.input(|input| input.pointer.press_origin());
            self.anchor =
                origin.map(|at| self.other_end(grid, at.x).unwrap_or(grid.axis.beats_at(at.x)));
        }
        help(
            &response,
            "Select bars",
            "Drag to select bars. You can then keep, re-roll, copy, loop or mute them, or place a scene.",
            "Hold Shift to select single beats.",
        );
        let is_selecting = response.clicked() || response.dragged_by(PointerButton::Primary);
        let is_on_end = response.hover_pos().is_some_and(|at| self.other_end(grid, at.x).is_some());
        let cursor = if is_on_end { CursorIcon::ResizeHorizontal } else { CursorIcon::Text };
        let response = response.on_hover_and_drag_cursor(cursor);
        let at = response.interact_pointer_pos().filter(|_| is_selecting)?;
        let x = grid.axis.x.clamp(at.x);
        let now = grid.axis.beats_at(x);
        let anchor = self.anchor.filter(|_| !response.clicked()).unwrap_or(now);
        self.beats = Some(Snap::new(ui, grid).around(anchor.min(now)..anchor.max(now)));
        Some(at.x - x)
    }

    /// If `x` is on one end of the selection, returns the beats of the other end, which stays where
    /// it is during a drag from there.
    fn other_end(&self, grid: &BarGrid, x: f32) -> Option<f64> {
        let (beats, [outside, inside]) = (self.beats.as_ref()?, GRAB_POINTS);
        let depths = [x - grid.axis.x_of(beats.start), grid.axis.x_of(beats.end) - x];
        let grabbed = depths.iter().position(|depth| (-outside..=inside).contains(depth))?;
        Some([beats.end, beats.start][grabbed])
    }

    /// Paints the selection in the strip and over `rows`. With nothing selected, shows `hint`.
    pub fn paint(
        &self,
        ui: &Ui,
        grid: &BarGrid,
        strip: Rect,
        rows: impl Iterator<Item = Rect>,
        hint: &str,
    ) {
        let painter = ui.painter_at(strip);
        let Some(beats) = &self.beats else {
            let is_hovered = ui.rect_contains_pointer(strip);
            let ink = if is_hovered { theme::MUTED } else { theme::FAINT };
            let text = Text::new(hint, Type::Caption, ink);
            let margin = ((strip.width() - text.width(&painter)) / 2.0).max(0.0);
            text.announce(ui, strip.with_min_x(strip.left() + margin - 1.0));
            return;
        };
        let x = Rangef::new(grid.axis.x_of(beats.start), grid.axis.x_of(beats.end));
        paint_span(ui, x, strip, rows, &describe(beats, grid.bars), 1.0);
    }

    /// Shows the two buttons that choose between the selected lane and all lanes.
    pub fn scope(&mut self, ui: &Ui, selected: usize, mut rect: Rect) {
        let own = format!("Lane {}", selected + 1);
        let choices = [
            (Button::new("Select in this lane").text(&own), false, theme::LANE[selected]),
            (Button::new("Select in all lanes").text("All lanes"), true, theme::NEUTRAL),
        ];
        let width = (rect.width() - 2.0) / 2.0;
        for (button, is_all, colour) in choices {
            let is_lit = self.has_all_lanes == is_all;
            let button = button.small().lit(is_lit, theme::tint(theme::CARD, colour, 0.75));
            if button.show(ui, rect.cut_left(width)) {
                self.has_all_lanes = is_all;
            }
            rect.cut_left(2.0);
        }
    }
}

/// Paints a selection. A lower `strength` makes it fainter, for previewing where a copy will go.
pub fn paint_span(
    ui: &Ui,
    x: Rangef,
    strip: Rect,
    rows: impl Iterator<Item = Rect>,
    label: &str,
    strength: f32,
) {
    let (painter, colour) = (ui.painter_at(strip), theme::NEUTRAL.gamma_multiply(strength));
    let head = Rect::from_x_y_ranges(x, strip.y_range().shrink(2.0));
    painter.rect_filled(head, 3.0, colour);
    let text = Text::new(label, Type::Heading, theme::BACKDROP);
    if text.width(&painter) + 6.0 < head.intersect(strip).width() {
        text.centred(&painter, head.intersect(strip));
    }
    for row in rows {
        let painter = ui.painter_at(row);
        painter.rect_filled(
            Rect::from_x_y_ranges(x, row.y_range()),
            0.0,
            colour.gamma_multiply(0.08),
        );
        for edge in [x.min, x.max] {
            painter.vline(edge, row.y_range(), (1.0, colour.gamma_multiply(0.6)));
        }
    }
}

/// The grid on which a selection begins and ends. Holding Shift makes it a grid of beats.
pub struct Snap {
    bars: Bars,
    unit_bars: f64,
}

impl Snap {
    pub fn new(ui: &Ui, grid: &BarGrid) -> Self {
        let meter = grid.bars.meter();
        let bar_points = meter.bar_beats() / grid.axis.beats_per_point;
        let unit_bars = if bar_points > WIDE_BAR_POINTS || ui.input(|input| input.modifiers.shift) {
            meter.count().recip()
        } else {
            (NARROW_BAR_POINTS / bar_points).log2().ceil().exp2().max(1.0)
        };
        Self { bars: grid.bars, unit_bars }
    }

    /// A grid of single beats, at any zoom.
    pub fn to_beats(grid: &BarGrid) -> Self {
        Self { bars: grid.bars, unit_bars: grid.bars.meter().count().recip() }
    }

    /// The line of the grid that is nearest to `beats`.
    pub fn nearest(&self, beats: f64) -> f64 {
        self.beats(self.units(beats).round())
    }

    /// A length in beats, rounded to a whole number of the grid's bars or beats.
    pub fn whole_units(&self, beats: f64) -> f64 {
        let origin = self.beats(0.0);
        self.nearest(origin + beats) - origin
    }

    /// The start of the bar or beat that contains `beats`, or of the next one if `beats` is close
    /// to it.
    pub fn start(&self, beats: f64) -> f64 {
        self.beats((self.units(beats) + REACH_SHARE).floor())
    }

    fn around(&self, beats: Range<f64>) -> Range<f64> {
        let [from, to] = [beats.start, beats.end].map(|beats| self.units(beats));
        let (first, end) = ((from + REACH_SHARE).floor(), (to - REACH_SHARE).ceil());
        let middle = from.midpoint(to).floor();
        let (first, end) = if first < end { (first, end) } else { (middle, middle + 1.0) };
        self.beats(first)..self.beats(end)
    }

    fn units(&self, beats: f64) -> f64 {
        self.bars.bar_at(beats) / self.unit_bars
    }

    fn beats(&self, units: f64) -> f64 {
        // Round to 1/960 of a beat, to remove rounding errors. In 7/8, for example, a seventh of a
        // bar is not exact in an `f64`, although the half beat that it stands for is.
        (self.bars.start_beats(units * self.unit_bars) * 960.0).round() / 960.0
    }
}
