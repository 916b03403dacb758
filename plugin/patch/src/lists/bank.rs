//! A lane's bank as a saved list. The bank is a list of values for the lane to pick from.

use fermata_dsp::settings::Bank;

use super::description::{Description, Field, LEVEL};

pub(super) const LIST: Description = Description {
    key: "bank",
    help: "Values to pick from, which take the place of Levels.",
    item: "a value",
    example: "0, 0.5, 1",
    max_items: Bank::MAX_VALUES,
    fields: &[Field::needed("value", LEVEL)],
    is_sparse: false,
    neighbour: Some("levels"),
    get: |settings, lane| {
        settings.lanes[lane].bank.values().iter().map(|&value| vec![value]).collect()
    },
    add: |settings, lane, item| {
        let bank = &mut settings.lanes[lane].bank;
        *bank = Bank::new(&[bank.values(), item].concat());
        Ok(())
    },
    clear: |settings, lane| settings.lanes[lane].bank = Bank::default(),
    copy: |from, to| {
        to.lanes.iter_mut().zip(&from.lanes).for_each(|(to, from)| to.bank = from.bank)
    },
};
