//! What a lane drives: a knob for each depth that is in use, and a menu that adds another.

use egui::{Rect, Ui};
use fermata_dsp::settings::MidiSend;
use fermata_dsp::table::{Knob, knobs_as_shown};
use fermata_patch::Setting;

use crate::controls::control;
use crate::handles::{PerLane, global, lane, slot};
use crate::session::{Session, choices};
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, has_keyboard, plain_menu};
use crate::{assign, slots, song, summary};

/// A dropdown is this many times as wide as a knob.
const DROPDOWN_CELLS: f32 = 1.75;

/// Where the parts of the list go.
pub struct Places<'a> {
    pub rows: &'a [Rect],
    /// The width of a knob while all of them fit at that width, and its width otherwise.
    pub cell_widths: [f32; 2],
    pub add: Rect,
    /// The two arrows that turn the page, which appear when the rows are full.
    pub arrows: Rect,
}

/// Something that the Add menu can connect a lane to.
enum Destination {
    Slot(usize),
    Knob(&'static Knob),
    Time,
    Midi(MidiSend),
}

#[derive(Default)]
pub struct Depths {
    /// The depths that were listed in the last frame.
    listed: Vec<&'static Setting>,
    page: usize,
}

impl Depths {
    /// Shows the lane's depths, followed by the controls for `extras`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        lane: usize,
        extras: &[&'static Setting],
        places: &Places,
    ) {
        let added = add(ui, session, lane, places.add);
        let area = places.rows.iter().fold(Rect::NOTHING, |area, row| area.union(*row));
        self.list(ui, session, lane, area);
        let settings = self.listed.iter().chain(extras).copied();
        let [wide, narrow] =
            places.cell_widths.map(|width| lay_out(settings.clone(), places.rows, width));
        let pages = if wide.len() == 1 { wide } else { narrow };
        let is_added = |(setting, _): &(&Setting, Rect)| Some(setting.index) == added;
        let page_of_added = pages.iter().position(|page| page.iter().any(is_added));
        self.page = page_of_added.unwrap_or(self.page).min(pages.len() - 1);
        if pages.len() > 1 {
            self.turn_page(ui, pages.len(), places.arrows);
        }
        for &(setting, cell) in &pages[self.page] {
            control(ui, session, setting, cell);
        }
        if pages[0].is_empty() {
            let others = summary::destinations(session, lane).join(", ");
            let words = match others.as_str() {
                "" => "Press Add, or drag the lane's name onto a knob below.".to_owned(),
                others => format!("→ {others}"),
            };
            Text::new(&words, Type::Label, theme::FAINT).paragraph(ui, area);
        }
    }

    /// Lists the depths in use. One that has been turned to 0 stays for as long as the pointer is in
    /// `area` or the keyboard is on its knob, so that it does not vanish under the user's hand.
    fn list(&mut self, ui: &Ui, session: &Session, lane: usize, area: Rect) {
        let stays = |depth: &&'static Setting| {
            let was_listed = self.listed.iter().any(|listed| listed.index == depth.index);
            let is_worked_on = || {
                ui.rect_contains_pointer(area)
                    || session.is_touched(depth)
                    || has_keyboard(ui, depth)
            };
            is_in_use(session, depth) || was_listed && is_worked_on()
        };
        self.listed = all(session, lane).filter(stays).collect();
    }

    fn turn_page(&mut self, ui: &Ui, pages: usize, mut rect: Rect) {
        let earlier = Button::icon(Icon::Previous, "Earlier depths").enabled(self.page > 0);
        if earlier.show(ui, rect.cut_left(rect.width() / 2.0)) {
            self.page -= 1;
        }
        if Button::icon(Icon::Next, "Later depths").enabled(self.page + 1 < pages).show(ui, rect) {
            self.page += 1;
        }
    }
}

/// Whether the lane has any depth in use.
pub fn has_any(session: &Session, lane: usize) -> bool {
    all(session, lane).any(|depth| is_in_use(session, depth))
}

/// Every depth that the lane could use: first on the guest's slots, and then on the effect knobs.
fn all(session: &Session, lane: usize) -> impl Iterator<Item = &'static Setting> {
    let on_slots = session.slots_in_use().map(move |slot| slot::depth(slot, lane));
    let on_knobs = knobs_as_shown().iter().map(move |knob| PerLane::depth(knob).of(lane));
    on_slots.chain(on_knobs.filter(|depth| depth.applies(session.settings())))
}

fn is_in_use(session: &Session, depth: &'static Setting) -> bool {
    session.get(depth) != 0.0 || song::in_any_scene(session.knobs(), depth, |_| true)
}

/// Gives each setting a cell, on as many pages as it takes. There is always at least one page.
fn lay_out(
    settings: impl Iterator<Item = &'static Setting>,
    rows: &[Rect],
    cell_width: f32,
) -> Vec<Vec<(&'static Setting, Rect)>> {
    let (mut pages, mut page) = (Vec::new(), Vec::new());
    let (mut row, mut rest) = (0, rows[0]);
    for setting in settings {
        let cells = if choices(setting).is_empty() { 1.0 } else { DROPDOWN_CELLS };
        if rest.width() + 0.5 < cells * cell_width {
            row = (row + 1) % rows.len();
            rest = rows[row];
            if row == 0 {
                pages.push(std::mem::take(&mut page));
            }
        }
        page.push((setting, rest.cut_left(cells * cell_width)));
    }
    pages.push(page);
    pages
}

/// Shows the Add button and its menu. Returns the index of the depth that was added, if one was.
fn add(ui: &Ui, session: &mut Session, lane: usize, rect: Rect) -> Option<usize> {
    let about = "Gives this lane a knob to turn, or makes it play notes or the time effect.";
    let button = Button::icon(Icon::Plus, "Add a destination").text("Add").small().raised();
    let response = button.help(about).respond(ui, rect);
    let unused = unused(session, lane);
    let names = Vec::from_iter(unused.iter().map(|(name, _)| name.as_str()));
    let picked = (!names.is_empty()).then(|| plain_menu(&response, "Destinations", &names))??;
    match unused[picked].1 {
        Destination::Slot(slot) => {
            assign::to_slot(session, lane, slot);
            return Some(slot::depth(slot, lane).index);
        }
        Destination::Knob(knob) => {
            assign::to_knob(session, lane, knob);
            return Some(PerLane::depth(knob).of(lane).index);
        }
        Destination::Time => session.turn(global::TIME_LANE.setting(), lane as f64 + 1.0),
        Destination::Midi(send) => session.turn(lane::MIDI_SEND.of(lane), send as usize as f64),
    }
    None
}

/// What the lane does not drive yet, with the names for the menu.
fn unused(session: &Session, lane: usize) -> Vec<(String, Destination)> {
    // A slot's number is part of its name, because a guest's parameters may share a name.
    let slots = session.slots_in_use().map(|slot| {
        (format!("Slot {}: {}", slot + 1, slots::name(session, slot)), Destination::Slot(slot))
    });
    let knobs = knobs_as_shown().iter().map(|&knob| (knob.label(), Destination::Knob(knob)));
    let others = [
        ("Stutter and reverse", Destination::Time),
        ("MIDI notes", Destination::Midi(MidiSend::Note)),
        ("MIDI controller", Destination::Midi(MidiSend::Cc)),
    ];
    let own = knobs.chain(others).map(|(name, destination)| (name.to_owned(), destination));
    let is_unused = |(_, destination): &(String, Destination)| match *destination {
        Destination::Slot(slot) => session.get(slot::depth(slot, lane)) == 0.0,
        Destination::Knob(knob) => {
            session.get(PerLane::depth(knob).of(lane)) == 0.0 || !knob.is_heard(session.settings())
        }
        Destination::Time => session.settings().time_lane() != Some(lane),
        Destination::Midi(send) => session.lane(lane).midi.send != send,
    };
    slots.chain(own).filter(is_unused).collect()
}
