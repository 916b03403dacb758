//! A line of news: something was saved, or could not be.

use egui::{Area, Context, Frame, Id, Order, Rect, RichText, Sense, vec2};

use crate::theme::{self, Type};

/// A warning takes longer to read, and matters more if it is missed.
const NEWS_SECONDS: f64 = 4.0;
const WARNING_SECONDS: f64 = 12.0;

struct Notice {
    text: String,
    is_warning: bool,
    /// Set when it is first drawn.
    until_seconds: Option<f64>,
}

#[derive(Default)]
pub struct Notices(Option<Notice>);

impl Notices {
    pub fn tell(&mut self, text: impl Into<String>) {
        self.post(text.into(), false);
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.post(text.into(), true);
    }

    fn post(&mut self, text: String, is_warning: bool) {
        self.0 = Some(Notice { text, is_warning, until_seconds: None });
    }

    /// Shows the latest notice at the foot of `over`, until its time is up or it is clicked.
    pub fn show(&mut self, ctx: &Context, over: Rect) {
        let Some(notice) = &mut self.0 else {
            return;
        };
        let (seconds, ink) = if notice.is_warning {
            (WARNING_SECONDS, theme::WARNING)
        } else {
            (NEWS_SECONDS, theme::TEXT)
        };
        let now = ctx.input(|input| input.time);
        let left_seconds = *notice.until_seconds.get_or_insert(now + seconds) - now;
        let shown = Area::new(Id::unique(("notice", &notice.text)))
            .order(Order::Tooltip)
            .pivot(egui::Align2::CENTER_BOTTOM)
            .fixed_pos(over.center_bottom() - vec2(0.0, theme::GAP))
            .sense(Sense::CLICK)
            .show(ctx, |ui| {
                ui.set_max_width(0.7 * over.width());
                Frame::popup(ui.style()).stroke((1.0, ink.gamma_multiply(0.6))).show(ui, |ui| {
                    ui.label(RichText::new(&notice.text).font(Type::Body.font()).color(ink));
                });
            });
        if left_seconds <= 0.0 || shown.response.clicked() {
            self.0 = None;
        }
        ctx.request_repaint_after_secs(self.0.as_ref().map_or(0.0, |_| left_seconds as f32));
    }
}
