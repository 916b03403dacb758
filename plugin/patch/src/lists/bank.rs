//! The values that a lane picks from.

use fermata_dsp::settings::Bank;

use super::description::{Description, Field, LEVEL};

pub(super) const LIST: Description = Description {
    key: "bank",
    help: "Values to pick from, which take the place of Levels.",
    item: "value",
    example: "0, 0.5, 1",
    max_items: Bank::MAX_VALUES,
    fields: &[Field { name: "value", values: LEVEL }],
    neighbour: "levels",
    get: |lane| lane.bank.values().iter().map(|&value| vec![value]).collect(),
    set: |lane, items| lane.bank = Bank::new(&items.concat()),
    copy: |from, to| to.bank = from.bank,
};
