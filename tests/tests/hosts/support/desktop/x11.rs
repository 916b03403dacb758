//! An X server of a test's own, with a host's window in it.

use std::path::Path;
use std::process::Command;

use clack_extensions::gui::{self, GuiApiType};
use fermata_tools::xvfb::Xvfb;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::damage::{ConnectionExt as _, ReportLevel};
pub use x11rb::protocol::xproto::Window;
use x11rb::protocol::xproto::{
    AtomEnum, ClientMessageEvent, ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask,
    ImageFormat, StackMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use super::SCREEN;
use crate::support::run;

pub const CLAP_API: GuiApiType = GuiApiType::X11;

/// Gives a process a new display. A plugin finds it in the environment, which threads share.
pub(super) fn provide(command: &mut Command) -> Xvfb {
    let server = Xvfb::start(SCREEN.0, SCREEN.1).expect("`cargo xtask test` installs Xvfb");
    command.env("DISPLAY", &server.display);
    server
}

pub fn for_clap(window: Window) -> gui::Window<'static, 'static> {
    gui::Window::from_x11_handle(window.into())
}

pub fn xdotool(words: &str) {
    let status = Command::new("xdotool").args(words.split(' ')).status();
    assert!(status.expect("xdotool is missing: `cargo xtask test` installs it").success());
}

pub fn click((x, y): (i16, i16)) {
    xdotool(&format!("mousemove {x} {y} click 1"));
}

/// Types a small letter, and then Enter.
pub fn enter(letter: char) {
    xdotool(&format!("key {letter} Return"));
}

/// Types small letters and spaces.
pub fn type_words(words: &str) {
    run(Command::new("xdotool").args(["type", words]));
}

pub fn press_enter() {
    xdotool("key Return");
}

/// The display. It has no window manager, so every window opens at the top left.
pub struct Desktop {
    x: RustConnection,
    root: Window,
}

impl Desktop {
    pub(super) fn new() -> Self {
        let (x, screen) = RustConnection::connect(None).unwrap();
        let root = x.setup().roots[screen].root;
        Self { x, root }
    }

    /// A black window for a plugin to live in, which listens to the keyboard as a DAW's does.
    pub fn host_window(&self) -> Window {
        let window = self.x.generate_id().unwrap();
        let attributes =
            CreateWindowAux::new().background_pixel(0).event_mask(EventMask::KEY_PRESS);
        let (class, (width, height)) = (WindowClass::INPUT_OUTPUT, SCREEN);
        self.x
            .create_window(0, window, self.root, 0, 0, width, height, 0, class, 0, &attributes)
            .unwrap();
        self.x.map_window(window).unwrap().check().unwrap();
        window
    }

    /// Brings a window to the front, black until it has drawn itself again.
    pub fn raise(&self, window: Window) {
        let curtain = self.host_window();
        let on_top = ConfigureWindowAux::new().stack_mode(StackMode::ABOVE);
        self.x.configure_window(window, &on_top).unwrap().check().unwrap();
        self.x.configure_window(curtain, &on_top).unwrap().check().unwrap();
        self.destroy(curtain);
    }

    pub fn destroy(&self, window: Window) {
        self.x.destroy_window(window).unwrap().check().unwrap();
    }

    pub(super) fn save_picture(&self, path: &Path) {
        run(Command::new("import").args(["-window", "root", "-trim"]).arg(path));
    }

    pub fn children(&self, window: Window) -> Vec<Window> {
        self.x.query_tree(window).unwrap().reply().unwrap().children
    }

    /// The top left corner of the visible window whose title matches a pattern.
    pub fn place_of(&self, title: &str) -> Option<(i16, i16)> {
        let found =
            Command::new("xdotool").args(["search", "--onlyvisible", "--name", title]).output();
        let window =
            String::from_utf8(found.unwrap().stdout).unwrap().lines().next()?.parse().ok()?;
        let corner = self.x.translate_coordinates(window, self.root, 0, 0).unwrap().reply().ok()?;
        Some((corner.dst_x, corner.dst_y))
    }

    /// The top-level window that has exactly this title, whether it is showing or not.
    pub fn window_titled(&self, title: &str) -> Option<Window> {
        self.top_level().into_iter().find(|&window| {
            let name = self.x.get_property(false, window, AtomEnum::WM_NAME, AtomEnum::ANY, 0, 64);
            name.unwrap().reply().is_ok_and(|name| name.value == title.as_bytes())
        })
    }

    pub fn top_level(&self) -> Vec<Window> {
        self.children(self.root)
    }

    pub fn move_to(&self, window: Window, (x, y): (i16, i16)) {
        let place = ConfigureWindowAux::new().x(i32::from(x)).y(i32::from(y));
        self.x.configure_window(window, &place).unwrap().check().unwrap();
    }

    /// Does what a window manager does when the user presses a window's close button.
    pub fn press_close(&self, window: Window) {
        let [protocols, delete] = ["WM_PROTOCOLS", "WM_DELETE_WINDOW"]
            .map(|name| self.x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom);
        let message = ClientMessageEvent::new(32, window, protocols, [delete, 0, 0, 0, 0]);
        self.x.send_event(false, window, EventMask::NO_EVENT, message).unwrap().check().unwrap();
    }

    pub fn size(&self, window: Window) -> (u16, u16) {
        let geometry = self.x.get_geometry(window).unwrap().reply().unwrap();
        (geometry.width, geometry.height)
    }

    /// Red, green and blue at a point of the screen.
    pub fn colour(&self, (x, y): (i16, i16)) -> [u8; 3] {
        let image = self.x.get_image(ImageFormat::Z_PIXMAP, self.root, x, y, 1, 1, u32::MAX);
        let bytes = image.unwrap().reply().unwrap().data;
        [bytes[2], bytes[1], bytes[0]]
    }

    /// The editor's pixels between two heights, four bytes each and blue first.
    pub fn strip(&self, heights: std::ops::Range<i16>) -> Vec<u8> {
        let (y, height) = (heights.start, heights.len() as u16);
        let image =
            self.x.get_image(ImageFormat::Z_PIXMAP, self.root, 0, y, 1000, height, u32::MAX);
        image.unwrap().reply().unwrap().data
    }

    /// From now on, everything drawn in `window` is an event.
    pub fn watch_drawing(&self, window: Window) {
        self.x.damage_query_version(1, 1).unwrap().reply().unwrap();
        let damage = self.x.generate_id().unwrap();
        self.x.damage_create(damage, window, ReportLevel::RAW_RECTANGLES).unwrap().check().unwrap();
    }

    /// The events since the last call.
    pub fn events(&self) -> Vec<Event> {
        std::iter::from_fn(|| self.x.poll_for_event().unwrap()).collect()
    }

    pub fn keysym(&self, keycode: u8) -> u32 {
        self.x.get_keyboard_mapping(keycode, 1).unwrap().reply().unwrap().keysyms[0]
    }
}
