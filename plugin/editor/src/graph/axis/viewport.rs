//! Which stretch of the song the graph shows, and where a beat falls on the screen.

use std::ops::Range;

use egui::Rangef;

/// The playhead's position, as a share of the graph's width from the left. Most of the graph shows
/// the future, because that is what can still be changed.
const PLAYHEAD_SHARE: f64 = 0.25;
const DEFAULT_SPAN_BEATS: f64 = 16.0;
/// The zoom ranges from single steps of an audio-rate lane to most of a day.
const MIN_SPAN_BEATS: f64 = 1.0 / 256.0;
const MAX_SPAN_BEATS: f64 = 131_072.0;

pub struct Viewport {
    span_beats: f64,
    /// The beat at the left edge while the graph is not following the playhead, or `None` while it
    /// is.
    pinned_beats: Option<f64>,
    /// While the user aims at something, the position that the graph follows in place of the
    /// playhead. Unlike pinning the graph, this leaves the passes of the host's loop in view.
    steadied_beats: Option<f64>,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { span_beats: DEFAULT_SPAN_BEATS, pinned_beats: None, steadied_beats: None }
    }
}

impl Viewport {
    pub fn is_following(&self) -> bool {
        self.pinned_beats.is_none()
    }

    pub fn follow(&mut self) {
        self.pinned_beats = None;
    }

    pub fn is_steadied(&self) -> bool {
        self.steadied_beats.is_some()
    }

    /// Stops scrolling with the playhead, until [`let_go`](Self::let_go) is called.
    pub fn steady(&mut self, playhead_beats: f64) {
        self.steadied_beats.get_or_insert(playhead_beats);
    }

    pub fn let_go(&mut self) {
        self.steadied_beats = None;
    }

    pub fn beats(&self, playhead_beats: f64) -> Range<f64> {
        let following =
            self.steadied_beats.unwrap_or(playhead_beats) - PLAYHEAD_SHARE * self.span_beats;
        let start = self.pinned_beats.unwrap_or(following);
        start..start + self.span_beats
    }

    /// Scrolls later by `share` of the graph's width, and stops following the playhead.
    pub fn scrub(&mut self, playhead_beats: f64, share: f64) {
        self.pinned_beats = Some(self.beats(playhead_beats).start + share * self.span_beats);
    }

    pub fn set_span(&mut self, beats: f64) {
        self.zoom(self.span_beats / beats, PLAYHEAD_SHARE);
    }

    /// Stops following the playhead. `pass` is the axis of one pass of the host's loop, and its
    /// beats stay where they are on the screen. `left` is the x of the graph's left edge.
    pub fn stand_on(&mut self, pass: &Axis, left: f32) {
        self.pinned_beats = Some(pass.beats_at(left));
    }

    /// Stops following the playhead, and puts `beats` in the middle of the graph.
    pub fn centre_on(&mut self, beats: f64) {
        self.pinned_beats = Some(beats - self.span_beats / 2.0);
    }

    /// Scrolls to a beat, unless it is already in view.
    pub fn reveal(&mut self, playhead_beats: f64, beats: f64) {
        if !self.beats(playhead_beats).contains(&beats) {
            self.pinned_beats = Some(beats - PLAYHEAD_SHARE * self.span_beats);
        }
    }

    /// Zooms in by `factor`. If the graph is following the playhead, the playhead stays in place.
    /// Otherwise the point at `pivot` stays in place, where `pivot` is a share of the graph's
    /// width.
    pub fn zoom(&mut self, factor: f64, pivot: f64) {
        let span_beats = (self.span_beats / factor).clamp(MIN_SPAN_BEATS, MAX_SPAN_BEATS);
        if let Some(start) = &mut self.pinned_beats {
            *start += pivot * (self.span_beats - span_beats);
        }
        self.span_beats = span_beats;
    }

    pub fn axis(&self, playhead_beats: f64, x: Rangef, pixels_per_point: f32) -> Axis {
        let beats_per_point = self.span_beats / f64::from(x.span().max(1.0));
        // Scrolling by whole pixels keeps the edges of steps from shimmering.
        let pixel_beats = beats_per_point / f64::from(pixels_per_point);
        Axis {
            x,
            start_beats: (self.beats(playhead_beats).start / pixel_beats).round() * pixel_beats,
            beats_per_point,
        }
    }
}

/// One frame's mapping between beats and the screen.
#[derive(Clone, Copy)]
pub struct Axis {
    pub x: Rangef,
    pub start_beats: f64,
    pub beats_per_point: f64,
}

impl Axis {
    /// The x of a beat on the screen. The result is clamped to 100,000 points from the left edge,
    /// where an `f32` is still precise enough.
    pub fn x_of(&self, beats: f64) -> f32 {
        let points = (beats - self.start_beats) / self.beats_per_point;
        self.x.min + points.clamp(-1e5, 1e5) as f32
    }

    pub fn beats_at(&self, x: f32) -> f64 {
        self.start_beats + f64::from(x - self.x.min) * self.beats_per_point
    }

    pub fn end_beats(&self) -> f64 {
        self.beats_at(self.x.max)
    }
}
