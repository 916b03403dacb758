//! What makes a plugin a Rack: it holds a guest, whose parameters the slots turn.
//!
//! A guest must stay on one thread for its whole life, but a Rack is called on up to three threads.
//! So the guest is owned by a `Keeper`, which lives on one thread that the `Dispatcher` chooses.
//! Other threads only store what they want, and the keeper *follows* that: it loads whichever guest
//! the patch names, and activates the guest whenever the Rack is active. The keeper checks at each
//! *tick* of a timer, about 60 times a second. It also checks at once when the host needs the
//! result, as after loading a song.
//!
//! | File | Job |
//! |---|---|
//! | `dispatcher` | Runs the keeper's jobs on the guest's thread, for callers on any thread |
//! | `system_timer` | Ticks the dispatcher from the system's event loop, on Windows and macOS |
//! | `keeper` | Loads, saves and replaces the guest, and reports to the editor |
//! | `requests` | Answers the editor's requests |
//! | `loaded` | Keeps one loaded guest and its slots in step with the patch and the host |
//! | `hosted` | Activates and deactivates one loaded guest |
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
mod loaded;
mod player;
mod requests;
mod shared;
mod slots;
#[cfg(any(windows, target_os = "macos"))]
#[allow(unsafe_code)]
mod system_timer;

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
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

/// The handle through which the host's threads and the editor manage one Rack's guest. The audio
/// thread uses a [`RackPlayer`] instead.
pub struct Rack {
    shared: Arc<Shared>,
    /// This is `None` before [`start`](Self::start) and after [`stop`](Self::stop).
    dispatcher: Mutex<Option<Arc<Dispatcher>>>,
    /// Whether the guest's latest activation was by [`activate_early`](Self::activate_early), in
    /// which case the guest has not played since.
    is_early: AtomicBool,
}

impl Rack {
    pub fn new(place: Place, parameters: Arc<Parameters>) -> Self {
        let shared = Arc::new(Shared::new(place, parameters));
        Self { shared, dispatcher: Mutex::new(None), is_early: AtomicBool::new(false) }
    }

    /// Chooses the thread that the guest lives on, unless one has been chosen already. `tell_host`
    /// is called on that thread whenever there is something to report to the host: a slot changed
    /// from the guest's window, unsaved changes, or a new latency.
    pub fn start(&self, thread: Thread, tell_host: impl Fn() + Send + Sync + 'static) {
        let make = || Arc::new(Dispatcher::new(thread, self.shared.clone(), Box::new(tell_host)));
        lock(&self.dispatcher).get_or_insert_with(make);
    }

    /// Unloads the guest, and releases the thread or timer that it ran on.
    pub fn stop(&self) {
        let dispatcher = lock(&self.dispatcher).take();
        if let Some(dispatcher) = dispatcher {
            dispatcher.close();
        }
    }

    /// Runs the guest's timers and the Rack's other regular work. A caller that chose
    /// [`Thread::Ticked`] must call this from its timer.
    pub fn tick(&self) {
        self.dispatcher().inspect(|dispatcher| dispatcher.tick());
    }

    /// Whether the guest runs on the *stand-in*: a thread that Fermata starts when it cannot use
    /// the host's main thread. The host's main-thread functions cannot be called from there.
    pub fn has_stand_in(&self) -> bool {
        self.dispatcher().is_some_and(|dispatcher| dispatcher.has_stand_in())
    }

    /// Loads the guest that the patch now names, and waits until that is done.
    pub fn follow_patch(&self) {
        self.call(Keeper::follow);
    }

    /// Loads a plugin file's code, and returns the plugin with this ID or name, or the file's first
    /// plugin if `id` is `None`. This also makes the Rack an instrument or an effect, to match the
    /// plugin, so call it before activating the Rack.
    pub fn open(&self, path: PathBuf, id: Option<String>) -> Result<OfferedPlugin, String> {
        let opened = self.call(move |keeper| keeper.files.choose(&path, id.as_deref()));
        let plugin = opened.ok_or("the plugin's thread did not answer")??;
        self.shared.is_instrument.store(plugin.is_instrument, Relaxed);
        Ok(plugin)
    }

    /// Runs `job` on the guest's thread. Returns `None` if that thread could not run it.
    pub fn on_guest_thread<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> T + Send + 'static,
    ) -> Option<T> {
        self.call(|_| job())
    }

    /// Activates the guest, and returns the player that the audio thread plays it with. A guest
    /// that is already active is restarted, unless it was activated early with the same arguments.
    pub fn activate(&self, sample_rate: f64, channels: usize) -> RackPlayer {
        if !self.is_early.swap(false, Relaxed) {
            self.deactivate();
        }
        self.activate_guest(sample_rate, channels);
        RackPlayer::new(self.shared.place(), sample_rate, self.shared.handover.clone())
    }

    /// Activates the guest while the Rack is still inactive. Some hosts ask for the latency before
    /// they activate the Rack, and only an active guest knows its latency.
    pub fn activate_early(&self, sample_rate: f64, channels: usize) {
        self.is_early.store(true, Relaxed);
        self.activate_guest(sample_rate, channels);
    }

    fn activate_guest(&self, sample_rate: f64, channels: usize) {
        *lock(&self.shared.setup) = Some(Setup { sample_rate, max_frames: MAX_FRAMES, channels });
        self.call(Keeper::follow_activation);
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

    /// Whether the host needs to be told of a new latency. That is so if the guest's latency has
    /// changed since the last call, and differs from the latency that the host knows.
    pub fn take_latency_change(&self) -> bool {
        let handover = &self.shared.handover;
        self.shared.has_new_latency.swap(false, Acquire)
            && handover.guest_latency.load(Acquire) != self.latency()
    }

    /// Switches the Rack's latency, which the host is told and the dry sound is delayed by, to the
    /// guest's current latency. This neither allocates nor waits.
    pub fn declare_latency(&self) {
        self.shared.handover.declare_latency();
    }

    /// The patch's guest, with its present state. If the guest's thread cannot answer, this is the
    /// state that the guest last saved.
    pub fn saved_guest(&self) -> Option<Arc<SavedGuest>> {
        self.call(Keeper::save);
        self.shared.saved_guest()
    }

    /// The guest's latest status, slots and messages, for the editor to show.
    pub fn view(&self) -> Arc<View> {
        lock(&self.shared.view).clone()
    }

    /// Queues a request from the editor. The guest's thread carries it out at its next timer tick.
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
