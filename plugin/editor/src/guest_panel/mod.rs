//! The Guest page of the effects, which only a Rack has: the guest's buttons on the left, and a knob
//! for each slot in use.

mod buttons;
mod knobs;

use egui::{Rect, Ui, vec2};

use crate::notice::Notices;
use crate::rack::{Status, View};
use crate::request::Request;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text};
use crate::{plain, slots};

const BUTTONS_WIDTH: f32 = 140.0;
/// With less room than this beside the knobs, no text is shown there.
const MIN_TEXT_WIDTH: f32 = 150.0;
const ICON_WIDTH: f32 = 17.0;
const NOTES_BUTTON_WIDTH: f32 = 20.0;

/// Shows the page, and returns the dialog that the user asked for.
pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    notices: &mut Notices,
    selected: usize,
    mut rest: Rect,
) -> Option<Request> {
    let rack = session.rack()?.clone();
    let column = rest.cut_left(BUTTONS_WIDTH);
    let Some(guest) = session.full_patch().guest.clone() else {
        return invite(ui, &rack, column, rest);
    };
    let line = rest.cut_left(theme::GAP + 4.0);
    ui.painter().vline(line.center().x + 2.0, line.y_range().shrink(8.0), (1.0, theme::LINE));

    let name = match &rack.status {
        Status::Playing { name, .. } | Status::Failed { name, .. } => name,
        Status::Empty | Status::Loading => &guest.name,
    };
    let names = [name, &guest.file].map(|name| plain::name(name));
    let name = names.iter().find(|name| !name.is_empty()).map_or("The guest", String::as_str);
    let mut foot = { column }.cut_bottom(theme::FIELD_HEIGHT);
    match &rack.status {
        Status::Playing { .. } => {
            let free = knobs::show(ui, session, selected, rest);
            let notes = notes(session, &rack);
            if !remarks(ui, advice(session, &rack), &notes, free) {
                notes_button(ui, notices, &notes, foot.cut_right(NOTES_BUTTON_WIDTH));
                foot.cut_right(2.0);
            }
        }
        Status::Failed { reason, .. } => failure(ui, name, reason, rest),
        Status::Empty | Status::Loading => {
            Text::new(&format!("Loading {name}…"), Type::Body, theme::MUTED).paragraph(ui, rest);
        }
    }
    buttons::show(ui, session, &rack, name, column, foot)
}

/// Shows the page while there is no guest: a short explanation, and a button to choose a plugin.
fn invite(ui: &Ui, rack: &View, column: Rect, mut rest: Rect) -> Option<Request> {
    let words = match rack.is_instrument {
        true => "Fermata Rack Instrument plays another synth or sampler, its guest.",
        false => "Fermata Rack plays this track through another plugin, its guest.",
    };
    rest.cut_left(2.0 * theme::GAP);
    let mut lines = rest.middle(36.0);
    Text::new(words, Type::Body, theme::TEXT).announce(ui, lines.cut_top(18.0));
    Text::new(
        "Choose a CLAP or a VST3, and the lanes can turn its knobs.",
        Type::Body,
        theme::MUTED,
    )
    .announce(ui, lines);
    let button = Button::new("Choose a plugin")
        .help("Lists the CLAP and VST3 plugins on this computer.")
        .lit(true, theme::LANE[0]);
    button.show(ui, column.middle(34.0)).then_some(Request::ChooseGuest)
}

fn failure(ui: &Ui, name: &str, reason: &str, rect: Rect) {
    const KEPT: &str = "The sound passes through. The guest's state and its slots are kept, and are saved with the song.";
    let mut rest = rect.shrink2(vec2(theme::GAP, 2.0));
    let title = format!("{name} is not playing");
    Text::new(&title, Type::Title, theme::WARNING).announce(ui, rest.cut_top(20.0));
    Text::new(KEPT, Type::Label, theme::MUTED).announce(ui, rest.cut_bottom(18.0));
    Text::new(&plain::message(reason), Type::Label, theme::TEXT).lines(ui, rest);
}

/// The Rack's remarks on the guest, and then the problem of each slot that has one.
fn notes(session: &Session, rack: &View) -> Vec<String> {
    let problem = |slot| Some(format!("Slot {}: {}", slot + 1, slots::problem(session, slot)?));
    let notes = rack.notes.iter().map(|note| plain::message(note));
    notes.chain(session.slots_in_use().filter_map(problem)).collect()
}

/// A sentence that tells the user the next step: filling a slot, or dragging a lane onto one. It is
/// empty if no advice is needed.
fn advice(session: &Session, rack: &View) -> &'static str {
    let is_driven = (0..fermata_dsp::LANES).any(|lane| session.driven_slots(lane).next().is_some());
    match session.slots_in_use().next() {
        Some(_) if !is_driven => "Drag a lane, by its name, onto a knob here.",
        _ if rack.is_learning && rack.is_window_open && !slots::are_all_taken(session) => {
            "Touch a knob in the guest's window, and it appears here."
        }
        None if rack.is_learning => {
            "Open the guest's window and touch a knob, or press Add parameter."
        }
        None => "Press Learn and touch a knob in the guest's window, or press Add parameter.",
        Some(_) => "",
    }
}

/// Writes the advice and the notes in the room that the knobs leave. Returns false if there are
/// notes that do not fit.
fn remarks(ui: &Ui, advice: &str, notes: &[String], free: Rect) -> bool {
    let room = free.shrink2(vec2(theme::GAP + 4.0, 0.0));
    if room.width() < MIN_TEXT_WIDTH {
        return notes.is_empty();
    }
    let advice = (!advice.is_empty()).then(|| Text::new(advice, Type::Body, theme::TEXT));
    let advice_height =
        advice.as_ref().map_or(0.0, |text| text.height(ui.painter(), room.width()) + 3.0);
    let mut notes =
        Vec::from_iter(notes.iter().map(|note| Text::new(note, Type::Label, theme::MUTED)));
    let height = |text: &Text| text.height(ui.painter(), room.width() - ICON_WIDTH) + 2.0;
    let fits =
        notes.is_empty() || advice_height + notes.iter().map(height).sum::<f32>() <= room.height();
    notes.retain(|_| fits);

    let mut rest = room.middle(advice_height + notes.iter().map(height).sum::<f32>());
    if let Some(advice) = advice {
        advice.lines(ui, rest.cut_top(advice_height));
    }
    for note in notes {
        let mut row = rest.cut_top(height(&note));
        let icon = row.cut_left(ICON_WIDTH).left_top() + vec2(6.0, 7.0);
        Icon::Warning.paint(ui.painter(), icon, theme::WARNING);
        note.lines(ui, row);
    }
    fits
}

/// Shows a warning button for when the notes do not fit on the page. Pressing it shows them as a
/// notice.
fn notes_button(ui: &Ui, notices: &mut Notices, notes: &[String], place: Rect) {
    let help = format!("{} Click to read it all.", notes[0]);
    let button = Button::icon(Icon::Warning, "Notes on the guest").help(&help);
    if button.lit(true, theme::WARNING).show(ui, place) {
        notices.warn(notes.join("\n"));
    }
}
