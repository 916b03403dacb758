//! What a Rack's *keeper*, which owns the guest on its main thread, shares with the editor and with
//! the host's threads. The audio thread uses only the [`Handover`].

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use fermata_dsp::guest::Place;
use fermata_editor::rack::{Request, View};
use fermata_guest::Setup;
use fermata_patch::SavedGuest;

use super::handover::Handover;
use crate::parameters::Parameters;
use crate::sync::lock;

pub struct Shared {
    pub parameters: Arc<Parameters>,
    pub handover: Arc<Handover>,
    pub is_instrument: AtomicBool,
    /// How the guest is to be activated, or `None` while the Rack is not active.
    pub setup: Mutex<Option<Setup>>,
    pub is_offline: AtomicBool,
    /// Whether the guest's latency has changed since `Rack::take_latency_change` last checked.
    pub has_new_latency: AtomicBool,
    pub requests: Mutex<Vec<Request>>,
    pub view: Mutex<Arc<View>>,
    pub last_saved: Mutex<Option<LastSaved>>,
}

/// The state that a guest last saved.
pub struct LastSaved {
    /// The guest as the patch names it, with the state that the patch came with.
    pub named: Arc<SavedGuest>,
    /// The same guest, with its latest saved state.
    pub present: Arc<SavedGuest>,
}

impl Shared {
    pub fn new(place: Place, parameters: Arc<Parameters>) -> Self {
        let is_instrument = place == Place::Instrument;
        Self {
            parameters,
            handover: Arc::default(),
            is_instrument: is_instrument.into(),
            setup: Mutex::default(),
            is_offline: AtomicBool::default(),
            has_new_latency: AtomicBool::default(),
            requests: Mutex::default(),
            view: Mutex::new(Arc::new(View { is_instrument, ..View::default() })),
            last_saved: Mutex::default(),
        }
    }

    pub fn place(&self) -> Place {
        if self.is_instrument.load(Relaxed) { Place::Instrument } else { Place::Effect }
    }

    /// The patch's guest with its latest saved state. If the guest never loaded, as when its file
    /// is missing, the state is the one that the patch came with.
    pub fn saved_guest(&self) -> Option<Arc<SavedGuest>> {
        let named = self.parameters.routing().guest?;
        match &*lock(&self.last_saved) {
            Some(last) if Arc::ptr_eq(&last.named, &named) => Some(last.present.clone()),
            _ => Some(named),
        }
    }
}
