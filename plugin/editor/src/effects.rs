//! The foot of the window: the effect knobs, ringed by their modulation, and the activity lights.

use egui::{Color32, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use fermata_dsp::settings::MidiSend;
use fermata_dsp::table::{Kind, Knob, effect_sections};
use fermata_dsp::{LANES, LaneSnapshot};

use crate::session::{Session, global};
use crate::summary;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Ring, Text, control, knob, tooltip};

const LIGHTS_WIDTH: f32 = 160.0;
/// How long a light takes to go out after one message.
const GLOW_SECONDS: f64 = 0.2;

#[derive(Default)]
pub struct Effects {
    midi: [Light; LANES],
}

impl Effects {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, selected: usize, rect: Rect) {
        theme::paint_card(ui.painter(), rect);
        let mut rest = rect.shrink2(vec2(theme::PADDING, 5.0));
        self.lights(ui, session, rest.cut_right(LIGHTS_WIDTH));
        let divider = |ui: &Ui, rect: Rect| {
            let y = rect.y_range().shrink(8.0);
            ui.painter().vline(rect.center().x, y, (1.0, theme::LINE));
        };
        divider(ui, rest.cut_right(2.0 * theme::GAP));

        let mix = [global("mix")];
        let sections = || effect_sections().iter().map(Vec::as_slice).chain([&mix[..]]);
        let dividers = effect_sections().len() as f32 * 2.0 * theme::GAP;
        let width = (rest.width() - dividers) / sections().flatten().count() as f32;
        for (place, section) in sections().enumerate() {
            if place > 0 {
                divider(ui, rest.cut_left(2.0 * theme::GAP));
            }
            for &setting in section {
                let cell = rest.cut_left(width);
                if matches!(setting.kind, Kind::Switch | Kind::Choice(_)) {
                    control(ui, session, setting, cell);
                    continue;
                }
                let ring = setting.knob.map(|knob| ring(session, selected, knob));
                // The knobs of an effect that is off keep their place, and only fade.
                let mut ui = ui.new_child(egui::UiBuilder::new());
                if !setting.applies(session.settings()) {
                    ui.multiply_opacity(0.5);
                }
                knob(&mut ui, session, setting, cell, Some(ring.unwrap_or_default()));
            }
        }
    }

    fn lights(&mut self, ui: &Ui, session: &Session, rect: Rect) {
        let lanes = session.live.snapshot.lanes;
        let mut rest = rect.middle(58.0).shrink2(vec2(theme::PADDING, 0.0));
        let mut numbers = rest.cut_top(14.0);
        let mut rows = [rest.cut_top(22.0), rest];
        numbers.cut_left(36.0);
        for (row, (name, help)) in rows.iter_mut().zip([
            ("MIDI", "Flashes when a lane sends a message."),
            ("CV", "Lit while a lane goes out as CV. In Fermata CV it flashes with the gate."),
        ]) {
            let response = ui.interact(*row, Id::unique(("lights", name)), Sense::hover());
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Status, true, format!("{name} activity"))
            });
            tooltip(&response, name, help, "");
            Text(name, Type::Label, theme::MUTED).left(ui.painter(), row.cut_left(36.0));
        }
        let width = numbers.width() / LANES as f32;
        for (lane, &LaneSnapshot { midi_sent, gate, .. }) in lanes.iter().enumerate() {
            let number = (lane + 1).to_string();
            Text(&number, Type::Caption, theme::FAINT)
                .centred(ui.painter(), numbers.cut_left(width));
            let is_on = session.lane(lane).on;
            let sends = is_on && session.lane(lane).midi.send != MidiSend::Off;
            let midi = self.midi[lane].glow(ui, midi_sent, sends);
            let cv = (is_on && summary::has_cv(session, lane)).then_some(f32::from(gate));
            for (row, glow) in rows.iter_mut().zip([midi, cv]) {
                paint_light(ui, row.cut_left(width), theme::LANE[lane], glow);
            }
        }
    }
}

/// The ring takes the selected lane's colour if that lane drives the knob, else the first that does.
fn ring(session: &Session, selected: usize, knob: &Knob) -> Ring {
    let drives = |&lane: &usize| session.lane(lane).on && session.lane(lane).to[knob] != 0.0;
    let driver = std::iter::once(selected).chain(0..LANES).find(drives);
    let driver = driver.filter(|_| knob.is_heard(session.settings()));
    let (low, high) = knob.modulation_range(&session.modulated);
    let (low, high) = (low as f32, high as f32);
    Ring {
        low,
        high,
        now: session.live.snapshot.travel(knob).max(low).min(high),
        colour: driver.map(|lane| theme::LANE[lane]),
    }
}

/// A light that flashes whenever a counter moves.
#[derive(Default)]
struct Light {
    count: Option<u32>,
    lit_until_seconds: f64,
}

impl Light {
    /// Its brightness from 0 to 1, or `None` for an output that is not in use.
    fn glow(&mut self, ui: &Ui, count: u32, in_use: bool) -> Option<f32> {
        let now = ui.input(|input| input.time);
        if self.count.replace(count).is_some_and(|seen| seen != count) && in_use {
            self.lit_until_seconds = now + GLOW_SECONDS;
        }
        let glow = ((self.lit_until_seconds - now) / GLOW_SECONDS).clamp(0.0, 1.0);
        if glow > 0.0 {
            ui.request_repaint();
        }
        in_use.then_some(glow as f32)
    }
}

fn paint_light(ui: &Ui, rect: Rect, colour: Color32, glow: Option<f32>) {
    let (painter, centre) = (ui.painter(), rect.center());
    match glow {
        None => painter.circle(centre, 4.0, theme::WELL, (1.0, theme::HOVERED)),
        Some(glow) => {
            painter.circle_filled(centre, 7.5, colour.gamma_multiply(0.2 * glow));
            painter.circle_filled(centre, 4.5, theme::tint(theme::CARD, colour, 0.35 + 0.65 * glow))
        }
    };
}
