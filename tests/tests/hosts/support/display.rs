//! An X server of a test's own, with a host's window in it.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs, thread};

use fermata_tests::built;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::damage::{ConnectionExt as _, ReportLevel};
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, StackMode, Window,
    WindowClass,
};
use x11rb::rust_connection::RustConnection;

use crate::support::live::Process;

/// Set in the process that has a display to itself.
const INSIDE: &str = "FERMATA_TEST_DISPLAY";
const SCREEN: (u16, u16) = (2200, 1400);

/// Runs the calling test again in a process with a new display, and `body` there.
///
/// A plugin finds its display in the environment, which threads of one process cannot each have.
pub fn on_a_display(body: impl FnOnce(&Desktop)) {
    apart(|command| _ = command.env("FERMATA_BUNDLES", built::bundles()), body);
}

/// The same with the debug bundles, told to panic at a place once the seed is 666.
pub fn with_a_panic_in(place: &str, body: impl FnOnce(&Desktop)) {
    let provoke = |command: &mut Command| {
        command.env("FERMATA_BUNDLES", built::debug_bundles()).env("FERMATA_PANIC", place);
    };
    apart(provoke, body);
}

fn apart(prepare: impl FnOnce(&mut Command), body: impl FnOnce(&Desktop)) {
    if env::var_os(INSIDE).is_some() {
        return body(&Desktop::new());
    }
    let size = format!("{}x{}x24", SCREEN.0, SCREEN.1);
    let server = Command::new("Xvfb")
        .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", &size])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn();
    let mut server = Process(server.expect("Xvfb is missing: `cargo xtask test` installs it"));
    let mut number = String::new();
    BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    assert!(!number.is_empty(), "Xvfb did not start");

    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    prepare(&mut command);
    let output = command
        .arg("--nocapture")
        .args(["--exact", thread::current().name().expect("a test's thread bears its name")])
        .env(INSIDE, "1")
        .env("DISPLAY", format!(":{}", number.trim()))
        .env("FERMATA_PRESETS", folder.path())
        .env("FERMATA_BINARY", built::binary())
        .output()
        .unwrap();
    let [report, errors] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(
        output.status.success() && report.contains(" 1 passed"),
        "{}\n{report}\n{errors}",
        output.status
    );
    print!("{report}");
}

pub fn xdotool(words: &str) {
    let status = Command::new("xdotool").args(words.split(' ')).status();
    assert!(status.expect("xdotool is missing: `cargo xtask test` installs it").success());
}

pub fn click((x, y): (i16, i16)) {
    xdotool(&format!("mousemove {x} {y} click 1"));
}

/// The display. It has no window manager, so every window opens at the top left.
pub struct Desktop {
    x: RustConnection,
    root: Window,
}

impl Desktop {
    fn new() -> Self {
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

    /// Saves the screen for a person to look at, if `FERMATA_PICTURES` names a folder.
    pub fn picture(&self, name: &str) {
        if let Some(folder) = env::var_os("FERMATA_PICTURES") {
            let path = Path::new(&folder).join(name).with_extension("png");
            super::run(Command::new("import").args(["-window", "root", "-trim"]).arg(path));
        }
    }

    pub fn children(&self, window: Window) -> Vec<Window> {
        self.x.query_tree(window).unwrap().reply().unwrap().children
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

/// What each of this process's descriptors and threads is.
pub struct Resources([Vec<String>; 2]);

impl Resources {
    pub fn now() -> Self {
        let list = |kind: &str, describe: fn(PathBuf) -> Option<String>| {
            let entries = fs::read_dir(format!("/proc/self/{kind}")).unwrap();
            entries.filter_map(|entry| describe(entry.ok()?.path())).collect()
        };
        Self([
            list("fd", |path| Some(path.read_link().ok()?.display().to_string())),
            list("task", |path| fs::read_to_string(path.join("comm")).ok()),
        ])
    }

    /// Fails if the process keeps more of either than it had. A thread takes a moment to end.
    #[track_caller]
    pub fn assert_no_more(&self) {
        let start = Instant::now();
        while Self::now().0.iter().zip(&self.0).any(|(now, then)| now.len() > then.len()) {
            assert!(start.elapsed().as_secs() < 10, "{:?} have become {:?}", self.0, Self::now().0);
            thread::yield_now();
        }
    }
}

/// What this process has taken from the C library's heap and not given back, plugins included.
pub fn allocated_bytes() -> usize {
    // SAFETY: the call takes nothing, and returns plain numbers.
    let heap = unsafe { libc::mallinfo2() };
    heap.uordblks + heap.hblkhd
}
