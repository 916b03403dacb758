//! What the standalone needs because it has no host: the patch, which it saves itself, and a Rack,
//! which no host lends a thread or restarts.

use std::path::Path;
use std::sync::Arc;

use fermata_dsp::guest::Place;
use fermata_editor::rack::Status;
use fermata_patch::{FullPatch, Patch};

use crate::Processor;
use crate::parameters::{Parameters, SlotParameters};
use crate::rack::{Rack, Thread};

/// The standalone's handle to its patch, for any thread but the audio thread.
#[derive(Clone)]
pub struct StandalonePatch {
    rack: Option<Arc<Rack>>,
    parameters: Arc<Parameters>,
}

impl StandalonePatch {
    /// A handle to the patch that `processor` plays.
    pub fn of(processor: &Processor) -> Self {
        Self { rack: processor.rack.clone(), parameters: processor.parameters.clone() }
    }

    /// The patch as the user has set it, and never half of a preset. Any guest has the state that
    /// it was loaded with.
    pub fn get(&self) -> Box<FullPatch> {
        self.parameters.between_batches(|| Box::new(self.parameters.full_patch()))
    }

    /// Like [`get`](Self::get), but asks any guest for its present state.
    pub fn with_guest_state(&self) -> Box<FullPatch> {
        let mut full = self.get();
        if let Some(rack) = &self.rack {
            full.guest = rack.saved_guest();
        }
        full
    }

    /// Has the editor's window drawn again.
    pub fn repaint(&self) {
        self.parameters.values.repaint.request();
    }
}

/// The standalone's handle to its guest, for any thread but the audio thread.
#[derive(Clone)]
pub struct StandaloneRack {
    rack: Arc<Rack>,
    parameters: Arc<Parameters>,
}

impl StandaloneRack {
    /// Creates a Rack that has no guest yet, and the processor that plays it. Call this on the main
    /// thread. `has_window` says whether that thread will go on to run the editor's window.
    pub fn new(patch: &Patch, has_window: bool) -> (Self, Processor) {
        let processor = Processor::with_place(patch, Some(Place::Effect));
        let rack = processor.rack.clone().expect("a processor with a place has a Rack");
        let parameters = processor.parameters.clone();

        // macOS allows a guest's window only on the main thread, whose event loop runs only while
        // the editor's window is open.
        let needs_main_thread = cfg!(target_os = "macos") && has_window;
        let thread = if needs_main_thread { Thread::WithEventLoop } else { Thread::StandIn };
        let (own_rack, own_parameters) = (Arc::downgrade(&rack), parameters.clone());
        // There is no host to wait for, so Learn's changes count as reported, and a new latency is
        // in force at once.
        rack.start(thread, move || {
            own_parameters.values.report(|_, _| true);
            own_rack.upgrade().inspect(|rack| rack.declare_latency());
        });
        (Self { rack, parameters }, processor)
    }

    /// Loads a guest from the file at `path`, and checks that it starts at `sample_rate`. Call this
    /// before activating the processor, since an instrument and an effect stand in different places.
    ///
    /// `choose` returns the patch that names the guest and its slots. It runs on the guest's thread
    /// and with the file open, so it may try the plugin out: many plugins take the first thread that
    /// calls them for their main thread.
    pub fn load(
        &self,
        path: &Path,
        sample_rate: f64,
        choose: impl FnOnce() -> Result<FullPatch, String> + Send + 'static,
    ) -> Result<(), String> {
        let Self { rack, parameters } = self;
        rack.open(path.to_owned(), None)?;
        let full = rack.on_guest_thread(choose).ok_or("the plugin's thread did not answer")??;
        rack.open(path.to_owned(), full.guest.as_ref().map(|guest| guest.id.clone()))?;
        parameters.together(|| {
            parameters.set_guest(full.guest);
            for (slot, param) in full.slot_params.into_iter().enumerate() {
                let value = SlotParameters::of(slot).value;
                parameters.values.load(value, value.plain(full.patch.settings.slots[slot].value()));
                parameters.set_slot_param(slot, param);
            }
        });
        rack.activate_early(sample_rate, 2);
        match &rack.view().status {
            Status::Failed { reason, .. } => Err(reason.clone()),
            _ => Ok(()),
        }
    }

    /// How many samples late the audio and the outgoing MIDI are. The CV is never late.
    pub fn latency(&self) -> usize {
        self.rack.latency()
    }

    /// What the guest panel now says of the guest and its slots, as lines for a terminal.
    pub fn remarks(&self) -> Vec<String> {
        let view = self.rack.view();
        match &view.status {
            Status::Empty | Status::Loading => Vec::new(),
            Status::Failed { reason, .. } => vec![format!("The guest is left out: {reason}.")],
            Status::Playing { name, .. } => {
                let problems = (1..).zip(&view.slots).filter_map(|(number, slot)| {
                    Some(format!("Slot {number} turns nothing: {}.", slot.problem.as_ref()?))
                });
                let remarks = view.notes.iter().cloned().chain(problems);
                remarks.map(|remark| format!("{name}: {remark}")).collect()
            }
        }
    }

    /// Deactivates the guest and destroys it, on its own thread, before returning.
    pub fn stop(&self) {
        self.rack.stop();
    }
}
