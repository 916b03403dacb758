//! Requests for the editor's window to be drawn again, which any thread may make.
//!
//! While a song plays, the audio thread makes a request in every block. The window can therefore
//! *pause* between two frames. A request that is made during a pause is only noted, and the window
//! acts on it when the pause ends. The pointer and the keyboard are not affected by a pause.

use std::sync::Arc;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

use nice_plug_egui::RepaintNotifier;

/// The window is drawn as soon as that is requested.
const READY: u8 = 0;
/// The window will be drawn when its pause ends, whether or not that is requested.
const PAUSED: u8 = 1;
/// There has been a request since the last frame.
const REQUESTED: u8 = 2;

#[derive(Clone, Default)]
pub struct Repaint {
    /// Wakes the window library.
    pub notifier: RepaintNotifier,
    state: Arc<AtomicU8>,
}

impl Repaint {
    /// Never allocates or blocks.
    #[inline]
    pub fn request(&self) {
        self.notifier.request_repaint_with(self.note_request());
    }

    /// Returns whether the window must be woken for the request.
    #[inline]
    fn note_request(&self) -> bool {
        self.state.swap(REQUESTED, AcqRel) == READY
    }

    /// Call this before each frame, except those that are drawn during a pause. Returns whether a
    /// pause begins, which it does if the frame was requested and the window `may_pause`. The window
    /// must then wake itself when the pause is over.
    pub fn begin_frame(&self, may_pause: bool) -> bool {
        let pauses = |state: u8| may_pause && state == REQUESTED;
        let next = |state: u8| Some(if pauses(state) { PAUSED } else { READY });
        self.state.fetch_update(AcqRel, Acquire, next).is_ok_and(pauses)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_wakes_the_window_unless_the_window_will_wake_itself() {
        let repaint = Repaint::default();
        assert!(repaint.note_request());
        assert!(repaint.begin_frame(true));
        assert!(!repaint.note_request(), "the window is pausing");
        assert!(repaint.begin_frame(true), "the request was noted");
        assert!(!repaint.begin_frame(true), "nothing was requested during that pause");
        assert!(repaint.note_request());
        assert!(!repaint.begin_frame(false));
        assert!(repaint.note_request());
    }
}
