//! The points of a drawn curve, and the handles between them that bend it.

use egui::{CursorIcon, Id, Rect, Response, Sense, Stroke, Ui, Vec2, WidgetInfo};
use fermata_dsp::settings::{Ease, KeyPoint, Keys};

use super::sheet::Sheet;
use crate::theme;
use crate::widgets::help;

const GRAB_POINTS: f32 = 14.0;
/// A segment has a handle for bending only if it is at least this wide and this high on the screen.
const BENDABLE: Vec2 = Vec2::new(26.0, 14.0);
/// The eases that dragging a bend handle chooses from, in order from the slowest start to the
/// fastest.
const BENDS: [Ease; 7] = [
    Ease::InExpo,
    Ease::InCubic,
    Ease::InQuad,
    Ease::Linear,
    Ease::OutQuad,
    Ease::OutCubic,
    Ease::OutExpo,
];

#[derive(Default)]
pub struct Points {
    /// The index of the point that was touched last.
    pub selected: usize,
    /// Whether the last click added the selected point. A double-click must then not remove it
    /// again.
    is_new: bool,
}

impl Points {
    /// Adds a point where the sheet is pressed, and moves it for the rest of that drag. Returns
    /// true if no point could be added because the curve is full.
    pub fn add(
        &mut self,
        ui: &Ui,
        response: &Response,
        sheet: &Sheet,
        points: &mut Vec<KeyPoint>,
    ) -> bool {
        let Some(pointer) = response.interact_pointer_pos() else { return false };
        let (step, value) = sheet.snapped(ui, pointer);
        if ui.input(|input| input.pointer.primary_pressed()) {
            self.is_new = points.len() < Keys::MAX_POINTS;
            if self.is_new {
                self.selected = points.partition_point(|point| point.step <= step);
                let ease =
                    points.get(self.selected.saturating_sub(1)).map_or(Ease::Linear, |p| p.ease);
                points.insert(self.selected, KeyPoint { step, value, ease });
            }
            return !self.is_new;
        } else if self.is_new && ui.input(|input| input.pointer.primary_down()) {
            move_point(points, self.selected, step, value);
        }
        false
    }

    /// Draws the points within `clip` and their handles, and lets the user move them. A point's
    /// accessible name is `name` followed by its number.
    pub fn show(
        &mut self,
        ui: &Ui,
        name: &str,
        lane: usize,
        sheet: &Sheet,
        clip: Rect,
        points: &mut Vec<KeyPoint>,
    ) {
        let shown = points.partition_point(|point| point.step <= sheet.steps);
        for index in 1..shown {
            let next = points[index];
            let is_bending = bend(
                ui,
                &format!("{name} {index} bend"),
                lane,
                sheet,
                clip,
                &mut points[index - 1],
                next,
            );
            self.selected = if is_bending { index - 1 } else { self.selected };
        }
        let mut removed = None;
        for index in 0..shown {
            let (centre, name) = (
                sheet.position(points[index].step, points[index].value),
                format!("{name} {}", index + 1),
            );
            let Some(response) = grab(ui, &name, centre, clip, points[index].value) else {
                continue;
            };
            help(
                &response,
                "Point",
                "Drag to move it. Hold Shift to ignore the grid.",
                "Double-click to remove it.",
            );
            if response.double_clicked() && !self.is_new {
                removed = Some(index);
            } else if response.clicked() || response.drag_started() {
                (self.selected, self.is_new) = (index, false);
            }
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
                let (step, value) = sheet.snapped(ui, clip.clamp(pointer));
                if let Some(twin) = twin(points, index, sheet.steps) {
                    points[twin].value = value;
                    points[index].value = value;
                } else {
                    move_point(points, index, step, value);
                }
            }
            let radius = if response.hovered() { 5.5 } else { 4.0 };
            let fill = if index == self.selected { theme::TEXT } else { theme::WELL };
            ui.painter().circle(centre, radius, fill, Stroke::new(1.5, theme::LANE[lane]));
        }
        if let Some(index) = removed {
            points.remove(index);
        }
    }
}

fn grab(ui: &Ui, name: &str, centre: egui::Pos2, clip: Rect, value: f64) -> Option<Response> {
    let place = Rect::from_center_size(centre, Vec2::splat(GRAB_POINTS));
    let response = clip
        .expand(1.0)
        .contains(centre)
        .then(|| ui.interact(place, Id::unique(name), Sense::click_and_drag()))?;
    response.widget_info(|| WidgetInfo::slider(true, value, name));
    Some(response)
}

/// Shows the handle halfway between two points. Dragging it picks the ease whose curve passes
/// nearest to the pointer. Returns whether the handle is being pressed.
fn bend(
    ui: &Ui,
    name: &str,
    lane: usize,
    sheet: &Sheet,
    clip: Rect,
    from: &mut KeyPoint,
    to: KeyPoint,
) -> bool {
    let size = (sheet.position(to.step, to.value) - sheet.position(from.step, from.value)).abs();
    let (low, rise) = (from.value, to.value - from.value);
    let halfway = |ease: Ease| low + rise * ease.at(0.5);
    let centre = sheet.position(from.step.midpoint(to.step), halfway(from.ease));
    let has_room = size.x >= BENDABLE.x && size.y >= BENDABLE.y;
    let Some(response) =
        has_room.then(|| grab(ui, name, centre, clip, from.ease.at(0.5))).flatten()
    else {
        return false;
    };
    let is_held = response.is_pointer_button_down_on();
    help(
        &response,
        "Bend",
        "Drag it up or down to curve the line.",
        "Double-click to switch between an S-curve and a straight line.",
    );
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        let miss = |ease: &Ease| (halfway(*ease) - sheet.under(pointer).1).abs();
        from.ease =
            BENDS.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(from.ease);
    } else if response.double_clicked() {
        from.ease = if from.ease == Ease::Linear { Ease::Smoothstep } else { Ease::Linear };
    }
    let size = if response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical).hovered() {
        8.0
    } else {
        5.5
    };
    ui.painter().rect_filled(
        Rect::from_center_size(centre, Vec2::splat(size)),
        1.0,
        theme::tint(theme::LANE[lane], theme::TEXT, 0.5),
    );
    is_held
}

/// If `index` is at one end of the cycle and the curve wraps around without a jump, returns the
/// point at the other end. Both are the same moment in the song, so they move together.
fn twin(points: &[KeyPoint], index: usize, steps: f64) -> Option<usize> {
    let [first, .., last] = points else { return None };
    let is_joined = (first.step, last.step, first.value) == (0.0, steps, last.value);
    let is_end = index == 0 || index == points.len() - 1;
    (is_joined && is_end && points.len() > 2).then(|| points.len() - 1 - index)
}

/// Moves a point, but not past its neighbours, so that the points stay in order. Two points on the
/// same step make a jump.
fn move_point(points: &mut [KeyPoint], index: usize, step: f64, value: f64) {
    let earliest =
        index.checked_sub(1).and_then(|before| points.get(before)).map_or(0.0, |p| p.step);
    let latest = points.get(index + 1).map_or(f64::INFINITY, |point| point.step);
    if let Some(point) = points.get_mut(index) {
        (point.step, point.value) = (step.clamp(earliest, latest), value);
    }
}
