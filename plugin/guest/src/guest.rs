//! The half of a guest that stays on the thread that created it, and makes the main-thread calls.

use std::collections::HashSet;

use crate::backend::{Backend, News, PluginInfo};
use crate::error::Error;
use crate::parameter::Parameter;
use crate::processor::{Processor, Setup, Value};
use crate::state::{Contents, State};
use crate::text::{excerpt, printable};
use crate::window::Window;

/// A hosted plugin. It cannot leave the thread that created it.
pub struct Guest {
    info: PluginInfo,
    parameters: Vec<Parameter>,
    backend: Box<dyn Backend>,
    window: Option<Window>,
}

impl Guest {
    pub(crate) fn new(info: PluginInfo, backend: Box<dyn Backend>) -> Self {
        let mut guest = Self { info, parameters: Vec::new(), backend, window: None };
        guest.read_parameters();
        guest
    }

    fn read_parameters(&mut self) {
        self.parameters = self.backend.parameters();
        self.parameters.iter_mut().for_each(|one| one.name = printable(&one.name));
    }

    /// Which plugin this is.
    pub fn info(&self) -> &PluginInfo {
        &self.info
    }

    /// Every parameter, in the guest's order. The list is read again at each activation, after a
    /// state is loaded, and when [`idle`](Self::idle) reports [`News::ParametersChanged`].
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// A parameter's current value, normalized.
    pub fn value(&mut self, id: u32) -> Option<f64> {
        self.backend.value(id)
    }

    /// A value as the guest would show it, with its unit and no control characters.
    pub fn text(&mut self, value: Value) -> Option<String> {
        self.backend.text(value).map(|text| printable(&text))
    }

    /// Has the guest parse `text` as a value of the parameter `id`, and returns that value
    /// normalized.
    pub fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        self.backend.parse(id, text)
    }

    /// Sets parameters from this thread, whether the guest is active or not. An active guest
    /// receives the values in its next process call. If that call has its own value for a
    /// parameter, the call's value wins.
    pub fn set(&mut self, values: &[Value]) {
        self.backend.set(values);
    }

    /// The guest's state, as bytes for a song or a file. If the plugin cannot save a state of its
    /// own, the bytes hold the value of every parameter that can be set.
    pub fn save(&mut self) -> Result<Vec<u8>, Error> {
        let own = self.backend.save().transpose()?;
        let contents = match &own {
            Some(state) => Contents::Own(state),
            None => {
                let ids = self.writable_ids().into_iter();
                let value = |id| Some(Value { id, normalized: self.backend.value(id)? });
                let values = ids.filter_map(value).filter(|value| value.normalized.is_finite());
                let clamp =
                    |one: Value| Value { normalized: one.normalized.clamp(0.0, 1.0), ..one };
                Contents::Values(values.map(clamp).collect())
            }
        };
        Ok(State { id: &self.info.id, name: &self.info.name, contents }.to_bytes())
    }

    /// Restores a state that [`save`](Self::save) returned for the same plugin.
    pub fn load(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let state = State::from_bytes(bytes)?;
        if state.id != self.info.id {
            // The IDs are given too, because a plugin's CLAP and its VST3 have the same name.
            return Err(Error::new(format!(
                "the state is of another plugin: it is from {} ({}), and the guest is {} ({})",
                excerpt(state.name),
                excerpt(state.id),
                self.info.name,
                self.info.id
            )));
        }
        let result = match state.contents {
            Contents::Own(state) => self.backend.load(state),
            Contents::Values(mut values) => {
                let writable: HashSet<_> = self.writable_ids().into_iter().collect();
                values.retain(|value| writable.contains(&value.id));
                self.backend.set(&values);
                Ok(())
            }
        };
        self.read_parameters();
        result
    }

    fn writable_ids(&self) -> Vec<u32> {
        let writable = self.parameters.iter().filter(|one| self.backend.is_writable(one));
        writable.map(|one| one.id).collect()
    }

    /// Tells the guest whether the song is being bounced, in which case it need not keep up with
    /// real time. A VST3 can change this mode only while inactive, so an active one reports
    /// [`News::Restart`].
    pub fn set_offline(&mut self, is_offline: bool) {
        self.backend.set_offline(is_offline);
    }

    /// Prepares the guest to play, and returns the [`Processor`] that the audio thread plays it
    /// with.
    pub fn activate(&mut self, setup: Setup) -> Result<Box<dyn Processor>, Error> {
        let processor = self.backend.activate(setup);
        self.read_parameters();
        processor
    }

    /// Takes back the processor that [`activate`](Self::activate) returned, and deactivates the
    /// guest.
    pub fn deactivate(&mut self, processor: Box<dyn Processor>) {
        self.backend.deactivate(processor);
    }

    /// Runs the guest's timers, file events, callbacks and window, and returns what it has reported
    /// since the last call. Call this about 60 times a second.
    pub fn idle(&mut self) -> Vec<News> {
        let mut news = Vec::new();
        self.backend.idle(&mut news);
        if self.window.as_mut().is_some_and(|window| !window.pump(&mut *self.backend)) {
            self.close_window();
        }
        if news.contains(&News::ParametersChanged) {
            self.read_parameters();
        }
        news
    }

    /// Opens the guest's window, or brings it to the front if it is open. On Windows and macOS this
    /// thread must run an event loop, or call [`pump_messages`](crate::pump_messages).
    pub fn open_window(&mut self) -> Result<(), Error> {
        match &mut self.window {
            Some(window) => window.raise(),
            None => self.window = Some(Window::open(&mut *self.backend, &self.info.name)?),
        }
        Ok(())
    }

    /// Closes the guest's window, if it is open.
    pub fn close_window(&mut self) {
        if let Some(window) = self.window.take() {
            window.close(&mut *self.backend);
        }
    }

    /// Whether the guest's window is open. If the user closes the window, this becomes false after
    /// the next [`idle`](Self::idle).
    pub fn is_window_open(&self) -> bool {
        self.window.is_some()
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        self.close_window();
    }
}
