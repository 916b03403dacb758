//! The plugin as the editor sees it.
//!
//! Every change is a parameter gesture, presets included: the framework's `set_state` waits for
//! the audio thread, and so hangs in a host that has stopped processing.

use copypasta::{ClipboardContext, ClipboardProvider};
use fermata_dsp::Settings;
use fermata_editor::{Host, Live};
use fermata_patch::{Patch, Setting};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::PluginApi;

use super::Shared;

pub struct PluginHost<'a> {
    pub shared: &'a Shared,
    pub context: &'a GuiContext,
}

impl Host for PluginHost<'_> {
    fn patch(&self) -> Patch {
        self.shared.parameters.patch()
    }

    fn modulated(&self) -> Settings {
        let mut settings = self.patch().settings;
        for setting in fermata_patch::settings() {
            setting.set(&mut settings, self.shared.parameters.of(setting).modulated());
        }
        settings
    }

    fn begin(&mut self, setting: &'static Setting) {
        self.shared.parameters.of(setting).begin(&self.context.param_setter());
    }

    fn set(&mut self, setting: &'static Setting, value: f64) {
        self.shared.parameters.of(setting).set(&self.context.param_setter(), value);
    }

    fn end(&mut self, setting: &'static Setting) {
        self.shared.parameters.of(setting).end(&self.context.param_setter());
    }

    fn set_extras(&mut self, patch: &Patch) {
        self.shared.parameters.set_extras(patch);
    }

    fn live(&mut self) -> Live {
        self.shared.feed.read()
    }

    fn clipboard(&mut self) -> Option<String> {
        ClipboardContext::new().ok()?.get_contents().ok()
    }

    fn is_standalone(&self) -> bool {
        self.context.plugin_api() == PluginApi::Standalone
    }
}
