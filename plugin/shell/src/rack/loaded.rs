//! A guest that has been loaded, with its slots. This keeps both in step with the patch and with
//! the Rack's activation.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::time::Instant;

use fermata_dsp::SLOTS;
use fermata_dsp::settings::Slot;
use fermata_editor::rack::Parameter;
use fermata_guest::{Guest, Playing, Setup};

use super::hosted::Hosted;
use super::learn::Learn;
use super::shared::Shared;
use super::slots::Slots;
use crate::parameters::Routing;

pub struct Loaded {
    shared: Arc<Shared>,
    pub hosted: Hosted,
    pub slots: Slots,
    pub learn: Learn,
    /// The guest's parameters that a slot can turn, for the editor's list.
    pub turnable: Arc<[Parameter]>,
    /// The `Routing::serial` for which the slots' parameters were last looked up, or `None` if they
    /// must be looked up again.
    pub looked_up: Option<u64>,
    pub must_restart: bool,
    /// When to cache the guest's state, if the guest has changed since its state was last cached.
    pub save_at: Option<Instant>,
    /// Why the latest attempt to save the guest's state failed, if it did.
    pub save_failure: Option<String>,
}

impl Loaded {
    pub fn new(guest: Guest, shared: Arc<Shared>) -> Self {
        Self {
            hosted: Hosted::new(guest, shared.handover.clone()),
            slots: Slots::new(shared.parameters.clone()),
            learn: Learn::new(shared.parameters.clone()),
            shared,
            turnable: Arc::default(),
            looked_up: None,
            must_restart: false,
            save_at: None,
            save_failure: None,
        }
    }

    /// Activates the guest with `setup`, or deactivates it if `setup` is `None`, and brings the
    /// slots up to date with `routing` and `settings`. Returns whether anything that the editor
    /// shows may have changed.
    pub fn follow(
        &mut self,
        setup: Option<Setup>,
        routing: &Routing,
        settings: [Slot; SLOTS],
    ) -> bool {
        let playing = self.follow_setup(setup, routing, settings);
        let must_look_up = self.looked_up != Some(routing.serial);
        if must_look_up {
            self.look_up_slots(routing, settings);
        }
        let (guest, handover) = (&mut self.hosted.guest, &self.shared.handover);
        if handover.played_routing.load(Acquire) == routing.serial {
            self.slots.finish_restoring(guest);
        }
        // The audio thread gets the guest only now, after the slots' parameters have been posted.
        playing.into_iter().for_each(|playing| handover.give(playing));
        self.slots.read(guest, settings) || must_look_up
    }

    /// Activates, deactivates or restarts the guest, if it needs that. Returns what the audio
    /// thread must be given, if the guest has been activated.
    fn follow_setup(
        &mut self,
        setup: Option<Setup>,
        routing: &Routing,
        settings: [Slot; SLOTS],
    ) -> Option<Playing> {
        let is_offline = self.shared.is_offline.load(Relaxed);
        let changes_mode = self.hosted.set_offline(is_offline);
        // A bounce would carry on while the guest restarted, and would have a gap in the guest's
        // sound. So a restart that the guest asks for is put off until the bounce is over.
        let restarts = self.must_restart && !is_offline;
        if !changes_mode && !restarts && self.hosted.has_followed(setup) {
            return None;
        }
        (self.looked_up, self.must_restart) = (None, false);
        let begins_bounce = changes_mode && is_offline;
        self.hosted.deactivate(setup.is_some() && !begins_bounce);
        // This sets each newly assigned parameter to its resting value. It comes before activation,
        // because a parameter's value can change the guest's latency.
        self.slots.find(&mut self.hosted.guest, routing, settings);
        let mut playing = self.hosted.activate(setup?)?;
        if begins_bounce {
            playing.skip_fade_in();
        }
        Some(playing)
    }

    /// Finds the slots' parameters, and passes them to the audio thread and their names to the
    /// patch.
    fn look_up_slots(&mut self, routing: &Routing, settings: [Slot; SLOTS]) {
        let (guest, serial) = (&mut self.hosted.guest, routing.serial);
        self.shared.handover.post_targets(self.slots.find(guest, routing, settings), serial);
        self.shared.parameters.complete_slot_params(serial, |slot| self.slots.full_name(slot));
        let turnable = guest.parameters().iter().filter(|one| one.is_turnable);
        self.turnable =
            turnable.map(|one| Parameter { id: one.id, name: one.name.clone() }).collect();
        self.looked_up = Some(serial);
    }
}
