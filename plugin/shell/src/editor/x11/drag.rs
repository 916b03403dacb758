//! Drags a file out of the window on X11, by the XDND protocol.
//!
//! While the mouse button is down, the X server sends every movement to baseview's connection, and
//! no other connection can take the pointer over. So a background thread with a connection of its
//! own asks where the pointer is, many times a second. It tells the window under the pointer about
//! the drag, and gives that window the file's path when it asks.

use std::error::Error;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use url::Url;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, KeyButMask,
    PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, SelectionRequestEvent, Window,
    WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

/// How often the pointer is looked at.
const INTERVAL: Duration = Duration::from_millis(10);
/// How long a window may take to say whether it accepts the file, once the button is up.
const ANSWER_TIME: Duration = Duration::from_secs(2);
/// How long a window may take to fetch the file's path after the drop.
const FETCH_TIME: Duration = Duration::from_secs(30);
/// The newest version of the protocol that is spoken here.
const VERSION: u32 = 5;
/// The Escape key's code, which is the same in every keyboard layout.
const ESCAPE: usize = 9;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndAware,
        XdndProxy,
        XdndSelection,
        XdndEnter,
        XdndPosition,
        XdndStatus,
        XdndLeave,
        XdndDrop,
        XdndFinished,
        XdndActionCopy,
        TARGETS,
        uri_list: b"text/uri-list",
    }
}

/// A drag in progress. Dropping this value abandons the drag.
pub struct Drag {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Drag {
    pub fn start(window: &impl HasWindowHandle, file: &Path) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (stop, stopped) = mpsc::channel();
        let uri = Url::from_file_path(file).ok()?;
        let mut source = Source::new(handle.window.try_into().ok()?, &uri, stopped).ok()?;
        let drag = move || {
            // An error means that the drag was abandoned, or that a window has gone.
            if source.run().is_err() {
                _ = source.leave();
            }
            _ = source.x.sync();
        };
        Some(Self { stop, thread: Some(thread::Builder::new().spawn(drag).ok()?) })
    }
}

impl Drop for Drag {
    /// Waits for the thread to end, since the host may unload this library next.
    fn drop(&mut self) {
        _ = self.stop.send(());
        _ = self.thread.take().map(JoinHandle::join);
    }
}

/// A window that takes drops, and what it has said so far.
struct Target {
    window: Window,
    /// Where the messages go, which is another window if the target has named a proxy.
    receiver: Window,
    /// The position that it was last told of.
    told: Option<(i16, i16)>,
    owes_answer: bool,
    accepts: bool,
    has_finished: bool,
}

/// The dragging side of the protocol.
struct Source {
    x: RustConnection,
    atoms: Atoms,
    root: Window,
    editor: Window,
    /// An invisible window, which receives the target's answers.
    own: Window,
    uri_list: String,
    target: Option<Target>,
    stopped: Receiver<()>,
}

impl Source {
    fn new(editor: Window, uri: &Url, stopped: Receiver<()>) -> Result<Self> {
        let (x, screen) = RustConnection::connect(None)?;
        let (atoms, root) = (Atoms::new(&x)?.reply()?, x.setup().roots[screen].root);
        let (own, class) = (x.generate_id()?, WindowClass::INPUT_ONLY);
        x.create_window(0, own, root, 0, 0, 1, 1, 0, class, 0, &CreateWindowAux::new())?;
        x.set_selection_owner(own, atoms.XdndSelection, CURRENT_TIME)?.check()?;
        let uri_list = format!("{uri}\r\n");
        Ok(Self { x, atoms, root, editor, own, uri_list, target: None, stopped })
    }

    fn run(&mut self) -> Result<()> {
        let at = loop {
            if self.x.query_keymap()?.reply()?.keys[ESCAPE / 8] >> (ESCAPE % 8) & 1 == 1 {
                return self.leave();
            }
            let pointer = self.x.query_pointer(self.root)?.reply()?;
            let at = (pointer.root_x, pointer.root_y);
            self.move_to(at)?;
            if !pointer.mask.contains(KeyButMask::BUTTON1) {
                break at;
            }
            self.pause()?;
        };
        // The target may still owe an answer to an earlier position, before it can be told the last.
        self.wait(ANSWER_TIME, |target| !target.owes_answer)?;
        self.move_to(at)?;
        self.wait(ANSWER_TIME, |target| !target.owes_answer)?;
        if !self.target.as_ref().is_some_and(|target| target.accepts) {
            return self.leave();
        }
        self.tell(self.atoms.XdndDrop, [0, CURRENT_TIME, 0, 0])?;
        self.wait(FETCH_TIME, |target| target.has_finished)
    }

    fn move_to(&mut self, at: (i16, i16)) -> Result<()> {
        // A window can close while it is being asked about, which is no reason to end the drag.
        let under = self.window_under(at).unwrap_or(None);
        if under != self.target.as_ref().map(|target| target.window) {
            self.leave()?;
            under.map_or(Ok(()), |window| self.enter(window))?;
        }
        let is_due = |target: &&mut Target| !target.owes_answer && target.told != Some(at);
        let Some(target) = self.target.as_mut().filter(is_due) else { return Ok(()) };
        (target.told, target.owes_answer) = (Some(at), true);
        let place = u32::from(at.0.cast_unsigned()) << 16 | u32::from(at.1.cast_unsigned());
        self.tell(self.atoms.XdndPosition, [0, place, CURRENT_TIME, self.atoms.XdndActionCopy])
    }

    /// The outermost window at a point of the screen that takes drops. Over the editor itself there
    /// is none, although the host's window around the editor may take them.
    fn window_under(&self, (x, y): (i16, i16)) -> Result<Option<Window>> {
        let (mut window, mut found) = (self.root, None);
        loop {
            window = self.x.translate_coordinates(self.root, window, x, y)?.reply()?.child;
            if window == NONE || window == self.editor {
                return Ok(found.filter(|_| window == NONE));
            }
            if found.is_none() && self.version_of(self.receiver_for(window)).is_some() {
                found = Some(window);
            }
        }
    }

    fn property(&self, window: Window, name: Atom) -> Option<u32> {
        let asked = self.x.get_property(false, window, name, AtomEnum::ANY, 0, 1).ok()?;
        asked.reply().ok()?.value32()?.next()
    }

    fn receiver_for(&self, window: Window) -> Window {
        self.property(window, self.atoms.XdndProxy).unwrap_or(window)
    }

    fn version_of(&self, receiver: Window) -> Option<u32> {
        self.property(receiver, self.atoms.XdndAware)
    }

    fn enter(&mut self, window: Window) -> Result<()> {
        let receiver = self.receiver_for(window);
        let version = self.version_of(receiver).unwrap_or(VERSION).min(VERSION);
        let (told, owes_answer, accepts, has_finished) = Default::default();
        self.target = Some(Target { window, receiver, told, owes_answer, accepts, has_finished });
        self.tell(self.atoms.XdndEnter, [version << 24, self.atoms.uri_list, NONE, NONE])
    }

    fn leave(&mut self) -> Result<()> {
        let told = self.tell(self.atoms.XdndLeave, [0; 4]);
        self.target = None;
        told
    }

    /// Sends a message to the target, if there is one.
    fn tell(&self, kind: Atom, [a, b, c, d]: [u32; 4]) -> Result<()> {
        let Some(target) = &self.target else { return Ok(()) };
        let message = ClientMessageEvent::new(32, target.window, kind, [self.own, a, b, c, d]);
        self.x.send_event(false, target.receiver, EventMask::NO_EVENT, message)?;
        Ok(self.x.flush()?)
    }

    /// Waits until the target `is_ready`, but for no longer than `limit`.
    fn wait(&mut self, limit: Duration, is_ready: fn(&Target) -> bool) -> Result<()> {
        let began = Instant::now();
        while !self.target.as_ref().is_none_or(is_ready) && began.elapsed() < limit {
            self.pause()?;
        }
        Ok(())
    }

    /// Sleeps for a moment, and then handles what has arrived.
    fn pause(&mut self) -> Result<()> {
        if self.stopped.recv_timeout(INTERVAL) != Err(RecvTimeoutError::Timeout) {
            return Err("the drag was abandoned".into());
        }
        while let Some(event) = self.x.poll_for_event()? {
            match event {
                Event::ClientMessage(message) => self.hear(&message),
                Event::SelectionRequest(request) => self.give_path(&request)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn hear(&mut self, message: &ClientMessageEvent) {
        let [sender, flags, ..] = message.data.as_data32();
        let is_sender = |target: &&mut Target| sender == target.window || sender == target.receiver;
        let Some(target) = self.target.as_mut().filter(is_sender) else { return };
        if message.type_ == self.atoms.XdndStatus {
            (target.owes_answer, target.accepts) = (false, flags & 1 == 1);
        }
        target.has_finished |= message.type_ == self.atoms.XdndFinished;
    }

    fn give_path(&self, request: &SelectionRequestEvent) -> Result<()> {
        let SelectionRequestEvent { time, requestor, selection, target, mut property, .. } =
            *request;
        let (atoms, mode) = (self.atoms, PropMode::REPLACE);
        if target == atoms.uri_list {
            self.x.change_property8(mode, requestor, property, target, self.uri_list.as_bytes())?;
        } else if target == atoms.TARGETS {
            let offered = [atoms.TARGETS, atoms.uri_list];
            self.x.change_property32(mode, requestor, property, AtomEnum::ATOM, &offered)?;
        } else {
            property = NONE;
        }
        let response_type = SELECTION_NOTIFY_EVENT;
        let answer = SelectionNotifyEvent {
            response_type,
            sequence: 0,
            time,
            requestor,
            selection,
            target,
            property,
        };
        self.x.send_event(false, requestor, EventMask::NO_EVENT, answer)?;
        Ok(self.x.flush()?)
    }
}
