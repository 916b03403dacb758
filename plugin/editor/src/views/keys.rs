//! The editor of a lane's drawn curve.

use egui::{Context, CursorIcon, Id, Pos2, Rect, Role, Sense, Stroke, Ui, Vec2, WidgetInfo};
use fermata_dsp::Choice;
use fermata_dsp::settings::{Ease, KeyPoint, Keys};

use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, choice_text, menu, tooltip};

const HINT: &str = "Click to add a key, and drag to move it, with Shift to leave the grid. \
    Double-click a key to remove it.";
const GRAB_POINTS: f32 = 14.0;
/// Grid lines, and the places that a key snaps to, are at least this far apart.
const GRID_POINTS: f32 = 10.0;

#[derive(Default)]
pub struct KeysEditor {
    /// The key that the ease and remove buttons act on.
    selected: usize,
    /// The selected key was added by the last click, so a double click must not remove it again.
    is_new: bool,
}

/// One cycle of the curve, placed on the screen.
struct Sheet {
    plot: Rect,
    steps: f64,
}

impl Sheet {
    fn grid_steps(&self) -> f64 {
        (self.steps * f64::from(GRID_POINTS / self.plot.width())).log2().ceil().exp2().max(0.25)
    }

    fn position(&self, step: f64, value: f64) -> Pos2 {
        self.plot.lerp_inside([(step / self.steps) as f32, 1.0 - value as f32])
    }

    /// The step and value under the pointer.
    fn place(&self, ctx: &Context, pointer: Pos2) -> (f64, f64) {
        let along = (self.plot.clamp(pointer) - self.plot.min) / self.plot.size();
        let (step, value) = (f64::from(along.x) * self.steps, f64::from(1.0 - along.y));
        let (steps_grid, value_grid) = match ctx.input(|input| input.modifiers.shift) {
            true => (100.0, 1000.0),
            false => (1.0 / self.grid_steps(), 100.0),
        };
        let step = ((step * steps_grid).round() / steps_grid).min(self.steps);
        (step, (value * value_grid).round() / value_grid)
    }
}

impl KeysEditor {
    pub fn show(&mut self, ui: &Ui, session: &mut Session, lane: usize, mut rect: Rect) {
        let keys = session.lane(lane).keys;
        let mut points = keys.points().to_vec();
        let foot = rect.cut_bottom(theme::FIELD_HEIGHT).middle(20.0);
        let sheet = Sheet { plot: rect.shrink2(Vec2::new(2.0, 6.0)), steps: f64::from(keys.steps) };
        paint_curve(ui, session, lane, &sheet);
        self.draw(ui, lane, &sheet, &mut points);
        self.handles(ui, lane, &sheet, &mut points);
        self.foot(ui, lane, foot, &mut points);
        session.edit_lists(|settings| settings.lanes[lane].keys.set_points(&points));
    }

    /// A press on the sheet adds a key, and the rest of that drag moves it.
    fn draw(&mut self, ui: &Ui, lane: usize, sheet: &Sheet, points: &mut Vec<KeyPoint>) {
        let response = ui.interact(sheet.plot, Id::unique("keys"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Canvas, true, format!("Lane {} Keys", lane + 1))
        });
        tooltip(&response, "Keys", "A curve of up to 32 keys, which repeats.", HINT);
        let Some(pointer) = response.on_hover_cursor(CursorIcon::Crosshair).interact_pointer_pos()
        else {
            return;
        };
        let (step, value) = sheet.place(ui, pointer);
        if ui.input(|input| input.pointer.primary_pressed()) {
            self.is_new = points.len() < Keys::MAX_POINTS;
            if self.is_new {
                self.selected = points.partition_point(|point| point.step <= step);
                let ease =
                    points.get(self.selected.saturating_sub(1)).map_or(Ease::Linear, |p| p.ease);
                points.insert(self.selected, KeyPoint { step, value, ease });
            }
        } else if self.is_new && ui.input(|input| input.pointer.primary_down()) {
            move_key(points, self.selected, step, value);
        }
    }

    fn handles(&mut self, ui: &Ui, lane: usize, sheet: &Sheet, points: &mut Vec<KeyPoint>) {
        let mut removed = None;
        for index in 0..points.partition_point(|point| point.step <= sheet.steps) {
            let centre = sheet.position(points[index].step, points[index].value);
            let grab = Rect::from_center_size(centre, Vec2::splat(GRAB_POINTS));
            let response = ui.interact(grab, Id::unique(("key", index)), Sense::click_and_drag());
            response.widget_info(|| {
                WidgetInfo::slider(true, points[index].value, format!("Key {}", index + 1))
            });
            if response.double_clicked() && !self.is_new {
                removed = Some(index);
            } else if response.clicked() || response.drag_started() {
                (self.selected, self.is_new) = (index, false);
            }
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
                let (step, value) = sheet.place(ui, pointer);
                move_key(points, index, step, value);
            }
            let radius = if response.hovered() { 5.0 } else { 3.75 };
            let fill = if index == self.selected { theme::TEXT } else { theme::WELL };
            ui.painter().circle(centre, radius, fill, Stroke::new(1.5, theme::LANE[lane]));
        }
        if let Some(index) = removed {
            points.remove(index);
        }
    }

    /// The selected key: where it is, its ease, and a way to remove it.
    fn foot(&mut self, ui: &Ui, lane: usize, mut foot: Rect, points: &mut Vec<KeyPoint>) {
        self.selected = self.selected.min(points.len().saturating_sub(1));
        let Some(key) = points.get_mut(self.selected) else {
            Text("Click above to add a key", Type::Caption, theme::FAINT).left(ui.painter(), foot);
            return;
        };
        let remove = Button::icon(Icon::Close, "Remove the key").show(ui, foot.cut_right(20.0));
        foot.cut_right(2.0);
        let name = choice_text(key.ease.name());
        let ease = Button::new("Ease of the key").text(&name).small();
        let ease =
            ease.help("The way from this key to the next.").respond(ui, foot.cut_right(86.0));
        if let Some(choice) = menu(&ease, "Ease", Ease::NAMES, key.ease.index(), theme::LANE[lane])
        {
            key.ease = Ease::from_index(choice);
        }
        let reading = format!("Step {}, {:.0} %", key.step, 100.0 * key.value);
        Text(&reading, Type::Caption, theme::MUTED).left(ui.painter(), foot);
        if remove {
            points.remove(self.selected);
        }
    }
}

/// A key stops at its neighbours, so that the order holds. Meeting one makes a jump.
fn move_key(points: &mut [KeyPoint], index: usize, step: f64, value: f64) {
    let earliest =
        index.checked_sub(1).and_then(|before| points.get(before)).map_or(0.0, |p| p.step);
    let latest = points.get(index + 1).map_or(f64::INFINITY, |point| point.step);
    if let Some(point) = points.get_mut(index) {
        (point.step, point.value) = (step.clamp(earliest, latest), value);
    }
}

fn paint_curve(ui: &Ui, session: &Session, lane: usize, sheet: &Sheet) {
    let (painter, plot, keys) = (ui.painter(), sheet.plot, &session.lane(lane).keys);
    let grid_steps = sheet.grid_steps();
    for line in 0..=(sheet.steps / grid_steps) as usize {
        let colour = if line % 4 == 0 { theme::RAISED } else { theme::CARD };
        painter.vline(
            sheet.position(line as f64 * grid_steps, 0.0).x,
            plot.y_range(),
            (1.0, colour),
        );
    }
    let samples = plot.width().ceil();
    let sample = |index| {
        let step = sheet.steps * (index as f64 / f64::from(samples)).min(0.999_999);
        sheet.position(step, keys.value_at(step as i64, step.fract()))
    };
    painter.line((0..=samples as usize).map(sample).collect(), Stroke::new(1.5, theme::LANE[lane]));
}
