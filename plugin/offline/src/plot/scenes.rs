//! Finds how strongly each scene applies through a render, so that the plot can mark it.

use fermata_dsp::SCENES;
use fermata_dsp::scenes::Weights;
use fermata_patch::FullPatch;
use fermata_patch::scenes::exists;

use super::picture::Point;
use crate::span::Span;
use crate::tempo_map::TempoMap;

/// The number of columns in a scene's row: about one for each pixel across a panel of the PNG.
const COLUMNS: usize = 2160;
/// A column shows the greatest weight at this many times within it, so that a stretch that is
/// narrower than a column still shows.
const TIMES_PER_COLUMN: usize = 8;

/// A scene that plays during the render.
pub(super) struct SceneRow {
    /// The scene, counting from 0.
    pub scene: usize,
    pub name: String,
    /// An outline for each unbroken run in which the scene plays. A point is a position in the
    /// render and a weight, each from 0 to 1. An outline begins and ends at a weight of 0.
    pub runs: Vec<Vec<Point>>,
}

/// A row for each scene that the arrangement or its amount brings in during the render.
pub(super) fn rows(full: &FullPatch, map: &TempoMap, span: &Span) -> Vec<SceneRow> {
    let settings = &full.patch.settings;
    let weights_in = |column: usize| {
        let mut greatest = [0.0_f32; SCENES];
        for time in column * TIMES_PER_COLUMN..(column + 1) * TIMES_PER_COLUMN {
            let position = (time as f64 + 0.5) / (COLUMNS * TIMES_PER_COLUMN) as f64;
            let seconds = span.seconds_at(span.start) + position * span.length_seconds();
            let weights = Weights::at(settings, map.beats_at(seconds)).glided;
            greatest = std::array::from_fn(|scene| greatest[scene].max(weights[scene] as f32));
        }
        greatest
    };
    let columns = Vec::from_iter((0..COLUMNS).map(weights_in));
    let scenes = (0..SCENES).filter(|&scene| exists(settings, &full.scene_names, scene));
    let rows = scenes.map(|scene| SceneRow {
        scene,
        name: full.scene_names[scene].clone(),
        runs: runs(columns.iter().map(|weights| weights[scene])),
    });
    rows.filter(|row| !row.runs.is_empty()).collect()
}

fn runs(weights: impl Iterator<Item = f32>) -> Vec<Vec<Point>> {
    let edge = |column: usize| column as f32 / COLUMNS as f32;
    let columns = Vec::from_iter(weights.enumerate());
    let outline = |run: &[(usize, f32)]| {
        let mut outline = vec![(edge(run[0].0), 0.0)];
        for level in run.chunk_by(|one, next| one.1 == next.1) {
            let (first, weight) = level[0];
            outline.extend([(edge(first), weight), (edge(first + level.len()), weight)]);
        }
        outline.push((edge(run[0].0 + run.len()), 0.0));
        outline
    };
    columns.split(|&(_, weight)| weight == 0.0).filter(|run| !run.is_empty()).map(outline).collect()
}
