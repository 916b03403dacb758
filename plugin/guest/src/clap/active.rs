//! An active CLAP, as seen from the guest's main thread.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::{Duration, Instant};

use clack_host::prelude::*;

use super::callbacks::Host;
use super::playing::Shared;
use crate::backend::News;
use crate::processor::Value;

/// If the DAW has processed no audio for this long, it is assumed to have stopped calling the
/// plugin.
const PAUSE: Duration = Duration::from_millis(250);
/// How long the main thread sleeps between checks while it waits for the audio thread.
const NAP: Duration = Duration::from_millis(1);

pub(super) struct Active {
    pub shared: Arc<Shared>,
    pub latency: usize,
    news: rtrb::Consumer<News>,
    /// False if no value can be waiting to reach the plugin, which saves searching the parameter
    /// table.
    may_have_waiting: bool,
    /// The count of process calls when it was last checked, and the time when that count was first
    /// seen.
    last_played: (u64, Instant),
}

impl Active {
    pub fn new(shared: Arc<Shared>, latency: usize, news: rtrb::Consumer<News>) -> Self {
        Self { shared, latency, news, may_have_waiting: false, last_played: (0, Instant::now()) }
    }

    /// Stores values for the plugin to receive in its next process call or flush.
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

    /// The value that has been set for a parameter, if that value has not reached the plugin yet.
    pub fn waiting(&self, id: u32) -> Option<f64> {
        self.shared.table.find(id)?.waiting.get()
    }

    pub fn take_news(&mut self, news: &mut Vec<News>) {
        // Only the reports that are already queued are taken. Otherwise a plugin that never stops
        // sending could keep this thread here for ever.
        news.extend((0..self.news.slots()).filter_map(|_| self.news.pop().ok()));
    }

    /// Sends the plugin any waiting values and collects its own changes, with CLAP's `flush`. Does
    /// nothing while an audio thread is running, because the next process call will do the same.
    pub fn flush_if_paused(&mut self) {
        if self.is_paused() && self.needs_flush() {
            self.try_flush();
        }
    }

    /// Blocks until the plugin has received every value that was set, or for two seconds at most.
    /// While the DAW is playing, this waits for the next block to deliver the values. Flushing from
    /// this thread would take the plugin's lock, which could make the audio thread skip a block.
    pub fn deliver(&mut self) {
        let has_never_played = self.shared.calls.load(Ordering::Relaxed) == 0;
        // The wait has a limit, so that an audio thread stuck inside the plugin cannot hang this
        // thread too.
        let deadline = Instant::now() + 8 * PAUSE;
        while self.needs_flush() && Instant::now() < deadline {
            if (has_never_played || self.is_paused()) && self.try_flush() {
                return;
            }
            let calls = self.shared.calls.load(Ordering::Relaxed);
            thread::sleep(NAP);
            // Stop once a process call has delivered the values. Waiting for the flush request to
            // clear as well might never end, because a plugin may renew that request in every call.
            if self.shared.calls.load(Ordering::Relaxed) != calls && !self.has_waiting() {
                return;
            }
        }
    }

    /// Stops the plugin's processing. Returns the stopped audio processor, which is needed to
    /// deactivate the plugin, and the values that never reached the plugin. From now on, the
    /// `ClapProcessor` that the audio thread holds plays nothing.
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

    /// Whether this thread can flush without blocking an audio thread. It can if the audio is
    /// processed on this same thread, or if no audio has been processed for `PAUSE`.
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
