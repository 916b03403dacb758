//! The step grid: one cycle of a drawn curve as a row of steps, in place of the lane's plot.

use egui::{
    CursorIcon, Id, PointerButton, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo,
};
use fermata_dsp::settings::Keys;

use crate::graph::plot::row::LaneRow;
use crate::scale::LaneScale;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text, help};
use crate::{curve, step_length};

pub const HELP: &str = "Click a step to switch it on or off. Drag sideways to switch several, or up and down to set a step's level.";

const MARGIN: f32 = 6.0;
const BAR_LABEL_HEIGHT: f32 = 14.0;
/// The height of the stub that stands for a step that is off.
const STUB_HEIGHT: f32 = 3.0;
/// A level is rounded to this many parts of its range.
const LEVEL_PARTS: f32 = 20.0;

/// What a drag does, which its first direction decides.
#[derive(Clone, Copy)]
enum Drag {
    /// Gives `level` to every step that the pointer passes. It was last on the step `reached`.
    Sideways { level: f64, reached: usize },
    /// Sets one step's level to the pointer's height.
    Upright { step: usize },
}

#[derive(Default)]
pub struct StepGrid {
    drag: Option<Drag>,
}

/// A curve's steps as they are shown, where a higher level always means more.
struct Steps {
    keys: Keys,
    is_flipped: bool,
    area: Rect,
}

impl Steps {
    fn count(&self) -> usize {
        self.keys.steps as usize
    }

    fn flipped(&self, level: f64) -> f64 {
        if self.is_flipped { 1.0 - level } else { level }
    }

    fn level(&self, step: usize) -> f64 {
        self.flipped(self.keys.value_at(step as i64, 0.5))
    }

    /// The level that switches a step: full if it is off, and otherwise 0.
    fn switched(&self, step: usize) -> f64 {
        f64::from(self.level(step) == 0.0)
    }

    fn set(&mut self, step: usize, level: f64) {
        let value = self.flipped(level);
        curve::set_level(&mut self.keys, step as f64..step as f64 + 1.0, value);
    }

    fn cell(&self, step: usize) -> Rect {
        let x = |step: usize| egui::lerp(self.area.x_range(), step as f32 / self.count() as f32);
        Rect::from_x_y_ranges(x(step)..=x(step + 1), self.area.y_range())
    }

    fn step_at(&self, x: f32) -> usize {
        let along = (x - self.area.left()) / self.area.width();
        ((along * self.count() as f32) as usize).min(self.count() - 1)
    }

    fn level_at(&self, y: f32) -> f64 {
        let height = ((self.area.bottom() - y) / self.area.height()).clamp(0.0, 1.0);
        f64::from((height * LEVEL_PARTS).round()) / f64::from(LEVEL_PARTS)
    }
}

impl StepGrid {
    /// Shows the grid over the whole of `response`, which is the lane's plot.
    pub fn show(&mut self, ui: &Ui, session: &mut Session, row: &LaneRow, response: &Response) {
        let (lane, mut area) = (row.lane, response.rect.shrink(MARGIN));
        ui.painter().rect_filled(response.rect, 0.0, theme::WELL);
        let labels = area.cut_top(BAR_LABEL_HEIGHT);
        let is_flipped = LaneScale::is_flipped(session, lane);
        let mut steps = Steps { keys: session.lane(lane).keys, is_flipped, area };
        if steps.count() > curve::MAX_LEVELS {
            let words = format!(
                "The grid has room for {} steps. Make the curve shorter, or use Points or Pencil.",
                curve::MAX_LEVELS
            );
            return Text::new(&words, Type::Label, theme::MUTED).paragraph(ui, area);
        }
        self.follow_drag(ui, response, &mut steps);
        let forecast = row.forecast();
        let now = forecast.step(lane, session.live.snapshot.beats);
        let playing = forecast.pattern(lane).source_step(now).rem_euclid(steps.count() as i64);
        let steps_per_beat = step_length::steps_per_beat(session, lane).max(1.0);
        for step in 0..steps.count() {
            let is_on_even_beat =
                ((step as f64 / steps_per_beat + 1e-6) as usize).is_multiple_of(2);
            let is_playing = step as i64 == playing && !session.is_standing;
            show_step(ui, &mut steps, step, lane, is_on_even_beat, is_playing);
        }
        paint_bars(ui, &steps, step_length::steps_per_bar(session, lane), labels);
        if steps.keys != session.lane(lane).keys {
            session.edit_lists(|settings| settings.lanes[lane].keys = steps.keys);
            ui.request_repaint();
        }
    }

    fn follow_drag(&mut self, ui: &Ui, response: &Response, steps: &mut Steps) {
        let is_dragged = response.dragged_by(PointerButton::Primary);
        let (Some(from), Some(to)) = (
            ui.input(|input| input.pointer.press_origin()),
            response.interact_pointer_pos().filter(|_| is_dragged),
        ) else {
            return self.drag = None;
        };
        help(response, "Steps", HELP, "");
        let (first, moved) = (steps.step_at(from.x), (to - from).abs());
        let begun = match moved.y > moved.x {
            true => Drag::Upright { step: first },
            false => Drag::Sideways { level: steps.switched(first), reached: first },
        };
        match self.drag.get_or_insert(begun) {
            Drag::Upright { step } => steps.set(*step, steps.level_at(to.y)),
            Drag::Sideways { level, reached } => {
                let now = steps.step_at(to.x);
                let before = std::mem::replace(reached, now);
                (before.min(now)..=before.max(now)).for_each(|step| steps.set(step, *level));
            }
        }
    }
}

fn show_step(
    ui: &Ui,
    steps: &mut Steps,
    step: usize,
    lane: usize,
    is_on_even_beat: bool,
    is_playing: bool,
) {
    let response = ui.interact(steps.cell(step), Id::unique(("step", step)), Sense::click());
    if response.clicked() {
        steps.set(step, steps.switched(step));
    }
    let level = steps.level(step);
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(format!("{:.0} %", 100.0 * level)),
        ..WidgetInfo::selected(Role::CheckBox, true, level > 0.0, format!("Step {}", step + 1))
    });
    help(&response, "Steps", HELP, "");

    let is_active = response.hovered() || response.has_focus();
    let ground = match (is_active, is_on_even_beat) {
        (true, _) => theme::HOVERED,
        (false, true) => theme::RAISED,
        (false, false) => theme::tint(theme::CARD, theme::RAISED, 0.4),
    };
    let (painter, mut cell) = (ui.painter(), response.rect.shrink2(egui::vec2(1.5, 0.0)));
    painter.rect_filled(cell, 3.0, ground);
    if is_playing {
        painter.rect_stroke(cell, 3.0, (1.5, theme::TEXT), StrokeKind::Outside);
    }
    let strength = if is_active || is_playing { 1.0 } else { 0.75 };
    let filled = cell.cut_bottom((level as f32 * cell.height()).max(STUB_HEIGHT));
    painter.rect_filled(filled, 3.0, theme::tint(ground, theme::LANE[lane], strength));
    response.on_hover_cursor(CursorIcon::PointingHand);
}

/// Names each bar of the pattern above its first step.
fn paint_bars(ui: &Ui, steps: &Steps, steps_per_bar: f64, row: Rect) {
    let step_width = steps.area.width() / steps.count() as f32;
    let bar_width = step_width * steps_per_bar as f32;
    if bar_width < 48.0 {
        return;
    }
    for bar in 0..(steps.count() as f64 / steps_per_bar).ceil() as usize {
        let left = row.left() + bar as f32 * bar_width;
        if bar > 0 {
            ui.painter().vline(left, row.union(steps.area).y_range(), (1.0, theme::FAINT));
        }
        Text::new(&format!("Bar {} of the pattern", bar + 1), Type::Caption, theme::FAINT)
            .left(ui.painter(), row.with_min_x(left + 4.0).with_max_x(left + bar_width));
    }
}
