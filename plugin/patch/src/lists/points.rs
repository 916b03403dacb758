//! The points of a lane's drawn curve.

use fermata_dsp::Choice;
use fermata_dsp::settings::{Ease, KeyPoint, Keys};
use fermata_dsp::table::Unit;

use super::description::{Description, Field, LEVEL, Values};

const STEP: Values = Values::Number { min: 0.0, max: Keys::MAX_STEPS as f64, unit: Unit::Steps };
const EASE: Values = Values::Choice { names: Ease::NAMES, default: Ease::Linear as usize };

pub(super) const LIST: Description = Description {
    key: "keys.points",
    help: "The points of the drawn curve.",
    item: "point",
    example: "{ step = 0, value = 0.5, ease = \"linear\" }",
    max_items: Keys::MAX_POINTS,
    fields: &[
        Field { name: "step", values: STEP },
        Field { name: "value", values: LEVEL },
        Field { name: "ease", values: EASE },
    ],
    neighbour: "keys.steps",
    get: |lane| {
        let points = lane.keys.points().iter();
        points.map(|point| vec![point.step, point.value, point.ease.index() as f64]).collect()
    },
    set: |lane, items| {
        let point = |item: &Vec<f64>| KeyPoint {
            step: item[0],
            value: item[1],
            ease: Ease::from_index(item[2] as usize),
        };
        lane.keys.set_points(&Vec::from_iter(items.iter().map(point)));
    },
    copy: |from, to| to.keys.set_points(from.keys.points()),
};
