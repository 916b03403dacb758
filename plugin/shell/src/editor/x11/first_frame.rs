//! Makes sure that a window on X11 draws its first frame.
//!
//! baseview draws when the X server answers its request for a frame, but listens for answers only
//! once the window is mapped. If a host takes more than about 15 ms between creating and showing
//! the window, the first answer is lost and the window stays blank for good. Any client may ask the
//! server to send that answer again, so this module repeats the request until a frame is drawn.
//! That is harmless, because baseview ignores answers that it is not waiting for.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::present::ConnectionExt;
use x11rb::rust_connection::RustConnection;

/// How often the request for a frame is repeated, and so the longest that a shown window stays
/// blank.
const INTERVAL: Duration = Duration::from_millis(30);
/// The serial number that baseview gives its first request for a frame.
const FIRST_SERIAL: u32 = 0;

/// Repeats baseview's request to the X server for a first frame, on a background thread, until this
/// value is dropped.
pub struct Reminder {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Reminder {
    pub fn new(window: &impl HasWindowHandle) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let window = handle.window.try_into().ok()?;
        let (connection, _) = RustConnection::connect(None).ok()?;
        let (stop, stopped) = mpsc::channel();
        let remind = move || {
            while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let request = connection.present_notify_msc(window, FIRST_SERIAL, 0, 1, 0);
                // The request fails if the X server lacks the Present extension. baseview then
                // draws by a timer, so the request need not be repeated.
                if !request.is_ok_and(|sent| sent.check().is_ok()) {
                    return;
                }
            }
        };
        Some(Self { stop, thread: Some(thread::Builder::new().spawn(remind).ok()?) })
    }
}

impl Drop for Reminder {
    /// Stops the background thread and waits for it to end, since the host may unload this library
    /// next.
    fn drop(&mut self) {
        _ = self.stop.send(());
        _ = self.thread.take().map(JoinHandle::join);
    }
}
