//! Connects the window's transport controls to the audio thread and to the loader of sounds.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use fermata_editor::playback::{Message, Playback, Request, View};
use fermata_plugin::StandalonePatch;

use super::loader::Loader;
use super::messages::Messages;
use super::wishes::Wishes;

/// How often to check whether the controls would look different.
const POLL: Duration = Duration::from_millis(50);

pub struct Controls {
    pub wishes: Arc<Wishes>,
    /// Whether anything is connected to the audio input.
    pub has_input: AtomicBool,
    loader: Loader,
    messages: Messages,
}

impl Controls {
    pub fn new(loader: Loader, messages: Messages, has_input: bool) -> Arc<Self> {
        Arc::new(Self { wishes: Arc::default(), has_input: has_input.into(), loader, messages })
    }

    /// Starts a thread that repaints the window when the controls change, since a stopped window is
    /// not repainted otherwise.
    pub fn keep_drawn(self: Arc<Self>, patch: StandalonePatch) {
        let mut before = None;
        thread::spawn(move || {
            loop {
                thread::sleep(POLL);
                let now = Some((self.view(), self.messages.is_empty()));
                if now != before {
                    patch.repaint();
                }
                before = now;
            }
        });
    }
}

impl Playback for Controls {
    fn view(&self) -> View {
        let (sound, is_loading) = self.loader.status();
        let follows_master = self.wishes.follows_master.load(SeqCst);
        View { follows_master, has_input: self.has_input.load(SeqCst), sound, is_loading }
    }

    fn ask(&self, request: Request) {
        match request {
            Request::Play => self.wishes.set_rolling(true),
            Request::Stop => self.wishes.set_rolling(false),
            Request::Seek(beats) => self.wishes.beats.set(beats),
            Request::Tempo(tempo) => self.wishes.tempo.set(tempo),
            Request::Sound(sound) => self.loader.ask(sound),
        }
    }

    fn take_message(&self) -> Option<Message> {
        self.messages.take()
    }
}
