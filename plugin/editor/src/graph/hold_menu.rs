//! The menu of one hold.

use egui::{Popup, Rect, Response, Ui, vec2};
use fermata_dsp::Choice;
use fermata_dsp::settings::TimeAction;

use super::row::Row;
use crate::edits::{self, Draft, Hold};
use crate::notice::Notices;
use crate::session::Session;
use crate::theme;
use crate::widgets::{Button, Cut, choice_text};

const WIDTH: f32 = 84.0;
const GAP: f32 = 3.0;

/// Says whether it is open. The hold `before` is the one that it can be tied to.
pub fn show(
    session: &mut Session,
    notices: &mut Notices,
    row: &Row,
    response: &Response,
    [before, hold]: [&Hold; 2],
) -> bool {
    let popup = Popup::context_menu(response).accessible_name("Hold");
    let shown = popup.show(|ui| {
        let (draft, pattern) = (Draft::new(session), row.timeline.forecast.pattern(row.lane));
        let rests = draft.under(hold).iter().all(|piece| piece.rest);
        let action = pattern.action(hold.steps.start);
        let (columns, rows) =
            if action.is_some() { (2.0, TimeAction::NAMES.len()) } else { (1.0, 4) };
        let size = vec2(columns * (WIDTH + GAP), rows as f32 * (theme::FIELD_HEIGHT + GAP));
        let (_, mut rest) = ui.allocate_space(size - vec2(GAP, GAP));
        let (mut left, mut right) = (rest.cut_left(WIDTH), rest.cut_right(WIDTH));

        let rerolls = press(ui, &mut left, Button::new("Re-roll the hold").text("Re-roll"));
        let toggles_rest =
            press(ui, &mut left, Button::new("Rest").lit(rests, theme::LANE[row.lane]));
        let ties = press(ui, &mut left, Button::new("Tie").enabled(pattern.is_stepped()));
        let releases = press(ui, &mut left, Button::new("Release").enabled(draft.is_pinned(hold)));
        if rerolls || toggles_rest || ties || releases {
            edits::apply(session, notices, |draft| match () {
                () if rerolls => draft.reroll_hold(hold),
                () if toggles_rest => draft.rest(hold, !rests),
                () if ties => draft.tie(hold, before),
                () => draft.release(hold),
            });
        }
        for other in (0..rows).map(TimeAction::from_index).filter(|_| action.is_some()) {
            let text = choice_text(other.name());
            let name = format!("Pin as {}", other.name());
            let button =
                Button::new(&name).text(&text).lit(action == Some(other), theme::LANE[row.lane]);
            if press(ui, &mut right, button) {
                edits::apply(session, notices, |draft| draft.pin_action(hold, other));
            }
        }
    });
    shown.is_some()
}

fn press(ui: &Ui, column: &mut Rect, button: Button) -> bool {
    let place = column.cut_top(theme::FIELD_HEIGHT);
    column.cut_top(GAP);
    button.show(ui, place)
}
