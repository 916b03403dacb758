//! Asks before a preset loads a guest, because that runs another plugin's code.

use egui::{Context, PointerButton, vec2};

use super::layout::{Outcome, ROW_HEIGHT, dialog, press_right};
use crate::plain;
use crate::presets::{Answer, Presets};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text};

/// Shows the question while a preset is waiting for an answer.
pub fn guest_question(ctx: &Context, session: &mut Session, presets: &mut Presets) {
    let Some((preset, guest)) = presets.waiting() else { return };
    let (preset, file) = (plain::name(preset), plain::name(&guest.file));
    // Always show the file's name, because the file decides which code runs. The plugin's name is
    // only text in the preset, and could be false.
    let question = match plain::name(&guest.name) {
        name if name.is_empty() => format!("“{preset}” uses the plugin {file} as its guest."),
        name => format!("“{preset}” uses the plugin {name} ({file}) as its guest."),
    };
    let effect = match session.full_patch().guest {
        Some(_) => {
            "Loading the guest runs that plugin, in place of your present guest and its slots. \
            Without it, yours stay as they are."
        }
        None => "Loading the guest runs that plugin, if it is on this computer.",
    };
    let mut answer = None;
    let outcome = dialog(ctx, "Load the guest too?", vec2(480.0, 160.0), |ui, mut rest| {
        let mut foot = rest.cut_bottom(ROW_HEIGHT);
        for (button, meaning) in [
            (Button::new("Load with the guest").lit(true, theme::LANE[0]), Answer::WithGuest),
            (Button::new("Load without"), Answer::WithoutGuest),
            (Button::new("Cancel"), Answer::Cancel),
        ] {
            if press_right(ui, &mut foot, button) {
                answer = Some(meaning);
            }
        }
        Text::new(&question, Type::Body, theme::TEXT).lines(ui, rest.cut_top(48.0));
        Text::new(effect, Type::Label, theme::MUTED).lines(ui, rest.cut_top(34.0));
        Outcome::Stay
    });
    // When a preset is double-clicked, the first click opens this dialog. Ignore the second click,
    // which would otherwise press a button or close the dialog.
    if ctx.input(|input| input.pointer.button_double_clicked(PointerButton::Primary)) {
        return;
    }
    if let Some(answer) = answer.or((outcome == Outcome::Close).then_some(Answer::Cancel)) {
        presets.answer(session, answer);
        ctx.request_repaint();
    }
}
