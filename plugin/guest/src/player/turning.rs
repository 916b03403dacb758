//! Converts the slots' positions to values for the guest's parameters, and leaves out the values
//! that the guest has already been sent.

use fermata_dsp::SLOTS;
use fermata_dsp::guest::SlotValues;

use crate::parameter::Target;
use crate::processor::Value;

/// The parameter that each slot turns, or `None` for a slot that turns nothing.
pub type Targets = [Option<Target>; SLOTS];

/// Remembers the last value that each slot sent to the guest, so that only changes are sent.
pub(super) struct Turning {
    sent: [Option<Value>; SLOTS],
    /// The slots' parameters, positions and curves from which `sent` was calculated.
    sent_for: Option<(Targets, SlotValues)>,
    changes: Vec<Value>,
}

impl Turning {
    pub fn new() -> Self {
        Self { sent: [None; SLOTS], sent_for: None, changes: Vec::with_capacity(SLOTS) }
    }

    /// The values to send now: those that have changed, or all of them if `resends`. If two slots
    /// turn the same parameter, only the lower-numbered slot's value is sent.
    pub fn changes(&mut self, targets: &Targets, slots: &SlotValues, resends: bool) -> &[Value] {
        self.changes.clear();
        let is_same =
            |(old_targets, old): &(Targets, SlotValues)| old == slots && old_targets == targets;
        if !resends && self.sent_for.as_ref().is_some_and(is_same) {
            return &self.changes;
        }
        self.sent_for = Some((*targets, *slots));
        for (slot, target) in targets.iter().enumerate() {
            let value = target.map(|own| own.value_at(slots.travels[slot], slots.curves[slot]));
            let (earlier, sent) = self.sent.split_at_mut(slot);
            let value = value.filter(|own| earlier.iter().flatten().all(|one| one.id != own.id));
            if std::mem::replace(&mut sent[0], value) != value || resends {
                self.changes.extend(value);
            }
        }
        &self.changes
    }
}
