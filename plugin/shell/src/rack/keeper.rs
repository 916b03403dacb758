//! The *keeper* owns a Rack's guest, on the guest's main thread. It loads whichever guest the patch
//! names, saves the guest's state, and reports to the editor.

use std::sync::atomic::Ordering::Release;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use fermata_dsp::guest::Place;
use fermata_editor::rack::{Request, Status, View};
use fermata_guest::{Faults, News};
use fermata_patch::SavedGuest;

use super::files::Files;
use super::hosted::Hosted;
use super::loaded::Loaded;
use super::shared::{LastSaved, Shared};
use crate::state::MAX_GUEST_BYTES;
use crate::sync::lock;

/// How long after a guest's last change Fermata caches its state. The host is given that cached
/// state if it saves the song at a moment when the guest's thread cannot answer.
const SAVE_AFTER: Duration = Duration::from_secs(1);

/// The guest that the patch named when it was last read.
struct Current {
    named: Arc<SavedGuest>,
    /// The guest, or the reason that it could not be loaded.
    loaded: Result<Loaded, String>,
}

pub struct Keeper {
    shared: Arc<Shared>,
    current: Option<Current>,
    pub files: Files,
    /// The last state of each guest that has been replaced, so that undo restores the guest as it
    /// was left. An entry is dropped once nothing, such as the undo history, refers to its
    /// `SavedGuest`.
    former: Vec<(Weak<SavedGuest>, Arc<SavedGuest>)>,
    pub view: View,
    /// Whether something has happened that `view` may not show yet. The view is rebuilt only then,
    /// or when the guest's faults differ from `shown_faults`, so that an idle Rack does little
    /// work.
    is_view_stale: bool,
    shown_faults: Faults,
    pub has_news_for_host: bool,
    has_failed: bool,
}

impl Keeper {
    pub fn new(shared: Arc<Shared>) -> Self {
        Self {
            shared,
            current: None,
            files: Files::default(),
            former: Vec::new(),
            view: View { is_learning: true, ..View::default() },
            is_view_stale: true,
            shown_faults: Faults::default(),
            has_news_for_host: false,
            has_failed: false,
        }
    }

    /// Does the regular work: runs the guest's timers, acts on what the guest has reported, and has
    /// `answer` carry out the editor's requests.
    pub fn tick(&mut self, answer: fn(&mut Self, Request) -> Result<(), String>) {
        if self.has_failed {
            return;
        }
        // Take the requests before reading the patch. The editor changes the patch before it sends
        // a request, so each request then sees the changes that came before it.
        let requests = std::mem::take(&mut *lock(&self.shared.requests));
        self.follow();
        let has_news = self.hear_guest();
        if has_news || !requests.is_empty() {
            for request in requests {
                answer(self, request).unwrap_or_else(|reason| self.say(reason));
                self.is_view_stale = true;
            }
            self.follow();
        }
        if self.loaded().is_ok_and(|one| one.save_at.is_some_and(|time| time <= Instant::now())) {
            self.save_current();
        }
    }

    /// Loads, replaces, activates or deactivates the guest, so that it matches the patch and is
    /// active exactly when the Rack is. Also looks up the slots' parameters if they have changed.
    pub fn follow(&mut self) {
        let (routing, settings) = self.shared.parameters.routing_and_slots();
        let setup = *lock(&self.shared.setup);
        let named = self.current.as_ref().map(|current| Arc::as_ptr(&current.named));
        if named != routing.guest.as_ref().map(Arc::as_ptr) {
            self.replace(routing.guest.clone());
        }
        let mut latency = 0;
        if let Some(Current { loaded: Ok(loaded), .. }) = &mut self.current {
            self.is_view_stale |= loaded.follow(setup, &routing, settings);
            latency = loaded.hosted.latency();
        }
        if setup.is_some() && self.shared.handover.post_latency(latency) {
            self.shared.has_new_latency.store(true, Release);
            self.has_news_for_host = true;
        }
        self.publish();
    }

    /// Like [`follow`](Self::follow), for when the host is activating the Rack. The host will ask
    /// for the latency next, so a new latency takes effect at once, and the host is not notified
    /// separately.
    pub fn follow_activation(&mut self) {
        // A guest that was activated early may have asked for a restart since. Nothing is playing
        // yet, so it gets that restart now, even if the host is about to bounce.
        if let Ok(Loaded { hosted, must_restart: true, .. }) = self.loaded() {
            hosted.deactivate(false);
        }
        self.follow();
        self.shared.handover.declare_latency();
        self.has_news_for_host = false;
    }

    /// Unloads the current guest, and loads the guest in `named`, if there is one.
    fn replace(&mut self, named: Option<Arc<SavedGuest>>) {
        self.save_current();
        if let Some(Current { loaded: Ok(mut loaded), .. }) = self.current.take() {
            loaded.hosted.deactivate(true);
        }
        let last_saved = lock(&self.shared.last_saved).take();
        self.former.extend(last_saved.map(|last| (Arc::downgrade(&last.named), last.present)));
        self.former.retain(|(named, _)| named.strong_count() > 0);
        (self.view.parameters, self.is_view_stale) = (Arc::default(), true);

        let Some(named) = named else { return };
        self.view.status = Status::Loading;
        self.share_view();
        let former = self.former.iter().position(|(one, _)| one.as_ptr() == Arc::as_ptr(&named));
        let present = former.map_or_else(|| named.clone(), |place| self.former.remove(place).1);
        let last_saved = LastSaved { named: named.clone(), present: present.clone() };
        *lock(&self.shared.last_saved) = Some(last_saved);
        self.current = Some(Current { named, loaded: self.load(&present) });
    }

    fn load(&self, saved: &SavedGuest) -> Result<Loaded, String> {
        let mut guest = self.files.create(saved)?;
        if !saved.state.is_empty() {
            guest.load(&saved.state).map_err(|error| error.to_string())?;
        }
        // Discard what the guest reports while loading, because those are not changes that the user
        // made.
        guest.idle();
        Ok(Loaded::new(guest, self.shared.clone()))
    }

    /// Saves the guest's current state, caches it in [`Shared::last_saved`], and returns the
    /// patch's guest with that state.
    pub fn save(&mut self) -> Option<Arc<SavedGuest>> {
        self.follow();
        self.hear_guest();
        self.save_current();
        self.shared.saved_guest()
    }

    fn save_current(&mut self) {
        let Some(Current { named, loaded: Ok(loaded) }) = &mut self.current else { return };
        let guest = &mut loaded.hosted.guest;
        (loaded.save_at, self.is_view_stale) = (None, true);
        loaded.save_failure = match guest.save() {
            Ok(state) if state.len() > MAX_GUEST_BYTES => {
                Some(format!("it is larger than {} MiB", MAX_GUEST_BYTES >> 20))
            }
            Ok(state) => {
                // The patch may have the plugin's name in place of its ID, which a state needs.
                let mut present =
                    SavedGuest::new(&guest.info().id, &named.file, &guest.info().name);
                present.state = state;
                let last = LastSaved { named: named.clone(), present: Arc::new(present) };
                *lock(&self.shared.last_saved) = Some(last);
                None
            }
            Err(error) => Some(error.to_string()),
        };
    }

    /// Runs the guest's timers, and acts on the changes and requests that the guest has reported.
    /// Returns whether there were any.
    fn hear_guest(&mut self) -> bool {
        let Some(Current { loaded: Ok(loaded), .. }) = &mut self.current else { return false };
        let news = loaded.hosted.idle();
        let Loaded { hosted: Hosted { guest, .. }, slots, learn, .. } = loaded;
        let learnt = learn.hear(&news, guest, slots, self.view.is_learning);
        self.is_view_stale |= !news.is_empty();
        if self.view.is_window_open && !guest.is_window_open() {
            learn.let_go(|_| true);
            (self.has_news_for_host, self.is_view_stale) = (true, true);
        }
        // The guest may have changed a slot's parameter itself, as by loading a preset. A slot
        // sends its value only when that changes, so have every slot's value sent again.
        let overwrites = |news: &News| match news {
            News::Turned(value) => slots.slot_of(value.id).is_some() && !learn.is_grabbed(value.id),
            other => *other == News::ValuesChanged,
        };
        if news.iter().any(overwrites) {
            self.shared.handover.must_resend.store(true, Release);
        }
        loaded.must_restart |= news.contains(&News::Restart);
        if news.contains(&News::ParametersChanged) {
            loaded.looked_up = None;
        }
        if news.iter().any(|news| *news != News::Restart) {
            self.mark_changed();
        }
        learnt.unwrap_or_else(|reason| self.say(reason));
        !news.is_empty()
    }

    /// Marks the song as changed.
    pub fn mark_changed(&mut self) {
        self.shared.parameters.is_dirty.store(true, Release);
        self.has_news_for_host = true;
        if let Ok(loaded) = self.loaded() {
            loaded.save_at = Some(Instant::now() + SAVE_AFTER);
        }
    }

    pub fn loaded(&mut self) -> Result<&mut Loaded, &'static str> {
        let loaded = self.current.as_mut().and_then(|current| current.loaded.as_mut().ok());
        loaded.ok_or("no guest is loaded")
    }

    /// If the guest failed to load or to activate, makes the next [`follow`](Self::follow) try
    /// again.
    pub fn retry(&mut self) {
        match self.loaded() {
            Ok(loaded) => loaded.must_restart |= loaded.hosted.refusal().is_some(),
            Err(_) => self.current = None,
        }
    }

    /// Gives the editor a message to show.
    pub fn say(&mut self, message: String) {
        let number = self.view.message.as_ref().map_or(1, |(number, _)| number + 1);
        self.view.message = Some((number, message));
    }

    /// Brings the editor's view up to date, if it may be out of date.
    fn publish(&mut self) {
        let faults = self.shared.handover.faults();
        if !self.is_view_stale && faults == self.shown_faults {
            return;
        }
        (self.is_view_stale, self.shown_faults) = (false, faults);
        let (view, place) = (&mut self.view, self.shared.place());
        view.is_instrument = place == Place::Instrument;
        (view.slots, view.notes, view.is_window_open) = Default::default();
        view.status = match &self.current {
            None => Status::Empty,
            Some(Current { named, loaded: Err(reason) }) => failed(named, reason),
            Some(Current { named, loaded: Ok(loaded) }) => {
                let Loaded { hosted, slots, turnable, save_failure, .. } = loaded;
                view.parameters = turnable.clone();
                (view.slots, view.notes) = (slots.views(), hosted.notes(place));
                view.notes.extend(save_failure.as_ref().map(|reason| {
                    format!("Its state could not be saved, so the one before is kept: {reason}.")
                }));
                view.is_window_open = hosted.guest.is_window_open();
                let info = hosted.guest.info().clone();
                let playing = Status::Playing { name: info.name, vendor: info.vendor };
                hosted.refusal().map_or(playing, |reason| failed(named, reason))
            }
        };
        self.share_view();
    }

    fn share_view(&self) {
        let mut shared = lock(&self.shared.view);
        if **shared != self.view {
            *shared = Arc::new(self.view.clone());
            self.shared.parameters.values.repaint.request();
        }
    }

    /// Stops the regular work after a panic, because the panic would only be repeated at every
    /// tick. The guest goes on playing, and can still be saved.
    pub fn fail(&mut self, cause: &str) {
        self.has_failed = true;
        self.say(format!("a fault in Fermata: {cause}. Save the song, and open it again"));
        self.share_view();
    }

    /// Unloads the guest when the Rack is stopped. The guest's state is saved first, because a VST3
    /// host may initialise the same Rack again.
    pub fn close(&mut self) {
        self.save_current();
        (self.current, self.files) = (None, Files::default());
    }
}

fn failed(named: &SavedGuest, reason: &str) -> Status {
    let name = if named.name.is_empty() { &named.file } else { &named.name };
    Status::Failed { name: name.clone(), reason: reason.to_owned() }
}
