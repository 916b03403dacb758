//! Tells the host about changes that are made in the editor, or by a Rack's guest.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use fermata_editor::rack::Request;
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;

use super::messenger::Messenger;
use crate::parameters::{Parameters, Report};
use crate::rack::Rack;
use crate::sync::lock;

/// Holds the host's `IComponentHandler`, through which the plugin calls the host.
pub struct Handler {
    parameters: Arc<Parameters>,
    pub rack: Option<Arc<Rack>>,
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// Whether the host has been told that the latency has changed, and has not yet asked for it.
    awaits_latency_query: AtomicBool,
    pub messenger: Messenger,
}

impl Handler {
    pub fn new(parameters: Arc<Parameters>, rack: Option<Arc<Rack>>) -> Self {
        let (host, awaits_latency_query, messenger) = Default::default();
        Self { parameters, rack, host, awaits_latency_query, messenger }
    }

    /// Answers the host's request for the latency. After being told of a change, a host should
    /// activate the plugin again, but some hosts only ask for the latency, perhaps on the audio
    /// thread. So this request also switches the Rack to the new latency, as an activation does.
    pub fn latency(&self) -> u32 {
        let Some(rack) = &self.rack else { return 0 };
        if self.awaits_latency_query.swap(false, Ordering::Relaxed) {
            rack.declare_latency();
        }
        rack.latency() as u32
    }

    /// Tells the host if the guest's latency has changed. Call this only on the UI thread.
    pub fn report_latency(&self) {
        let host = lock(&self.host).clone();
        if let (Some(host), Some(rack)) = (host, &self.rack)
            && rack.take_latency_change()
        {
            self.awaits_latency_query.store(true, Ordering::Relaxed);
            self.messenger.report_latency(host);
        }
    }

    /// Call this when the editor closes. It closes the guest's window too, if the guest runs on
    /// Fermata's own thread. The editor's timer is then the only way to call the host, so the host
    /// would never be told of changes made in the guest's window.
    pub fn close_unheard_window(&self) {
        if let Some(rack) = self.rack.as_ref().filter(|rack| rack.has_stand_in()) {
            rack.ask(Request::CloseWindow);
        }
    }

    pub fn set(&self, host: Option<ComPtr<IComponentHandler>>) {
        self.messenger.finish();
        *lock(&self.host) = host;
    }

    /// Tells the host to read the description of the buses again. Call this only on the UI thread.
    pub fn report_new_buses(&self) {
        // The handler is cloned so that the lock is not held while calling the host, which may call
        // back.
        let host = lock(&self.host).clone();
        // SAFETY: we hold a reference to the handler, and this is the UI thread, as VST3 requires.
        host.map(|host| unsafe { host.restartComponent(RestartFlags_::kIoChanged) });
    }

    /// Tells the host of the parameter changes made in the editor, and marks the song as unsaved if
    /// anything else in the patch has changed. Also reports a change of the guest's latency. Call
    /// this only on the UI thread.
    pub fn report(&self) {
        // The handler is cloned so that the lock is not held while calling the host, which may call
        // back.
        let host = lock(&self.host).clone();
        self.parameters.values.report(|parameter, report| {
            // SAFETY: we hold a reference to the handler, and this is the UI thread, as VST3
            // requires. The result is ignored, because a host that refuses an edit would only
            // refuse it again.
            host.as_ref().map(|host| unsafe {
                match report {
                    Report::Begin => host.beginEdit(parameter.id),
                    Report::Value(value) => host.performEdit(parameter.id, value.into()),
                    Report::End => host.endEdit(parameter.id),
                }
            });
            true
        });
        if let Some(host) = host.filter(|_| self.parameters.is_dirty.swap(false, Ordering::Acquire))
        {
            // SAFETY: we hold a reference to the handler, and this is the UI thread, as VST3
            // requires. A host without `IComponentHandler2` has no `setDirty`, but may take a
            // change of values as a sign that the song needs saving.
            unsafe {
                match host.cast::<IComponentHandler2>() {
                    Some(host) => host.setDirty(1),
                    None => host.restartComponent(RestartFlags_::kParamValuesChanged),
                }
            };
        }
        self.report_latency();
    }
}
