//! Ways of listening that take several settings, in one click.

use egui::{Rect, Ui, vec2};

use crate::session::{Session, of_lane};
use crate::starters::DUCK;
use crate::widgets::{Button, Cut};

const DUCK_HELP: &str = "Turns the volume down whenever the sidechain sounds, and does nothing else. \
    Use Fermata CV, and send the kick to its sidechain.";
const FOLLOW_HELP: &str = "The lane rises and falls with the level of this track.";
#[rustfmt::skip]
const FOLLOW: [(&str, &str); 5] = [
    ("react.input", "main"), ("react.mode", "blend"), ("react.feature", "rms"), ("react.amount", "100"), ("on", "on"),
];

pub fn show(ui: &Ui, session: &mut Session, lane: usize, rect: Rect) {
    let mut row = rect.middle(24.0);
    let width = row.width() / 2.0;
    let mut press = |name: &str, help: &str| {
        Button::new(name).help(help).small().show(ui, row.cut_left(width).shrink2(vec2(2.0, 0.0)))
    };
    if press(DUCK.name, DUCK_HELP) {
        DUCK.apply(session, lane);
    }
    if press("Follow the input", FOLLOW_HELP) {
        for (key, text) in FOLLOW {
            let setting = of_lane(lane, key);
            session.set(setting, setting.parse(text).expect("these values are valid"));
        }
    }
}
