//! One instance of a VST3 plugin, as seen from the guest's main thread.

use std::ffi::c_void;
use std::mem;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use vst3::Steinberg::Vst::IAudioProcessorTrait;
use vst3::Steinberg::Vst::RestartFlags_::*;

use super::audio::Active;
use super::instance::Instance;
use super::values::Values;
use super::view::PlugView;
use super::{parameters, state};
use crate::backend::{Backend, News, Size, View, ViewRequest};
use crate::error::Error;
use crate::parameter::Parameter;
use crate::processor::{Processor, Setup, Value};

/// The `restartComponent` flags for changes that take effect only when the plugin is activated
/// again.
const NEEDS_RESTART: i32 =
    kReloadComponent | kIoChanged | kLatencyChanged | kMidiCCAssignmentChanged;

/// A VST3 plugin. The fields are dropped in order, and `instance` comes last because the view and
/// the values use its objects.
pub struct Plugin {
    view: Option<PlugView>,
    values: Values,
    is_offline: bool,
    /// What `is_offline` was at the last activation or request for a restart. A VST3 switches
    /// between real-time and offline mode only when it is activated, so the plugin needs a restart
    /// if this differs from `is_offline`.
    was_offline: bool,
    /// The latency that the plugin gave when it was last activated.
    latency: usize,
    instance: Arc<Instance>,
}

impl Plugin {
    pub fn new(instance: Instance) -> Self {
        // Discard whatever the plugin reported while it was being created, since that is its
        // initial state and not a change.
        let handler = instance.handler.clone();
        _ = (handler.take_edits(), handler.take_flags(!0), handler.take_dirty());
        let values = Values::new(instance.controller.clone(), handler);
        Self {
            view: None,
            values,
            is_offline: false,
            was_offline: false,
            latency: 0,
            instance: Arc::new(instance),
        }
    }

    /// Brings the controller and the component up to date with each other.
    fn exchange_values(&mut self) {
        let handler = &self.instance.handler;
        self.values.collect_edits();
        if handler.take_flags(kParamValuesChanged) != 0 {
            self.values.send_changed();
            self.values.news.push(News::ValuesChanged);
        }
        let earlier = handler.take_flags(kLatencyChanged);
        self.values.show_played();
        // In a plugin built on the DISTRHO Plugin Framework (DPF), the component sends its latency
        // to the controller as a parameter, and the controller then reports a change even if there
        // is none. A needless restart would interrupt the sound, so the report is dropped if the
        // latency is the same. Other plugins are not checked like this, because they may give their
        // old latency until they are restarted.
        // SAFETY: the processor is alive, and this is the main thread, where VST3 wants this call.
        let latency = || unsafe { self.instance.processor.getLatencySamples() } as usize;
        if self.instance.is_dpf
            && handler.take_flags(kLatencyChanged) != 0
            && latency() != self.latency
        {
            handler.raise(kLatencyChanged);
        }
        handler.raise(earlier);
    }

    fn start(&mut self, setup: Setup) -> Result<Active, Error> {
        self.values.read_parameters();
        let exchange = self.values.open_exchange();
        let active = Active::start(
            self.instance.clone(),
            exchange,
            setup,
            self.is_offline,
            self.values.program(),
        );
        active.inspect_err(|_| self.stop())
    }

    fn stop(&mut self) {
        self.instance.stop();
        self.values.close_exchange();
    }

    fn controller_and_unit(&self, id: u32) -> Option<(&parameters::Controller, &str)> {
        Some((self.instance.controller.as_ref()?, &self.values.described(id)?.unit))
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.instance.is_abandoned.store(true, Relaxed);
    }
}

impl Backend for Plugin {
    fn parameters(&mut self) -> Vec<Parameter> {
        let parameters = self.values.read_parameters();
        if self.values.lacks_mailboxes() {
            self.instance.handler.raise(kIoChanged);
        }
        parameters
    }

    fn value(&mut self, id: u32) -> Option<f64> {
        self.values.collect_edits();
        self.values.value(id)
    }

    fn text(&mut self, value: Value) -> Option<String> {
        let (controller, unit) = self.controller_and_unit(value.id)?;
        parameters::text(controller, value, unit)
    }

    fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let (controller, unit) = self.controller_and_unit(id)?;
        parameters::parse(controller, id, text, unit)
    }

    fn set(&mut self, values: &[Value]) {
        self.values.collect_edits();
        values.iter().for_each(|value| self.values.set(*value));
    }

    fn is_writable(&self, parameter: &Parameter) -> bool {
        self.values.described(parameter.id).is_some_and(|one| one.is_setting())
    }

    fn save(&mut self) -> Option<Result<Vec<u8>, Error>> {
        self.exchange_values();
        state::save(&self.instance, &self.values.unplayed())
    }

    fn load(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.exchange_values();
        let before = self.values.unplayed();
        self.values.clear();
        let unplayed = state::load(&self.instance, bytes).inspect_err(|_| self.set(&before))?;
        // Discard the changes that the plugin reported while loading. The caller knows that the
        // values have changed, and loading a song must not mark it as modified.
        let handler = &self.instance.handler;
        _ = (handler.take_edits(), handler.take_flags(kParamValuesChanged), handler.take_dirty());
        self.values.news.retain(|news| !matches!(news, News::Turned(_) | News::ValuesChanged));
        self.values.read_parameters();
        self.values.read_values();
        self.set(&unplayed);
        Ok(())
    }

    fn set_offline(&mut self, is_offline: bool) {
        self.is_offline = is_offline;
    }

    fn activate(&mut self, setup: Setup) -> Result<Box<dyn Processor>, Error> {
        if Arc::strong_count(&self.instance) > 1 {
            return Err(self.instance.failure("is already active"));
        }
        // The plugin may still be active, if its last processor was dropped rather than passed to
        // `deactivate`.
        self.stop();
        self.exchange_values();
        if !self.values.unplayed().is_empty() {
            // Deliver the pending values in a brief activation before the real one. The latency may
            // depend on them, and the plugin should start at these values rather than glide to
            // them.
            self.start(setup)?.flush();
            self.stop();
        }
        let active = self.start(setup)?;
        (self.latency, self.was_offline) = (active.latency(), self.is_offline);
        // This activation satisfies any pending request for a restart, so clear those flags. A
        // request to reload also means that the parameters may have changed, which must still be
        // reported.
        if self.instance.handler.take_flags(NEEDS_RESTART) & kReloadComponent != 0 {
            self.instance.handler.raise(kParamTitlesChanged);
        }
        Ok(Box::new(active))
    }

    fn deactivate(&mut self, processor: Box<dyn Processor>) {
        drop(processor);
        // If the instance is still shared, the dropped processor belonged to another guest. This
        // guest's processor may then be playing, so the plugin must not be stopped.
        if Arc::strong_count(&self.instance) == 1 {
            self.stop();
        }
    }

    fn idle(&mut self, news: &mut Vec<News>) {
        self.instance.idle();
        self.exchange_values();
        news.append(&mut self.values.news);
        let flags = self.instance.handler.take_flags(!kParamValuesChanged);
        if self.instance.handler.take_dirty() {
            news.push(News::Dirty);
        }
        if flags & (kReloadComponent | kParamTitlesChanged | kParamIDMappingChanged) != 0 {
            news.push(News::ParametersChanged);
        }
        let has_changed_mode =
            mem::replace(&mut self.was_offline, self.is_offline) != self.is_offline;
        if (flags & NEEDS_RESTART != 0 || has_changed_mode) && self.values.exchange.is_some() {
            news.push(News::Restart);
        }
    }

    fn create_view(&mut self, scale: f64) -> Result<View, Error> {
        self.destroy_view();
        let (view, description) = PlugView::new(&self.instance, scale)?;
        self.view = Some(view);
        Ok(description)
    }

    fn attach_view(&mut self, parent: *mut c_void) -> Result<(), Error> {
        self.view
            .as_mut()
            .ok_or_else(|| self.instance.failure("has no window"))?
            .attach(&self.instance, parent)
    }

    fn resize_view(&mut self, size: Size) -> Size {
        self.view.as_mut().map_or(size, |view| view.resize(size))
    }

    fn take_view_request(&mut self) -> Option<ViewRequest> {
        self.view.as_mut()?.take_request().map(ViewRequest::Resize)
    }

    fn destroy_view(&mut self) {
        if self.view.take().is_some() {
            self.values.release_all();
        }
    }
}
