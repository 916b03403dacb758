//! The line from the audio thread to the editor. It is silent while no window is open.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF64;
use fermata_dsp::{Engine, Snapshot};
use fermata_editor::Live;
use nice_plug_egui::RepaintNotifier;

use super::Editor;
use crate::parameters::{Parameters, lock};

/// What both ends share.
pub struct Feed {
    pub is_open: AtomicBool,
    pub repaint: RepaintNotifier,
    /// Only the window takes this lock.
    snapshots: Mutex<triple_buffer::Output<Snapshot>>,
    beats_per_bar: AtomicF64,
    has_cv_outputs: AtomicBool,
}

impl Feed {
    pub fn read(&self) -> Live {
        Live {
            snapshot: *lock(&self.snapshots).read(),
            beats_per_bar: self.beats_per_bar.load(Ordering::Relaxed),
            has_cv_outputs: self.has_cv_outputs.load(Ordering::Relaxed),
        }
    }
}

/// The audio thread's end.
pub struct Link {
    feed: Arc<Feed>,
    snapshots: triple_buffer::Input<Snapshot>,
    published: Snapshot,
}

impl Default for Link {
    fn default() -> Self {
        let live = Live::default();
        let (snapshots, output) = triple_buffer::triple_buffer(&live.snapshot);
        let feed = Feed {
            is_open: AtomicBool::new(false),
            repaint: RepaintNotifier::new(),
            snapshots: Mutex::new(output),
            beats_per_bar: AtomicF64::new(live.beats_per_bar),
            has_cv_outputs: AtomicBool::new(live.has_cv_outputs),
        };
        Self { feed: Arc::new(feed), snapshots, published: live.snapshot }
    }
}

impl Link {
    /// Tells an open window where the lanes are, and has it repainted if they have moved.
    #[inline]
    pub fn publish(&mut self, engine: &Engine, beats_per_bar: Option<f64>, wrote_cv: bool) {
        let feed = &*self.feed;
        if !feed.is_open.load(Ordering::Relaxed) {
            return;
        }
        if let Some(beats_per_bar) = beats_per_bar.filter(|beats| (0.03..=512.0).contains(beats)) {
            feed.beats_per_bar.store(beats_per_bar, Ordering::Relaxed);
        }
        // An empty block writes no CV, although the ports are still there.
        feed.has_cv_outputs.fetch_or(wrote_cv, Ordering::Relaxed);
        let snapshot = engine.snapshot();
        if snapshot != self.published {
            self.published = snapshot;
            self.snapshots.write(snapshot);
            feed.repaint.request_repaint();
        }
    }

    /// The editor at the other end.
    pub fn editor(&self, parameters: &Arc<Parameters>) -> Option<Editor> {
        Some(Editor::new(parameters, &self.feed))
    }
}
