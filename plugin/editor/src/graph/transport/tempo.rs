//! The standalone's tempo, which the user drags, scrolls or types.

use egui::{
    CursorIcon, Id, Key, Modifiers, PointerButton, Rect, Response, Role, Sense, Ui, WidgetInfo,
    vec2,
};

use crate::notice::Notices;
use crate::playback::{Playback, Request, TEMPOS};
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text, focus_ring, help, notches, select_all, text_field};

const WIDTH: f32 = 62.0;
/// How far the pointer moves for one step of the tempo.
const STEP_POINTS: f64 = 3.0;
const HINT: &str = "Drag or scroll (Shift: fine). Click to type.";
const LOCKED: &str =
    "Another JACK program is the timebase master, and sets the tempo. Change it in that program.";

#[derive(Default)]
pub struct Tempo {
    /// The tempo during a drag, before rounding. A slow drag from the rounded tempo would never
    /// move.
    dragged: f64,
    /// The tempo that was last asked for, with the one that was playing then. The audio thread
    /// takes a block to answer, and a second notch of the wheel may come sooner.
    asked: Option<(f64, f64)>,
    /// The text in the field, while the user is typing.
    typed: Option<String>,
    is_field_new: bool,
}

impl Tempo {
    /// Shows the tempo at the right end of `room`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        playback: &dyn Playback,
        notices: &mut Notices,
        playing_bpm: f64,
        mut room: Rect,
    ) {
        let is_locked = playback.view().follows_master;
        self.asked.take_if(|(_, before)| is_locked || *before != playing_bpm);
        let bpm = self.asked.map_or(playing_bpm, |(asked, _)| asked);
        let wanted = match self.typed.take().filter(|_| !is_locked) {
            Some(text) => self.field(ui, notices, text, room.cut_right(WIDTH)),
            None => {
                let response = reading(ui, bpm, is_locked, room.cut_right(WIDTH.min(room.width())));
                if is_locked && (response.clicked() || response.drag_started()) {
                    notices.report(LOCKED.to_owned());
                }
                (!is_locked).then(|| self.follow(ui, &response, bpm)).flatten()
            }
        };
        let wanted = wanted.map(|wanted| wanted.clamp(*TEMPOS.start(), *TEMPOS.end()));
        if let Some(wanted) = wanted.filter(|wanted| *wanted != bpm) {
            self.asked = Some((wanted, playing_bpm));
            playback.ask(Request::Tempo(wanted));
        }
    }

    /// The tempo that the pointer or the keys ask for in this frame.
    fn follow(&mut self, ui: &Ui, response: &Response, bpm: f64) -> Option<f64> {
        if response.clicked() || response.secondary_clicked() {
            (self.typed, self.is_field_new) = (Some(rounded(bpm, 1000.0).to_string()), true);
            ui.request_repaint();
            return None;
        }
        let steps_a_bpm = if ui.input(|input| input.modifiers.shift) { 10.0 } else { 1.0 };
        let steps = f64::from(notches(ui, response, 1));
        if response.drag_started() {
            self.dragged = bpm;
        }
        let delta = response.drag_delta();
        if response.dragged_by(PointerButton::Primary) && delta.x != delta.y {
            let moved = f64::from(delta.x - delta.y) / STEP_POINTS / steps_a_bpm;
            self.dragged = (self.dragged + moved).clamp(*TEMPOS.start(), *TEMPOS.end());
            return Some(rounded(self.dragged, steps_a_bpm));
        }
        (steps != 0.0).then(|| rounded(bpm + steps / steps_a_bpm, steps_a_bpm))
    }

    /// Shows the field, and returns the tempo in it once the user has finished typing.
    fn field(
        &mut self,
        ui: &mut Ui,
        notices: &mut Notices,
        mut text: String,
        rect: Rect,
    ) -> Option<f64> {
        let is_new = std::mem::take(&mut self.is_field_new);
        if is_new {
            // Enter may have opened the field, and would then close it again.
            ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
        }
        let field = text_field(ui, rect, "Type Tempo", "", &mut text);
        if is_new {
            select_all(ui, &field);
        }
        if is_new || field.has_focus() {
            self.typed = Some(text);
            return None;
        }
        ui.request_repaint();
        if ui.input(|input| input.key_pressed(Key::Escape)) {
            return None;
        }
        let number = text.to_lowercase().replace("bpm", "").replace(',', ".");
        let bpm = number.trim().parse().ok().filter(|bpm| TEMPOS.contains(bpm));
        if bpm.is_none() {
            let (low, high) = TEMPOS.into_inner();
            notices.warn(format!("The tempo must be a number from {low} to {high} BPM."));
        }
        bpm
    }
}

fn rounded(bpm: f64, steps_a_bpm: f64) -> f64 {
    (bpm * steps_a_bpm).round() / steps_a_bpm
}

/// Shows the tempo as text. It looks like a field only while the user can change it.
fn reading(ui: &Ui, bpm: f64, is_locked: bool, rect: Rect) -> Response {
    let mut response = ui.interact(rect, Id::unique("tempo"), Sense::click_and_drag());
    let number = rounded(bpm, 100.0).to_string();
    let with_unit = format!("{number} BPM");
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(with_unit.clone()),
        ..WidgetInfo::labeled(Role::Slider, !is_locked, "Tempo")
    });
    let painter = ui.painter();
    if is_locked {
        help(&response, "Tempo", LOCKED, "");
    } else {
        help(&response, "Tempo", "The song's speed, in quarter notes a minute.", HINT);
        let fill = if response.hovered() { theme::HOVERED } else { theme::RAISED };
        painter.rect_filled(rect, theme::FIELD_RADIUS, fill);
        response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    }
    focus_ring(painter, &response);
    let ink = if is_locked { theme::FAINT } else { theme::TEXT };
    let (room, mut text) = (rect.shrink2(vec2(2.0, 0.0)), Text::new(&with_unit, Type::Label, ink));
    if text.width(painter) > room.width() {
        text.words = &number;
    }
    text.centred(painter, room);
    response
}
