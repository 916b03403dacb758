//! The arrangement as a saved list. It belongs to the whole patch, and not to a lane.

use fermata_dsp::SCENES;
use fermata_dsp::settings::{Edit, Scenes, Stretch};
use fermata_dsp::table::Unit;

use super::description::{Description, Field, FieldKind};
use super::edits::TIME;

const PERIOD: FieldKind = FieldKind::Number { min: 0.0, max: Edit::FURTHEST, unit: Unit::None };
const RAMP: FieldKind =
    FieldKind::Number { min: 0.0, max: Stretch::LONGEST_RAMP, unit: Unit::None };
/// A scene's number, which counts from 1 wherever it is saved.
const SCENE: FieldKind = FieldKind::Whole { min: 1.0, max: SCENES as f64 };

pub(crate) const ARRANGEMENT: Description = Description {
    key: "arrangement",
    help: "The stretches of the song in which the scenes play.",
    item: "a stretch",
    example: "{ from = 12, to = 16, scene = 1 }",
    max_items: Scenes::MAX_STRETCHES,
    fields: &[
        Field::needed("from", TIME),
        Field::optional("to", TIME, f64::INFINITY),
        Field::optional("every", PERIOD, 0.0),
        Field::optional("until", TIME, f64::INFINITY),
        Field::needed("scene", SCENE),
        Field::optional("ramp_in", RAMP, 0.0),
        Field::optional("ramp_out", RAMP, 0.0),
    ],
    is_sparse: true,
    neighbour: None,
    get: |settings, _| settings.scenes.stretches().map(numbers).collect(),
    add: |settings, _, item| {
        settings.scenes.add_stretch(stretch(item)).map_err(|error| error.to_string())
    },
    clear: |settings, _| settings.scenes.clear_stretches(),
    copy: |from, to| to.scenes.assign(&from.scenes),
};

fn numbers(stretch: Stretch) -> Vec<f64> {
    let Stretch { from, to, every, until, scene, ramp_in, ramp_out, .. } = stretch;
    vec![from, to, every, until, (scene + 1) as f64, ramp_in, ramp_out]
}

fn stretch(numbers: &[f64]) -> Stretch {
    let mut stretch = Stretch::new(numbers[4] as usize - 1, numbers[0], numbers[1]);
    (stretch.every, stretch.until) = (numbers[2], numbers[3]);
    (stretch.ramp_in, stretch.ramp_out) = (numbers[5], numbers[6]);
    stretch
}
