//! The A/B button, which switches between two versions of the whole patch.
//!
//! One side is the patch itself. The other is kept by the host and saved with the song, so that
//! closing the window or the song loses neither.

use std::sync::Arc;

use egui::{Context, Id, Popup, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use fermata_patch::SavedGuest;

use crate::capture::Capture;
use crate::notice::Notices;
use crate::other_side::OtherSide;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, help};

pub const WIDTH: f32 = 34.0;
const MENU_WIDTH: f32 = 104.0;
const MENU_GAP: f32 = 3.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    /// Plays the other side. If there is none yet, it starts as a copy of this one.
    Switch,
    /// Replaces the other side with this one.
    CopyOver,
    /// Forgets the other side.
    Discard,
}

/// Shows the button and its menu, and returns the action that the user asked for.
pub fn button(ui: &Ui, session: &Session, rect: Rect) -> Option<Action> {
    let has_other = session.other_side().is_some();
    let [playing, other] = if is_on_b(session) { ["B", "A"] } else { ["A", "B"] };
    let response = ui.interact(rect, Id::unique("A/B"), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(playing.to_owned()),
        ..WidgetInfo::labeled(Role::Button, true, "A/B")
    });
    let about = "Switches between two versions of the patch. The song saves both.";
    help(&response, "A/B", about, "Right-click to copy one over the other.");
    let fill =
        if response.hovered() || response.has_focus() { theme::HOVERED } else { theme::RAISED };
    ui.painter().rect_filled(rect, theme::FIELD_RADIUS, fill);
    let (left, right) = rect.shrink(2.0).split_left_right_at_fraction(0.5);
    for (letter, half) in [("A", left), ("B", right)] {
        let is_lit = has_other && letter == playing;
        if is_lit {
            ui.painter().rect_filled(half, theme::FIELD_RADIUS - 2.0, theme::NEUTRAL);
        }
        let ink = match letter == playing {
            _ if is_lit => theme::BACKDROP,
            true => theme::TEXT,
            false => theme::FAINT,
        };
        Text::new(letter, Type::Heading, ink).centred(ui.painter(), half);
    }

    let menu = Popup::context_menu(&response).accessible_name("A/B menu").show(|ui| {
        let (_, mut rest) =
            ui.allocate_space(vec2(MENU_WIDTH, 2.0 * theme::FIELD_HEIGHT + MENU_GAP));
        let (copy, discard) = (format!("Copy {playing} to {other}"), format!("Discard {other}"));
        let copies = Button::new(&copy).show(ui, rest.cut_top(theme::FIELD_HEIGHT));
        let discard = Button::new(&discard).enabled(has_other);
        let discards = discard.show(ui, rest.cut_bottom(theme::FIELD_HEIGHT));
        copies.then_some(Action::CopyOver).or(discards.then_some(Action::Discard))
    });
    menu.and_then(|menu| menu.inner).or(response.clicked().then_some(Action::Switch))
}

fn is_on_b(session: &Session) -> bool {
    session.other_side().is_some_and(|other| other.is_a)
}

/// An action that waits for the guest's state. A side is put aside with that state, because the
/// user may go on to change or remove the guest on the other side.
struct Waiting {
    action: Action,
    capture: Capture,
    /// The guest that was asked.
    guest: Option<Arc<SavedGuest>>,
}

/// Carries out the button's actions.
#[derive(Default)]
pub struct Comparer(Option<Waiting>);

impl Comparer {
    pub fn start(&mut self, ctx: &Context, session: &mut Session, action: Action) {
        if action == Action::Discard {
            return session.set_other_side(None);
        }
        let guest = session.full_patch().guest.clone();
        self.0 = Some(Waiting { action, capture: Capture::start(ctx, session, true), guest });
    }

    /// Finishes the action once the guest's state has arrived. Call this in every frame.
    pub fn follow(&mut self, ctx: &Context, session: &mut Session, notices: &mut Notices) {
        let captured = self.0.as_ref().and_then(|waiting| waiting.capture.poll(ctx, session));
        let Some((captured, waiting)) = captured.and_then(|done| Some((done, self.0.take()?)))
        else {
            return;
        };
        // The knobs may have moved during the wait, so only the guest is taken from the capture.
        let mut full = session.full_patch().clone();
        let loaded_guest = full.guest.clone();
        let is_same_guest =
            loaded_guest.as_ref().map(Arc::as_ptr) == waiting.guest.as_ref().map(Arc::as_ptr);
        match captured {
            Ok(captured) if is_same_guest => full.guest = captured.guest,
            _ => {
                return notices
                    .warn("Nothing was changed, because the guest did not give its state.");
            }
        }
        let is_a = is_on_b(session) == (waiting.action == Action::CopyOver);
        let incoming = session.other_side().cloned();
        session.set_other_side(Some(Arc::new(OtherSide { is_a, full, loaded_guest })));
        match (waiting.action, incoming) {
            (Action::Switch, Some(incoming)) => play(session, &incoming),
            (Action::Switch, None) => {
                notices.tell("B starts as a copy of A. Change it, and press A/B to compare.")
            }
            _ => notices.tell(if is_a { "Copied B to A." } else { "Copied A to B." }),
        }
        ctx.request_repaint();
    }
}

/// Makes `side` the patch. Bypass and what the main output carries stay as they are, as they do
/// when a preset is loaded.
fn play(session: &mut Session, side: &OtherSide) {
    let mut next = Box::new(side.full.clone());
    next.patch.settings = side.full.patch.settings_over(session.knobs());
    if side.shares(session.full_patch().guest.as_ref()) {
        next.guest.clone_from(&side.loaded_guest);
    }
    session.replace(&next);
}
