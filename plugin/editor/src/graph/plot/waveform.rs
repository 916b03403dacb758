//! The waveform of the audio that has been played, drawn behind the selected lane.

use std::collections::VecDeque;

use egui::{Color32, Mesh, Painter, Rect};

use crate::graph::axis::viewport::Axis;
use crate::host::Level;
use crate::session::Session;
use crate::theme;

/// The most levels that are remembered. They cover about a minute and a half at 48 kHz.
const MAX_LEVELS: usize = 16_384;
/// The colour of the sidechain's waveform: a blue that cannot be mistaken for a lane's colour or
/// for a warning.
const SIDECHAIN: Color32 = Color32::from_rgb(0x5c, 0xa8, 0xff);
const COLUMN_POINTS: f64 = 2.0;
/// Two levels that are at least this far apart are drawn with a gap between them.
const GAP_BEATS: f64 = 0.5;

#[derive(Default)]
pub struct PlayedAudio {
    /// The peak levels that have been played, in order of song position.
    levels: VecDeque<Level>,
}

impl PlayedAudio {
    pub fn follow(&mut self, session: &Session) {
        for level in session.levels.iter().filter(|_| !session.is_standing) {
            // After a seek backwards, drop the levels from the new position on and keep the earlier
            // ones.
            self.levels
                .truncate(self.levels.partition_point(|earlier| earlier.beats < level.beats));
            if self.levels.len() == MAX_LEVELS {
                self.levels.pop_front();
            }
            self.levels.push_back(*level);
        }
    }

    /// Paints the waveforms of the input and the output, centred on the middle of `plot`. The
    /// output is the brighter one. The sidechain is drawn downwards from the top.
    pub fn paint(
        &self,
        painter: &Painter,
        axis: &Axis,
        plot: Rect,
        until_beats: f64,
        has_sidechain: bool,
    ) {
        let mut mesh = Mesh::default();
        let mut bar = |left: f64, right: f64, top: f32, bottom: f32, colour: Color32| {
            if bottom - top >= 0.5 {
                mesh.add_colored_rect(
                    Rect::from_x_y_ranges(axis.x_of(left)..=axis.x_of(right), top..=bottom),
                    colour,
                );
            }
        };
        // The square root makes a quiet track visible without flattening a loud one.
        let (middle, height) =
            (plot.center().y, |peak: f32| 0.45 * plot.height() * peak.min(1.0).sqrt());
        let width = COLUMN_POINTS * axis.beats_per_point;
        let columns =
            self.columns(axis.start_beats - width..until_beats.min(axis.end_beats()), width);
        for (place, level) in columns.iter().enumerate() {
            let next = columns
                .get(place + 1)
                .map(|next| next.beats)
                .filter(|next| next - level.beats < GAP_BEATS);
            let right = next.unwrap_or(level.beats + width);
            for (peak, strength) in [(level.input, 0.07), (level.output, 0.17)] {
                bar(
                    level.beats,
                    right,
                    middle - height(peak),
                    middle + height(peak),
                    theme::NEUTRAL.gamma_multiply(strength),
                );
            }
            if has_sidechain {
                bar(
                    level.beats,
                    right,
                    plot.top(),
                    plot.top() + height(level.sidechain),
                    SIDECHAIN.gamma_multiply(0.4),
                );
            }
        }
        if !mesh.is_empty() {
            painter.add(mesh);
        }
    }

    /// The highest levels in each column that has any. A column is `width` beats wide, and is fixed
    /// to the song and not to the window, so its contents stay the same as the graph scrolls.
    fn columns(&self, beats: std::ops::Range<f64>, width: f64) -> Vec<Level> {
        let [first, end] = [beats.start, beats.end]
            .map(|at| self.levels.partition_point(|level| level.beats < at));
        let mut columns: Vec<Level> = Vec::new();
        for level in self.levels.range(first..end.max(first)) {
            let beats = (level.beats / width).floor() * width;
            match columns.last_mut().filter(|last| last.beats == beats) {
                Some(last) => {
                    (last.input, last.output) =
                        (last.input.max(level.input), last.output.max(level.output));
                    last.sidechain = last.sidechain.max(level.sidechain);
                }
                None => columns.push(Level { beats, ..*level }),
            }
        }
        columns
    }
}
