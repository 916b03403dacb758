//! A row of tabs, one of them chosen.

use egui::{Color32, Id, Painter, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::cut::Cut;
use super::hints::focus_ring;
use super::text::Text;
use crate::theme::{self, Type};

pub struct Tab<'a> {
    pub text: &'a str,
    /// Whether a setting on this tab differs from its default. The tab then shows a dot, unless it
    /// is the chosen tab.
    pub in_use: bool,
}

/// Divides `rect` from left to right into one part for each text. Each part is as wide as its text,
/// plus an equal share of the width that is left over.
pub fn share_out(painter: &Painter, mut rect: Rect, texts: &[&str]) -> Vec<Rect> {
    let width = |text: &&str| Text::new(text, Type::Label, theme::TEXT).width(painter);
    let widths: Vec<f32> = texts.iter().map(width).collect();
    let spare = (rect.width() - widths.iter().sum::<f32>()) / texts.len() as f32;
    widths.iter().map(|width| rect.cut_left(width + spare)).collect()
}

/// Draws the tabs of the card called `owner`, and returns the one that was pressed.
pub fn tabs(
    ui: &Ui,
    rect: Rect,
    owner: &str,
    tabs: &[Tab],
    chosen: usize,
    accent: Color32,
) -> Option<usize> {
    let painter = ui.painter();
    let texts: Vec<_> = tabs.iter().map(|tab| tab.text).collect();
    let mut pressed = None;
    for (index, (tab, rect)) in tabs.iter().zip(share_out(painter, rect, &texts)).enumerate() {
        let is_chosen = index == chosen;
        let response = ui.interact(rect, Id::unique((owner, tab.text)), Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(Role::Tab, true, is_chosen, format!("{owner}: {}", tab.text))
        });
        if response.clicked() {
            pressed = Some(index);
        }
        let ink = if is_chosen || response.hovered() { theme::TEXT } else { theme::FAINT };
        let used = Text::new(tab.text, Type::Label, ink).centred(painter, rect);
        if is_chosen {
            let underline = Rect::from_x_y_ranges(used.x_range(), rect.y_range()).cut_bottom(2.0);
            painter.rect_filled(underline, 1.0, accent);
        } else if tab.in_use {
            painter.circle_filled(used.right_top() + vec2(3.0, 2.0), 1.75, accent);
        }
        focus_ring(painter, &response);
    }
    pressed
}
