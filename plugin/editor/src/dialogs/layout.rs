//! The frame and the rows that all dialogs share.

use egui::{Align2, Context, Frame, Id, Modal, Rect, Ui, Vec2, vec2};

use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text};

/// The distance from the top of the window to a dialog. It puts dialogs just under the top bar.
const TOP: f32 = 50.0;
const MARGIN: f32 = 16.0;
/// The height of a text field or a button.
pub(super) const ROW_HEIGHT: f32 = 28.0;

/// Whether a dialog stays after this frame.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Stay,
    Close,
}

/// Shows a dialog of `size` with a title, and dims the window behind it. Escape or a click outside
/// closes it.
pub(super) fn dialog(
    ctx: &Context,
    title: &str,
    size: Vec2,
    body: impl FnOnce(&mut Ui, Rect) -> Outcome,
) -> Outcome {
    let id = Id::unique(("dialog", title));
    let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, TOP));
    let frame = Frame::popup(&ctx.global_style()).fill(theme::CARD).inner_margin(MARGIN);
    let modal = Modal::new(id).area(area).frame(frame).backdrop_color(theme::VEIL);
    let shown = modal.show(ctx, |ui| {
        let (_, mut rest) = ui.allocate_space(size);
        let mut head = rest.cut_top(theme::FIELD_HEIGHT);
        rest.cut_top(12.0);
        let closed =
            Button::icon(Icon::Close, "Close").show(ui, head.cut_right(theme::FIELD_HEIGHT));
        Text::new(title, Type::Title, theme::TEXT).left(ui.painter(), head);
        body(ui, rest) == Outcome::Close || closed
    });
    if shown.inner || shown.should_close() { Outcome::Close } else { Outcome::Stay }
}

/// Cuts a row from the top of `rest`, writes `label` at its left, and returns the rest of the row.
pub(super) fn labelled_row(ui: &Ui, rest: &mut Rect, label: &str) -> Rect {
    let mut row = rest.cut_top(ROW_HEIGHT);
    rest.cut_top(theme::GAP);
    Text::new(label, Type::Body, theme::MUTED).left(ui.painter(), row.cut_left(88.0));
    row
}

/// Shows `button` at the right end of `row`, and cuts its room off the row. Returns whether the
/// button was pressed.
pub(super) fn press_right(ui: &Ui, row: &mut Rect, button: Button) -> bool {
    let place = row.cut_right(button.width(ui.painter()) + 2.0 * theme::GAP);
    row.cut_right(theme::GAP);
    button.show(ui, place)
}
