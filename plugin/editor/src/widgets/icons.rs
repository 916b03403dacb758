//! Icons, drawn as strokes so that they are sharp at every zoom.

use std::f32::consts::{PI, TAU};

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};

#[derive(Clone, Copy)]
pub enum Icon {
    Previous,
    Next,
    Down,
    Up,
    Undo,
    Redo,
    Dice,
    Power,
    Plus,
    Minus,
    Close,
    Export,
    Options,
    Warning,
    Star,
    EmptyStar,
    Grip,
    More,
    Play,
    Stop,
    Rewind,
}

impl Icon {
    /// Draws the icon about 14 points wide.
    pub fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let stroke = Stroke::new(1.4, colour);
        let path = |points: &[[f32; 2]]| {
            let points = points.iter().map(|&point| centre + Vec2::from(point));
            painter.line(points.collect(), stroke);
        };
        let dot = |x, y, radius| {
            painter.circle_filled(centre + vec2(x, y), radius, colour);
        };
        let solid = |corners: &[[f32; 2]]| {
            let corners = corners.iter().map(|&corner| centre + Vec2::from(corner));
            painter.add(Shape::convex_polygon(corners.collect(), colour, Stroke::NONE));
        };
        match self {
            Self::Play => solid(&[[-3.5, -5.5], [5.5, 0.0], [-3.5, 5.5]]),
            Self::Stop => solid(&[[-4.0, -4.0], [4.0, -4.0], [4.0, 4.0], [-4.0, 4.0]]),
            Self::Rewind => {
                path(&[[-4.0, -4.5], [-4.0, 4.5]]);
                solid(&[[4.0, -4.5], [4.0, 4.5], [-3.0, 0.0]]);
            }
            Self::Previous => path(&[[2.0, -4.5], [-2.5, 0.0], [2.0, 4.5]]),
            Self::Next => path(&[[-2.0, -4.5], [2.5, 0.0], [-2.0, 4.5]]),
            Self::Down => path(&[[-3.0, -1.5], [0.0, 1.5], [3.0, -1.5]]),
            Self::Up => path(&[[-3.0, 1.5], [0.0, -1.5], [3.0, 1.5]]),
            Self::Undo | Self::Redo => {
                let x = if matches!(self, Self::Undo) { 1.0 } else { -1.0 };
                let mut hook = vec![centre + vec2(-5.5 * x, -2.5)];
                hook.extend(arc(centre + vec2(2.0 * x, 1.5), 4.0, 0.0, PI * x));
                hook.push(centre + vec2(-2.0 * x, 5.5));
                painter.line(hook, stroke);
                path(&[[-2.5 * x, -6.0], [-6.0 * x, -2.5], [-2.5 * x, 1.0]]);
            }
            Self::Dice => {
                let face = Rect::from_center_size(centre, Vec2::splat(14.0));
                painter.rect_stroke(face, 3.5, stroke, StrokeKind::Inside);
                for along in [-2.7, 0.0, 2.7] {
                    dot(along, -along, 1.15);
                }
            }
            Self::Power => {
                painter.line(arc(centre + vec2(0.0, 0.5), 5.0, 0.7, TAU - 0.7), stroke);
                path(&[[0.0, -6.0], [0.0, 0.0]]);
            }
            Self::Plus => {
                path(&[[-4.0, 0.0], [4.0, 0.0]]);
                path(&[[0.0, -4.0], [0.0, 4.0]]);
            }
            Self::Minus => path(&[[-4.0, 0.0], [4.0, 0.0]]),
            Self::Close => {
                path(&[[-3.5, -3.5], [3.5, 3.5]]);
                path(&[[-3.5, 3.5], [3.5, -3.5]]);
            }
            Self::Export => {
                path(&[[-6.0, 2.0], [-6.0, 6.0], [6.0, 6.0], [6.0, 2.0]]);
                path(&[[0.0, 2.5], [0.0, -6.0]]);
                path(&[[-3.5, -2.5], [0.0, -6.0], [3.5, -2.5]]);
            }
            Self::Options => {
                for (y, x) in [(-4.5, 2.5), (0.0, -2.5), (4.5, 1.0)] {
                    path(&[[-6.5, y], [6.5, y]]);
                    dot(x, y, 2.0);
                }
            }
            Self::Star | Self::EmptyStar => {
                let corner =
                    |place: usize| polar(centre, [6.5, 2.9][place % 2], place as f32 * TAU / 10.0);
                painter.add(Shape::closed_line(
                    (0..10).map(corner).collect(),
                    Stroke::new(1.0, colour),
                ));
                for place in (0..10).step_by(2).filter(|_| matches!(self, Self::Star)) {
                    let ray = vec![centre, corner(place + 9), corner(place), corner(place + 1)];
                    painter.add(Shape::convex_polygon(ray, crate::theme::LANE[0], Stroke::NONE));
                }
            }
            Self::Grip => {
                for (x, y) in
                    [-1.75, 1.75].into_iter().flat_map(|x| [(x, -3.5), (x, 0.0), (x, 3.5)])
                {
                    dot(x, y, 0.9);
                }
            }
            Self::More => [-4.0, 0.0, 4.0].into_iter().for_each(|y| dot(0.0, y, 1.3)),
            Self::Warning => {
                let corners = [vec2(0.0, -5.0), vec2(5.5, 4.5), vec2(-5.5, 4.5)];
                let outline = corners.map(|corner| centre + corner).to_vec();
                painter.add(Shape::closed_line(outline, Stroke::new(1.1, colour)));
                path(&[[0.0, -1.5], [0.0, 1.3]]);
                dot(0.0, 2.8, 0.7);
            }
        }
    }
}

/// The point at `radians` clockwise from twelve o'clock.
pub fn polar(centre: Pos2, radius: f32, radians: f32) -> Pos2 {
    centre + radius * vec2(radians.sin(), -radians.cos())
}

/// Points along a circle between two angles, as [`polar`] counts them.
pub fn arc(centre: Pos2, radius: f32, from: f32, to: f32) -> Vec<Pos2> {
    let pieces = ((to - from).abs() * 7.0).ceil().max(1.0);
    (0..=pieces as usize)
        .map(|piece| polar(centre, radius, from + (to - from) * piece as f32 / pieces))
        .collect()
}
