//! A hold's right-click menu. Its first column has commands, and the others offer the figures and
//! time actions that can be pinned.

use egui::{Popup, Rect, Response, Ui, vec2};
use fermata_dsp::Choice;
use fermata_dsp::settings::{Edit, HoldShape, MidiSend, TimeAction};

use crate::edits::{self, Draft, LaneHold};
use crate::graph::plot::row::LaneRow;
use crate::notice::Notices;
use crate::session::Session;
use crate::theme;
use crate::widgets::{Button, Cut, choice_text};

const WIDTH: f32 = 76.0;
const GAP: f32 = 3.0;
const ROWS: usize = 6;
const VELOCITIES: [(&str, u8); 2] = [("Accent", 127), ("Ghost", 40)];

/// Shows the menu, and returns whether it is open. `before` is the previous hold, which Tie
/// extends.
pub fn show(
    session: &mut Session,
    notices: &mut Notices,
    row: &LaneRow,
    response: &Response,
    [before, hold]: [&LaneHold; 2],
) -> bool {
    let popup = Popup::context_menu(response).accessible_name("Hold");
    let shown = popup.show(|ui| {
        let (draft, pattern) =
            (Draft::at(session, row.sample_beats), row.forecast().pattern(row.lane));
        let (under, colour) = (draft.under(hold), theme::LANE[row.lane]);
        let rests = under.iter().all(|piece| piece.rest);
        let is_stepped = pattern.is_stepped_at(hold.steps.start);
        let shape = is_stepped.then(|| pattern.shape(hold.steps.end));
        let action = pattern.action(hold.steps.start);
        let plays_notes = row.settings().midi.send == MidiSend::Note;
        let columns = 1 + usize::from(shape.is_some()) + usize::from(action.is_some());
        let rows = if columns > 1 || plays_notes { ROWS } else { ROWS - VELOCITIES.len() };
        let size = vec2(columns as f32 * (WIDTH + GAP), rows as f32 * (theme::FIELD_HEIGHT + GAP));
        let (_, mut rest) = ui.allocate_space(size - vec2(GAP, GAP));
        let mut next_column = || rest.cut_left(WIDTH + GAP).cut_left(WIDTH);

        let mut column = next_column();
        let rerolls = press(ui, &mut column, Button::new("Re-roll the hold").text("Re-roll"));
        let toggles_rest = press(ui, &mut column, Button::new("Rest").lit(rests, colour));
        let ties = press(
            ui,
            &mut column,
            Button::new("Tie").enabled(is_stepped && pattern.is_stepped_at(before.steps.start)),
        );
        let mut velocity = None;
        for (name, own) in VELOCITIES.into_iter().filter(|_| plays_notes) {
            let is_pinned = under.iter().all(|piece| piece.velocity == Some(own));
            velocity =
                velocity
                    .or(press(ui, &mut column, Button::new(name).lit(is_pinned, colour))
                        .then_some(own));
        }
        let releases =
            press(ui, &mut column, Button::new("Release").enabled(draft.is_pinned(hold)));
        let shape = shape.and_then(|now| pick::<HoldShape>(ui, next_column(), now, row.lane));
        let action = action.and_then(|now| pick::<TimeAction>(ui, next_column(), now, row.lane));

        let pin = |piece: &mut Edit| {
            (piece.shape, piece.action) = (shape.or(piece.shape), action.or(piece.action));
            piece.velocity = velocity.or(piece.velocity);
        };
        let pins = shape.is_some() || action.is_some() || velocity.is_some();
        if pins || rerolls || toggles_rest || ties || releases {
            edits::apply(session, notices, draft, |draft| match () {
                () if pins => draft.change_hold(hold, pin),
                () if rerolls => draft.reroll_hold(hold),
                () if toggles_rest => draft.rest(hold, !rests),
                () if ties => draft.tie(hold, before),
                () => draft.release(hold),
            });
        }
    });
    shown.is_some()
}

/// Shows a column with a button for each choice, and highlights the hold's current choice, `now`.
fn pick<C: Choice>(ui: &Ui, mut column: Rect, now: C, lane: usize) -> Option<C> {
    let mut picked = None;
    for (index, name) in C::NAMES.iter().enumerate() {
        let (label, text) = (format!("Pin as {name}"), choice_text(name));
        let button = Button::new(&label).text(&text).lit(index == now.index(), theme::LANE[lane]);
        picked = picked.or(press(ui, &mut column, button).then(|| C::from_index(index)));
    }
    picked
}

fn press(ui: &Ui, column: &mut Rect, button: Button) -> bool {
    let place = column.cut_top(theme::FIELD_HEIGHT);
    column.cut_top(GAP);
    button.show(ui, place)
}
