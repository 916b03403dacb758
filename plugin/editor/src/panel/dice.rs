//! The buttons that give a lane a new rhythm or new values.

use egui::{Rect, Ui};

use crate::handles::{PerLane, lane};
use crate::session::Session;
use crate::widgets::{Button, Icon};

pub const WIDTH: f32 = 74.0;

/// For each button: the seed that it rolls, its accessible name, its text and its help.
#[rustfmt::skip]
const DICE: [(PerLane, &str, &str, &str); 2] = [
    (lane::RHYTHM_SEED, "Roll the rhythm", "Rhythm", "Gives this lane a new rhythm."),
    (lane::VALUE_SEED, "Roll the values", "Values", "Gives this lane new values, and keeps its rhythm."),
];

/// How many seeds the lane's source uses.
pub fn count(session: &Session, lane: usize) -> usize {
    DICE.iter().filter(|(seed, ..)| seed.of(lane).applies(session.settings())).count()
}

/// Shows a button for each seed that the lane's source uses. `next_place` is called once for each.
pub fn show(ui: &Ui, session: &mut Session, lane: usize, mut next_place: impl FnMut() -> Rect) {
    for (seed, name, text, help) in DICE {
        let button = Button::icon(Icon::Dice, name).text(text).help(help).small().raised();
        if seed.of(lane).applies(session.settings()) && button.show(ui, next_place()) {
            session.roll(seed.of(lane));
        }
    }
}
