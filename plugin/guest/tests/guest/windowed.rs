//! A real guest's window, on a display of its own, with a real pointer.

use std::process::Command;
use std::time::{Duration, Instant};

use fermata_guest::{Guest, News};
use fermata_tools::xvfb::{on_a_display, with_display};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    AtomEnum, ClientMessageEvent, ConnectionExt, EventMask, MapState, Window,
};
use x11rb::rust_connection::RustConnection;

use crate::linux::zam;
use crate::rig::{Block, STEREO, id_of, idle_until, in_each_format, test_guest};

/// The display. It has no window manager, so every window opens at the top left.
struct Desktop(RustConnection);

impl Desktop {
    fn new() -> Self {
        Self(RustConnection::connect(None).unwrap().0)
    }

    fn atom(&self, name: &str) -> u32 {
        self.0.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    /// The windows that are showing inside `parent`, from the back to the front.
    fn inside(&self, parent: Window) -> Vec<Window> {
        let mut windows = self.0.query_tree(parent).unwrap().reply().unwrap().children;
        windows.retain(|&window| {
            let attributes = self.0.get_window_attributes(window).unwrap().reply();
            attributes.is_ok_and(|attributes| attributes.map_state == MapState::VIEWABLE)
        });
        windows
    }

    fn windows(&self) -> Vec<Window> {
        self.inside(self.0.setup().roots[0].root)
    }

    fn titles(&self) -> Vec<String> {
        let title = |window| {
            let name = self.atom("_NET_WM_NAME");
            let title = self.0.get_property(false, window, name, AtomEnum::ANY, 0, 64).unwrap();
            String::from_utf8(title.reply().unwrap().value).unwrap()
        };
        self.windows().into_iter().map(title).collect()
    }

    fn size(&self, window: Window) -> (u16, u16) {
        let geometry = self.0.get_geometry(window).unwrap().reply().unwrap();
        (geometry.width, geometry.height)
    }

    /// Does what a window manager does when the user presses a window's close button.
    fn press_close(&self, window: Window) {
        let data = [self.atom("WM_DELETE_WINDOW"), 0, 0, 0, 0];
        let message = ClientMessageEvent::new(32, window, self.atom("WM_PROTOCOLS"), data);
        self.0.send_event(false, window, EventMask::NO_EVENT, message).unwrap().check().unwrap();
    }
}

fn run(program: &str, words: &str) {
    assert!(Command::new(program).args(words.split(' ')).status().unwrap().success());
}

/// Opens a guest's window, and returns it once the view is showing in it.
fn open_window(guest: &mut Guest, desktop: &Desktop) -> Window {
    guest.open_window().unwrap();
    let window = *desktop.windows().last().unwrap();
    idle_until(guest, |_| !desktop.inside(window).is_empty());
    window
}

#[test]
fn dragging_a_knob_is_reported_as_a_gesture() {
    on_a_display(|| {
        let desktop = Desktop::new();
        in_each_format(|format| {
            let mut guest = zam(format, "ZamComp");
            let id = id_of(&guest, "Attack");
            let before = guest.value(id).unwrap();
            let mut processor = guest.activate(STEREO).unwrap();
            let window = open_window(&mut guest, &desktop);
            let mut play_until = |is_enough: &dyn Fn(&[News]) -> bool| {
                idle_until(&mut guest, |news| {
                    Block::tone(0.5).play(&mut *processor);
                    is_enough(news)
                })
            };
            // The view takes a moment to hear from its plugin, which must not look like a turn.
            let settled = Instant::now() + Duration::from_millis(500);
            assert_eq!(play_until(&|_| Instant::now() > settled), []);
            assert_eq!(desktop.size(window), desktop.size(desktop.inside(window)[0]));

            run("xdotool", "mousemove 45 65 mousedown 1");
            let mut news = play_until(&|news| !news.is_empty());
            run("xdotool", "mousemove 45 45 mousemove 45 15 mouseup 1");
            news.extend(play_until(&|news| news.contains(&News::Released(id))));
            if let Ok(folder) = std::env::var("FERMATA_PICTURES") {
                let path = format!("{folder}/guest-{format:?}.png");
                assert!(Command::new("import").args(["-window", "root", &path]).status().is_ok());
            }

            let [News::Grabbed(grabbed), turns @ .., News::Turned(last), News::Released(_)] =
                &news[..]
            else {
                panic!("{news:?} is not a gesture")
            };
            assert!(turns.iter().all(|news| matches!(news, News::Turned(value) if value.id == id)));
            assert!((*grabbed, last.id) == (id, id) && last.normalized > before, "{news:?}");
            assert!((guest.value(id).unwrap() - last.normalized).abs() < 1e-6);
            guest.deactivate(processor);
        });
    });
}

#[test]
fn windows_are_raised_closed_and_opened_again() {
    on_a_display(|| {
        let desktop = Desktop::new();
        in_each_format(|format| {
            let (mut gate, mut delay) = (zam(format, "ZamGate"), zam(format, "ZamDelay"));
            let gates_window = open_window(&mut gate, &desktop);
            open_window(&mut delay, &desktop);
            assert_eq!(desktop.titles(), ["ZamGate", "ZamDelay"]);
            gate.open_window().unwrap();
            assert_eq!(desktop.titles(), ["ZamDelay", "ZamGate"]);

            desktop.press_close(gates_window);
            idle_until(&mut gate, |_| desktop.windows().len() == 1);
            assert!(!gate.is_window_open() && delay.is_window_open());

            open_window(&mut gate, &desktop);
            delay.close_window();
            delay.close_window();
            delay.idle();
            assert_eq!(desktop.titles(), ["ZamGate"]);

            let _processor = gate.activate(STEREO).unwrap();
            drop(gate);
            assert!(desktop.windows().is_empty());
        });
    });
}

#[test]
fn a_guest_without_a_window_says_so() {
    on_a_display(|| {
        in_each_format(|format| {
            let mut guest = test_guest(format, "Test Gain");
            assert_eq!(guest.open_window().unwrap_err().to_string(), "Test Gain has no window");
            assert!(!guest.is_window_open() && Desktop::new().windows().is_empty());
        });
    });
}

#[test]
fn a_missing_display_is_named_as_the_cause() {
    let test = |format| {
        let error = zam(format, "ZamEQ2").open_window().unwrap_err().to_string();
        assert!(error.starts_with("the window of ZamEQ2 cannot be opened: there is no display"));
    };
    with_display(|| None, || in_each_format(test));
}
