//! Holds the graph still while the user aims at something in it.

use egui::{Popup, Rect, Ui};

use super::viewport::Viewport;

/// A pointer that has not moved for this long may just have been left on the graph.
const REST_SECONDS: f32 = 2.0;

/// Stops the graph's scrolling while the pointer is in use in `area`, or in a menu that was opened
/// there. Under a resting pointer, the graph scrolls again once the playhead has left the view, so
/// that a user who only watches does not lose the playhead.
pub fn steady(ui: &Ui, viewport: &mut Viewport, playhead_beats: f64, area: Rect) {
    let (origin, rested_seconds) =
        ui.input(|input| (input.pointer.press_origin(), input.pointer.time_since_last_movement()));
    let is_in_menu = viewport.is_steadied() && Popup::is_any_open(ui);
    let is_dragging = viewport.is_steadied() && origin.is_some_and(|at| area.contains(at));
    // The drag of a knob may cross the graph, and must not stop it.
    let is_over = ui.rect_contains_pointer(area) && origin.is_none_or(|at| area.contains(at));
    if is_in_menu || is_dragging {
        return;
    }
    let is_in_view = viewport.beats(playhead_beats).contains(&playhead_beats);
    if is_over && rested_seconds < REST_SECONDS {
        viewport.steady(playhead_beats);
        if !is_in_view && viewport.is_following() {
            ui.request_repaint_after_secs(REST_SECONDS - rested_seconds);
        }
    } else if !is_over || !is_in_view {
        viewport.let_go();
    }
}
