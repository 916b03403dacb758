//! The lane panel as it first opens: the few controls that shape the lane, and what it drives.

use egui::{Rect, Ui, vec2};
use fermata_dsp::settings::{MidiSend, SourceKind};

use super::depths::{Depths, Places};
use super::dice;
use crate::controls::{CELL_HEIGHT, ControlRow};
use crate::handles::{PerLane, lane};
use crate::session::Session;
use crate::theme::{self, FIELD_HEIGHT, GAP, PADDING, Type};
use crate::widgets::{Button, Cut, Icon, Text, dropdown};
use crate::{starters, summary};

/// The gap above the title, and the gap under it.
const TITLE_GAP: f32 = 7.0;
/// The panel's least height. Any extra height goes to the controls.
pub const HEIGHT: f32 = 2.0 * TITLE_GAP + FIELD_HEIGHT + CELL_HEIGHT + PADDING;
/// The Pattern card's share of the panel's width.
const PATTERN_SHARE: f32 = 0.58;
const PATTERN_COLUMNS: usize = 7;
const SOURCE_WIDTH: f32 = 132.0;
const STARTERS_WIDTH: f32 = 130.0;
const DEPTH_WIDTHS: [f32; 2] = [76.0, 60.0];

const OF_A_FOLLOWER: [PerLane; 4] =
    [lane::REACT_INPUT, lane::REACT_FEATURE, lane::REACT_ATTACK_MS, lane::REACT_RELEASE_MS];

/// Shows the two cards, and returns whether the user asked for all the controls.
pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    depths: &mut Depths,
    lane: usize,
    mut rect: Rect,
) -> bool {
    pattern(ui, session, lane, rect.cut_left((PATTERN_SHARE * rect.width()).round()));
    rect.cut_left(GAP);

    let (mut head, row) = card(ui, "Drives", rect);
    let about = "Shows every setting of the lane, such as its loop, its rules and its links.";
    let all = Button::icon(Icon::Up, "All controls").text("All controls").small().raised();
    let wants_all = all.help(about).show(ui, head.cut_right(96.0));
    let add = head.cut_left(58.0);
    head.cut_left(GAP);
    let places =
        Places { rows: &[row], cell_widths: DEPTH_WIDTHS, add, arrows: head.cut_left(48.0) };
    let midi: &[PerLane] = match session.lane(lane).midi.send {
        MidiSend::Note => &[lane::MIDI_ROOT, lane::MIDI_SCALE, lane::MIDI_OCTAVES],
        _ => &[lane::MIDI_CC],
    };
    depths.show(ui, session, lane, &session.applying(lane, midi), &places);
    wants_all
}

fn pattern(ui: &mut Ui, session: &mut Session, lane: usize, rect: Rect) {
    let only_listens = summary::only_listens(session, lane);
    let (mut head, row) = card(ui, if only_listens { "Listens" } else { "Pattern" }, rect);
    if !only_listens {
        dropdown(ui, session, lane::SOURCE.of(lane), head.cut_left(SOURCE_WIDTH));
        head.cut_left(GAP);
    }
    starters::show(ui, session, lane, head.cut_left(STARTERS_WIDTH));
    if !only_listens {
        let mut rest = head.cut_right(dice::count(session, lane) as f32 * (dice::WIDTH + 4.0));
        dice::show(ui, session, lane, || {
            rest.cut_left(4.0);
            rest.cut_left(dice::WIDTH)
        });
    }
    let handles = if only_listens { OF_A_FOLLOWER.to_vec() } else { of_a_pattern(session, lane) };
    let mut controls = ControlRow::new(row, PATTERN_COLUMNS);
    for setting in session.applying(lane, &handles) {
        controls.add(ui, session, setting);
    }
}

/// The lane's rate, the main settings of its source, and then Move and Swing.
fn of_a_pattern(session: &Session, lane: usize) -> Vec<PerLane> {
    let own = session.lane(lane);
    let of_source = match PerLane::pages_of(own.chosen_source()).first() {
        Some((_, main)) => &main[..],
        None if own.source == SourceKind::Keys => &[lane::KEYS_STEPS],
        None => &[],
    };
    [&[lane::DIVISION, lane::RATE_HZ], of_source, &[lane::MOVE, lane::SWING]].concat()
}

/// Paints a card with its title. Returns the rest of the title's row, and the row for controls.
fn card(ui: &Ui, title: &str, rect: Rect) -> (Rect, Rect) {
    theme::paint_card(ui.painter(), rect);
    let mut rest = rect.shrink2(vec2(PADDING, 0.0));
    rest.cut_top(TITLE_GAP);
    let mut head = rest.cut_top(FIELD_HEIGHT);
    rest.cut_top(TITLE_GAP);
    rest.cut_bottom(PADDING);
    let title = Text::new(title, Type::Title, theme::TEXT);
    head.min.x = title.left(ui.painter(), head.translate(vec2(2.0, 0.0))).right().ceil() + 12.0;
    (head, rest)
}
