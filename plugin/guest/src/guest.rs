//! The half of a guest that stays on one thread.

use std::path::Path;

use crate::backend::{Backend, Library, News, PluginInfo};
use crate::error::Error;
use crate::parameter::Parameter;
use crate::processor::{Processor, Setup, Value};

/// A `.clap` or a `.vst3` whose code has been loaded.
pub struct PluginFile {
    library: Box<dyn Library>,
}

impl PluginFile {
    /// Loads the file, which runs its code.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Err(Error::new(format!("{} is not a .clap or a .vst3", path.display())))
    }

    /// The plugins in the file, in its own order.
    pub fn plugins(&self) -> Vec<PluginInfo> {
        self.library.plugins()
    }

    /// Creates one of the file's plugins, which then belongs to this thread.
    pub fn create(&self, plugin: &PluginInfo) -> Result<Guest, Error> {
        let mut backend = self.library.create(&plugin.id)?;
        Ok(Guest { info: plugin.clone(), parameters: backend.parameters(), backend })
    }
}

/// A hosted plugin. It cannot leave the thread that created it.
pub struct Guest {
    info: PluginInfo,
    parameters: Vec<Parameter>,
    backend: Box<dyn Backend>,
}

impl Guest {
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
        self.backend.text(value)
    }

    /// The normalized value that the guest reads `text` as.
    pub fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        self.backend.parse(id, text)
    }

    /// Sets parameters from this thread, whether the guest is active or not. An active guest plays
    /// the values from its next call on, unless that call has its own for the same parameters.
    pub fn set(&mut self, values: &[Value]) {
        self.backend.set(values);
    }

    /// Tells the guest whether the song is being bounced, in which case it may take its time.
    pub fn set_offline(&mut self, is_offline: bool) {
        self.backend.set_offline(is_offline);
    }

    /// Prepares the guest to play, and returns its half for the audio thread.
    pub fn activate(&mut self, setup: Setup) -> Result<Box<dyn Processor>, Error> {
        let processor = self.backend.activate(setup);
        self.parameters = self.backend.parameters();
        processor
    }

    /// Takes back the half that [`activate`](Self::activate) returned, and stops the guest playing.
    pub fn deactivate(&mut self, processor: Box<dyn Processor>) {
        self.backend.deactivate(processor);
    }

    /// Runs the guest's timers, file events and callbacks, and returns what it has reported since
    /// the last call. Call this about 60 times a second.
    pub fn idle(&mut self) -> Vec<News> {
        let mut news = Vec::new();
        self.backend.idle(&mut news);
        if news.contains(&News::ParametersChanged) {
            self.parameters = self.backend.parameters();
        }
        news
    }
}
