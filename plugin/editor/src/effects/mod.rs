//! The foot of the window: the effect knobs, ringed by their modulation, and the output's level.

mod meter;

use egui::{Rect, Ui, UiBuilder, vec2};
use fermata_dsp::LANES;
use fermata_dsp::table::{Kind, Knob, effect_sections, knobs_as_shown};
use fermata_patch::Setting;

use self::meter::Meter;
use crate::assign;
use crate::session::{Session, global, of_lane};
use crate::theme;
use crate::widgets::{Cut, Ring, control, ringed_knob, volume_knob};

const METER_WIDTH: f32 = 36.0;
const DIVIDER_WIDTH: f32 = 2.0 * theme::GAP;

#[derive(Default)]
pub struct Effects {
    pub meter: Meter,
}

impl Effects {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, selected: usize, rect: Rect) {
        theme::paint_card(ui.painter(), rect);
        let mut rest = rect.shrink2(vec2(theme::PADDING, 5.0));
        self.meter.show(ui, rest.cut_right(METER_WIDTH));

        let mix = [global("mix")];
        let sections = || effect_sections().iter().map(Vec::as_slice).chain([&mix[..]]);
        let dividers = sections().count() as f32 * DIVIDER_WIDTH;
        let width = (rest.width() - dividers) / (1 + sections().flatten().count()) as f32;
        volume(ui, session, selected, rest.cut_left(width));
        for section in sections() {
            let divider = rest.cut_left(DIVIDER_WIDTH);
            ui.painter().vline(
                divider.center().x,
                divider.y_range().shrink(8.0),
                (1.0, theme::LINE),
            );
            for &setting in section {
                cell(ui, session, selected, setting, rest.cut_left(width));
            }
        }
    }
}

fn volume(ui: &mut Ui, session: &mut Session, selected: usize, cell: Rect) {
    let knob = knobs_as_shown()[0];
    let ring = ring(session, selected, knob);
    volume_knob(
        ui,
        session,
        knob,
        ring.depth.unwrap_or(of_lane(selected, knob.depth_key)),
        cell,
        &ring,
    );
    assign::target(ui, session, knob, cell);
}

fn cell(
    ui: &mut Ui,
    session: &mut Session,
    selected: usize,
    setting: &'static Setting,
    cell: Rect,
) {
    if matches!(setting.kind, Kind::Switch | Kind::Choice(_)) {
        return control(ui, session, setting, cell);
    }
    // The knobs of an effect that is off keep their place, and only fade.
    let mut faded = ui.new_child(UiBuilder::new());
    if !setting.applies(session.settings()) {
        faded.multiply_opacity(0.5);
    }
    let ring = setting.knob.map(|knob| ring(session, selected, knob));
    ringed_knob(&mut faded, session, setting, cell, &ring.unwrap_or_default());
    if let Some(knob) = setting.knob {
        assign::target(ui, session, knob, cell);
    }
}

/// The ring is the selected lane's if that lane drives the knob, else the first one's that does.
fn ring(session: &Session, selected: usize, knob: &Knob) -> Ring {
    // A ring that is dragged through 0 must not vanish from the hand.
    let is_held = |lane: usize| session.is_touched(of_lane(lane, knob.depth_key));
    let drives = |lane: usize| session.lane(lane).on && session.lane(lane).to[knob] != 0.0;
    let lanes = std::iter::once(selected).chain(0..LANES);
    let driver =
        lanes.clone().find(|&lane| is_held(lane)).or(lanes.clone().find(|&lane| drives(lane)));
    let driver = driver.filter(|_| knob.is_heard(session.settings()));
    let (low, high) = knob.modulation_range(&session.modulated);
    let (low, high) = (low as f32, high as f32);
    Ring {
        low,
        high,
        now: (!session.is_standing).then(|| session.live.snapshot.travel(knob).max(low).min(high)),
        depth: driver.map(|lane| of_lane(lane, knob.depth_key)),
    }
}
