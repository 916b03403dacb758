//! An instance's patch, shared between threads: each setting as a host parameter, and the "extras"
//! that cannot be parameters (the patch's name and other text, its saved lists, its scenes and
//! its guest).
//!
//! Up to three threads use the patch at once. The host's main thread loads and saves it, the
//! editor's window changes it, and the audio thread receives automation and plays it. The window
//! has its own thread on X11, and uses the main thread elsewhere. The audio thread must never wait
//! for the others, so it plays from a private copy of the settings, the [`Follower`], which it
//! updates before each part of a block:
//!
//! - A parameter's value is an atomic in [`Values`]. A writer stores the value and then sets a bit
//!   in [`Changes`], and the follower reads only the parameters whose bits are set.
//! - The lists are too large for an atomic, so they reach the follower through a triple buffer.
//!
//! Loading a preset changes many values, one after another. The writer wraps such a batch in
//! [`Parameters::together`], which counts the batches that have begun and ended. The follower hands
//! its settings to the engine only if no batch was in progress while it was reading. Otherwise the
//! engine keeps its old settings until the next update.
//!
//! The `values` module explains how a change made in the editor reaches the host.

mod changes;
mod parameter;
mod routing;
mod solo;
mod values;

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use fermata_dsp::settings::Slot;
use fermata_dsp::{SCENES, SLOTS, Settings};
use fermata_editor::OtherSide;
use fermata_patch::{FullPatch, Patch, SavedGuest, SlotParam, copy_lists};

use crate::sync::lock;
pub use changes::Changes;
pub use parameter::{Listing, Parameter};
pub use routing::{Routing, SlotParameters};
pub use solo::{Solo, silence_others};
pub use values::{Report, Values};

/// Everything that a song saves for one instance of the plugin.
pub struct Parameters {
    pub values: Values,
    extras: Mutex<Extras>,
    scene_names: Mutex<[String; SCENES]>,
    routing: Mutex<Routing>,
    /// A copy of [`Routing::serial`] for the audio thread, which must not lock `routing`.
    routing_serial: AtomicU64,
    /// Whether anything but a parameter has changed (the patch's text, lists or scenes, its guest,
    /// the guest's state or the parameter that a slot turns) since the host was last told that the
    /// song has unsaved changes.
    pub is_dirty: AtomicBool,
    /// Whether the VST3's CV outputs are on unless the host switches them off. This becomes true,
    /// and stays true, on loading a song that was begun with Fermata 0.2.0 or earlier. Those
    /// releases had the outputs on by default, and the song's host may rely on that.
    pub has_cv_on_by_default: AtomicBool,
    /// The editor's size and zoom, as text that only the editor parses.
    pub window: Mutex<String>,
    /// The side of an A/B comparison that is not playing.
    pub other_side: Mutex<Option<Arc<OtherSide>>>,
    /// The lane that is heard alone. Unlike everything else here, it is never saved.
    pub solo: Solo,
    /// How many calls of [`Self::together`] have begun, and how many have ended.
    begun: AtomicUsize,
    ended: AtomicUsize,
}

struct Extras {
    /// Holds the patch's text (such as its name) and its lists (such as a lane's bank). Its other
    /// settings are ignored, because their current values are in [`Values`].
    patch: Box<Patch>,
    to_audio: triple_buffer::Input<Box<Settings>>,
}

impl Parameters {
    /// Creates parameters with the values of `patch`, and the [`Follower`] that keeps the audio
    /// thread's copy of them up to date.
    pub fn new(patch: &Patch, listing: Listing) -> (Arc<Self>, Follower) {
        let settings = Box::new(patch.settings);
        let (to_audio, from_extras) = triple_buffer::triple_buffer(&settings);
        let parameters = Self {
            values: Values::new(&patch.settings, listing),
            scene_names: Mutex::default(),
            routing: Mutex::default(),
            routing_serial: AtomicU64::new(0),
            extras: Mutex::new(Extras { patch: Box::new(patch.clone()), to_audio }),
            is_dirty: AtomicBool::new(false),
            has_cv_on_by_default: AtomicBool::new(false),
            window: Mutex::default(),
            other_side: Mutex::default(),
            solo: Solo::default(),
            begun: AtomicUsize::new(0),
            ended: AtomicUsize::new(0),
        };
        (
            Arc::new(parameters),
            Follower { settings, from_extras, has_news: false, routing_serial: 0, solo: None },
        )
    }

    /// The patch as the user set it, without the host's modulation. Not for the audio thread.
    pub fn patch(&self) -> Patch {
        self.patch_with(|_, plain| plain)
    }

    /// The [`patch`](Self::patch), together with its guest, the parameter that each slot turns and
    /// the scenes' names.
    pub fn full_patch(&self) -> FullPatch {
        let (mut full, routing) = (FullPatch::from(self.patch()), self.routing());
        (full.guest, full.slot_params) = (routing.guest, routing.slot_params);
        full.scene_names = self.scene_names();
        full
    }

    pub fn scene_names(&self) -> [String; SCENES] {
        lock(&self.scene_names).clone()
    }

    pub fn set_scene_names(&self, names: [String; SCENES]) {
        *lock(&self.scene_names) = names;
    }

    /// Each slot's value, curve and depths as the user set them, without the host's modulation. A
    /// lane that is off has a depth of 0.
    pub fn slots(&self) -> [Slot; SLOTS] {
        std::array::from_fn(|slot| SlotParameters::of(slot).read(&self.values))
    }

    pub fn routing(&self) -> Routing {
        lock(&self.routing).clone()
    }

    pub fn set_guest(&self, guest: Option<Arc<SavedGuest>>) {
        self.reroute(|routing| routing.guest = guest);
    }

    pub fn set_slot_param(&self, slot: usize, param: Option<SlotParam>) {
        self.reroute(|routing| routing.slot_params[slot] = param);
    }

    /// Fills in both the name and the ID of each slot's parameter, from what `found` gives for that
    /// slot. Does nothing if the routing (the guest and the slots' parameters) has changed since it
    /// had the number `serial`. The slots still turn the same parameters, so the serial number is
    /// not increased.
    pub fn complete_slot_params(&self, serial: u64, found: impl Fn(usize) -> Option<SlotParam>) {
        let mut routing = lock(&self.routing);
        if routing.serial == serial {
            for (slot, param) in routing.slot_params.iter_mut().enumerate() {
                *param = found(slot).or(param.take());
            }
        }
    }

    /// A consistent snapshot of the guest, the slots' parameters and the slots' settings. This
    /// waits until no batch of changes is in progress, so calling it inside
    /// [`together`](Self::together) would never return.
    pub fn routing_and_slots(&self) -> (Routing, [Slot; SLOTS]) {
        self.between_batches(|| (self.routing(), self.slots()))
    }

    /// Repeats `read` until no batch of changes was in progress while it ran.
    pub fn between_batches<T>(&self, read: impl Fn() -> T) -> T {
        loop {
            let ended = self.ended.load(SeqCst);
            let read = read();
            if self.begun.load(SeqCst) == ended {
                return read;
            }
            std::thread::yield_now();
        }
    }

    fn reroute(&self, change: impl FnOnce(&mut Routing)) {
        let mut routing = lock(&self.routing);
        change(&mut routing);
        routing.serial += 1;
        self.routing_serial.store(routing.serial, SeqCst);
    }

    /// The settings with the host's parameter modulation added. This takes a lock and allocates, so
    /// do not call it on the audio thread.
    pub fn modulated(&self) -> Settings {
        self.patch_with(|parameter, plain| self.values.modulated(parameter, plain)).settings
    }

    /// The seed as the user set it. This is slow, because it searches every parameter, so use it
    /// only for the tests' deliberate faults (`panics::provoke`).
    pub fn seed(&self) -> u16 {
        let seed = Parameter::all().iter().find(|parameter| parameter.setting.key == "seed");
        seed.map_or(0, |seed| self.values.get(seed) as u16)
    }

    fn patch_with(&self, adjust: impl Fn(&Parameter, f32) -> f32) -> Patch {
        let mut patch = Patch::clone(&lock(&self.extras).patch);
        for one in Parameter::all() {
            one.setting.set(&mut patch.settings, one.value(adjust(one, self.values.get(one))));
        }
        patch
    }

    /// Stores the parts of `patch` that are not parameters: its text and its lists.
    pub fn set_extras(&self, patch: &Patch) {
        let mut extras = lock(&self.extras);
        Patch::clone_from(&mut extras.patch, patch);
        extras.to_audio.input_buffer_mut().assign(&patch.settings);
        extras.to_audio.publish();
    }

    /// Runs `change`, and makes the engine receive all of its changes at once. Otherwise the engine
    /// could play half of one preset and half of another, and send a note that neither has.
    pub fn together<T>(&self, change: impl FnOnce() -> T) -> T {
        /// Counts the batch of changes as ended when it is dropped, even after a panic. Otherwise
        /// the engine would wait for the batch for ever, and never take another change.
        struct End<'a>(&'a AtomicUsize);
        impl Drop for End<'_> {
            fn drop(&mut self) {
                self.0.fetch_add(1, SeqCst);
            }
        }
        self.begun.fetch_add(1, SeqCst);
        let _end = End(&self.ended);
        change()
    }
}

/// The audio thread's copy of the settings, kept up to date without locking or allocating.
pub struct Follower {
    settings: Box<Settings>,
    from_extras: triple_buffer::Output<Box<Settings>>,
    /// Whether the settings have changed since [`Self::update`] last gave them out.
    has_news: bool,
    /// The [`Routing::serial`] that was current when [`Self::update`] last read the settings. It
    /// identifies the assignment of parameters to slots that those settings are meant for.
    pub routing_serial: u64,
    /// The lane that was soloed when [`Self::update`] last read the settings.
    pub solo: Option<usize>,
}

impl Follower {
    /// Brings this copy of the settings up to date, and returns it if it has changed since it was
    /// last returned. Returns `None` if a batch of changes ([`Parameters::together`]) was in
    /// progress meanwhile, so that the engine never plays half of a batch.
    #[inline]
    pub fn update(&mut self, parameters: &Parameters) -> Option<&Settings> {
        let ended = parameters.ended.load(SeqCst);
        let routing_serial = parameters.routing_serial.load(SeqCst);
        if self.from_extras.update() {
            copy_lists(self.from_extras.output_buffer(), &mut self.settings);
            self.has_news = true;
        }
        let solo = parameters.solo.get();
        self.has_news |= std::mem::replace(&mut self.solo, solo) != solo;
        let values = &parameters.values;
        values.unplayed.drain(|index| {
            let parameter = &Parameter::all()[index];
            self.take(values, parameter, values.get(parameter));
        });
        if parameters.begun.load(SeqCst) != ended {
            return None;
        }
        self.routing_serial = routing_serial;
        std::mem::take(&mut self.has_news).then_some(&*self.settings)
    }

    /// Sets one parameter in the audio thread's copy of the settings, to `plain` (the number that a
    /// song stores) plus the host's modulation.
    pub fn take(&mut self, values: &Values, parameter: &Parameter, plain: f32) {
        let value = parameter.value(values.modulated(parameter, plain));
        if parameter.setting.get(&self.settings) != value {
            parameter.setting.set(&mut self.settings, value);
            self.has_news = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_made_together_are_never_played_apart() {
        let (parameters, mut follower) = Parameters::new(&Patch::default(), Listing::WithoutSlots);
        let [mix, seed] =
            ["mix", "seed"].map(|key| Parameter::of(fermata_patch::find(key).unwrap()));
        parameters.together(|| {
            parameters.values.load(mix, 0.5);
            assert!(follower.update(&parameters).is_none());
            parameters.values.load(seed, 7.0);
        });
        let played = follower.update(&parameters).unwrap();
        assert_eq!((played.mix, played.seed), (0.5, 7));
        assert!(follower.update(&parameters).is_none());
    }
}
