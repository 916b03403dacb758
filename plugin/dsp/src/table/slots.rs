//! The part of the settings table that holds the slots, and each lane's depth for each slot.

use crate::SLOTS;
use crate::schema::row::{KindAndUnit, Row, SIGNED_PART, SlotNumber, Storage, choice, number};
use crate::schema::{Group, Taper, Unit};
use crate::settings::SlotCurve;

/// The number of the batch of settings with which the slots were added to Fermata. See
/// [`Row::added`].
const ADDITION: u8 = 5;

/// An array of one text for each slot: the slot's number, between `$before` and `$after`.
macro_rules! numbered {
    ($before:literal, $after:literal) => {
        numbered!($before, $after, 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
    };
    ($before:literal, $after:literal, $($number:literal)+) => {
        [$(concat!($before, $number, $after)),+]
    };
}

/// Declares each slot's value and curve.
pub(super) fn rows() -> impl Iterator<Item = Row> {
    (0..SLOTS).flat_map(|slot| {
        let value = Row {
            key: numbered!("slot", ".value")[slot],
            label: "Value",
            name: Some(numbered!("Slot ", " Value")[slot]),
            help: "Where the guest's parameter rests before the lanes move it, from the bottom of its range (0 %) to the top (100 %).",
            ..unnamed(slot, SlotNumber::Value, number(0.0, 1.0, 6, Taper::Linear, Unit::Percent))
        };
        let curve = Row {
            key: numbered!("slot", ".curve")[slot],
            label: "Curve",
            name: Some(numbered!("Slot ", " Curve")[slot]),
            help: "Log sweeps the guest's parameter evenly by octaves, which suits a frequency. Log acts as linear unless the parameter's minimum is above 0.",
            ..unnamed(slot, SlotNumber::Curve, choice::<SlotCurve>()).with_places(4)
        };
        [value, curve]
    })
}

/// Declares a lane's depth settings, one for each slot.
pub(super) fn depths() -> impl Iterator<Item = Row> {
    (0..SLOTS).map(|slot| Row {
        key: numbered!("to.slot", "")[slot],
        label: numbered!("Slot ", "")[slot],
        name: Some(numbered!("To Slot ", "")[slot]),
        help: "How far the lane turns the guest's parameter, as a share of a full turn from its minimum to its maximum.",
        ..unnamed(slot, SlotNumber::Depth, SIGNED_PART)
    })
}

/// A row for one of a slot's settings, with an empty key, label and help for the caller to fill in.
fn unnamed(slot: usize, number: SlotNumber, (kind, unit): KindAndUnit) -> Row {
    Row {
        key: "",
        label: "",
        name: None,
        group: Group::Slots,
        kind,
        unit,
        help: "",
        storage: Storage::Slot(slot, number),
        applies: |_, _| true,
        addition: ADDITION,
        places: None,
    }
}
