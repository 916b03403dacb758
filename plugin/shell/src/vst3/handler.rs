//! Tells the host of the editor's changes.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use vst3::ComPtr;
use vst3::Steinberg::Vst::*;

use crate::parameters::{Parameters, Report};
use crate::sync::lock;

/// Holds the host's `IComponentHandler`, through which the plugin calls the host.
pub struct Handler {
    parameters: Arc<Parameters>,
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
}

impl Handler {
    pub fn new(parameters: Arc<Parameters>) -> Self {
        Self { parameters, host: Mutex::new(None) }
    }

    pub fn set(&self, host: Option<ComPtr<IComponentHandler>>) {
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
    /// the patch's text or lists have changed. Call this only on the UI thread.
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
    }
}
