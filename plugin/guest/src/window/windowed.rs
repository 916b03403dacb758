//! Tests of resizing. None of the real plugins used in the tests ever asks for a new size, so these
//! tests use a mock view that has only a size.

use std::ffi::c_void;

use fermata_tools::xvfb::on_a_display;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{AtomEnum, ConfigureWindowAux, ConnectionExt, PropMode};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::Window;
use crate::backend::{Backend, News, Size, View, ViewRequest};
use crate::{Error, Parameter, Processor, Setup, Value};

/// A mock plugin that has only a view. When resized, the view rounds its width and height down to
/// multiples of 100.
struct Tiles {
    x: RustConnection,
    is_resizable: bool,
    size: Size,
    parent: u32,
    request: Option<ViewRequest>,
}

impl Tiles {
    fn new(is_resizable: bool) -> Self {
        let x = RustConnection::connect(None).unwrap().0;
        Self { x, is_resizable, size: (0, 0), parent: 0, request: None }
    }

    fn window_size(&self) -> Size {
        let geometry = self.x.get_geometry(self.parent).unwrap().reply().unwrap();
        (geometry.width.into(), geometry.height.into())
    }

    fn drag_window_to(&self, (width, height): Size) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.x.configure_window(self.parent, &size).unwrap().check().unwrap();
    }

    fn pump_until_window_is(&mut self, window: &mut Window, size: Size) {
        for _ in 0..5000 {
            assert!(window.pump(self));
            if self.window_size() == size {
                return;
            }
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        panic!("the window is {:?}, and not {size:?}", self.window_size());
    }
}

#[rustfmt::skip]
impl Backend for Tiles {
    fn create_view(&mut self, scale: f64) -> Result<View, Error> {
        self.size = ((200.0 * scale) as u32, (100.0 * scale) as u32);
        Ok(View { size: self.size, is_resizable: self.is_resizable })
    }

    fn attach_view(&mut self, parent: *mut c_void) -> Result<(), Error> {
        self.parent = parent.addr() as u32;
        assert_eq!(self.window_size(), self.size);
        Ok(())
    }

    fn resize_view(&mut self, (width, height): Size) -> Size {
        self.size = (width / 100 * 100, height / 100 * 100);
        self.size
    }

    fn take_view_request(&mut self) -> Option<ViewRequest> {
        self.request.take()
    }

    fn destroy_view(&mut self) {
        // Asking for the size panics if the window was destroyed before the view.
        self.window_size();
    }

    fn parameters(&mut self) -> Vec<Parameter> { unreachable!() }
    fn value(&mut self, _: u32) -> Option<f64> { unreachable!() }
    fn text(&mut self, _: Value) -> Option<String> { unreachable!() }
    fn parse(&mut self, _: u32, _: &str) -> Option<f64> { unreachable!() }
    fn set(&mut self, _: &[Value]) { unreachable!() }
    fn save(&mut self) -> Option<Result<Vec<u8>, Error>> { unreachable!() }
    fn load(&mut self, _: &[u8]) -> Result<(), Error> { unreachable!() }
    fn set_offline(&mut self, _: bool) { unreachable!() }
    fn activate(&mut self, _: Setup) -> Result<Box<dyn Processor>, Error> { unreachable!() }
    fn deactivate(&mut self, _: Box<dyn Processor>) { unreachable!() }
    fn idle(&mut self, _: &mut Vec<News>) { unreachable!() }
}

#[test]
fn a_dragged_window_takes_the_size_that_its_view_chooses() {
    on_a_display(|| {
        for (is_resizable, size) in [(true, (400, 300)), (false, (200, 100))] {
            let mut tiles = Tiles::new(is_resizable);
            let mut window = Window::open(&mut tiles, "Tiles").unwrap();
            tiles.drag_window_to((456, 321));
            tiles.pump_until_window_is(&mut window, size);
            assert_eq!(tiles.size, size);
            window.close(&mut tiles);
        }
    });
}

#[test]
fn a_view_may_resize_and_close_its_window() {
    on_a_display(|| {
        let mut tiles = Tiles::new(false);
        let mut window = Window::open(&mut tiles, "Tiles").unwrap();
        for (asked, given) in [((333, 222), (333, 222)), ((u32::MAX, 0), (16_384, 1))] {
            tiles.request = Some(ViewRequest::Resize(asked));
            tiles.pump_until_window_is(&mut window, given);
        }
        tiles.request = Some(ViewRequest::Close);
        assert!(!window.pump(&mut tiles));
        window.close(&mut tiles);
    });
}

#[test]
fn a_view_is_told_the_scale_of_the_screen() {
    on_a_display(|| {
        let mut tiles = Tiles::new(false);
        let (root, resources) = (tiles.x.setup().roots[0].root, AtomEnum::RESOURCE_MANAGER);
        let dpi = b"Xft.dpi:\t144\n";
        let set =
            tiles.x.change_property8(PropMode::REPLACE, root, resources, AtomEnum::STRING, dpi);
        set.unwrap().check().unwrap();
        let window = Window::open(&mut tiles, "Tiles").unwrap();
        assert_eq!(tiles.window_size(), (300, 150));
        window.close(&mut tiles);
    });
}
