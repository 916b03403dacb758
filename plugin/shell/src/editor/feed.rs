//! Carries the engine's state and the audio levels from the audio thread to the editor. They are
//! sent only while a window is open.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use fermata_dsp::Snapshot;
use fermata_editor::{Level, Live};

use super::levels::LevelMeter;
use crate::repaint::Repaint;
use crate::sync::lock;

/// While the song is stopped, how often the audio thread requests a repaint to keep the level meter
/// moving. It makes no such requests during silence.
const STOPPED_REPAINT_SECONDS: f64 = 0.25;
/// The bottom of the editor's meter, −60 dBFS.
const SILENCE: f32 = 1e-3;

/// The data that the audio thread and the window share.
pub struct Feed {
    pub is_open: AtomicBool,
    /// The engine's latest state. Only the window takes this lock, so the audio thread never waits.
    snapshots: Mutex<triple_buffer::Output<Snapshot>>,
    /// The queue of measured audio levels. Only the window takes this lock, so the audio thread
    /// never waits.
    levels: Mutex<rtrb::Consumer<Level>>,
    has_cv_outputs: AtomicBool,
    withholds_cv: AtomicBool,
    /// The message of the panic that stopped the engine. The audio thread takes this lock only when
    /// a panic happens.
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

    /// Removes and returns the audio levels that have been measured since the last call.
    pub fn levels(&self) -> Vec<Level> {
        let mut levels = lock(&self.levels);
        std::iter::from_fn(|| levels.pop().ok()).collect()
    }

    /// A warning for the user, if the plugin's output is not what the settings ask for.
    pub fn alert(&self) -> Option<String> {
        if let Some(cause) = &*lock(&self.failure) {
            return Some(format!(
                "The audio is passing dry because of a fault in Fermata. Your settings are \
                 unharmed: save, then open the song again.\n\n{cause}"
            ));
        }
        // Only the standalone withholds CV from its main output, to protect speakers. If it has CV
        // ports, it is running under JACK, where it disconnects the speakers within moments and
        // then sends the CV. So the warning is needed only if there are no CV ports.
        let is_lasting = !self.has_cv_outputs.load(Ordering::Relaxed);
        (is_lasting && self.withholds_cv.load(Ordering::Relaxed)).then(|| {
            "The main output still carries audio, since CV would send DC to the default speakers. \
             Start Fermata with --output-device to name the interface that should get it."
                .to_owned()
        })
    }
}

/// The audio thread's side of the [`Feed`], which sends the engine's state and the audio levels to
/// the editor.
pub struct Publisher {
    feed: Arc<Feed>,
    snapshots: triple_buffer::Input<Snapshot>,
    published: Snapshot,
    pub meter: LevelMeter,
    /// The seconds since the audio was last checked for sound, and whether that check found any.
    /// These time the level meter's repaints while the song is stopped.
    stopped: (f64, bool),
    repaint: Repaint,
}

impl Publisher {
    pub fn new(repaint: Repaint) -> Self {
        let live = Live::default();
        let (snapshots, output) = triple_buffer::triple_buffer(&live.snapshot);
        let (meter, levels) = LevelMeter::new();
        let feed = Feed {
            is_open: AtomicBool::new(false),
            snapshots: Mutex::new(output),
            levels: Mutex::new(levels),
            has_cv_outputs: AtomicBool::new(live.has_cv_outputs),
            withholds_cv: AtomicBool::new(false),
            failure: Mutex::new(None),
        };
        Self {
            feed: Arc::new(feed),
            snapshots,
            published: live.snapshot,
            meter,
            stopped: (0.0, false),
            repaint,
        }
    }

    pub(super) fn feed(&self) -> Arc<Feed> {
        Arc::clone(&self.feed)
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        self.feed.is_open.load(Ordering::Relaxed)
    }

    /// Sends the engine's state to the window, and requests a repaint if the window would look
    /// different.
    pub fn publish(
        &mut self,
        snapshot: Option<Snapshot>,
        frames: usize,
        wrote_cv: bool,
        withholds_cv: bool,
    ) {
        let feed = &*self.feed;
        // Once set, this flag stays set, because an empty block writes no CV although the ports are
        // still there.
        feed.has_cv_outputs.fetch_or(wrote_cv, Ordering::Relaxed);
        if feed.withholds_cv.swap(withholds_cv, Ordering::Relaxed) != withholds_cv {
            self.repaint.request();
        }
        let Some(snapshot) = snapshot else { return };
        let before = std::mem::replace(&mut self.published, snapshot);
        if snapshot != before {
            self.snapshots.write(snapshot);
        }
        self.stopped.0 += frames as f64 / snapshot.sample_rate;
        let mut is_due = false;
        if self.stopped.0 >= STOPPED_REPAINT_SECONDS {
            let sounds = std::mem::take(&mut self.meter.loudest) > SILENCE;
            is_due = std::mem::replace(&mut self.stopped, (0.0, sounds)).1 || sounds;
        }
        if looks_different(&before, &snapshot) || is_due {
            self.repaint.request();
        }
    }

    pub fn set_failure(&self, cause: Option<String>) {
        *lock(&self.feed.failure) = cause;
        self.repaint.request();
    }
}

/// Whether the window must be repainted when the engine's state changes from `before` to `after`.
fn looks_different(before: &Snapshot, after: &Snapshot) -> bool {
    // While the song is stopped, the graph stays at the host's cursor even if the lanes keep
    // running. So only a change in these few fields needs a repaint.
    let standing = |at: &Snapshot| {
        let too_heavy = at.lanes.map(|lane| lane.is_too_heavy);
        (at.cursor, at.tempo, at.bars, at.has_sidechain, at.scene_keys, too_heavy)
    };
    match after.cursor {
        Some(_) => standing(before) != standing(after),
        None => before != after,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stopped_song_is_repainted_for_a_scenes_key_but_not_for_lanes_that_run_on() {
        let mut stopped = Snapshot::default();
        stopped.cursor = Some((4.0, 2.0));
        let (mut running, mut keyed) = (stopped, stopped);
        running.lanes[0].value = 0.5;
        keyed.scene_keys[2] = true;
        assert!(!looks_different(&stopped, &running));
        assert!(looks_different(&stopped, &keyed));
    }
}
