//! What makes a plugin a Rack: it holds a guest, whose parameters the slots turn.
//!
//! A guest must stay on one thread for its whole life, while a Rack is called on up to three. So the
//! guest belongs to a `Keeper`, which lives on the thread that the `Dispatcher` chose. The keeper
//! *follows* what the other threads have stored: it loads whichever guest the patch names, and
//! activates it whenever the Rack is active. It does that about 60 times a second, and at once when
//! the host needs the result, as after loading a song.
//!
//! | File | Job |
//! |---|---|
//! | `dispatcher` | Runs the keeper on its thread, for callers on any thread |
//! | `keeper` | Loads, saves and replaces the guest, and reports to the editor |
//! | `requests` | Answers the editor's requests |
//! | `hosted` | One loaded guest: its activation, and its way to and from the audio thread |
//! | `slots` | Finds each slot's parameter, and changes the slots |
//! | `learn` | Acts on the knobs that are touched in the guest's window |
//! | `files` | Finds, opens and writes files |
//! | `shared` | What the keeper, the editor and the host's threads share |
//! | `handover` | What the keeper and the audio thread share |
//! | `player` | The Rack on the audio thread |

mod dispatcher;
mod files;
mod handover;
mod hosted;
mod keeper;
mod learn;
mod player;
mod requests;
mod shared;
mod slots;
#[cfg(any(windows, target_os = "macos"))]
#[allow(unsafe_code)]
mod system_timer;

use std::path::PathBuf;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::{Arc, Mutex};

use fermata_dsp::guest::Place;
use fermata_editor::rack::{OfferedPlugin, Request, View};
use fermata_guest::{MAX_FRAMES, Setup};
use fermata_patch::SavedGuest;

use crate::parameters::Parameters;
use crate::sync::lock;
use dispatcher::Dispatcher;
pub use dispatcher::{TICK_MS, Thread};
use keeper::Keeper;
pub use player::RackPlayer;
use shared::Shared;

/// One Rack's guest, as every thread but the audio thread sees it.
pub struct Rack {
    shared: Arc<Shared>,
    /// This is `None` before [`start`](Self::start) and after [`stop`](Self::stop).
    dispatcher: Mutex<Option<Arc<Dispatcher>>>,
}

impl Rack {
    pub fn new(place: Place, parameters: Arc<Parameters>) -> Self {
        Self { shared: Arc::new(Shared::new(place, parameters)), dispatcher: Mutex::new(None) }
    }

    /// Chooses the guest's thread, unless that has been done. `tell_host` is called on that thread
    /// whenever the host has something to hear: a change that Learn made, unsaved changes, or a new
    /// latency.
    pub fn start(&self, thread: Thread, tell_host: impl Fn() + Send + Sync + 'static) {
        let make = || Arc::new(Dispatcher::new(thread, self.shared.clone(), Box::new(tell_host)));
        lock(&self.dispatcher).get_or_insert_with(make);
    }

    /// Unloads the guest, and gives up its thread.
    pub fn stop(&self) {
        let dispatcher = lock(&self.dispatcher).take();
        if let Some(dispatcher) = dispatcher {
            dispatcher.close();
        }
    }

    /// Lets the guest do its regular work. This is for the timer that [`Thread::Ticked`] promises.
    pub fn tick(&self) {
        self.dispatcher().inspect(|dispatcher| dispatcher.tick());
    }

    /// Whether the guest runs on a thread of Fermata's, from which the host cannot be called.
    pub fn has_stand_in(&self) -> bool {
        self.dispatcher().is_some_and(|dispatcher| dispatcher.has_stand_in())
    }

    /// Loads the guest that the patch now names, before returning.
    pub fn follow_patch(&self) {
        self.call(Keeper::follow);
    }

    /// Loads a plugin file's code, and returns the plugin with this ID or name, or the first. The
    /// Rack takes the place in the signal path that suits the plugin, so call this before
    /// activating it.
    pub fn open(&self, path: PathBuf, id: Option<String>) -> Result<OfferedPlugin, String> {
        let opened = self.call(move |keeper| keeper.files.choose(&path, id.as_deref()));
        let plugin = opened.ok_or("the plugin's thread did not answer")??;
        self.shared.is_instrument.store(plugin.is_instrument, Relaxed);
        Ok(plugin)
    }

    /// Activates the guest, and returns the Rack's half for the audio thread.
    pub fn activate(&self, sample_rate: f64, channels: usize) -> RackPlayer {
        self.deactivate();
        self.activate_early(sample_rate, channels);
        RackPlayer::new(self.shared.place(), sample_rate, self.shared.handover.clone())
    }

    /// Activates the guest unless it is active. Only an active guest knows its latency, and some
    /// hosts ask for that before they activate the Rack.
    pub fn activate_early(&self, sample_rate: f64, channels: usize) {
        let mut setup = lock(&self.shared.setup);
        if setup.is_none() {
            *setup = Some(Setup { sample_rate, max_frames: MAX_FRAMES, channels });
            drop(setup);
            self.call(Keeper::follow_activation);
        }
    }

    pub fn deactivate(&self) {
        if lock(&self.shared.setup).take().is_some() {
            self.call(Keeper::follow);
        }
    }

    /// Tells the guest whether the host is bouncing.
    pub fn set_offline(&self, is_offline: bool) {
        if self.shared.is_offline.swap(is_offline, Relaxed) != is_offline {
            self.call(Keeper::follow);
        }
    }

    /// The latency that the host has been told of, in samples. The dry sound is delayed by this.
    pub fn latency(&self) -> usize {
        self.shared.handover.declared_latency.load(Acquire)
    }

    /// Whether the guest's latency has changed since this was last asked, and is not the one that
    /// the host knows.
    pub fn take_latency_change(&self) -> bool {
        let handover = &self.shared.handover;
        self.shared.has_new_latency.swap(false, Acquire)
            && handover.guest_latency.load(Acquire) != self.latency()
    }

    /// Makes the guest's latency the Rack's. This neither allocates nor waits.
    pub fn declare_latency(&self) {
        self.shared.handover.declare_latency();
    }

    /// The patch's guest, with its present state. If the guest's thread cannot answer, this is the
    /// state that the guest last saved.
    pub fn saved_guest(&self) -> Option<Arc<SavedGuest>> {
        self.call(Keeper::save);
        self.shared.saved_guest()
    }

    /// The keeper's latest report.
    pub fn view(&self) -> Arc<View> {
        lock(&self.shared.view).clone()
    }

    /// Posts a request for the keeper's next tick.
    pub fn ask(&self, request: Request) {
        lock(&self.shared.requests).push(request);
    }

    fn dispatcher(&self) -> Option<Arc<Dispatcher>> {
        lock(&self.dispatcher).clone()
    }

    fn call<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Keeper) -> T + Send + 'static,
    ) -> Option<T> {
        self.dispatcher()?.call(job)
    }
}

impl Drop for Rack {
    fn drop(&mut self) {
        self.stop();
    }
}
