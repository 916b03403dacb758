//! The points of a lane's drawn curve.

use fermata_dsp::Choice;
use fermata_dsp::settings::{Ease, KeyPoint, Keys};
use fermata_dsp::table::Unit;

use super::description::{Description, Field, FieldKind, LEVEL};

const STEP: FieldKind =
    FieldKind::Number { min: 0.0, max: Keys::MAX_STEPS as f64, unit: Unit::Steps };

pub(super) const LIST: Description = Description {
    key: "keys.points",
    help: "The points of the drawn curve.",
    item: "a point",
    example: "{ step = 0, value = 0.5, ease = \"linear\" }",
    max_items: Keys::MAX_POINTS,
    fields: &[
        Field::needed("step", STEP),
        Field::needed("value", LEVEL),
        Field::optional("ease", FieldKind::Choice(Ease::NAMES), Ease::Linear as usize as f64),
    ],
    is_sparse: false,
    neighbour: Some("keys.steps"),
    get: |settings, lane| {
        let points = settings.lanes[lane].keys.points().iter();
        points.map(|point| vec![point.step, point.value, point.ease.index() as f64]).collect()
    },
    add: |settings, lane, item| {
        let point =
            KeyPoint { step: item[0], value: item[1], ease: Ease::from_index(item[2] as usize) };
        let keys = &mut settings.lanes[lane].keys;
        keys.set_points(&[keys.points(), &[point]].concat());
        Ok(())
    },
    clear: |settings, lane| settings.lanes[lane].keys.set_points(&[]),
    copy: |from, to| {
        for (to, from) in to.lanes.iter_mut().zip(&from.lanes) {
            to.keys.set_points(from.keys.points());
        }
    },
};
