//! One instance of a CLAP plugin, as seen from the guest's main thread.

use std::any::Any;
use std::ffi::{CStr, CString, c_void};
use std::sync::Arc;

use clack_extensions::latency::PluginLatency;
use clack_extensions::params::PluginParams;
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::prelude::*;

use super::active::Active;
use super::callbacks::{Callbacks, Host, Requests};
use super::events::{Input, Inputs, Outputs};
use super::layout::Layout;
use super::playing::{Playing, Shared};
use super::processor::ClapProcessor;
use super::turns::Turns;
use super::values::Table;
use super::view::ClapView;
use crate::backend::{Backend, News, Size, View, ViewRequest};
use crate::error::Error;
use crate::parameter::Parameter;
use crate::processor::{Processor, Setup, Value};

/// How many reports of parameter changes and gestures can be queued for the next [`Backend::idle`].
const MAX_NEWS: usize = 4096;

pub(super) struct Instance {
    plugin: PluginInstance<Host>,
    name: String,
    requests: Arc<Requests>,
    params: Option<PluginParams>,
    /// The parameters as they were last read. While the plugin is active, the audio thread uses a
    /// separate table, which was read at activation.
    table: Arc<Table>,
    /// Tells real parameter changes from echoes of Fermata's values while the plugin is inactive.
    /// An active plugin has a separate `Turns`, on the audio thread.
    turns: Turns,
    news: Vec<News>,
    active: Option<Active>,
    has_been_active: bool,
    view: Option<ClapView>,
}

impl Instance {
    pub fn new(entry: &PluginEntry, id: &CStr, name: &str) -> Result<Self, Error> {
        let host = HostInfo::new("Fermata", "Fermata", "", env!("CARGO_PKG_VERSION"))
            .expect("the names have no NUL in them");
        let requests = Arc::new(Requests::new());
        let callbacks = || Callbacks(requests.clone());
        let mut plugin = PluginInstance::new(|_| callbacks(), |_| callbacks(), entry, id, &host)
            .map_err(|_| Error::new(format!("{name} refused to start")))?;
        let params = plugin.plugin_handle().get_extension();
        let table = Arc::new(Table::read(&plugin.plugin_handle()).0);
        let (name, turns, news) = (name.to_owned(), Turns::new(table.clone()), Vec::new());
        let mut instance = Self {
            plugin,
            name,
            requests,
            params,
            table,
            turns,
            news,
            active: None,
            has_been_active: false,
            view: None,
        };
        instance.settle();
        Ok(instance)
    }

    fn failure(&self, cause: &str) -> Error {
        Error::new(format!("{} {cause}", self.name))
    }

    fn run_callback(&mut self) {
        if self.requests.callback.take() {
            self.plugin.call_on_main_thread_callback();
        }
    }

    /// Lets the plugin finish starting up or loading a state. Fermata itself caused any changes
    /// that the plugin reports meanwhile, so those reports are discarded.
    fn settle(&mut self) {
        self.run_callback();
        self.requests.dirty.take();
        self.requests.values_changed.take();
        self.parameters();
        let table = self.active.as_ref().map_or(&self.table, |active| &active.shared.table);
        table.note_values(&self.plugin.plugin_handle());
    }

    /// Sends `values` to an inactive plugin, and collects the parameter changes that it reports.
    fn flush(&mut self, values: &[Value]) {
        self.requests.flush.take();
        let (Some(params), Some(mut plugin)) = (self.params, self.plugin.inactive_plugin_handle())
        else {
            return;
        };
        let mut events = Inputs::with_capacity(values.len());
        for value in values {
            events.add(self.turns.send(*value).map(Input::Value));
        }
        let mut sent = Outputs::new(|event, _| {
            self.news.extend(self.turns.hear(event));
            true
        });
        let mut sent = OutputEvents::from_buffer(&mut sent);
        params.flush(&mut plugin, &InputEvents::from_buffer(&events), &mut sent);
        self.turns.end_call(0);
    }

    /// Waits until the plugin has applied every value that was set, whether by Fermata or by the
    /// user in the plugin's window. For an active plugin, the wait is two seconds at most.
    fn deliver(&mut self) {
        match &mut self.active {
            Some(active) => active.deliver(),
            None if self.requests.flush.is_raised() => self.flush(&[]),
            None => {}
        }
    }

    fn latency(&mut self) -> usize {
        let plugin = self.plugin.plugin_handle();
        plugin.get_extension::<PluginLatency>().map_or(0, |latency| latency.get(&plugin) as usize)
    }

    /// Chooses the plugin's ports, and activates it.
    fn start(
        &mut self,
        setup: Setup,
    ) -> Result<(StoppedPluginAudioProcessor<Host>, Layout), Error> {
        let Setup { sample_rate, max_frames, channels } = setup;
        self.run_callback();
        let layout = Layout::choose(&self.plugin.plugin_handle(), channels)
            .map_err(|cause| self.failure(cause))?;
        let refusal = self.failure(&format!(
            "refused to play at {sample_rate} Hz in blocks of up to {max_frames} samples"
        ));
        let Ok(max_frames_count @ 1..) = i32::try_from(max_frames) else { return Err(refusal) };
        let configuration = PluginAudioConfiguration {
            sample_rate,
            min_frames_count: 1,
            max_frames_count: max_frames_count as u32,
        };
        Ok((self.plugin.activate(|_, _| (), configuration).map_err(|_| refusal)?, layout))
    }

    fn stop(&mut self) {
        let Some(mut active) = self.active.take() else { return };
        let (stopped, waiting) = active.stop();
        active.take_news(&mut self.news);
        if let Some(stopped) = stopped {
            self.plugin.deactivate(stopped);
        }
        // CLAP lets a plugin change its list of parameters while it is inactive, so read the list
        // again.
        self.parameters();
        if !waiting.is_empty() {
            self.flush(&waiting);
        }
    }
}

impl Backend for Instance {
    fn parameters(&mut self) -> Vec<Parameter> {
        let (table, parameters) = Table::read(&self.plugin.plugin_handle());
        for entry in &table.entries {
            let known = self.table.find(entry.id.get()).and_then(|old| old.known.get());
            entry.known.set(known.filter(|_| self.active.is_none()).unwrap_or(f64::NAN));
        }
        self.table = Arc::new(table);
        self.turns = Turns::new(self.table.clone());
        parameters
    }

    fn value(&mut self, id: u32) -> Option<f64> {
        let entry = self.table.find(id)?;
        let waiting = self.active.as_ref().and_then(|active| active.waiting(id));
        waiting.or_else(|| {
            entry.normalized(self.params?.get_value(&self.plugin.plugin_handle(), entry.id)?)
        })
    }

    fn text(&mut self, value: Value) -> Option<String> {
        let (entry, mut buffer) = (self.table.find(value.id)?, [0; 256]);
        let (plugin, plain) = (self.plugin.plugin_handle(), entry.plain(value.normalized)?);
        let text = self.params?.value_to_text(&plugin, entry.id, plain, &mut buffer).ok()?;
        (!text.is_empty()).then(|| String::from_utf8_lossy(text).into_owned())
    }

    fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let (entry, text) = (self.table.find(id)?, CString::new(text).ok()?);
        entry.normalized(self.params?.text_to_value(
            &self.plugin.plugin_handle(),
            entry.id,
            &text,
        )?)
    }

    fn set(&mut self, values: &[Value]) {
        match &mut self.active {
            Some(active) => active.set(values),
            None => self.flush(values),
        }
    }

    /// Every parameter but a read-only one is saved, because a hidden or non-automatable parameter
    /// still affects the sound.
    fn is_writable(&self, parameter: &Parameter) -> bool {
        self.table.find(parameter.id).is_some_and(|entry| !entry.is_meter)
    }

    fn save(&mut self) -> Option<Result<Vec<u8>, Error>> {
        let extension = self.plugin.plugin_handle().get_extension::<PluginState>()?;
        self.deliver();
        let mut state = Vec::new();
        let saved = extension.save(&self.plugin.plugin_handle(), &mut state);
        Some(saved.map(|()| state).map_err(|_| self.failure("could not save its state")))
    }

    fn load(&mut self, mut state: &[u8]) -> Result<(), Error> {
        let extension = self.plugin.plugin_handle().get_extension::<PluginState>();
        let extension = extension.ok_or_else(|| self.failure("has no way to load a state"))?;
        // Deliver any waiting values first. Otherwise they would arrive after the state, and
        // overwrite part of it.
        self.deliver();
        if extension.load(&self.plugin.plugin_handle(), &mut state).is_err() {
            return Err(self.failure("refused the saved state"));
        }
        // Parameter changes that were reported before the state was loaded are out of date, so drop
        // them.
        if let Some(active) = &mut self.active {
            active.take_news(&mut self.news);
        }
        self.news.retain(|news| !matches!(news, News::Turned(_)));
        self.settle();
        Ok(())
    }

    fn set_offline(&mut self, is_offline: bool) {
        let plugin = self.plugin.plugin_handle();
        if let Some(render) = plugin.get_extension::<PluginRender>() {
            // A refusal is harmless: the plugin goes on playing in its previous mode.
            _ = render
                .set(&plugin, if is_offline { RenderMode::Offline } else { RenderMode::Realtime });
        }
    }

    fn activate(&mut self, setup: Setup) -> Result<Box<dyn Processor>, Error> {
        self.stop();
        let (mut stopped, mut layout) = self.start(setup)?;
        // Until it has been deactivated once, a plugin built on the DISTRHO Plugin Framework (DPF)
        // mistakes its initial latency for a change, and asks for a restart as soon as it plays.
        // Restarting now, before any audio, avoids a gap in the sound.
        if !std::mem::replace(&mut self.has_been_active, true) && self.latency() > 0 {
            self.plugin.deactivate(stopped);
            (stopped, layout) = self.start(setup)?;
        }
        // Pending requests for a restart can be dropped, because this activation reads everything
        // that a restart would.
        self.requests.restart.take();
        self.requests.latency_changed.take();

        let latency = self.latency();
        let table = Arc::new(Table::read(&self.plugin.plugin_handle()).0);
        table.note_values(&self.plugin.plugin_handle());
        let (sender, receiver) = rtrb::RingBuffer::new(MAX_NEWS);
        let playing =
            Playing::new(stopped, self.params, table.clone(), &layout, setup.max_frames, sender);
        let shared = Arc::new(Shared::new(self.requests.clone(), table, playing));
        self.active = Some(Active::new(shared.clone(), latency, receiver));
        Ok(Box::new(ClapProcessor::new(shared, layout.ports(), latency)))
    }

    fn deactivate(&mut self, processor: Box<dyn Processor>) {
        let processor: Box<dyn Any> = processor;
        if let (Some(processor), Some(active)) =
            (processor.downcast_ref::<ClapProcessor>(), &self.active)
            && Arc::ptr_eq(&processor.shared, &active.shared)
        {
            self.stop();
        }
    }

    fn idle(&mut self, news: &mut Vec<News>) {
        self.requests.watches.run(&self.plugin.plugin_handle());
        self.run_callback();
        match &mut self.active {
            Some(active) => {
                active.flush_if_paused();
                active.take_news(&mut self.news);
            }
            None => self.deliver(),
        }
        news.append(&mut self.news);

        let mut needs_restart = self.requests.restart.take();
        // CLAP says that an active plugin must ask for a restart to change its latency. Many only
        // report the new latency, so that report causes a restart too.
        if self.requests.latency_changed.take()
            && let Some(latency) = self.active.as_ref().map(|active| active.latency)
        {
            needs_restart |= self.latency() != latency;
        }
        let reports = [
            (self.requests.parameters_changed.take(), News::ParametersChanged),
            (self.requests.values_changed.take(), News::ValuesChanged),
            (self.requests.dirty.take(), News::Dirty),
            (needs_restart && self.active.is_some(), News::Restart),
        ];
        news.extend(
            reports.into_iter().filter_map(|(has_happened, news)| has_happened.then_some(news)),
        );
    }

    fn create_view(&mut self, scale: f64) -> Result<View, Error> {
        self.destroy_view();
        let (view, description) =
            ClapView::create(&self.plugin.plugin_handle(), &self.requests, scale)
                .map_err(|cause| self.failure(cause))?;
        self.view = Some(view);
        Ok(description)
    }

    fn attach_view(&mut self, parent: *mut c_void) -> Result<(), Error> {
        let view = self.view.ok_or_else(|| self.failure("has no window"))?;
        view.attach(&self.plugin.plugin_handle(), &self.requests, parent)
            .map_err(|cause| self.failure(cause))
    }

    fn resize_view(&mut self, size: Size) -> Size {
        self.view.map_or(size, |view| view.resize(&self.plugin.plugin_handle(), size))
    }

    fn take_view_request(&mut self) -> Option<ViewRequest> {
        self.view?.take_request(&self.requests)
    }

    fn destroy_view(&mut self) {
        if let Some(view) = self.view.take() {
            view.destroy(&self.plugin.plugin_handle());
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.destroy_view();
        self.stop();
    }
}
