//! The settings of each slot. Slots and lanes count from 0.

use std::sync::LazyLock;

use fermata_dsp::table::{Setting, find};
use fermata_dsp::{LANES, SLOTS};

struct Rows {
    value: &'static Setting,
    curve: &'static Setting,
    depths: [&'static Setting; LANES],
}

static ROWS: LazyLock<[Rows; SLOTS]> = LazyLock::new(|| {
    let row = |key: String| find(&key).unwrap_or_else(|| panic!("the table has no setting {key}"));
    std::array::from_fn(|slot| Rows {
        value: row(format!("slot{}.value", slot + 1)),
        curve: row(format!("slot{}.curve", slot + 1)),
        depths: std::array::from_fn(|lane| row(format!("lane{}.to.slot{}", lane + 1, slot + 1))),
    })
});

/// A slot's resting value.
pub fn value(slot: usize) -> &'static Setting {
    ROWS[slot].value
}

pub fn curve(slot: usize) -> &'static Setting {
    ROWS[slot].curve
}

/// The setting for how far a lane turns a slot.
pub fn depth(slot: usize, lane: usize) -> &'static Setting {
    ROWS[slot].depths[lane]
}
