//! The small picture of each preset's curves.

use std::collections::HashMap;

use egui::{Painter, Rect, Stroke, pos2};
use fermata_dsp::{LANES, Settings, Snapshot};

use crate::scale::LaneScale;
use crate::song::{self, Song};
use crate::theme;

/// How many values are sampled from each lane.
const SAMPLES: usize = 192;
/// A picture shows this many steps of the preset's first lane, within the limits of `SPAN_BEATS`.
const SPAN_STEPS: f64 = 32.0;
const SPAN_BEATS: (f64, f64) = (2.0, 64.0);

/// The samples of each lane that is on, with the lane's number.
type Picture = Vec<(usize, [f32; SAMPLES])>;

/// The pictures of the presets that have been in view, by their places in the list of all presets.
#[derive(Default)]
pub struct Curves(HashMap<usize, Picture>);

impl Curves {
    pub fn paint(&mut self, painter: &Painter, index: usize, settings: &Settings, rect: Rect) {
        // The first lane is painted last, so that it lies on top.
        for (lane, values) in self.0.entry(index).or_insert_with(|| sample(settings)).iter().rev() {
            let point = |(place, value): (usize, &f32)| {
                let x = egui::lerp(rect.x_range(), place as f32 / (SAMPLES - 1) as f32);
                pos2(x, rect.bottom() - value * rect.height())
            };
            let points = values.iter().enumerate().map(point).collect();
            painter.line(points, Stroke::new(1.0, theme::LANE[*lane]));
        }
    }
}

/// Samples the start of the song, as it plays at 120 BPM with no input. Each lane is the same way
/// up as in the graph.
fn sample(settings: &Settings) -> Picture {
    let song = Song::new(settings, &Snapshot::default());
    let lanes = Vec::from_iter((0..LANES).filter(|&lane| song::is_ever_on(settings, lane)));
    let steps_per_beat = song.piece(0.0).steps_per_beat(lanes.first().copied().unwrap_or(0));
    let span_beats = (SPAN_STEPS / steps_per_beat).max(SPAN_BEATS.0).min(SPAN_BEATS.1);
    let beats = |place: usize| span_beats * place as f64 / SAMPLES as f64;
    let values = |lane: usize| {
        let values = std::array::from_fn(|place| song.value(lane, beats(place)) as f32);
        if LaneScale::is_flipped_in(settings, lane) {
            values.map(|value| 1.0 - value)
        } else {
            values
        }
    };
    lanes.into_iter().map(|lane| (lane, values(lane))).collect()
}
