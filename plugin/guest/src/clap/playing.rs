//! The calls to an active plugin that CLAP says must be made on the audio thread.
//!
//! The DAW's audio thread makes nearly all of these calls. But a DAW may stop processing a plugin
//! that is still active, and parameter values then have to be flushed from the guest's main thread.
//! A mutex therefore guards the calls. The audio thread only uses `try_lock`, so it never waits for
//! the main thread.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use clack_extensions::params::PluginParams;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use fermata_dsp::MidiEvent;

use super::buffers::Buffers;
use super::callbacks::{Flag, Host, Requests};
use super::events::{Input, Inputs, Outputs};
use super::layout::Layout;
use super::notes::{NoteInput, send_as_midi};
use super::transport;
use super::turns::Turns;
use super::values::Table;
use crate::backend::News;
use crate::processor::{Call, Value};

/// What the main thread and the audio thread share while a plugin is active.
pub(super) struct Shared {
    pub requests: Arc<Requests>,
    pub table: Arc<Table>,
    /// Raised when a parameter in `table` has been given a value that is waiting to reach the
    /// plugin.
    pub has_waiting: Flag,
    /// The number of process calls so far. The main thread watches it to tell whether audio is
    /// running.
    pub calls: AtomicU64,
    /// Whether the latest process call was made on the guest's main thread, as in the offline
    /// renderer.
    pub plays_on_own_thread: AtomicBool,
    /// `None` once the plugin has been deactivated.
    playing: Mutex<Option<Playing>>,
}

impl Shared {
    pub fn new(requests: Arc<Requests>, table: Arc<Table>, playing: Playing) -> Self {
        let shared = Self {
            requests,
            table,
            has_waiting: Flag::default(),
            calls: AtomicU64::new(0),
            plays_on_own_thread: AtomicBool::new(false),
            playing: Mutex::new(Some(playing)),
        };
        // On macOS a mutex allocates when it is first locked. Lock it now, so that the audio thread
        // does not allocate.
        drop(shared.try_lock());
        shared
    }

    pub fn try_lock(&self) -> Option<MutexGuard<'_, Option<Playing>>> {
        match self.playing.try_lock() {
            Ok(playing) => Some(playing),
            Err(TryLockError::Poisoned(playing)) => Some(playing.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}

/// An active plugin, with the buffers and event lists that processing and flushing need.
pub(super) struct Playing {
    plugin: PluginAudioProcessor<Host>,
    params: Option<PluginParams>,
    buffers: Buffers,
    note_input: Option<NoteInput>,
    events: Inputs,
    turns: Turns,
    /// The values from the main thread that the current call delivers to the plugin, each with its
    /// parameter's index in the table.
    delivering: Vec<(usize, f64)>,
    news: rtrb::Producer<News>,
}

impl Playing {
    pub fn new(
        plugin: StoppedPluginAudioProcessor<Host>,
        params: Option<PluginParams>,
        table: Arc<Table>,
        layout: &Layout,
        max_frames: usize,
        news: rtrb::Producer<News>,
    ) -> Self {
        let parameters = table.entries.len();
        Self {
            plugin: plugin.into(),
            params,
            buffers: Buffers::new(layout, max_frames),
            note_input: layout.note_input,
            // There is room for a waiting value for every parameter, and for two calls' events,
            // because a call also carries the events of earlier calls that had to be skipped.
            events: Inputs::with_capacity(parameters + 2 * (Call::MAX_VALUES + Call::MAX_MIDI)),
            turns: Turns::new(table),
            delivering: Vec::with_capacity(parameters),
            news,
        }
    }

    /// Has the plugin process `call`. The values and MIDI left over from skipped calls are sent
    /// ahead of the call's own. Returns whether the plugin succeeded, or `None` if the plugin was
    /// not called.
    pub fn process(
        &mut self,
        shared: &Shared,
        call: &mut Call,
        (late_values, late_midi): (&[Value], &[[u8; 3]]),
    ) -> Option<bool> {
        let frames = call.outputs[0].len();
        let last_frame = frames.checked_sub(1)?;
        self.plugin.ensure_processing_started().ok()?;

        self.begin_call(shared, call.values);
        let is_overtaken = |late: &Value| call.values.iter().any(|value| value.id == late.id);
        for value in late_values.iter().filter(|late| !is_overtaken(late)).chain(call.values) {
            self.events.add(self.turns.send(*value).map(Input::Value));
        }
        if let Some(input) = self.note_input {
            let timed = call.midi.iter().map(|event| (event.timing.min(last_frame), event.bytes));
            for (time, bytes) in late_midi.iter().map(|bytes| (0, *bytes)).chain(timed) {
                self.events.add(input.event(time as u32, bytes));
            }
        }

        let inputs = [&mut call.inputs, &mut call.sidechain];
        let Some((inputs, mut outputs)) = self.buffers.lend(inputs, &mut call.outputs, frames)
        else {
            shared.has_waiting.raise();
            return None;
        };
        let steady_time = self.turns.frames();
        let mut timing = 0;
        let mut sent = Outputs::new(|event, time| {
            let send = |bytes| {
                timing = time.clamp(timing, last_frame);
                call.midi_out.send(MidiEvent { timing, bytes })
            };
            report(&mut self.turns, &mut self.news, shared, event) && send_as_midi(event, send)
        });
        let status = self.plugin.as_started_mut().ok()?.process(
            &inputs,
            &mut outputs,
            &InputEvents::from_buffer(&self.events),
            &mut OutputEvents::from_buffer(&mut sent),
            Some(steady_time),
            Some(&transport::event(&call.transport, &call.bars)),
        );
        self.end_call(shared, frames);
        shared.calls.store(shared.calls.load(Ordering::Relaxed) + 1, Ordering::Relaxed);
        shared.plays_on_own_thread.store(shared.requests.is_own_thread(), Ordering::Relaxed);
        Some(status.is_ok())
    }

    /// Sends the plugin the waiting parameter values and collects its changes, without processing
    /// audio.
    pub fn flush(&mut self, shared: &Shared) {
        self.begin_call(shared, &[]);
        if let Some(params) = self.params {
            let mut sent =
                Outputs::new(|event, _| report(&mut self.turns, &mut self.news, shared, event));
            params.flush_active(
                &mut self.plugin.plugin_handle(),
                &InputEvents::from_buffer(&self.events),
                &mut OutputEvents::from_buffer(&mut sent),
            );
        }
        self.end_call(shared, 0);
    }

    pub fn reset(&mut self) {
        self.plugin.reset();
    }

    pub fn stop(self) -> StoppedPluginAudioProcessor<Host> {
        self.plugin.into_stopped()
    }

    /// Begins a call's event list with the values that the main thread has set. A parameter that
    /// also has a value in `own`, the call's own values, is left out.
    fn begin_call(&mut self, shared: &Shared, own: &[Value]) {
        self.events.clear();
        self.delivering.clear();
        shared.requests.flush.take();
        if !shared.has_waiting.take() {
            return;
        }
        for (index, entry) in shared.table.entries.iter().enumerate() {
            let Some(normalized) = entry.waiting.get() else { continue };
            self.delivering.push((index, normalized));
            let id = entry.id.get();
            if own.iter().all(|value| value.id != id) {
                self.events.add(self.turns.send(Value { id, normalized }).map(Input::Value));
            }
        }
    }

    /// Clears the waiting values that this call delivered. They are not cleared sooner, because the
    /// plugin is only sure to have them once the call has returned.
    fn end_call(&mut self, shared: &Shared, frames: usize) {
        for (index, normalized) in self.delivering.drain(..) {
            shared.table.entries[index].waiting.remove(normalized);
        }
        self.turns.end_call(frames);
    }
}

/// If the plugin's event is a gesture or a real parameter change, queues a report for the main
/// thread. Returns false if the queue was full.
fn report(
    turns: &mut Turns,
    queue: &mut rtrb::Producer<News>,
    shared: &Shared,
    event: &CoreEventSpace,
) -> bool {
    let had_room = turns.hear(event).is_none_or(|news| queue.push(news).is_ok());
    if !had_room {
        // The report is lost. This flag makes the guest's owner read every value again, so that the
        // change is still noticed.
        shared.requests.values_changed.raise();
    }
    had_room
}
