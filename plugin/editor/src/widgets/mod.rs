//! The editor's own controls. Those that edit a setting are made from its row of the table.

mod behaviour;
mod button;
mod choice;
mod cut;
mod entry;
mod grid;
mod icons;
mod knob;
mod switch;
mod tabs;
mod text;

use egui::{Painter, Response, RichText, Stroke, StrokeKind, Tooltip};

pub use self::button::Button;
pub use self::choice::{choice_text, dropdown, menu, menu_item, segments};
pub use self::cut::Cut;
pub use self::entry::{select_all, text_field};
pub use self::grid::{CELL_HEIGHT, Grid, control};
pub use self::icons::{Icon, arc};
pub use self::knob::{Ring, knob};
pub use self::switch::{switch, toggle};
pub use self::tabs::{Tab, tabs};
pub use self::text::Text;
use crate::theme::{self, Type};

/// A title, what the thing does, and how to work it. An empty line is left out.
pub fn tooltip(response: &Response, title: &str, help: &str, hint: &str) {
    // Far enough down to leave a knob's value in sight.
    Tooltip::for_enabled(response).gap(grid::LINE_HEIGHT + 2.0).show(|ui| {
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
fn focus_ring(painter: &Painter, response: &Response) {
    if response.has_focus() {
        let stroke = Stroke::new(1.0, theme::FAINT.gamma_multiply(0.5));
        painter.rect_stroke(response.rect, theme::FIELD_RADIUS, stroke, StrokeKind::Inside);
    }
}
