//! Paints a picture and encodes it as PNG.
//!
//! The `resvg` crate could make the PNG from the SVG. It is not used because, with its text layout,
//! it would add some fifty crates to the build that a new user must wait for.

use std::io;

use ab_glyph::{Font, OutlineCurve};
use tiny_skia::{FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, Transform};

use super::picture::{Anchor, Colour, FONT, Picture, Point, Shape, Style};

/// Pixels for each unit of the picture. Two keep the plot sharp on a high-resolution screen.
const SCALE: f32 = 2.0;

pub(super) fn encode(picture: &Picture) -> io::Result<Vec<u8>> {
    let (width, height) = picture.size;
    let pixmap = Pixmap::new((width * SCALE) as u32, (height * SCALE) as u32);
    let mut pixmap = pixmap.ok_or_else(|| io::Error::other("the picture has no size"))?;
    for shape in &picture.shapes {
        paint_shape(&mut pixmap, shape);
    }
    pixmap.encode_png().map_err(io::Error::other)
}

/// Paints one shape. Returns `None` for a shape with nothing to paint.
fn paint_shape(pixmap: &mut Pixmap, shape: &Shape) -> Option<()> {
    let to_pixels = Transform::from_scale(SCALE, SCALE);
    match shape {
        Shape::Area { outline, colour } => {
            pixmap.fill_path(&path(outline)?, &paint(colour), FillRule::Winding, to_pixels, None);
        }
        Shape::Line { points, width, colour } => {
            let stroke = Stroke { width: *width, line_join: LineJoin::Round, ..Stroke::default() };
            pixmap.stroke_path(&path(points)?, &paint(colour), &stroke, to_pixels, None);
        }
        Shape::Text { text, at: (x, y), anchor, style } => {
            let (degrees, lead) = match anchor {
                Anchor::Start => (0.0, 0.0),
                Anchor::Middle => (0.0, 0.5),
                Anchor::End => (0.0, 1.0),
                Anchor::Upright => (-90.0, 0.5),
            };
            let place = to_pixels
                .pre_translate(*x, *y)
                .pre_rotate(degrees)
                .pre_translate(-lead * style.width(text), 0.0);
            pixmap.fill_path(
                &letters(text, style)?,
                &paint(&style.colour),
                FillRule::Winding,
                place,
                None,
            );
        }
    }
    Some(())
}

fn paint(colour: &Colour) -> Paint<'static> {
    let [_, red, green, blue] = colour.rgb.to_be_bytes();
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (colour.opacity * 255.0) as u8);
    paint
}

fn path(points: &[Point]) -> Option<Path> {
    let (&(x, y), rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    rest.iter().for_each(|&(x, y)| path.line_to(x, y));
    path.finish()
}

/// The outlines of a line of text whose baseline starts at the origin.
fn letters(text: &str, style: &Style) -> Option<Path> {
    let mut path = PathBuilder::new();
    let mut pen = 0.0;
    for character in text.chars() {
        let place =
            |point: ab_glyph::Point| (pen + point.x * style.scale(), -point.y * style.scale());
        let mut reached = None;
        for curve in
            FONT.outline(FONT.glyph_id(character)).into_iter().flat_map(|outline| outline.curves)
        {
            let [from, a, b, to] = as_cubic(&curve).map(place);
            if reached.replace(to) != Some(from) {
                path.move_to(from.0, from.1);
            }
            path.cubic_to(a.0, a.1, b.0, b.1, to.0, to.1);
        }
        pen += style.advance(character);
    }
    path.finish()
}

fn as_cubic(curve: &OutlineCurve) -> [ab_glyph::Point; 4] {
    let toward = |end: ab_glyph::Point, control: ab_glyph::Point| {
        ab_glyph::point((end.x + 2.0 * control.x) / 3.0, (end.y + 2.0 * control.y) / 3.0)
    };
    match *curve {
        OutlineCurve::Line(from, to) => [from, from, to, to],
        OutlineCurve::Quad(from, control, to) => {
            [from, toward(from, control), toward(to, control), to]
        }
        OutlineCurve::Cubic(from, a, b, to) => [from, a, b, to],
    }
}
