//! Buttons: an icon, a word, or both.

use egui::{Color32, Id, Painter, Rect, Response, Role, Sense, Ui, WidgetInfo};

use super::cut::Cut;
use super::hints::{focus_ring, help};
use super::icons::Icon;
use super::text::Text;
use crate::theme::{self, Type};

const ICON_WIDTH: f32 = 20.0;

pub struct Button<'a> {
    name: &'a str,
    text: Option<&'a str>,
    icon: Option<Icon>,
    help: &'a str,
    size: Type,
    fill: Color32,
    lit: Option<Color32>,
    enabled: bool,
    sense: Sense,
}

impl<'a> Button<'a> {
    /// A raised button that shows its name. The name is its accessible label, and must be unique in
    /// the window.
    pub fn new(name: &'a str) -> Self {
        Self {
            name,
            text: Some(name),
            icon: None,
            help: "",
            size: Type::Body,
            fill: theme::RAISED,
            lit: None,
            enabled: true,
            sense: Sense::click(),
        }
    }

    /// A flat button that shows only an icon.
    pub fn icon(icon: Icon, name: &'a str) -> Self {
        Self { text: None, icon: Some(icon), fill: Color32::TRANSPARENT, ..Self::new(name) }
    }

    /// Shows `text` in place of the name.
    pub fn text(mut self, text: &'a str) -> Self {
        self.text = Some(text);
        self
    }

    pub fn help(mut self, help: &'a str) -> Self {
        self.help = help;
        self
    }

    /// Gives an icon button a background, for places where it would not otherwise look like a
    /// button.
    pub fn raised(mut self) -> Self {
        self.fill = theme::RAISED;
        self
    }

    pub fn small(mut self) -> Self {
        self.size = Type::Label;
        self
    }

    /// Fills the button with `colour` if `lit`, to show that it is chosen or is the main action.
    pub fn lit(mut self, lit: bool, colour: Color32) -> Self {
        self.lit = lit.then_some(colour);
        self
    }

    pub fn enabled(mut self, enabled: bool) -> Self {
        self.enabled = enabled;
        self
    }

    /// Makes the button's response report drags as well as clicks.
    pub fn draggable(mut self) -> Self {
        self.sense = Sense::click_and_drag();
        self
    }

    /// The width that the button's contents and padding take.
    pub fn width(&self, painter: &Painter) -> f32 {
        let padding = if self.text.is_some() { theme::PADDING } else { 3.0 };
        (self.content_width(painter) + 2.0 * padding).ceil()
    }

    fn content_width(&self, painter: &Painter) -> f32 {
        let text = |text| Text::new(text, self.size, theme::TEXT).width(painter);
        self.text.map_or(0.0, text) + self.icon.map_or(0.0, |_| ICON_WIDTH)
    }

    /// Draws the button, and returns whether it was pressed.
    pub fn show(self, ui: &Ui, rect: Rect) -> bool {
        self.respond(ui, rect).clicked()
    }

    /// Draws the button and returns its response, so that the caller can attach a menu.
    pub fn respond(self, ui: &Ui, rect: Rect) -> Response {
        let sense = if self.enabled { self.sense } else { Sense::hover() };
        // A dialog or a menu may have a button with the same name as one in the window behind it.
        let response = ui.interact(rect, Id::unique(("button", self.name, ui.layer_id())), sense);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, self.enabled, self.name));
        self.paint(ui.painter(), &response);
        help(&response, self.name, self.help, "");
        response
    }

    fn paint(&self, painter: &Painter, response: &Response) {
        let (fill, ink) = match (self.enabled, self.lit, response.hovered()) {
            (false, ..) => (self.fill, theme::FAINT.gamma_multiply(0.6)),
            (_, Some(lit), true) => (theme::tint(lit, theme::TEXT, 0.4), theme::BACKDROP),
            (_, Some(lit), false) => (lit, theme::BACKDROP),
            (_, None, true) => (theme::HOVERED, theme::TEXT),
            (_, None, false) if self.fill == Color32::TRANSPARENT => (self.fill, theme::MUTED),
            (_, None, false) => (self.fill, theme::TEXT),
        };
        painter.rect_filled(response.rect, theme::FIELD_RADIUS, fill);
        focus_ring(painter, response);

        let mut rest = response.rect;
        match (self.icon, self.text) {
            (Some(icon), Some(text)) => {
                rest.cut_left((rest.width() - self.content_width(painter)) / 2.0 - 3.0);
                icon.paint(painter, rest.cut_left(ICON_WIDTH + 1.0).center(), ink);
                Text::new(text, self.size, ink).left(painter, rest);
            }
            (Some(icon), None) => icon.paint(painter, rest.center(), ink),
            (None, text) => {
                Text::new(text.unwrap_or_default(), self.size, ink).centred(painter, rest);
            }
        }
    }
}
