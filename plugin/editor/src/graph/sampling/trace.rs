//! A lane's curve, sampled into columns of the screen.
//!
//! Columns are fixed to the song, not to the window, so a scrolling graph computes only the columns
//! that come into view. Each column reads the lane at a few positions, called probes, so showing a
//! day costs the same as showing a bar.
//!
//! A lane is dense when its steps are too narrow to see. When a dense lane changes, only some of
//! its columns are computed at once. The others are drafts, copied from a neighbour, and are
//! computed over the next few frames.

use std::collections::VecDeque;
use std::iter::repeat_n;

use super::note_heights::NoteRows;
use super::timeline::Timeline;
use crate::graph::axis::viewport::Axis;

/// With steps narrower than this, a line would be a blur, so the range of values is shown instead.
const DENSE_POINTS_PER_STEP: f64 = 2.0;
/// Spacing probes by the golden ratio spreads them evenly, and keeps them from aliasing with a
/// periodic lane.
const SCATTER: f64 = 0.618_033_988_749_895;

/// Whether steps at this rate are too narrow to see on `axis`.
pub fn is_dense(axis: &Axis, steps_per_beat: f64) -> bool {
    steps_per_beat * axis.beats_per_point * DENSE_POINTS_PER_STEP > 1.0
}

/// How finely a lane is sampled.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Detail {
    column_beats: f64,
    probes: usize,
    /// Just after a change, only one column in this many is computed.
    draft_stride: usize,
    /// Whether the trace is for a later pass of the host's loop. Such a pass is all in the future,
    /// so it is sampled with the current settings, even at beats that were last played with other
    /// settings.
    pub is_to_come: bool,
    /// The rows in which the holds line up, if the lane plays notes.
    pub notes: Option<NoteRows>,
}

impl Detail {
    pub fn new(axis: &Axis, steps_per_beat: f64, is_selected: bool, has_rule: bool) -> Self {
        let is_dense = is_dense(axis, steps_per_beat);
        let (column_points, probes) = match (is_dense, is_selected) {
            (false, true) => (1.0, 1),
            (false, false) => (2.0, 1),
            (true, true) => (2.0, 6),
            (true, false) => (4.0, 4),
        };
        // With a rule, a probe is expensive: it replays its whole phrase, unless the probe before
        // it has just cached that phrase.
        let is_costly = has_rule && steps_per_beat * axis.beats_per_point > 1.0;
        let draft_stride = match (is_dense, is_costly) {
            (false, _) => 1,
            (true, false) => 3,
            (true, true) => 24,
        };
        Self {
            column_beats: column_points * axis.beats_per_point,
            probes,
            draft_stride,
            is_to_come: false,
            notes: None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct TraceColumn {
    /// The value at the column's left edge.
    pub value: f32,
    pub low: f32,
    pub high: f32,
    /// Whether a new hold has begun since the previous column. It is always false in a dense lane.
    pub jumped: bool,
    /// Whether this is a copy of a neighbour, still to be computed.
    is_draft: bool,
}

#[derive(Default)]
pub struct Trace {
    detail: Detail,
    revision: u64,
    first: i64,
    columns: VecDeque<TraceColumn>,
}

impl Trace {
    /// Updates the columns for what `axis` shows. Returns false while some are still drafts.
    pub fn update(
        &mut self,
        timeline: &Timeline,
        lane: usize,
        axis: &Axis,
        detail: Detail,
    ) -> bool {
        let first = (axis.start_beats / detail.column_beats).floor() as i64;
        let count = ((axis.end_beats() - axis.start_beats) / detail.column_beats) as usize + 3;
        let (stride, revision) = (detail.draft_stride, timeline.revisions[lane]);
        let column = |offset: i64| probe(timeline, lane, detail, first.saturating_add(offset));

        let scrolled = first.saturating_sub(self.first);
        let is_current = (self.detail, self.revision) == (detail, revision);
        if !is_current || scrolled.unsigned_abs() >= self.columns.len() as u64 {
            self.columns.clear();
            for offset in (0..count as i64).step_by(stride) {
                let probed = column(offset);
                self.columns.push_back(probed);
                self.columns.extend(repeat_n(TraceColumn { is_draft: true, ..probed }, stride - 1));
            }
        } else {
            self.columns.drain(..scrolled.max(0) as usize);
            for offset in (0..-scrolled).rev() {
                self.columns.push_front(column(offset));
            }
            self.columns.extend((self.columns.len() as i64..count as i64).map(column));
            let drafts = (0..).zip(&mut self.columns).filter(|(_, column)| column.is_draft);
            for (offset, draft) in drafts.take(count.div_ceil(stride)) {
                *draft = column(offset);
            }
        }
        self.columns.truncate(count);
        (self.first, self.detail, self.revision) = (first, detail, revision);
        self.columns.iter().all(|column| !column.is_draft)
    }

    pub fn is_dense(&self) -> bool {
        self.detail.probes > 1
    }

    /// Each column, with the x of its left edge.
    pub fn columns(&self, axis: &Axis) -> impl Iterator<Item = (f32, TraceColumn)> + Clone {
        let column_beats = self.detail.column_beats;
        let left = axis.x_of(self.first as f64 * column_beats);
        let width = (column_beats / axis.beats_per_point) as f32;
        let columns = self.columns.iter().enumerate();
        columns.map(move |(offset, column)| (left + offset as f32 * width, *column))
    }
}

fn probe(timeline: &Timeline, lane: usize, detail: Detail, index: i64) -> TraceColumn {
    let Detail { column_beats, probes, .. } = detail;
    let beats = index as f64 * column_beats;
    let forecast = if detail.is_to_come { &timeline.forecast } else { timeline.at(beats) };
    let (value, notes) = (forecast.value(lane, beats), detail.notes.filter(|_| probes == 1));
    let value = notes.map_or(value, |notes| notes.height(forecast, lane, beats, value)) as f32;
    let (mut low, mut high) = (value, value);
    for probe in 1..probes {
        let within = ((index as f64 * probes as f64 + probe as f64) * SCATTER).rem_euclid(1.0);
        let value = forecast.value(lane, beats + within * column_beats) as f32;
        (low, high) = (low.min(value), high.max(value));
    }
    let jumped = probes == 1 && {
        let forecast = forecast.piece(beats);
        let step_at = |beats| forecast.step(lane, beats);
        let (step, pattern) = (step_at(beats), forecast.pattern(lane));
        step != step_at(beats - column_beats)
            && pattern.is_stepped_at(step)
            && pattern.changed(step)
    };
    TraceColumn { value, low, high, jumped, is_draft: false }
}
