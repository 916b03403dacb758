//! Ways of listening that take six settings, in one click.

use egui::{Rect, Ui, vec2};

use crate::session::{Session, of_lane};
use crate::widgets::{Button, Cut};

/// A name, a line of help, and a text for each key.
type Starter = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

#[rustfmt::skip]
const STARTERS: [Starter; 2] = [
    ("Duck to a kick", "Turns the volume down whenever the sidechain sounds. Use Fermata CV, and send the kick to its sidechain.",
        &[("react.input", "sidechain"), ("react.mode", "duck"), ("min", "100"), ("max", "100"), ("to.volume", "85"),
            ("react.feature", "rms"), ("react.attack_ms", "2"), ("react.release_ms", "120")]),
    ("Follow the input", "The lane rises and falls with the level of this track.",
        &[("react.input", "main"), ("react.mode", "blend"), ("react.feature", "rms")]),
];

pub fn show(ui: &Ui, session: &mut Session, lane: usize, rect: Rect) {
    let mut row = rect.middle(24.0);
    let width = row.width() / STARTERS.len() as f32;
    for (name, help, settings) in STARTERS {
        if Button::new(name)
            .help(help)
            .small()
            .show(ui, row.cut_left(width).shrink2(vec2(2.0, 0.0)))
        {
            // A duck is about level alone, and would drag along whatever else the lane had turned.
            let ducks = settings.contains(&("react.mode", "duck"));
            for knob in fermata_dsp::table::KNOBS.iter().filter(|_| ducks) {
                session.set(of_lane(lane, knob.depth_key), 0.0);
            }
            for (key, text) in settings.iter().chain(&[("react.amount", "100"), ("on", "on")]) {
                let setting = of_lane(lane, key);
                session.set(setting, setting.parse(text).expect("a starter's values are valid"));
            }
        }
    }
}
