//! The commonest uses of a lane, each in one click.

use egui::{Rect, Ui};
use fermata_dsp::Settings;
use fermata_dsp::table::KNOBS;
use fermata_patch::Group;

use crate::assign;
use crate::drawing::SHAPES;
use crate::session::{Session, global, of_lane};
use crate::theme;
use crate::widgets::{Button, menu};

pub struct Starter {
    pub name: &'static str,
    /// The name of the shape that it draws.
    shape: Option<&'static str>,
    /// A lane's keys, each with the text of its value.
    settings: &'static [(&'static str, &'static str)],
    plays_time: bool,
    tab: &'static str,
}

const fn starter(name: &'static str, settings: &'static [(&'static str, &'static str)]) -> Starter {
    Starter { name, shape: None, settings, plays_time: false, tab: "Depths" }
}

#[rustfmt::skip]
pub const DUCK: Starter = Starter { tab: "React", ..starter("Duck to a kick", &[
    ("react.input", "sidechain"), ("react.mode", "duck"), ("react.amount", "100"), ("react.feature", "rms"),
    ("react.attack_ms", "2"), ("react.release_ms", "120"), ("min", "100"), ("max", "100"), ("to.volume", "85"),
]) };

#[rustfmt::skip]
const STARTERS: [Starter; 6] = [
    Starter { shape: Some("Gate"), ..starter("Trance gate", &[("source", "keys"), ("follow_bars", "on"), ("to.volume", "100")]) },
    starter("Random gate", &[("levels", "2"), ("sm.min_hold", "1"), ("sm.max_hold", "3"), ("to.volume", "100")]),
    Starter { shape: Some("Pump"), ..starter("Pump on the beat", &[("source", "keys"), ("follow_bars", "on"), ("to.volume", "90")]) },
    DUCK,
    Starter { plays_time: true, ..starter("Stutter", &[]) },
    Starter { tab: "MIDI", ..starter("Melody", &[("midi.send", "note")]) },
];

/// The button that drops them down. Returns the tab of Outputs where one that was picked is set.
pub fn show(ui: &Ui, session: &mut Session, lane: usize, rect: Rect) -> Option<&'static str> {
    let help =
        "Sets this lane up afresh as a gate, a pump, a sidechain duck, a stutter or a melody.";
    let button = Button::new("Quick start").text("Gate, duck, melody…").help(help).small();
    let names = STARTERS.map(|starter| starter.name);
    let response = button.respond(ui, rect);
    let picked = &STARTERS[menu(&response, "Starters", &names, usize::MAX, theme::LANE[lane])?];
    picked.apply(session, lane);
    Some(picked.tab)
}

impl Starter {
    /// Takes the place of all that the lane did. Its seeds and its edits stay.
    pub fn apply(&self, session: &mut Session, lane: usize) {
        session.turn(of_lane(lane, "on"), 1.0);
        KNOBS.iter().for_each(|knob| assign::remove(session, lane, knob));
        let blank = Settings::blank();
        let own = fermata_patch::settings().iter().filter(|setting| setting.lane == Some(lane));
        for setting in own.filter(|setting| setting.group != Group::Seeds) {
            session.set(setting, setting.get(&blank));
        }
        session.edit_lists(|settings| settings.lanes[lane].bank = blank.lanes[lane].bank);
        for (key, text) in self.settings.iter().chain(&[("on", "on")]) {
            let setting = of_lane(lane, key);
            session.set(setting, setting.parse(text).expect("a starter's values are valid"));
        }
        if let Some(shape) = SHAPES.iter().find(|shape| Some(shape.name) == self.shape) {
            shape.draw(session, lane);
        }
        let (time, number) = (global("time.lane"), lane as f64 + 1.0);
        if self.plays_time || session.get(time) == number {
            session.set(time, if self.plays_time { number } else { 0.0 });
        }
    }
}
