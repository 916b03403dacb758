//! The small editor of a lane's drawn curve in the Source card, which also sets each point's ease.

use egui::{CursorIcon, Id, Rect, Role, Sense, Stroke, Ui, Vec2, WidgetInfo};
use fermata_dsp::Choice;
use fermata_dsp::settings::{Ease, KeyPoint, Keys};

use crate::drawing::{Points, Sheet};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, choice_text, help, menu};

#[derive(Default)]
pub struct KeysEditor {
    points: Points,
    /// How many steps of the cycle are shown. This is frozen during a drag, so that the view does
    /// not rescale under the pointer.
    shown_steps: f64,
}

impl KeysEditor {
    pub fn show(&mut self, ui: &Ui, session: &mut Session, lane: usize, mut rect: Rect) {
        let keys = session.lane(lane).keys;
        let mut points = keys.points().to_vec();
        let foot = rect.cut_bottom(theme::FIELD_HEIGHT).middle(20.0);
        let plot = rect.shrink2(Vec2::new(2.0, 6.0));
        let is_drawing = ui.input(|input| {
            input.pointer.any_down()
                && input.pointer.press_origin().is_some_and(|at| rect.contains(at))
        });
        if !is_drawing || self.shown_steps == 0.0 {
            self.shown_steps = shown_steps(&keys);
        }
        let sheet = Sheet {
            x: plot.x_range(),
            y: [plot.bottom(), plot.top()],
            steps: self.shown_steps,
            late: [0.0; 2],
        };
        paint_curve(ui, &keys, lane, &sheet, plot);

        let response = ui.interact(plot, Id::unique("keys"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Canvas, true, format!("Lane {} curve", lane + 1))
        });
        help(&response, "Curve", "A repeating curve of up to 128 points.", "Click to add a point.");
        self.points.add(ui, &response.on_hover_cursor(CursorIcon::Crosshair), &sheet, &mut points);
        self.points.show(ui, "Point", lane, &sheet, plot, &mut points);
        self.foot(ui, lane, foot, &mut points);
        if points != keys.points() {
            session.edit_lists(|settings| settings.lanes[lane].keys.set_points(&points));
        }
    }

    /// Shows the row under the curve: the selected point's step, a menu for its ease, and a button
    /// that removes it.
    fn foot(&mut self, ui: &Ui, lane: usize, mut foot: Rect, points: &mut Vec<KeyPoint>) {
        let selected = self.points.selected.min(points.len().saturating_sub(1));
        let Some(point) = points.get_mut(selected) else {
            Text::new("Click above to add a point", Type::Caption, theme::FAINT)
                .left(ui.painter(), foot);
            return;
        };
        let remove = Button::icon(Icon::Close, "Remove the point").show(ui, foot.cut_right(20.0));
        foot.cut_right(2.0);
        let name = choice_text(point.ease.name());
        let ease = Button::new("Ease of the point").text(&name).small();
        let ease = ease
            .help("The shape of the line from this point to the next.")
            .respond(ui, foot.cut_right(86.0));
        if let Some(choice) =
            menu(&ease, "Ease", Ease::NAMES, point.ease.index(), theme::LANE[lane])
        {
            point.ease = Ease::from_index(choice);
        }
        let reading = format!("From step {}", point.step);
        Text::new(&reading, Type::Caption, theme::MUTED).left(ui.painter(), foot);
        if remove {
            points.remove(selected);
        }
    }
}

/// How many steps to show: the whole cycle, or only its start if the curve is a short envelope
/// followed by a long wait.
fn shown_steps(keys: &Keys) -> f64 {
    const LONG_STEPS: f64 = 64.0;
    let cycle = f64::from(keys.steps);
    let steps = keys.points().iter().map(|point| point.step);
    let busy = steps.filter(|&step| step < cycle).fold(0.0, f64::max);
    let room = (1.25 * busy).log2().ceil().exp2().max(4.0);
    if cycle > LONG_STEPS && busy > 0.0 && 4.0 * room <= cycle { room } else { cycle }
}

fn paint_curve(ui: &Ui, keys: &Keys, lane: usize, sheet: &Sheet, plot: Rect) {
    let (painter, grid_steps) = (ui.painter(), sheet.grid_steps());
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
    if sheet.steps < f64::from(keys.steps) {
        let note = format!("the first {} steps", sheet.steps);
        Text::new(&note, Type::Caption, theme::FAINT).right(painter, { plot }.cut_top(12.0));
    }
}
