//! Copying and pasting the patch as text.

use egui::Context;
use fermata_patch::FullPatch;

use crate::capture::Capture;
use crate::notice::Notices;
use crate::presets::Presets;
use crate::session::Session;

const TOO_LARGE: &str = "Copied the patch as text, but without the guest's state, which is too \
    large. Use Save state in the guest's menu for that.";

/// Copies the patch, as soon as its guest has given its state.
#[derive(Default)]
pub struct Copier(Option<Capture>);

impl Copier {
    pub fn start(&mut self, ctx: &Context, session: &mut Session, with_guest: bool) {
        self.0 = Some(Capture::start(ctx, session, with_guest));
    }

    /// Finishes the copy once the guest's state has arrived. Call this in every frame, since the
    /// browser may close before the guest has answered.
    pub fn follow(&mut self, ctx: &Context, session: &Session, notices: &mut Notices) {
        let Some(captured) = self.0.as_ref().and_then(|capture| capture.poll(ctx, session)) else {
            return;
        };
        self.0 = None;
        match captured {
            Ok(full) => {
                ctx.copy_text(full.to_toml());
                match full.is_state_too_large() {
                    true => notices.warn(TOO_LARGE),
                    false => notices.tell("Copied the patch as text."),
                }
            }
            Err(error) => notices.warn(error),
        }
    }
}

pub fn paste(session: &mut Session, presets: &mut Presets, notices: &mut Notices) {
    match session.clipboard().filter(|text| !text.trim().is_empty()) {
        None => notices.warn("There is no text on the clipboard."),
        Some(text) => match FullPatch::from_toml(&text) {
            Ok(full) => {
                presets.offer(session, Box::new(full), None);
                if presets.waiting().is_none() {
                    notices.tell("Pasted the patch.");
                }
            }
            Err(error) => {
                notices.warn(format!("The text on the clipboard is not a valid patch.\n{error}"))
            }
        },
    }
}
