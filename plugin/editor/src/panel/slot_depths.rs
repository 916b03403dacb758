//! The Guest page of the Outputs card: the lane's depth for each slot in use.

use egui::{Rect, Ui, vec2};

use crate::controls::ControlRow;
use crate::handles::slot;
use crate::session::Session;
use crate::widgets::{Button, Cut, Icon};

const COLUMNS: usize = 4;
/// How many depths fit the card's two rows.
const SHOWN: usize = 2 * COLUMNS;
const ARROW_WIDTH: f32 = 14.0;

#[derive(Default)]
pub struct SlotDepths {
    /// Whether the page shows the slots in use that come after the first eight.
    shows_later: bool,
}

impl SlotDepths {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, lane: usize, mut rows: [Rect; 2]) {
        let in_use = Vec::from_iter(session.slots_in_use());
        self.shows_later &= in_use.len() > SHOWN;
        if in_use.len() > SHOWN {
            let arrows = [
                (Icon::Up, "Earlier slots", "Shows this lane's depths for the first eight slots."),
                (Icon::Down, "Later slots", "Shows this lane's depths for the other slots."),
            ];
            for (((icon, name, help), row), later) in
                arrows.into_iter().zip(&mut rows).zip([false, true])
            {
                let button = Button::icon(icon, name).help(help).raised();
                let place = row.cut_right(ARROW_WIDTH).translate(vec2(2.0, 0.0));
                if button.enabled(self.shows_later != later).show(ui, place) {
                    self.shows_later = later;
                }
            }
        }
        let shown = &in_use[if self.shows_later { SHOWN } else { 0 }..];
        // Fewer columns leave more room for the names.
        let columns = in_use.len().div_ceil(2).clamp(3, COLUMNS);
        for (row, slots) in rows.into_iter().zip(shown.chunks(columns)) {
            let mut controls = ControlRow::new(row, columns);
            for &slot in slots {
                controls.add(ui, session, slot::depth(slot, lane));
            }
        }
    }
}
