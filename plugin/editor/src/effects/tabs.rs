//! The column of tabs that chooses a page of effects.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use fermata_dsp::settings::FilterMode;
use fermata_dsp::table::{KNOBS, Knob};
use fermata_patch::Group;

use crate::assign;
use crate::handles::{Global, global};
use crate::rack::Status;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text, help};

#[rustfmt::skip]
const PAGES: [(Group, &str, &str); 5] = [
    (Group::Slots, "Guest", "The plugin that this Rack hosts, and those of its parameters that the lanes can turn."),
    (Group::Fx, "Main", "Volume, the filter and the other main effects."),
    (Group::Time, "Time", "Stutter, reverse and tape stop. Drop a lane on this tab, and its holds will trigger them."),
    (Group::Echo, "Echo", "A tempo-synced echo. To echo only some notes, drag a lane over this tab and onto the Echo knob."),
    (Group::Band, "Band", "Limits all the effects to a range of frequencies, for example to leave the bass untouched."),
];

/// Shows the tabs, and returns the group of settings on the open page.
pub fn show(ui: &Ui, session: &mut Session, chosen: &mut usize, mut rect: Rect) -> Group {
    let pages = &PAGES[usize::from(session.rack().is_none())..];
    let height = rect.height() / pages.len() as f32;
    for (index, &(group, name, about)) in pages.iter().enumerate() {
        let (place, label) = (rect.cut_top(height), format!("Effects: {name}"));
        let response = ui.interact(place, Id::unique(&label), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, index == *chosen, &label));
        help(&response, name, about, "");
        if response.clicked() || assign::is_carried_over(ui, place) {
            *chosen = index;
        }
        if group == Group::Time
            && let Some(lane) = assign::dropped(ui, place)
        {
            session.turn(global::TIME_LANE.setting(), lane as f64 + 1.0);
        }
        if index == *chosen || response.has_focus() {
            ui.painter().rect_filled(place, theme::FIELD_RADIUS, theme::RAISED);
        }
        let ink = if index == *chosen || response.hovered() { theme::TEXT } else { theme::MUTED };
        let has_failed =
            session.rack().is_some_and(|rack| matches!(rack.status, Status::Failed { .. }));
        let ink = if group == Group::Slots && has_failed { theme::WARNING } else { ink };
        let used =
            Text::new(name, Type::Label, ink).left(ui.painter(), place.shrink2(vec2(5.0, 0.0)));
        if is_in_use(session, group) {
            ui.painter().circle_filled(used.right_top() + vec2(4.0, 3.0), 1.75, theme::TEXT);
        }
    }
    pages.get(*chosen).unwrap_or(&pages[0]).0
}

/// Whether a page's effect is changing the sound, which a dot on its tab shows. The page that is
/// open by default gets no dot: that is Guest in a Rack, and Main in the other plugins.
fn is_in_use(session: &Session, group: Group) -> bool {
    let settings = session.settings();
    let is_set = |handle: Global| !session.is_default(handle.setting());
    let mut knobs = KNOBS
        .iter()
        .filter(|knob| Global::of_knob(knob).is_some_and(|own| own.setting().group == group));
    match group {
        Group::Fx if session.rack().is_some() => is_main_in_use(session),
        Group::Time => settings.time_lane().is_some(),
        Group::Echo => knobs.any(|knob| knob.modulation_range(settings).1 > 0.0),
        Group::Band => is_set(global::FX_BAND_LOW_HZ) || is_set(global::FX_BAND_HIGH_HZ),
        _ => false,
    }
}

/// Whether the filter is on, or a lane or the user has turned a knob of the main page.
fn is_main_in_use(session: &Session) -> bool {
    let settings = session.settings();
    let is_turned = |knob: &&Knob| {
        let own = Global::of_knob(knob).map(Global::setting);
        let (low, high) = knob.modulation_range(settings);
        let is_moved = low != high || own.is_some_and(|own| !session.is_default(own));
        own.is_none_or(|own| own.group == Group::Fx) && knob.is_heard(settings) && is_moved
    };
    settings.fx.filter != FilterMode::Off || KNOBS.iter().any(is_turned)
}
