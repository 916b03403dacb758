//! What the audio thread tells the editor. It says nothing while no window is open.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use fermata_dsp::Snapshot;
use fermata_editor::Live;
use nice_plug_egui::RepaintNotifier;

use crate::sync::lock;

/// What both ends share.
pub struct Feed {
    pub is_open: AtomicBool,
    /// Only the window takes this lock.
    snapshots: Mutex<triple_buffer::Output<Snapshot>>,
    has_cv_outputs: AtomicBool,
    withholds_cv: AtomicBool,
    /// Why the engine has stopped. The audio thread takes this lock only as that happens.
    failure: Mutex<Option<String>>,
}

impl Feed {
    pub fn read(&self) -> Live {
        let snapshot = *lock(&self.snapshots).read();
        Live {
            snapshot,
            beats_per_bar: snapshot.bars.meter().bar_beats(),
            has_cv_outputs: self.has_cv_outputs.load(Ordering::Relaxed),
        }
    }

    /// What the user must know about the sound.
    pub fn alert(&self) -> Option<String> {
        if let Some(cause) = &*lock(&self.failure) {
            return Some(format!(
                "The audio is passing dry because of a fault in Fermata. Your settings are \
                 unharmed: save, then open the song again.\n\n{cause}"
            ));
        }
        // With CV ports the standalone is under JACK, where it leaves the speakers in a moment.
        let is_lasting = !self.has_cv_outputs.load(Ordering::Relaxed);
        (is_lasting && self.withholds_cv.load(Ordering::Relaxed)).then(|| {
            "The main output still carries audio, since CV would send DC to the default speakers. \
             Start Fermata with --output-device to name the interface that should get it."
                .to_owned()
        })
    }
}

/// The audio thread's end.
pub struct Publisher {
    feed: Arc<Feed>,
    snapshots: triple_buffer::Input<Snapshot>,
    published: Snapshot,
    repaint: RepaintNotifier,
}

impl Publisher {
    pub fn new(repaint: RepaintNotifier) -> Self {
        let live = Live::default();
        let (snapshots, output) = triple_buffer::triple_buffer(&live.snapshot);
        let feed = Feed {
            is_open: AtomicBool::new(false),
            snapshots: Mutex::new(output),
            has_cv_outputs: AtomicBool::new(live.has_cv_outputs),
            withholds_cv: AtomicBool::new(false),
            failure: Mutex::new(None),
        };
        Self { feed: Arc::new(feed), snapshots, published: live.snapshot, repaint }
    }

    pub(super) fn feed(&self) -> Arc<Feed> {
        Arc::clone(&self.feed)
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        self.feed.is_open.load(Ordering::Relaxed)
    }

    /// Tells the window where the lanes are, and has it repainted if anything has changed.
    pub fn publish(&mut self, snapshot: Option<Snapshot>, wrote_cv: bool, withholds_cv: bool) {
        let feed = &*self.feed;
        // An empty block writes no CV, although the ports are still there.
        feed.has_cv_outputs.fetch_or(wrote_cv, Ordering::Relaxed);
        if feed.withholds_cv.swap(withholds_cv, Ordering::Relaxed) != withholds_cv {
            self.repaint.request_repaint();
        }
        if let Some(snapshot) = snapshot.filter(|now| *now != self.published) {
            self.published = snapshot;
            self.snapshots.write(snapshot);
            self.repaint.request_repaint();
        }
    }

    pub fn set_failure(&self, cause: Option<String>) {
        *lock(&self.feed.failure) = cause;
        self.repaint.request_repaint();
    }
}
