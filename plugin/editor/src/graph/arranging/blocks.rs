//! Lays out and paints the arrangement. Each repeat of a stretch that is in view is one *block*.

use egui::{Painter, Rangef, Rect, Shape, Stroke, StrokeKind, pos2, vec2};
use fermata_dsp::settings::{Scenes, Stretch};

use crate::graph::axis::viewport::Axis;
use crate::theme::{self, Type};
use crate::widgets::Text;

/// Repeats that are closer together than this are drawn as one block.
const MIN_PERIOD_POINTS: f64 = 4.0;
/// A block is drawn at least this wide, so that it can be seen and pointed at.
const MIN_WIDTH: f32 = 3.0;
/// The width of the part of a block by which an end or a ramp is dragged.
const GRIP_WIDTH: f32 = 10.0;

/// The part of a block that is dragged.
#[derive(Clone, Copy, PartialEq)]
pub enum Grip {
    Body,
    Start,
    End,
    RampIn,
    RampOut,
}

pub struct Block {
    /// The stretch's place in the arrangement.
    pub index: usize,
    pub stretch: Stretch,
    /// How many beats after the stretch's first repeat this one begins.
    pub later_beats: f64,
    /// The block, including any part that is out of view.
    pub rect: Rect,
    /// The axis of the pass of the host's loop that the block is in.
    pub axis: Axis,
    /// Whether the block stands for many repeats that are too narrow to draw.
    is_dense: bool,
}

/// The blocks along `axis`, within the height `y`. Blocks that overlap share that height.
pub fn lay_out(scenes: &Scenes, axis: Axis, y: Rangef) -> Vec<Block> {
    let mut blocks = Vec::new();
    for (index, stretch) in scenes.stretches().enumerate() {
        let Stretch { from, to, every, until, .. } = stretch;
        let is_dense = every > 0.0 && every < MIN_PERIOD_POINTS * axis.beats_per_point;
        let last_beats = until.min(axis.end_beats());
        let repeats = match every > 0.0 && !is_dense {
            true => {
                ((axis.start_beats - to) / every).ceil().max(0.0) as i64
                    ..((last_beats - from) / every).ceil() as i64
            }
            false => 0..1,
        };
        for later_beats in repeats.map(|repeat| repeat as f64 * every) {
            let end = if is_dense { until } else { until.min(to + later_beats) };
            let left = axis.x_of(from + later_beats);
            let x = Rangef::new(left, axis.x_of(end).max(left + MIN_WIDTH));
            if x.max > axis.x.min && x.min < axis.x.max {
                let rect = Rect::from_x_y_ranges(x, y);
                blocks.push(Block { index, stretch, later_beats, rect, axis, is_dense });
            }
        }
    }
    blocks.sort_by(|a, b| a.rect.left().total_cmp(&b.rect.left()));
    let mut reach = blocks.first().map_or(0.0, |first| first.rect.right());
    let overlaps = |before: &Block, next: &Block| {
        reach = reach.max(before.rect.right());
        next.rect.left() < reach - 0.5
    };
    blocks.chunk_by_mut(overlaps).for_each(|group| stack(group, y));
    blocks
}

/// Divides the height `y` into a tier for each scene in `group`, and puts each block in its tier.
fn stack(group: &mut [Block], y: Rangef) {
    let mut scenes = Vec::from_iter(group.iter().map(|block| block.stretch.scene));
    scenes.sort_unstable();
    scenes.dedup();
    let height = y.span() / scenes.len() as f32;
    for block in group {
        let tier = scenes.partition_point(|&scene| scene < block.stretch.scene);
        block.rect.min.y = y.min + tier as f32 * height;
        block.rect.max.y = block.rect.min.y + height;
    }
}

impl Block {
    /// The part of the block that is in view.
    pub fn visible(&self) -> Rect {
        Rect::from_x_y_ranges(self.rect.x_range().intersection(self.axis.x), self.rect.y_range())
    }

    /// The x at which the ramp in ends, and the x at which the ramp out begins.
    fn ramp_ends(&self) -> [f32; 2] {
        let Stretch { from, to, ramp_in, ramp_out, .. } = self.stretch;
        [from + ramp_in, to - ramp_out].map(|beats| self.axis.x_of(beats + self.later_beats))
    }

    /// The x of each ramp's handle, if the block has room for them. They are kept clear of the
    /// block's ends and of each other, so that all four can be grabbed.
    fn handles(&self) -> Option<[f32; 2]> {
        let (room, [risen, falls]) = (self.rect.x_range().shrink(GRIP_WIDTH), self.ramp_ends());
        (room.span() >= 2.0 * GRIP_WIDTH && !self.is_dense).then(|| {
            let first = risen.clamp(room.min, room.max - GRIP_WIDTH);
            [first, falls.max(first + GRIP_WIDTH).min(room.max)]
        })
    }

    pub fn grip_at(&self, x: f32) -> Grip {
        let is_near = |place: f32| (x - place).abs() <= GRIP_WIDTH / 2.0;
        let has_ends = self.rect.width() >= 1.5 * GRIP_WIDTH && !self.is_dense;
        match self.handles() {
            _ if has_ends && is_near(self.rect.left()) => Grip::Start,
            _ if has_ends && is_near(self.rect.right()) => Grip::End,
            Some([first, _]) if is_near(first) => Grip::RampIn,
            Some([_, second]) if is_near(second) => Grip::RampOut,
            _ => Grip::Body,
        }
    }

    /// Paints the block with the scene's weight as its shape. `is_active` adds the ramps' handles.
    pub fn paint(&self, painter: &Painter, name: &str, is_active: bool) {
        let (rect, shade) =
            (self.rect.shrink(0.5), |share| theme::tint(theme::WELL, theme::SCENE, share));
        let painter = painter.with_clip_rect(self.visible());
        let edge = Stroke::new(1.0, shade(if is_active { 1.0 } else { 0.55 }));
        let full = shade(if self.later_beats == 0.0 && !self.is_dense { 0.34 } else { 0.24 });
        if self.is_dense || self.stretch.ramp_in + self.stretch.ramp_out == 0.0 {
            painter.rect_filled(rect, 2.0, full);
        } else {
            let [risen, falls] = self.ramp_ends();
            let end = self.axis.x_of(self.stretch.to + self.later_beats);
            let mut corners = vec![
                rect.left_bottom(),
                pos2(risen, rect.top()),
                pos2(falls, rect.top()),
                pos2(end, rect.bottom()),
            ];
            corners.dedup_by(|a, b| a.distance(*b) < 0.5);
            painter.rect_filled(rect, 2.0, shade(0.08));
            painter.add(Shape::convex_polygon(corners, full, Stroke::NONE));
        }
        painter.rect_stroke(rect, 2.0, edge, StrokeKind::Inside);

        let number = (self.stretch.scene + 1).to_string();
        let room = self.visible().shrink2(vec2(2.0, 0.0));
        let texts = [name, &number].map(|words| Text::new(words, Type::Caption, theme::TEXT));
        let fits = |text: &&Text| room.height() >= 9.0 && text.width(&painter) + 1.0 < room.width();
        if let Some(text) = texts.iter().find(fits) {
            text.centred(&painter, room);
        }
        for x in self.handles().filter(|_| is_active).into_iter().flatten() {
            painter.circle(pos2(x, rect.top() + 4.0), 3.0, theme::TEXT, (1.0, theme::WELL));
        }
    }
}
