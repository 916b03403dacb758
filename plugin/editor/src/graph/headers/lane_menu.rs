//! A lane's menu, which its button or a right-click on its header opens.

use egui::{Popup, Rect, Response, Ui, vec2};
use fermata_dsp::LANES;

use crate::lanes::{self, CopiedLane};
use crate::notice::Notices;
use crate::session::Session;
use crate::widgets::{Button, Cut};
use crate::{song, theme};

const WIDTH: f32 = 124.0;
const GAP: f32 = 3.0;
/// Solo, Copy, Paste and Reset, and a Swap for each other lane.
const ROWS: usize = 4 + LANES - 1;

/// Shows the menu while it is open. `button` is the menu's button, if the header has one. Returns
/// the lane to select, if an action has moved or changed one.
pub fn show(
    session: &mut Session,
    notices: &mut Notices,
    lane: usize,
    header: &Response,
    button: Option<&Response>,
) -> Option<usize> {
    let popups = [Some(Popup::context_menu(header)), button.map(Popup::menu)];
    popups.into_iter().flatten().find_map(|popup| {
        let shown = popup.accessible_name(format!("Menu of lane {}", lane + 1)).show(|ui| {
            let height = ROWS as f32 * (theme::FIELD_HEIGHT + GAP) - GAP;
            let (_, column) = ui.allocate_space(vec2(WIDTH, height));
            items(ui, session, notices, lane, column)
        });
        shown?.inner
    })
}

fn items(
    ui: &Ui,
    session: &mut Session,
    notices: &mut Notices,
    lane: usize,
    mut column: Rect,
) -> Option<usize> {
    let mut press = |button: Button| {
        let place = column.cut_top(theme::FIELD_HEIGHT);
        column.cut_top(GAP);
        button.show(ui, place)
    };
    let (is_soloed, mut chosen) = (session.solo() == Some(lane), None);
    let solo = Button::new("Solo")
        .help("Silences the other lanes for now. A solo is never saved, and ends when the window closes.")
        .enabled(is_soloed || song::is_ever_on(session.knobs(), lane));
    if press(solo.lit(is_soloed, theme::LANE[lane])) {
        session.set_solo((!is_soloed).then_some(lane));
        chosen = Some(lane);
    }
    let help = "Copies this lane with its edits, for pasting here or in another Fermata.";
    if press(Button::new("Copy the lane").text("Copy").help(help)) {
        ui.copy_text(CopiedLane::of(session.full_patch(), lane).to_text());
        notices.tell(format!("Copied lane {}.", lane + 1));
    }
    let mut outcome = None;
    let help = "Replaces this lane with the one that you copied.";
    if press(Button::new("Paste the lane").text("Paste").help(help)) {
        outcome = Some(lanes::paste(session, lane));
    }
    for other in (0..LANES).filter(|&other| other != lane) {
        let name = format!("Swap with lane {}", other + 1);
        let help = "Exchanges the two lanes. Their CV outputs and the host's automation stay with the numbers.";
        if press(Button::new(&name).help(help)) {
            match lanes::swap(session, [lane, other]) {
                Ok(()) => chosen = Some(other),
                Err(refusal) => notices.warn(refusal),
            }
        }
    }
    let help =
        "Clears this lane's settings, edits and destinations, and takes it out of the scenes.";
    if press(Button::new("Reset the lane").text("Reset").help(help)) {
        outcome = Some(lanes::reset(session, lane));
    }
    match outcome {
        Some(Ok(report)) => {
            notices.tell(report);
            chosen = Some(lane);
        }
        Some(Err(refusal)) => notices.warn(refusal),
        None => {}
    }
    chosen
}
