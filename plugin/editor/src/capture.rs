//! Collects the patch for a preset or the clipboard.
//!
//! The editor's patch has only the state that the guest was loaded with. To save the guest's
//! present state, the editor must ask the Rack, whose answer comes some frames later.

use std::sync::atomic::{AtomicU64, Ordering};

use egui::Context;
use fermata_patch::FullPatch;

use crate::rack::{Request, Status};
use crate::session::Session;
use crate::slots;

/// How long to wait for the guest's state before giving up.
const PATIENCE_SECONDS: f64 = 10.0;
const POLL_SECONDS: f32 = 0.05;

/// A ticket is a number that matches the Rack's answer to its request. The counter is shared by all
/// editors, because a restarted editor could otherwise take an answer to the old editor for its
/// own.
static NEXT_TICKET: AtomicU64 = AtomicU64::new(1);

pub struct Capture {
    full: Box<FullPatch>,
    /// The ticket of the request for the guest's state, if one was needed.
    ticket: Option<u64>,
    until_seconds: f64,
}

impl Capture {
    /// Copies the patch as it is now, and asks the Rack for the guest's state if that is needed. If
    /// `with_guest` is false, both the guest and the slots are left out.
    pub fn start(ctx: &Context, session: &mut Session, with_guest: bool) -> Self {
        let mut full = Box::new(session.full_patch().clone());
        if !with_guest {
            (full.guest, full.slot_params, full.patch.settings.slots) = Default::default();
            slots::remove_from_scenes(&mut full.patch.settings, |_| true);
        }
        // A guest that is not playing still has the state that is in the patch.
        let plays =
            session.rack().is_some_and(|rack| matches!(rack.status, Status::Playing { .. }));
        let ticket =
            (plays && full.guest.is_some()).then(|| NEXT_TICKET.fetch_add(1, Ordering::Relaxed));
        if let Some(ticket) = ticket {
            session.ask_rack(Request::ReadState(ticket));
        }
        Self { full, ticket, until_seconds: ctx.input(|input| input.time) + PATIENCE_SECONDS }
    }

    /// Returns `None` while the guest's state is still awaited. After that, returns the complete
    /// patch, or a message for the user if the wait has timed out.
    pub fn poll(&self, ctx: &Context, session: &Session) -> Option<Result<Box<FullPatch>, String>> {
        let answer = session.rack().and_then(|rack| rack.state.as_ref());
        match answer.filter(|(ticket, _)| Some(*ticket) == self.ticket) {
            _ if self.ticket.is_none() => Some(Ok(self.full.clone())),
            Some((_, guest)) => {
                let mut full = self.full.clone();
                full.guest = Some(guest.clone());
                Some(Ok(full))
            }
            None if ctx.input(|input| input.time) > self.until_seconds => Some(Err(
                "The guest did not give its state. Try again, or untick “With the guest”."
                    .to_owned(),
            )),
            None => {
                ctx.request_repaint_after_secs(POLL_SECONDS);
                None
            }
        }
    }
}
