//! Makes steps of undo from the changes that a Rack makes to the slots on the user's behalf.
//!
//! Only the Rack knows a parameter's present value and its unit. So it is the Rack that fills a
//! slot, reads a typed value and changes a curve, and the editor sees the result some frames later.

use fermata_dsp::settings::SlotCurve;
use fermata_dsp::{Choice, SLOTS};
use fermata_patch::FullPatch;

use crate::handles::slot;
use crate::history::{GuestRef, PatchPart, TakenSlot, UndoHistory};

/// How long to wait for the Rack to change a slot after a request. A later change is assumed to be
/// automation, and is not recorded for undo.
const ANSWER_SECONDS: f64 = 2.0;

/// A slot that the Rack has been asked to change.
struct Awaited {
    slot: usize,
    before: Option<TakenSlot>,
    until_seconds: f64,
}

#[derive(Default)]
pub struct RackChanges {
    /// The guest, and which slots were free, when the patch was last seen.
    seen: Option<(GuestRef, [bool; SLOTS])>,
    awaited: Option<Awaited>,
}

impl RackChanges {
    /// Remembers the patch's guest and which slots are free, so that a change that the editor has
    /// just made is not mistaken for one by the Rack.
    pub fn see(&mut self, full: &FullPatch) {
        let free = full.slot_params.each_ref().map(Option::is_none);
        self.seen = Some((GuestRef(full.guest.clone()), free));
    }

    /// Expects the Rack to change a slot's value or curve soon.
    pub fn expect(&mut self, full: &FullPatch, slot: usize, now_seconds: f64) {
        let until_seconds = now_seconds + ANSWER_SECONDS;
        self.awaited = Some(Awaited { slot, before: TakenSlot::of(full, slot), until_seconds });
    }

    /// Stops waiting for the change that [`Self::expect`] announced. Call this when a later change
    /// to the slot might not be the Rack's answer.
    pub fn stop_expecting(&mut self) {
        self.awaited = None;
    }

    /// Records what the Rack has changed since the patch was last seen.
    pub fn record(&mut self, full: &FullPatch, history: &mut UndoHistory, now_seconds: f64) {
        // If the guest has changed too, the DAW has loaded a song or a preset. Its slots are not
        // the user's changes, so record nothing.
        let guest = GuestRef(full.guest.clone());
        let Some((_, was_free)) = self.seen.take().filter(|(seen, _)| *seen == guest) else {
            self.awaited = None;
            return self.see(full);
        };
        for slot in (0..SLOTS).filter(|&slot| was_free[slot]) {
            let Some(taken) = TakenSlot::of(full, slot) else { continue };
            let [before, after] = [SlotCurve::Linear, taken.curve]
                .map(|curve| PatchPart::Setting(slot::curve(slot).index, curve.index() as f64));
            history.record(PatchPart::Slot(slot, None), PatchPart::Slot(slot, Some(taken)));
            history.record(before, after);
        }
        let is_answered =
            |awaited: &mut Awaited| TakenSlot::of(full, awaited.slot) != awaited.before;
        if let Some(Awaited { slot, before, .. }) = self.awaited.take_if(is_answered) {
            let after = TakenSlot::of(full, slot);
            history.record(PatchPart::Slot(slot, before), PatchPart::Slot(slot, after));
        }
        self.awaited.take_if(|awaited| awaited.until_seconds < now_seconds);
        self.see(full);
    }
}
