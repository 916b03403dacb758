//! Drags a file out of the window on macOS.

use std::path::Path;

use drag::{DragItem, Image, Options};
use raw_window_handle::HasWindowHandle;

use crate::panics;

/// The width and the height of the square that follows the pointer, in pixels.
const SIDE: u32 = 16;

/// A drag that has begun. The system carries it on from there.
pub struct Drag;

impl Drag {
    pub fn start(window: &impl HasWindowHandle, file: &Path) -> Option<Self> {
        let (item, image) = (DragItem::Files(vec![file.to_owned()]), Image::Raw(square()));
        let start = || drag::start_drag(window, item, image, |_, _| {}, Options::default());
        panics::contain(start).ok()?.ok().map(|()| Self)
    }
}

/// An orange square as a BMP file, because macOS needs a picture to drag.
fn square() -> Vec<u8> {
    const HEADERS_BYTES: u32 = 54;
    let pixels = [0x5c, 0xb8, 0xff].repeat((SIDE * SIDE) as usize);
    let (file_bytes, one_plane_of_24_bits) = (HEADERS_BYTES + pixels.len() as u32, 24 << 16 | 1);
    let headers =
        [file_bytes, 0, HEADERS_BYTES, 40, SIDE, SIDE, one_plane_of_24_bits, 0, 0, 0, 0, 0, 0];
    [&b"BM"[..], headers.map(u32::to_le_bytes).as_flattened(), &pixels].concat()
}
