//! Waits for a window's thread to end on X11, where each window has its own thread.
//!
//! To close a window, baseview stops that thread's event loop and then sends it a request. If the
//! loop has already ended, the request fails and the thread is never joined. The thread could then
//! still be freeing the window while the host opens the next window, or unloads the plugin.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

use crate::sync::lock;

thread_local! {
    /// A channel's sender, kept only to signal that this thread has ended. As a thread-local it is
    /// dropped after everything that the thread ran has returned, which wakes the receiver.
    static IS_ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct WindowThread(Mutex<Option<Receiver<()>>>);

impl WindowThread {
    /// Records the calling thread as the one that [`Self::wait_for_its_end`] waits for. Call this
    /// on the window's thread.
    pub fn register(&self) {
        let (sender, receiver) = mpsc::channel();
        IS_ALIVE.set(Some(sender));
        *lock(&self.0) = Some(receiver);
    }

    /// Blocks until the window's thread has ended. Call this only after the window has been told to
    /// close.
    pub fn wait_for_its_end(&self) {
        let receiver = lock(&self.0).take();
        // Nothing is ever sent, so this returns when the sender is dropped.
        _ = receiver.map(|receiver| receiver.recv());
    }
}
