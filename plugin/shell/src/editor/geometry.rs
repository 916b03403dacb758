//! The window's size and zoom, as a song saves them: `1000x640@1.5`.

use egui::{Vec2, vec2};
use fermata_editor::{DEFAULT_SIZE, MIN_SIZE};

use crate::parameters::Parameters;
use crate::sync::lock;

/// The largest window: bigger than a screen needs, but within what a graphics driver will draw.
pub const MAX_SIZE: Vec2 = vec2(4096.0, 4096.0);
const MAX_ZOOM: f32 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometry {
    /// The window's width and height in egui's points, before the zoom is applied.
    pub size: Vec2,
    pub zoom: f32,
}

impl Geometry {
    /// The geometry saved in the song, or the default if it is missing or cannot be parsed.
    pub fn load(parameters: &Parameters) -> Self {
        Self::parse(&lock(&parameters.window)).unwrap_or(Self { size: DEFAULT_SIZE, zoom: 1.0 })
    }

    pub fn save(self, parameters: &Parameters) {
        *lock(&parameters.window) = format!("{}x{}@{}", self.size.x, self.size.y, self.zoom);
    }

    fn parse(text: &str) -> Option<Self> {
        let number = |text: &str| text.parse().ok().filter(|number: &f32| number.is_finite());
        let (size, zoom) = text.split_once('@')?;
        let (width, height) = size.split_once('x')?;
        Some(Self {
            size: vec2(number(width)?, number(height)?).clamp(MIN_SIZE, MAX_SIZE),
            zoom: number(zoom)?.clamp(1.0, MAX_ZOOM),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_that_no_window_could_have_is_brought_into_range() {
        let expected = Geometry { size: vec2(MIN_SIZE.x, MAX_SIZE.y), zoom: 1.0 };
        assert_eq!(Geometry::parse("-3x1e9@0"), Some(expected));
    }

    #[test]
    fn text_that_is_no_size_is_not_read() {
        for text in ["", "1000x640", "NaNx640@1", "1000x640@inf", "wide@1"] {
            assert_eq!(Geometry::parse(text), None, "{text:?}");
        }
    }
}
