//! The panel at the bottom of the window: the effect knobs, each with a ring that shows its
//! modulation, and the output meter. In a Rack, its first page is the guest's.

mod meter;
mod tabs;

use egui::{Rect, Ui, UiBuilder, vec2};
use fermata_dsp::table::{Group, Kind, Knob, effect_sections, knobs_as_shown};
use fermata_patch::Setting;

use self::meter::OutputMeter;
use crate::controls::control;
use crate::handles::{PerLane, global};
use crate::notice::Notices;
use crate::request::Request;
use crate::session::{Session, choices};
use crate::theme::{self, Type};
use crate::widgets::{Cut, ModulationRing, Text, ringed_knob, segments, volume_knob};
use crate::{assign, guest_panel};

const TABS_WIDTH: f32 = 46.0;
const METER_WIDTH: f32 = 32.0;
const DIVIDER_WIDTH: f32 = theme::GAP;
/// The greatest width of a control on any page but the main one. A page with few controls shows a
/// note in the room that is left.
const MAX_CELL_WIDTH: f32 = 88.0;

#[rustfmt::skip]
const NOTES: [(Group, &str); 3] = [
    (Group::Time, "Pick a lane, or drop one on the Time tab. Each of its holds can then repeat, reverse, stop, slow or shuffle \
        the sound, or leave it dry. The graph shows what each hold does. Right-click a hold to change that."),
    (Group::Echo, "Drop a lane on the Echo knob to send the sound to the echo while the lane is high."),
    (Group::Band, "The effects change only the frequencies between Low and High. For example, raise Low so that a gate does not chop the kick and the bass."),
];

#[derive(Default)]
pub struct Effects {
    pub meter: OutputMeter,
    page: usize,
}

impl Effects {
    /// Shows the panel, and returns the dialog that the user asked for.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        notices: &mut Notices,
        selected: usize,
        rect: Rect,
    ) -> Option<Request> {
        theme::paint_card(ui.painter(), rect);
        let mut rest = rect.shrink2(vec2(theme::PADDING - 3.0, 5.0));
        self.meter.show(ui, rest.cut_right(METER_WIDTH));
        let group = tabs::show(ui, session, &mut self.page, rest.cut_left(TABS_WIDTH));
        if group == Group::Slots {
            divider(ui, rest.cut_left(DIVIDER_WIDTH));
            rest.cut_left(2.0);
            return guest_panel::show(ui, session, notices, selected, rest);
        }

        let (sections, main) = (sections(session, group), sections(session, Group::Fx));
        let room = rest.width() - (main.len() + 2) as f32 * DIVIDER_WIDTH;
        // The 2 counts the Volume and Mix knobs, which the main page has in addition to its
        // sections.
        let width = room / (main.iter().flatten().count() + 2) as f32;
        cell(ui, session, selected, global::MIX.setting(), rest.cut_right(width));
        divider(ui, rest.cut_right(DIVIDER_WIDTH));
        let width = match group {
            Group::Fx => width,
            _ => {
                MAX_CELL_WIDTH.min((rest.width() - DIVIDER_WIDTH) / sections.concat().len() as f32)
            }
        };
        if group == Group::Fx {
            divider(ui, rest.cut_left(DIVIDER_WIDTH));
            volume(ui, session, selected, rest.cut_left(width));
        }
        for section in sections {
            divider(ui, rest.cut_left(DIVIDER_WIDTH));
            for setting in section {
                cell(ui, session, selected, setting, rest.cut_left(width));
            }
        }
        let note = NOTES.iter().find(|(own, _)| *own == group);
        if let Some((_, note)) = note.filter(|_| rest.width() > 2.0 * MAX_CELL_WIDTH) {
            Text::new(note, Type::Label, theme::FAINT)
                .paragraph(ui, rest.shrink2(vec2(16.0, 20.0)));
        }
        None
    }
}

/// The settings on a page, grouped into the sections that dividers separate.
fn sections(session: &Session, group: Group) -> Vec<Vec<&'static Setting>> {
    let shown = |section: &Vec<&'static Setting>| {
        let has_cell = |setting: &&Setting| match group {
            // The slope is shown under the filter's mode, in the same cell.
            Group::Fx => !global::FX_SLOPE.is(setting),
            _ => setting.applies(session.settings()),
        };
        let mut settings: Vec<_> = section.iter().copied().filter(has_cell).collect();
        // Except on the main page, put the knobs that a lane can turn before the effect's other
        // settings.
        settings.sort_by_key(|setting| group != Group::Fx && setting.knob.is_none());
        settings
    };
    effect_sections().iter().filter(|section| section[0].group == group).map(shown).collect()
}

fn divider(ui: &Ui, rect: Rect) {
    ui.painter().vline(rect.center().x, rect.y_range().shrink(8.0), (1.0, theme::LINE));
}

fn volume(ui: &mut Ui, session: &mut Session, selected: usize, cell: Rect) {
    let knob = knobs_as_shown()[0];
    let ring = ring(session, selected, knob);
    volume_knob(
        ui,
        session,
        knob,
        ring.depth.unwrap_or(PerLane::depth(knob).of(selected)),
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
    let slope = global::FX_SLOPE.setting();
    if global::FX_FILTER.is(setting) && slope.applies(session.settings()) {
        segments(ui, session, slope, { cell }.cut_bottom(17.0).shrink2(vec2(4.0, 0.0)));
    }
    if setting.kind == Kind::Switch || !choices(setting).is_empty() {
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

fn ring(session: &Session, selected: usize, knob: &Knob) -> ModulationRing {
    let depth = assign::ring_depth(session, selected, |lane| PerLane::depth(knob).of(lane));
    let (low, high) = knob.modulation_range(&session.modulated);
    let (low, high) = (low as f32, high as f32);
    ModulationRing {
        low,
        high,
        now: (!session.is_standing).then(|| session.live.snapshot.travel(knob).max(low).min(high)),
        depth: depth.filter(|_| knob.is_heard(session.settings())),
    }
}
