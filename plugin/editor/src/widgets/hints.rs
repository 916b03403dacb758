//! What any control shows of itself: its tooltip, and that it has the focus.

use egui::{Painter, Response, RichText, Stroke, StrokeKind, Tooltip};

use crate::theme::{self, LINE_HEIGHT, Type};

/// A title, what the thing does, and how to work it. An empty line is left out.
pub fn tooltip(response: &Response, title: &str, help: &str, hint: &str) {
    // Far enough down to leave a knob's value in sight.
    Tooltip::for_enabled(response).gap(LINE_HEIGHT + 2.0).show(|ui| {
        ui.set_max_width(ui.spacing().tooltip_width);
        for (text, size, colour) in [
            (title, Type::Heading, theme::TEXT),
            (help, Type::Body, theme::MUTED),
            (hint, Type::Caption, theme::FAINT),
        ] {
            if !text.is_empty() {
                ui.label(RichText::new(text).font(size.font()).color(colour));
            }
        }
    });
}

/// Outlines the control that the arrow keys would change.
pub(super) fn focus_ring(painter: &Painter, response: &Response) {
    if response.has_focus() {
        let stroke = Stroke::new(1.0, theme::FAINT.gamma_multiply(0.5));
        painter.rect_stroke(response.rect, theme::FIELD_RADIUS, stroke, StrokeKind::Inside);
    }
}
