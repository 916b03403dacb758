//! Messages that appear over the window, such as that a file was saved or that an action failed.

use std::any::Any;

use egui::{
    Align2, Area, Color32, Context, Frame, Id, Order, Rect, Response, RichText, Sense, Ui, vec2,
};

use crate::theme::{self, Type};
use crate::widgets::Button;

/// How long an ordinary notice is shown. A warning is shown for longer, because it takes longer to
/// read and matters more if it is missed.
const NEWS_SECONDS: f64 = 4.0;
const WARNING_SECONDS: f64 = 12.0;

struct Notice {
    text: String,
    ink: Color32,
    seconds: f64,
    /// The time at which the notice disappears. It is `None` until the notice is first drawn.
    until_seconds: Option<f64>,
}

#[derive(Default)]
pub struct Notices(Option<Notice>);

impl Notices {
    pub fn tell(&mut self, text: impl Into<String>) {
        self.post(text.into(), theme::TEXT, NEWS_SECONDS);
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.post(text.into(), theme::WARNING, WARNING_SECONDS);
    }

    /// Shows text that may report either a success or a failure. It has the ordinary colour, but
    /// stays as long as a warning does.
    pub fn report(&mut self, text: String) {
        self.post(text, theme::TEXT, WARNING_SECONDS);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn post(&mut self, text: String, ink: Color32, seconds: f64) {
        self.0 = Some(Notice { text, ink, seconds, until_seconds: None });
    }

    /// Shows the latest notice at the foot of `over`, until its time is up or it is clicked.
    pub fn show(&mut self, ctx: &Context, over: Rect) {
        let Some(notice) = &mut self.0 else {
            return;
        };
        let (seconds, ink) = (notice.seconds, notice.ink);
        let now = ctx.input(|input| input.time);
        let left_seconds = *notice.until_seconds.get_or_insert(now + seconds) - now;
        let area = Area::new(Id::unique(("notice", &notice.text)))
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(over.center_bottom() - vec2(0.0, theme::GAP))
            .sense(Sense::CLICK);
        let response = bubble(ctx, area, &notice.text, ink, over);
        if left_seconds <= 0.0 || response.clicked() {
            self.0 = None;
        }
        ctx.request_repaint_after_secs(self.0.as_ref().map_or(0.0, |_| left_seconds as f32));
    }
}

/// The message of a panic, for the user to put in a bug report.
pub fn cause_of_panic(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given")
}

/// Shows a fault at the top of `over`. Unlike a notice, it does not time out.
pub fn alert(ctx: &Context, text: &str, over: Rect) {
    let area = Area::new(Id::unique(("alert", text)))
        .pivot(Align2::CENTER_TOP)
        .fixed_pos(over.center_top() + vec2(0.0, 5.0 * theme::GAP))
        .interactable(false);
    bubble(ctx, area, text, theme::WARNING, over);
}

/// Fills the window with the reason that the editor stopped. Returns whether the user pressed
/// Restart.
pub fn failure(ui: &mut Ui, cause: &str) -> bool {
    let window = ui.content_rect();
    ui.painter().rect_filled(window, 0.0, theme::BACKDROP);
    let text = format!(
        "The editor stopped because of a fault in Fermata. The sound and your settings are \
         unharmed.\n\n{cause}"
    );
    let area = Area::new(Id::unique("failure"))
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(window.center() - vec2(0.0, 3.0 * theme::GAP));
    bubble(ui.ctx(), area, &text, theme::WARNING, window);
    let button = Rect::from_center_size(window.center(), vec2(160.0, 28.0));
    Button::new("Restart the editor").show(ui, button)
}

fn bubble(ctx: &Context, area: Area, text: &str, ink: Color32, over: Rect) -> Response {
    let shown = area.order(Order::Tooltip).show(ctx, |ui| {
        ui.set_max_width(0.7 * over.width());
        Frame::popup(ui.style()).stroke((1.0, ink.gamma_multiply(0.6))).show(ui, |ui| {
            ui.label(RichText::new(text).font(Type::Body.font()).color(ink));
        });
    });
    shown.response
}
