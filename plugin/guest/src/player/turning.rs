//! Converts the slots' positions to values for the guest's parameters, and leaves out the values
//! that the guest has already been sent.

use fermata_dsp::SLOTS;
use fermata_dsp::guest::SlotValues;

use crate::parameter::Target;
use crate::processor::Value;

/// The parameter that each slot turns, or `None` for a slot that turns nothing. No parameter may
/// appear twice.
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

    /// Forgets what the guest has been sent, so that the next call of `changes` returns every
    /// value.
    pub fn forget(&mut self) {
        (self.sent, self.sent_for) = ([None; SLOTS], None);
    }

    /// The values to send now: those that have changed, or all of them if `resends`.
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
            if std::mem::replace(&mut self.sent[slot], value) != value || resends {
                self.changes.extend(value);
            }
        }
        &self.changes
    }
}

#[cfg(test)]
mod tests {
    use fermata_dsp::settings::SlotCurve;

    use super::*;
    use crate::parameter::Parameter;

    #[test]
    fn a_value_is_sent_once_and_again_only_after_a_seek_or_when_the_guest_may_have_lost_it() {
        let (name, range) = (String::new(), (0.0, 1.0));
        let parameter = Parameter { id: 7, name, range, default: 0.0, steps: 0, is_turnable: true };
        let mut targets: Targets = [None; SLOTS];
        targets[2] = Some(Target::from(&parameter));
        let slots = SlotValues { travels: [0.25; SLOTS], curves: [SlotCurve::Linear; SLOTS] };
        let (mut turning, value) = (Turning::new(), Value { id: 7, normalized: 0.25 });

        assert_eq!(turning.changes(&targets, &slots, false), [value]);
        assert_eq!(turning.changes(&targets, &slots, false), []);
        assert_eq!(turning.changes(&targets, &slots, true), [value]);
        turning.forget();
        assert_eq!(turning.changes(&targets, &slots, false), [value]);
    }
}
