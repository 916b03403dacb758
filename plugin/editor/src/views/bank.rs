//! The editor of a lane's bank: a bar for each value, drawn by dragging across them.

use egui::{CursorIcon, Id, Rect, Role, Sense, Ui, WidgetInfo};
use fermata_dsp::settings::Bank;

use super::caption::{CAPTION_HEIGHT, caption};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, help};

/// The values of a new bank: enough to hear its effect, and few enough to redraw easily.
const FIRST_VALUES: [f64; 4] = [0.0, 0.25, 0.5, 1.0];
/// A drawn value lands on whole percents, unless Shift is held.
const GRID: f64 = 100.0;
const FINE_GRID: f64 = 1000.0;

pub fn show(ui: &Ui, session: &mut Session, lane: usize, mut rect: Rect) {
    let before = session.lane(lane).bank.values().to_vec();
    let mut values = before.clone();
    rect.cut_bottom(2.0);
    let mut foot = rect.cut_bottom(theme::FIELD_HEIGHT);
    rect.cut_bottom(3.0);
    if values.is_empty() {
        let note = "With a bank, the lane picks only from values that you draw.";
        Text::new(note, Type::Label, theme::FAINT).paragraph(ui, rect);
        if Button::new("Start a bank").small().show(ui, foot) {
            values = FIRST_VALUES.to_vec();
        }
    } else {
        bars(ui, lane, &mut values, rect);
        let add = Button::icon(Icon::Plus, "Add a value").enabled(values.len() < Bank::MAX_VALUES);
        if add.raised().show(ui, foot.cut_right(28.0)) {
            values.push(0.5);
        }
        foot.cut_right(4.0);
        if Button::icon(Icon::Minus, "Remove a value").raised().show(ui, foot.cut_right(28.0)) {
            values.pop();
        }
        if Button::new("Clear the bank").text("Clear").small().show(ui, foot.cut_left(48.0)) {
            values.clear();
        }
    }
    if values != before {
        session.edit_lists(|settings| settings.lanes[lane].bank = Bank::new(&values));
    }
}

fn bars(ui: &Ui, lane: usize, values: &mut [f64], rect: Rect) {
    let plot = rect.with_min_y(rect.top() + CAPTION_HEIGHT + 2.0);
    let response = ui.interact(plot, Id::unique("bank"), Sense::click_and_drag());
    response
        .widget_info(|| WidgetInfo::labeled(Role::Canvas, true, format!("Lane {} Bank", lane + 1)));
    help(
        &response,
        "Bank",
        "The only values that the lane plays.",
        "Drag across the bars to set them. Hold Shift for finer steps.",
    );

    let width = plot.width() / values.len() as f32;
    let last = values.len() - 1;
    let bar_at = |x: f32| (((x - plot.left()) / width) as usize).min(last);
    let pointer = response.interact_pointer_pos();
    if let Some(at) = pointer {
        let grid = if ui.input(|input| input.modifiers.shift) { FINE_GRID } else { GRID };
        let value = f64::from((plot.bottom() - at.y) / plot.height()).clamp(0.0, 1.0);
        // A quick stroke passes over several bars in one frame.
        let [a, b] = [at.x, at.x - response.drag_delta().x].map(bar_at);
        values[a.min(b)..=a.max(b)].fill((value * grid).round() / grid);
    }

    let pointed = pointer.or(response.hover_pos()).map(|at| bar_at(at.x));
    let reading = match pointed {
        Some(index) => format!("{:.1} %", 100.0 * values[index]),
        None => format!("{} of {}", values.len(), Bank::MAX_VALUES),
    };
    caption(ui, rect, "Values", &reading);
    for (index, &value) in values.iter().enumerate() {
        let left = plot.left() + index as f32 * width;
        let slot = Rect::from_x_y_ranges(left + 1.0..=left + width - 1.0, plot.y_range());
        let mut bar = slot.with_min_y(slot.bottom() - 2.0 - value as f32 * (slot.height() - 2.0));
        let share = if pointed == Some(index) { 0.55 } else { 0.35 };
        ui.painter().rect_filled(slot, 2.0, theme::CARD);
        ui.painter().rect_filled(bar, 2.0, theme::tint(theme::WELL, theme::LANE[lane], share));
        ui.painter().rect_filled(bar.cut_top(2.0), 1.0, theme::LANE[lane]);
    }
    response.on_hover_and_drag_cursor(CursorIcon::Crosshair);
}
