//! Which keys are the editor's, and which stay with the host.

use egui::{Context, Event, Key, Modifiers};

use crate::playback::{Playback, Request};
use crate::session::Session;

/// The keys that the editor would act on now. Every other key is the host's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KeysWanted {
    /// Nothing has the focus, so the editor wants no keys.
    #[default]
    None,
    /// A control has the focus, or a dialog or the preset browser is open. The editor wants the
    /// arrows, Enter, Escape and Tab.
    Navigation,
    /// The user is typing, so the editor wants every key.
    All,
}

impl KeysWanted {
    pub(crate) fn now(ctx: &Context, dialog_is_open: bool) -> Self {
        if ctx.text_edit_focused() {
            Self::All
        } else if dialog_is_open || ctx.egui_wants_keyboard_input() {
            Self::Navigation
        } else {
            Self::None
        }
    }
}

/// Starts or stops the song when the space bar goes down, unless the user is typing.
pub fn play_or_stop(ctx: &Context, session: &Session, playback: &dyn Playback) {
    let is_press = |event: &Event| {
        matches!(event, Event::Key { key: Key::Space, pressed: true, repeat: false, .. })
    };
    if !ctx.text_edit_focused() && ctx.input(|input| input.events.iter().any(is_press)) {
        playback.ask(if session.live.snapshot.playing { Request::Stop } else { Request::Play });
    }
}

/// Hides the space bar from egui, unless the user is typing. Otherwise a press that starts the host
/// playing would also press the button that has the focus.
pub fn leave_space_to_the_host(ctx: &Context) {
    if !ctx.text_edit_focused() {
        let is_space = |event: &Event| matches!(event, Event::Key { key: Key::Space, .. });
        ctx.input_mut(|input| input.events.retain(|event| !is_space(event)));
    }
}

/// Handles the keyboard shortcuts for undo and redo. Call this only in the standalone, because a
/// DAW would act on the same keys and undo the change a second time.
pub fn shortcuts(ctx: &Context, session: &mut Session) {
    if ctx.text_edit_focused() {
        return;
    }
    let pressed = |modifiers, key| ctx.input_mut(|input| input.consume_key(modifiers, key));
    if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || pressed(Modifiers::COMMAND, Key::Y)
    {
        session.redo();
    } else if pressed(Modifiers::COMMAND, Key::Z) {
        session.undo();
    }
}
