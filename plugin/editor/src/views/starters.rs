//! Two buttons that set a lane up to react to audio, each changing several settings in one click.

use egui::{Rect, Ui, vec2};
use fermata_dsp::settings::{Feature, ReactInput, ReactMode};

use crate::session::Session;
use crate::starters::DUCK;
use crate::summary;
use crate::widgets::{Button, Cut};

const DUCK_HELP: &str = "Turns the volume down whenever the sidechain sounds, and does nothing else. \
    Use Fermata CV, and send the kick to its sidechain.";
const RACK_DUCK_HELP: &str =
    "Turns the volume down whenever the sidechain sounds. Send the kick to this Rack's sidechain.";
const FOLLOW_HELP: &str = "The lane rises and falls with the level of this track.";

pub fn show(ui: &Ui, session: &mut Session, lane: usize, rect: Rect) {
    let mut row = rect.middle(24.0);
    let width = row.width() / 2.0;
    let mut press = |name: &str, help: &str| {
        Button::new(name).help(help).small().show(ui, row.cut_left(width).shrink2(vec2(2.0, 0.0)))
    };
    let duck_help = if summary::is_effect_rack(session) { RACK_DUCK_HELP } else { DUCK_HELP };
    if press(DUCK.name, duck_help) {
        DUCK.apply(session, lane);
    }
    if press("Follow the input", FOLLOW_HELP) {
        session.edit_lane(lane, |own| {
            (own.react.input, own.react.mode) = (ReactInput::Main, ReactMode::Blend);
            (own.react.feature, own.react.amount, own.on) = (Feature::Rms, 1.0, true);
            (own.react.low, own.react.high) = (0.0, 1.0);
        });
    }
}
