//! An active CLAP, as the guest's own thread sees it.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::{Duration, Instant};

use clack_host::prelude::*;

use super::callbacks::Host;
use super::playing::Shared;
use crate::backend::News;
use crate::processor::Value;

/// A DAW that has played nothing for this long is taken to have stopped calling.
const PAUSE: Duration = Duration::from_millis(250);
/// How long this thread sleeps between looks, when it has to wait for the audio thread.
const NAP: Duration = Duration::from_millis(1);

pub(super) struct Active {
    pub shared: Arc<Shared>,
    pub latency: usize,
    news: rtrb::Consumer<News>,
    /// Whether a value has been set since the last time that none was waiting.
    may_have_waiting: bool,
    /// The number of calls that had been played at the last look, and when it was first seen.
    last_played: (u64, Instant),
}

impl Active {
    pub fn new(shared: Arc<Shared>, latency: usize, news: rtrb::Consumer<News>) -> Self {
        Self { shared, latency, news, may_have_waiting: false, last_played: (0, Instant::now()) }
    }

    /// Leaves values for the next call to play.
    pub fn set(&mut self, values: &[Value]) {
        for value in values {
            if let Some(entry) = self.shared.table.find(value.id).filter(|entry| !entry.is_meter)
                && let Some(plain) = entry.plain(value.normalized)
                && let Some(normalized) = entry.normalized(plain)
            {
                entry.waiting.set(normalized);
            }
        }
        self.shared.has_waiting.raise();
        self.may_have_waiting = true;
    }

    /// The value that has been set for a parameter, if the plugin does not have it yet.
    pub fn waiting(&self, id: u32) -> Option<f64> {
        self.shared.table.find(id)?.waiting.get()
    }

    pub fn take_news(&mut self, news: &mut Vec<News>) {
        // Counting first keeps a plugin that never stops sending from holding this thread here.
        news.extend((0..self.news.slots()).filter_map(|_| self.news.pop().ok()));
    }

    /// Exchanges values with the plugin, if there are any and no audio thread is about to do so.
    pub fn flush_if_paused(&mut self) {
        if self.is_paused() && self.needs_flush() {
            self.try_flush();
        }
    }

    /// Returns once the plugin has every value that was set. A DAW that is playing delivers them
    /// with its next block, and flushing from here instead could make it miss that block.
    pub fn deliver(&mut self) {
        let has_never_played = self.shared.calls.load(Ordering::Relaxed) == 0;
        // The audio thread may be stuck inside the plugin, and must not take this thread with it.
        let deadline = Instant::now() + 8 * PAUSE;
        while self.needs_flush() && Instant::now() < deadline {
            if (has_never_played || self.is_paused()) && self.try_flush() {
                return;
            }
            let calls = self.shared.calls.load(Ordering::Relaxed);
            thread::sleep(NAP);
            // A plugin may ask for another flush in every call.
            if self.shared.calls.load(Ordering::Relaxed) != calls && !self.has_waiting() {
                return;
            }
        }
    }

    /// Stops the plugin playing, and returns its half for deactivation with the values that it has
    /// not had. Its processor does nothing from now on.
    pub fn stop(&mut self) -> (Option<StoppedPluginAudioProcessor<Host>>, Vec<Value>) {
        let playing = loop {
            match self.shared.try_lock() {
                Some(mut playing) => break playing.take(),
                None => thread::sleep(NAP),
            }
        };
        let stopped =
            playing.map(|playing| self.shared.requests.as_audio_thread(|| playing.stop()));
        let waiting = self.shared.table.entries.iter().filter_map(|entry| {
            Some(Value { id: entry.id.get(), normalized: entry.waiting.get()? })
        });
        (stopped, waiting.collect())
    }

    fn has_waiting(&mut self) -> bool {
        let mut entries = self.shared.table.entries.iter();
        self.may_have_waiting =
            self.may_have_waiting && entries.any(|entry| entry.waiting.get().is_some());
        self.may_have_waiting
    }

    fn needs_flush(&mut self) -> bool {
        self.has_waiting() || self.shared.requests.flush.is_raised()
    }

    /// Whether this thread can flush without getting in the way of another that is playing.
    fn is_paused(&mut self) -> bool {
        let calls = self.shared.calls.load(Ordering::Relaxed);
        if calls != self.last_played.0 {
            self.last_played = (calls, Instant::now());
        }
        self.shared.plays_on_own_thread.load(Ordering::Relaxed)
            || self.last_played.1.elapsed() >= PAUSE
    }

    fn try_flush(&self) -> bool {
        let Some(mut lock) = self.shared.try_lock() else { return false };
        if let Some(playing) = lock.as_mut() {
            self.shared.requests.as_audio_thread(|| playing.flush(&self.shared));
        }
        true
    }
}
