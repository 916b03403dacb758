//! The starters in the Quick start menu. Each sets a lane up for a common use in one click.

use egui::{Rect, Ui};
use fermata_dsp::settings::{Feature, LaneSettings, MidiSend, ReactInput, ReactMode, SourceKind};
use fermata_dsp::table::KNOBS;

use crate::assign;
use crate::drawing::{CurveShape, GATE, PUMP};
use crate::handles::{global, lane};
use crate::session::Session;
use crate::theme;
use crate::widgets::{Button, menu};

pub struct Starter {
    pub name: &'static str,
    /// Changes a blank lane into this starter.
    set_up: fn(&mut LaneSettings),
    /// The lane's depth on Volume, from 0 to 1.
    volume_depth: f64,
    /// The curve that the starter draws, if any. The lane's source is then the drawn curve.
    shape: Option<&'static CurveShape>,
    plays_time: bool,
    /// The tab of the Outputs card on which the user can adjust what the starter has set up.
    tab: &'static str,
}

const BLANK: Starter = Starter {
    name: "",
    set_up: |_| {},
    volume_depth: 0.0,
    shape: None,
    plays_time: false,
    tab: "Depths",
};

pub const DUCK: Starter = Starter {
    name: "Duck to a kick",
    set_up: |lane| {
        let react = &mut lane.react;
        (react.input, react.mode) = (ReactInput::Sidechain, ReactMode::Duck);
        (react.amount, react.feature) = (1.0, Feature::Rms);
        (react.attack_ms, react.release_ms) = (2.0, 120.0);
        (lane.min, lane.max) = (1.0, 1.0);
    },
    volume_depth: 0.85,
    tab: "React",
    ..BLANK
};

const STARTERS: [Starter; 6] = [
    Starter { name: "Trance gate", shape: Some(&GATE), volume_depth: 1.0, ..BLANK },
    Starter {
        name: "Random gate",
        set_up: |lane| (lane.levels, lane.sm.min_hold, lane.sm.max_hold) = (2, 1, 3),
        volume_depth: 1.0,
        ..BLANK
    },
    Starter { name: "Pump on the beat", shape: Some(&PUMP), volume_depth: 0.9, ..BLANK },
    DUCK,
    Starter { name: "Stutter", plays_time: true, ..BLANK },
    Starter {
        name: "Melody",
        set_up: |lane| lane.midi.send = MidiSend::Note,
        tab: "MIDI",
        ..BLANK
    },
];

/// Shows the button and its menu of starters. If one was picked, returns the tab of the Outputs
/// card to open.
pub fn show(ui: &Ui, session: &mut Session, lane: usize, rect: Rect) -> Option<&'static str> {
    let help = "Replaces this lane's settings with a gate, a pump, a sidechain duck, a stutter or a melody.";
    let button = Button::new("Quick start").text("Gate, duck, melody…").help(help).small();
    let names = STARTERS.map(|starter| starter.name);
    let response = button.respond(ui, rect);
    let picked = &STARTERS[menu(&response, "Starters", &names, usize::MAX, theme::LANE[lane])?];
    picked.apply(session, lane);
    Some(picked.tab)
}

impl Starter {
    /// Replaces the lane's settings with this starter. The lane keeps its seeds, its edits and
    /// its depths on the slots.
    pub fn apply(&self, session: &mut Session, lane: usize) {
        session.turn(lane::ON.of(lane), 1.0);
        KNOBS.iter().for_each(|knob| assign::remove(session, lane, knob));
        session.edit_lane(lane, |own| {
            let seeds = (own.rhythm_seed, own.value_seed);
            *own = LaneSettings::new(lane);
            (own.rhythm_seed, own.value_seed) = seeds;
            own.on = true;
            if self.shape.is_some() {
                (own.source, own.follow_bars) = (SourceKind::Keys, true);
            }
            (self.set_up)(own);
        });
        session.edit_lists(|settings| settings.lanes[lane].bank = LaneSettings::new(lane).bank);
        session.set(lane::TO_VOLUME.of(lane), self.volume_depth);
        if let Some(shape) = self.shape {
            shape.draw(session, lane);
        }
        let (time, number) = (global::TIME_LANE.setting(), lane as f64 + 1.0);
        if self.plays_time || session.get(time) == number {
            session.set(time, if self.plays_time { number } else { 0.0 });
        }
    }
}
