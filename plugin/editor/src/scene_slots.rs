//! Converts between a slot's value in a scene and the guest's text for that value.
//!
//! Only the guest knows its parameter's unit, and only the editor knows which scene is open. So the
//! editor asks the Rack for each conversion, and gets the answer some frames later.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fermata_dsp::scenes::{self, Weights};
use fermata_dsp::{SLOTS, Settings};
use fermata_patch::{FullPatch, SlotParam};

use crate::handles::slot;
use crate::history::GuestRef;
use crate::rack::{Request, SlotPosition, View};

/// A ticket matches the Rack's answer to its request. The counter is shared by all editors, so that
/// a new window does not take an earlier window's answer for its own.
static NEXT_TICKET: AtomicU64 = AtomicU64::new(0);

/// Text that was typed for a slot, and that the guest has not read yet.
struct Typed {
    ticket: u64,
    scene: usize,
    target: Target,
}

/// What a typed value is meant to replace. If any of this has changed by the time the answer
/// arrives, the answer is out of date.
#[derive(PartialEq)]
struct Target {
    guest: GuestRef,
    param: Option<SlotParam>,
    position: SlotPosition,
}

impl Target {
    fn of(full: &FullPatch, scene: usize, slot: usize) -> Self {
        let shown = scenes::played(&full.patch.settings, &Weights::only(scene));
        let (guest, param) = (GuestRef(full.guest.clone()), full.slot_params[slot].clone());
        Self { guest, param, position: position(&shown, slot) }
    }
}

/// A typed value that the guest has read.
pub struct Parsed {
    pub scene: usize,
    pub slot: usize,
    pub travel: f64,
}

/// The questions that the Rack has not answered yet, by slot.
#[derive(Default)]
pub struct SceneSlots {
    typed: [Option<Typed>; SLOTS],
    unformatted: [Option<SlotPosition>; SLOTS],
}

impl SceneSlots {
    /// The request that has the guest read `text`. Its answer comes from [`Self::take_parsed`].
    pub fn parse(&mut self, full: &FullPatch, scene: usize, slot: usize, text: String) -> Request {
        let (ticket, target) = (NEXT_TICKET.fetch_add(1, Relaxed), Target::of(full, scene, slot));
        let curve = target.position.curve;
        self.typed[slot] = Some(Typed { ticket, scene, target });
        Request::ParseValue { slot, text, curve, ticket }
    }

    /// A typed value that the guest has now read, and that is still wanted.
    pub fn take_parsed(&mut self, full: &FullPatch, view: &View) -> Option<Parsed> {
        (0..SLOTS).find_map(|slot| {
            let (ticket, travel) = view.slots[slot].parsed?;
            let Typed { scene, target, .. } =
                self.typed[slot].take_if(|typed| typed.ticket == ticket)?;
            (target == Target::of(full, scene, slot)).then_some(Parsed { scene, slot, travel })
        })
    }

    /// The request for the text of a slot at `position`, unless `view` has that text or it has
    /// already been asked for.
    pub fn format(&mut self, view: &View, slot: usize, position: SlotPosition) -> Option<Request> {
        let missing = view.slots[slot].text_at(position).is_none().then_some(position);
        let asked = std::mem::replace(&mut self.unformatted[slot], missing);
        missing.filter(|_| asked != missing).map(|position| Request::FormatValue { slot, position })
    }
}

/// Where a slot rests in `settings`.
pub fn position(settings: &Settings, slot: usize) -> SlotPosition {
    SlotPosition { travel: slot::value(slot).get(settings), curve: settings.slots[slot].curve }
}
