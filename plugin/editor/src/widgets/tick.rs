//! A tick box, for a choice that is not a setting.

use egui::{Id, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2};

use super::cut::Cut;
use super::hints::{focus_ring, help};
use super::text::Text;
use crate::theme::{self, Type};

pub struct TickBox<'a> {
    /// The accessible label, which must be unique in the window.
    pub name: &'a str,
    pub text: &'a str,
    pub help: &'a str,
}

impl TickBox<'_> {
    pub fn show(&self, ui: &Ui, mut rect: Rect, is_ticked: &mut bool) {
        let response = ui.interact(rect, Id::unique(("tick box", self.name)), Sense::click());
        *is_ticked ^= response.clicked();
        response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, *is_ticked, self.name));
        help(&response, self.name, self.help, "");

        let painter = ui.painter();
        let square =
            Rect::from_center_size(rect.cut_left(16.0).center().round(), Vec2::splat(14.0));
        let edge = if response.hovered() { theme::TEXT } else { theme::FAINT };
        let fill = if *is_ticked { theme::NEUTRAL } else { theme::WELL };
        painter.rect(square, 3.0, fill, (1.0, edge), StrokeKind::Inside);
        if *is_ticked {
            let tick = [vec2(-3.5, 0.0), vec2(-1.0, 2.5), vec2(3.5, -2.5)];
            let tick = tick.map(|point| square.center() + point).to_vec();
            painter.line(tick, Stroke::new(1.6, theme::BACKDROP));
        }
        rect.cut_left(5.0);
        Text::new(self.text, Type::Label, theme::TEXT).left(painter, rect);
        focus_ring(painter, &response);
    }
}
