//! A lane's edits as a saved list.

use fermata_dsp::Choice;
use fermata_dsp::settings::{Edit, Edits, HoldShape, KeptHold, TimeAction};
use fermata_dsp::table::Unit;

use super::description::{Description, Field, FieldKind, LEVEL, Pairs};

pub(super) const TIME: FieldKind =
    FieldKind::Number { min: -Edit::FURTHEST, max: Edit::FURTHEST, unit: Unit::None };
const LENGTH: FieldKind = FieldKind::Number { min: 0.0, max: Edit::LONGEST_FADE, unit: Unit::None };
const SHARE: FieldKind = FieldKind::Number { min: 0.0, max: 1.0, unit: Unit::Percent };
const SEED: FieldKind = FieldKind::Whole { min: 0.0, max: u16::MAX as f64 };
const HOLDS: FieldKind = FieldKind::Pairs(&Pairs {
    noun: "hold",
    example: "[2, 0.25]",
    max: Edits::MAX_HOLDS,
    fields: [Field::needed("time", TIME), Field::needed("value", LEVEL)],
});

/// The number that stands for `None` in an optional field, such as a seed that the edit does not
/// set.
const NONE: f64 = -1.0;

pub(super) const LIST: Description = Description {
    key: "edits",
    help: "What the lane plays over stretches of the song, in place of its pattern.",
    item: "an edit",
    example: "{ from = 16, to = 32, value_seed = 7 }",
    max_items: Edits::MAX,
    fields: &[
        Field::needed("from", TIME),
        Field::optional("to", TIME, f64::INFINITY),
        Field::optional("seed", SEED, NONE),
        Field::optional("rhythm_seed", SEED, NONE),
        Field::optional("value_seed", SEED, NONE),
        Field::optional("shift", TIME, 0.0),
        Field::optional("vary", SHARE, 0.0),
        Field::optional("value", LEVEL, NONE),
        Field::optional("rest", FieldKind::Switch, 0.0),
        Field::optional("fade", LENGTH, 0.0),
        Field::optional("fade_in", FieldKind::Switch, 1.0),
        Field::optional("fade_out", FieldKind::Switch, 1.0),
        Field::optional("action", FieldKind::Choice(TimeAction::NAMES), NONE),
        Field::optional("shape", FieldKind::Choice(HoldShape::NAMES), NONE),
        Field::optional("velocity", FieldKind::Whole { min: 0.0, max: 127.0 }, NONE),
        Field::optional("tie_in", FieldKind::Switch, 0.0),
        Field::optional("tie_out", FieldKind::Switch, 0.0),
        Field::optional("holds", HOLDS, 0.0),
    ],
    is_sparse: true,
    neighbour: Some("restart"),
    get: |settings, lane| settings.edits.with_holds(lane).map(numbers).collect(),
    add: |settings, lane, item| {
        let holds = LIST.pairs(item).iter().map(|&[at, value]| KeptHold::new(at, value));
        let added = settings.edits.insert_with_holds(lane, edit(item), &Vec::from_iter(holds));
        added.map_err(|error| error.to_string())
    },
    clear: |settings, lane| settings.edits.clear(lane),
    copy: |from, to| to.edits.assign(&from.edits),
};

fn numbers((edit, holds): (Edit, &[KeptHold])) -> Vec<f64> {
    let seed = |seed: Option<u16>| seed.map_or(NONE, f64::from);
    let mut numbers = vec![
        edit.from,
        edit.to,
        seed(edit.seed),
        seed(edit.rhythm_seed),
        seed(edit.value_seed),
        edit.shift,
        edit.vary,
        edit.value.unwrap_or(NONE),
        edit.rest.into(),
        edit.fade,
        edit.fade_in.into(),
        edit.fade_out.into(),
        edit.action.map_or(NONE, |action| action.index() as f64),
        edit.shape.map_or(NONE, |shape| shape.index() as f64),
        edit.velocity.map_or(NONE, f64::from),
        edit.tie_in.into(),
        edit.tie_out.into(),
        holds.len() as f64,
    ];
    numbers.extend(holds.iter().flat_map(|hold| [hold.at, hold.value]));
    numbers
}

fn edit(numbers: &[f64]) -> Edit {
    let given = |place: usize| Some(numbers[place]).filter(|&number| number != NONE);
    let mut edit = Edit::new(numbers[0], numbers[1]);
    [edit.seed, edit.rhythm_seed, edit.value_seed] =
        [2, 3, 4].map(|place| given(place).map(|seed| seed as u16));
    (edit.shift, edit.vary, edit.value, edit.fade) = (numbers[5], numbers[6], given(7), numbers[9]);
    [edit.rest, edit.fade_in, edit.fade_out] = [8, 10, 11].map(|place| numbers[place] != 0.0);
    edit.action = given(12).map(|place| TimeAction::from_index(place as usize));
    edit.shape = given(13).map(|place| HoldShape::from_index(place as usize));
    edit.velocity = given(14).map(|velocity| velocity as u8);
    [edit.tie_in, edit.tie_out] = [15, 16].map(|place| numbers[place] != 0.0);
    edit
}
