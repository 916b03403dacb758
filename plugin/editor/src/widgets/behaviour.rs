//! What every control does, whatever it looks like: drag, fine drag, wheel, arrows, reset, typing,
//! help and accessibility.

use egui::accesskit::{Action, ActionData};
use egui::emath::smart_aim::best_in_range_f64;
use egui::{
    Event, EventFilter, Id, Key, Modifiers, MouseWheelUnit, PointerButton, Rect, Response, Role,
    Sense, Ui, WidgetInfo,
};
use fermata_patch::{Kind, Setting};

use super::hints::help;
use super::notation::Notation;
use super::{entry, scene_marks};
use crate::session::{Session, choices, is_depth};
use crate::slots;

/// How far the pointer moves to cross a knob's whole range.
const RANGE_POINTS: f64 = 220.0;
/// How far the pointer moves to get from one choice or whole number to the next, at most.
const DETENT_POINTS: f64 = 18.0;
/// Holding Shift multiplies the speed of a drag, and the size of a wheel's or an arrow key's step,
/// by this.
const FINE: f64 = 0.1;
/// With Shift held, the pointer moves at least this far to get from one whole number to the next,
/// however wide the setting's range is.
const FINE_DETENT_POINTS: f64 = 4.0;
/// How far one press of an arrow key or one notch of the wheel turns a continuous knob, as a share
/// of its travel.
const NUDGE: f64 = 0.01;
/// How far a touchpad must scroll to count as one notch of a wheel.
const NOTCH_POINTS: f32 = 24.0;

const HINT: &str = "Drag or scroll (Shift: fine). Double-click to reset. Right-click to type.";
const LANE_HINT: &str = "Double-click to reset. Right-click to type, or to set all lanes.";

/// How a control presents its setting.
#[derive(Clone, Copy)]
pub struct Manner<'a> {
    /// The control's accessible name, which must be unique. A second control for the same setting
    /// needs another name.
    pub name: &'a str,
    /// Whether dragging up or right lowers the value.
    pub is_reversed: bool,
    pub notation: Notation,
}

impl<'a> Manner<'a> {
    /// The usual manner, for a control with this accessible name.
    pub fn named(name: &'a str) -> Self {
        Self { name, is_reversed: false, notation: Notation::Own }
    }
}

/// Makes `rect` the control of `setting`. The caller paints it and decides what a click does.
pub fn interact(ui: &Ui, session: &mut Session, setting: &'static Setting, rect: Rect) -> Response {
    scene_marks::note(ui, session, setting, rect);
    interact_as(ui, session, setting, rect, Manner::named(&setting.name))
}

pub fn id(name: &str) -> Id {
    Id::unique(("setting", name))
}

/// Whether the control of `setting` has the keyboard's focus, or is being typed into.
pub fn has_keyboard(ui: &Ui, setting: &Setting) -> bool {
    let control = id(&setting.name);
    ui.memory(|memory| memory.has_focus(control)) || entry::is_open(ui, control)
}

pub fn interact_as(
    ui: &Ui,
    session: &mut Session,
    setting: &'static Setting,
    rect: Rect,
    manner: Manner,
) -> Response {
    let response = ui.interact(rect, id(manner.name), Sense::click_and_drag());
    let way = if manner.is_reversed { -1 } else { 1 };
    drag(ui, session, setting, &response, way);
    nudge(ui, session, setting, &response, way);
    let has_picked = response.clicked()
        && ui.data_mut(|data| data.remove_temp(picked_id(setting))) == Some(true);
    if response.double_clicked() && !has_picked {
        // A depth resets to 0. Its default would not do, because the default patch has one depth
        // turned up.
        session.turn(setting, if is_depth(setting) { 0.0 } else { session.default_of(setting) });
    }
    let is_knob = !matches!(setting.kind, Kind::Switch) && choices(setting).is_empty();
    let entered = response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if response.secondary_clicked() || (is_knob && entered) {
        entry::open(ui, session, setting, response.id, manner.notation);
    }
    describe(ui, session, setting, &response, manner);
    if response.hovered() || response.dragged() {
        let hint = if entry::fits_all_lanes(setting) { LANE_HINT } else { HINT };
        help(&response, &slots::title(session, setting), &slots::help(session, setting), hint);
    }
    response
}

/// Sets the choice that was clicked. A double-click usually resets a control, but not if its first
/// click changed the choice here, because a user who double-clicks a choice wants that choice.
pub fn pick(ui: &Ui, session: &mut Session, setting: &'static Setting, value: f64) {
    ui.data_mut(|data| data.insert_temp(picked_id(setting), value != session.get(setting)));
    session.turn(setting, value);
}

fn picked_id(setting: &Setting) -> Id {
    id(&setting.name).with("picked")
}

fn drag(ui: &Ui, session: &mut Session, setting: &'static Setting, response: &Response, way: i32) {
    if !response.dragged_by(PointerButton::Primary) {
        return;
    }
    let value = session.get(setting);
    // Keep the unrounded travel between frames. The value is rounded, so a slow drag that started
    // from it in each frame would never move.
    let travel = match ui.data(|data| data.get_temp::<f64>(response.id)) {
        Some(travel) if !response.drag_started() => travel,
        _ => setting.to_travel(value),
    };
    let delta = response.drag_delta();
    let fine = ui.input(|input| input.modifiers.shift);
    let pace = travel_per_point(setting, value, fine);
    let moved = f64::from(delta.x - delta.y) * pace * f64::from(way);
    let travel = (travel + moved).clamp(0.0, 1.0);
    ui.data_mut(|data| data.insert_temp(response.id, travel));
    session.touch(setting);
    if moved != 0.0 {
        session.turn(setting, roundest(setting, travel, pace));
    }
}

/// The roundest value, such as 50 % instead of 49.87 %, in a span of the knob's travel that is
/// `width` wide and centred on `travel`. Callers pass the smallest movement that the user can make,
/// so the rounding loses no precision that the user could aim for.
fn roundest(setting: &Setting, travel: f64, width: f64) -> f64 {
    if travel <= 0.0 || travel >= 1.0 {
        return setting.from_travel(travel.clamp(0.0, 1.0));
    }
    let [low, high] =
        [-0.5, 0.5].map(|side| setting.from_travel((travel + side * width).clamp(0.0, 1.0)));
    setting.snap(best_in_range_f64(low, high))
}

fn travel_per_point(setting: &Setting, value: f64, fine: bool) -> f64 {
    let coarse = 1.0 / RANGE_POINTS;
    if matches!(setting.kind, Kind::Number { .. }) {
        return if fine { coarse * FINE } else { coarse };
    }
    let (low, high) = setting.range();
    let below = value.min(high - 1.0);
    let detent = setting.to_travel(below + 1.0) - setting.to_travel(below);
    let coarse = coarse.max(1.0 / ((high - low) * DETENT_POINTS));
    if fine { (coarse * FINE).min(detent / FINE_DETENT_POINTS) } else { coarse }
}

/// How many steps up the wheel, the arrow keys, or a screen reader's increment and decrement ask
/// for in this frame. A `way` of −1 reverses the wheel and the keys.
pub fn notches(ui: &Ui, response: &Response, way: i32) -> i32 {
    if response.clicked() || response.drag_started() {
        response.request_focus();
    }
    let mut notches = if response.hovered() { wheel(ui) } else { 0 };
    if response.has_focus() {
        let arrows = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let presses = |key| ui.input_mut(|i| i.count_and_consume_key(Modifiers::NONE, key)) as i32;
        notches += presses(Key::ArrowUp) + presses(Key::ArrowRight);
        notches -= presses(Key::ArrowDown) + presses(Key::ArrowLeft);
    }
    notches *= way;
    let asked = |action| ui.input(|i| i.num_accesskit_action_requests(response.id, action)) as i32;
    notches + asked(Action::Increment) - asked(Action::Decrement)
}

/// Changes the setting by the [`notches`] of this frame.
fn nudge(ui: &Ui, session: &mut Session, setting: &'static Setting, response: &Response, way: i32) {
    let notches = notches(ui, response, way);
    if notches != 0 {
        let fine = ui.input(|input| input.modifiers.shift);
        let value = slots::stepped(session, setting, notches)
            .unwrap_or_else(|| nudged(setting, session.get(setting), notches, fine));
        session.nudge(setting, value);
    }
}

/// How many whole notches the wheel has turned in this frame. A touchpad can scroll by part of a
/// notch, which is carried over to the next frame.
fn wheel(ui: &Ui) -> i32 {
    let notches = |event: &Event| match event {
        Event::MouseWheel { unit, delta, .. } if *unit == MouseWheelUnit::Point => {
            (delta.x + delta.y) / NOTCH_POINTS
        }
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    };
    let turned: f32 = ui.input(|input| input.events.iter().map(notches).sum());
    ui.data_mut(|data| {
        let carried = data.get_temp_mut_or_default::<f32>(Id::unique("wheel"));
        let total = *carried + turned;
        *carried = total.fract();
        total as i32
    })
}

fn nudged(setting: &Setting, value: f64, notches: i32, fine: bool) -> f64 {
    if !matches!(setting.kind, Kind::Number { .. }) {
        return value + f64::from(notches);
    }
    let step = f64::from(notches) * if fine { NUDGE * FINE } else { NUDGE };
    // Double the step until the value changes, because a step finer than the setting's resolution
    // would round back to the same value.
    (0..8)
        .map(|doublings| setting.to_travel(value) + step * f64::from(1 << doublings))
        .map(|travel| roundest(setting, travel, step.abs().min(NUDGE)))
        .find(|&next| next != value)
        .unwrap_or(value)
}

fn describe(
    ui: &Ui,
    session: &mut Session,
    setting: &'static Setting,
    response: &Response,
    Manner { name, notation, .. }: Manner,
) {
    let asked = ui.input(|input| {
        let mut requests = input.accesskit_action_requests(response.id, Action::SetValue);
        requests.find_map(|request| request.data.clone())
    });
    match asked {
        Some(ActionData::NumericValue(value)) => session.turn(setting, value),
        Some(ActionData::Value(text)) => _ = notation.enter(session, setting, &text),
        _ => {}
    }
    let value = session.get(setting);
    response.widget_info(|| {
        let mut info = match setting.kind {
            Kind::Switch => WidgetInfo::selected(Role::Switch, true, value != 0.0, name),
            Kind::Choice(_) => WidgetInfo::labeled(Role::ComboBox, true, name),
            _ => WidgetInfo::slider(true, value, name),
        };
        info.current_text_value = Some(notation.reading(session, setting));
        info
    });
    ui.accesskit_node_builder(response.id, |node| {
        let (low, high) = setting.range();
        node.set_min_numeric_value(low);
        node.set_max_numeric_value(high);
        match setting.slot() {
            Some(slot) => {
                node.set_description(format!("{}. {}", slots::name(session, slot), setting.help))
            }
            None => node.set_description(setting.help),
        }
        for action in [Action::Increment, Action::Decrement, Action::SetValue] {
            node.add_action(action);
        }
    });
}
