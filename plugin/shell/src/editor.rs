//! The editor's window, and what the audio thread tells it.

use std::sync::Arc;

use fermata_dsp::Engine;

use crate::parameters::Parameters;

/// The plugins' editor.
pub type Editor = ();

/// The audio thread's end of the line to the editor.
#[derive(Default)]
pub struct Link;

impl Link {
    pub fn publish(&mut self, _engine: &Engine) {}

    pub fn editor(&mut self, _parameters: &Arc<Parameters>) -> Option<Editor> {
        None
    }
}
