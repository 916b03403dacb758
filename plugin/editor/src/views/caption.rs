//! The line across the top of a view.

use egui::{Rect, Ui};

use crate::theme::{self, Type};
use crate::widgets::{Cut, Text};

pub(super) const CAPTION_HEIGHT: f32 = 14.0;

/// Writes a view's name at its top left and the short text `reading` at its top right, and returns
/// the room under them.
pub(super) fn caption(ui: &Ui, mut rect: Rect, name: &str, reading: &str) -> Rect {
    let mut line = rect.cut_top(CAPTION_HEIGHT);
    line.min.x = Text::new(name, Type::Caption, theme::FAINT).announce(ui, line).right() + 6.0;
    let reading = Text::new(reading, Type::Caption, theme::MUTED);
    line.min.x = line.min.x.max(line.right() - reading.width(ui.painter()) - 1.0);
    if !reading.words.is_empty() {
        reading.announce(ui, line);
    }
    rect.shrink2(egui::vec2(0.0, 2.0))
}
