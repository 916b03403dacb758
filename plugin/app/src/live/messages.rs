//! Messages from the standalone's threads, which wait here until the window shows them.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use fermata_editor::playback::Message;

#[derive(Clone, Default)]
pub struct Messages(Arc<Mutex<VecDeque<Message>>>);

impl Messages {
    /// Shows `text` in the window and on the terminal.
    pub fn tell(&self, text: String) {
        eprintln!("{text}");
        self.0.lock().unwrap().push_back(Message::News(text));
    }

    /// Shows a warning in the window and on the terminal.
    pub fn warn(&self, text: String) {
        eprintln!("warning: {text}");
        self.0.lock().unwrap().push_back(Message::Warning(text));
    }

    pub fn take(&self) -> Option<Message> {
        self.0.lock().unwrap().pop_front()
    }

    pub fn is_empty(&self) -> bool {
        self.0.lock().unwrap().is_empty()
    }
}
