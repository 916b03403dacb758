//! A picture as a list of shapes, so that the PNG and the SVG are drawn from one layout.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef};

/// The plot's font. It is built in, so that a plot looks the same on a machine with no fonts.
pub(super) static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid")
});

pub(super) type Point = (f32, f32);

#[derive(Clone, Copy)]
pub(super) struct Colour {
    pub rgb: u32,
    pub opacity: f32,
}

impl Colour {
    pub const fn hex(rgb: u32) -> Self {
        Self { rgb, opacity: 1.0 }
    }

    pub const fn faded(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }
}

/// Which part of a text is placed at the text's position.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text rotated so that it reads upward.
    Upright,
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub size: f32,
    pub colour: Colour,
}

impl Style {
    /// The factor that converts the font's own units to the picture's units.
    pub fn scale(&self) -> f32 {
        self.size / FONT.units_per_em().unwrap_or(1.0)
    }

    pub fn advance(&self, character: char) -> f32 {
        FONT.h_advance_unscaled(FONT.glyph_id(character)) * self.scale()
    }

    pub fn width(&self, text: &str) -> f32 {
        text.chars().map(|character| self.advance(character)).sum()
    }

    /// `text` as one line that is at most `width` wide, cut short with an ellipsis if necessary.
    /// Characters that XML cannot hold are treated as spaces.
    pub fn fit(&self, text: &str, width: f32) -> String {
        let is_gap =
            |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
        let line = text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        if self.width(&line) <= width {
            return line;
        }
        let mut room = width - self.advance('…');
        let kept = line.chars().take_while(|&character| {
            room -= self.advance(character);
            room >= 0.0
        });
        kept.chain(['…']).collect()
    }
}

pub(super) enum Shape {
    Area {
        outline: Vec<Point>,
        colour: Colour,
    },
    Line {
        points: Vec<Point>,
        width: f32,
        colour: Colour,
    },
    /// A line of text. The point `at` is on its baseline.
    Text {
        text: String,
        at: Point,
        anchor: Anchor,
        style: Style,
    },
}

/// Shapes from back to front. `y` runs downward.
pub(super) struct Picture {
    pub title: String,
    pub size: Point,
    pub shapes: Vec<Shape>,
}

impl Picture {
    pub fn area(&mut self, outline: Vec<Point>, colour: Colour) {
        self.shapes.push(Shape::Area { outline, colour });
    }

    pub fn rectangle(&mut self, (left, top): Point, (right, bottom): Point, colour: Colour) {
        self.area(vec![(left, top), (right, top), (right, bottom), (left, bottom)], colour);
    }

    pub fn line(&mut self, points: impl Into<Vec<Point>>, width: f32, colour: Colour) {
        self.shapes.push(Shape::Line { points: points.into(), width, colour });
    }

    pub fn text(&mut self, text: impl Into<String>, at: Point, anchor: Anchor, style: Style) {
        self.shapes.push(Shape::Text { text: text.into(), at, anchor, style });
    }
}
