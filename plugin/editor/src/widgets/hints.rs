//! The help line, and the ring that shows which control has the keyboard focus.
//!
//! Help is shown in a line at the bottom of the window instead of in tooltips, so that it never
//! covers a control.

use egui::{Id, LayerId, Order, Painter, Rect, Response, Stroke, StrokeKind, Ui, UiBuilder};

use super::text::Text;
use crate::theme::{self, Type};

/// A control's name, what it does, and a hint on how to use it.
#[derive(Clone, Default)]
struct Help([String; 3]);

fn id() -> Id {
    Id::unique("help")
}

/// Shows these texts in the help line while the pointer is on the control.
pub fn help(response: &Response, title: &str, help: &str, hint: &str) {
    if response.hovered() || response.dragged() {
        let texts = [title, help, hint].map(|text| text.replace('\n', " "));
        response.ctx.data_mut(|data| data.insert_temp(id(), Help(texts)));
    }
}

/// Draws the help line with the texts that a control gave to [`help`] in this frame, or with
/// `otherwise` if no control did. The hint is left out if there is no room for it.
pub fn help_line(ui: &mut Ui, mut rest: Rect, otherwise: &str) {
    let Help([title, help, hint]) = ui.data_mut(|data| data.remove_temp(id())).unwrap_or_default();
    let hint = if title.is_empty() { otherwise } else { &hint };
    let ui = ui.new_child(UiBuilder::new().layer_id(LayerId::new(Order::Tooltip, id())));
    let hint = Text::new(hint, Type::Label, theme::FAINT);
    for text in
        [Text::new(&title, Type::Heading, theme::TEXT), Text::new(&help, Type::Label, theme::MUTED)]
    {
        if !text.words.is_empty() {
            rest.min.x = text.announce(&ui, rest).right() + theme::GAP;
        }
    }
    if !hint.words.is_empty() && hint.width(ui.painter()) < rest.width() {
        hint.announce(&ui, rest);
    }
}

/// Outlines the control if it has the keyboard focus.
pub fn focus_ring(painter: &Painter, response: &Response) {
    if response.has_focus() {
        let stroke = Stroke::new(1.0, theme::FAINT.gamma_multiply(0.5));
        painter.rect_stroke(response.rect, theme::FIELD_RADIUS, stroke, StrokeKind::Inside);
    }
}
