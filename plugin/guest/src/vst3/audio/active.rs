//! Makes a VST3's process calls. Each call gathers the parameter values and notes, has the plugin
//! process the audio, and passes on the values and MIDI that the plugin sent back.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::{mem, thread};

use vst3::ComWrapper;
use vst3::Steinberg::Vst::*;

use super::buses::Buses;
use super::changes::{Changes, Inputs};
use super::midi::{MidiIn, MidiSent};
use super::position;
use crate::error::Error;
use crate::parameter::Parameter;
use crate::processor::{Call, Ports, Processor, Setup, Value};
use crate::vst3::host::pointer;
use crate::vst3::instance::{Instance, is_accepted};
use crate::vst3::mailbox::{Exchange, checked, is_same};

const SINGLE_PRECISION: i32 = SymbolicSampleSizes_::kSample32 as i32;

/// The last value that Fermata sent to a parameter, or that the plugin reported for it.
#[derive(Clone, Copy)]
struct Latest {
    value: f64,
    /// Which process call last sent the parameter a value, as counted by `Active::calls`.
    call: u64,
}

pub struct Active {
    buses: Buses,
    inputs: Inputs,
    outputs: ComWrapper<Changes>,
    midi_in: MidiIn,
    midi_sent: MidiSent,
    context: ProcessContext,
    /// One for each parameter, in the order of `exchange.ids`.
    latest: Vec<Latest>,
    /// The values from the main thread that the current call delivers to the plugin, each with its
    /// parameter's index in `exchange.ids`.
    carried: Vec<(usize, f64)>,
    /// For each value in the previous call, its parameter's index in `exchange.ids`. Most calls set
    /// the same parameters in the same order, so this cache usually saves a search.
    hints: [usize; Call::MAX_VALUES],
    calls: u64,
    must_end_notes: bool,
    mode: i32,
    max_frames: usize,
    latency: usize,
    exchange: Arc<Exchange>,
    instance: Arc<Instance>,
}

// SAFETY: the pointers and cells refer to buffers and lists that this struct owns, and that the
// plugin uses only during a call. VST3 allows the calls made here on any thread, one thread at a
// time.
unsafe impl Send for Active {}

impl Active {
    /// Activates the plugin. `program` is the parameter that a MIDI program change sets.
    pub fn start(
        instance: Arc<Instance>,
        exchange: Arc<Exchange>,
        setup: Setup,
        is_offline: bool,
        program: Option<&Parameter>,
    ) -> Result<Self, Error> {
        let buses = Buses::new(&instance, setup)?;
        let mode =
            if is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime } as i32;
        instance.start(ProcessSetup {
            processMode: mode,
            symbolicSampleSize: SINGLE_PRECISION,
            maxSamplesPerBlock: i32::try_from(setup.max_frames).unwrap_or(i32::MAX),
            sampleRate: setup.sample_rate,
        })?;
        let count = exchange.ids.len();
        Ok(Self {
            inputs: Inputs::new(count + Call::MAX_VALUES + Call::MAX_MIDI),
            outputs: Changes::new(count + Call::MAX_VALUES),
            midi_in: MidiIn::new(&instance, buses.ports.takes_notes, program),
            midi_sent: MidiSent::new(),
            context: position::at_rest(setup.sample_rate),
            latest: vec![Latest { value: f64::NAN, call: 0 }; count],
            carried: Vec::with_capacity(count),
            hints: [0; Call::MAX_VALUES],
            calls: 0,
            must_end_notes: false,
            mode,
            max_frames: setup.max_frames,
            // SAFETY: the plugin is active, and this is its main thread.
            latency: unsafe { instance.processor.getLatencySamples() } as usize,
            buses,
            exchange,
            instance,
        })
    }

    /// Sends the plugin the values that the main thread has set, in a process call with no samples.
    /// The values stay pending for the next real call, because some plugins ignore an empty call.
    /// Those built on the DISTRHO Plugin Framework (DPF) do.
    pub fn flush(mut self) {
        let mut samples = [0.0; 6];
        let first = samples.as_mut_ptr();
        let pair = |at: usize| [at, at + 1].map(|index| first.wrapping_add(index));
        self.buses.connect([0, 2, 4].map(pair), 0);
        self.begin();
        self.run(0, true);
        self.report_changes();
    }

    /// Clears the input lists for a new process call, and adds the values that the main thread has
    /// set.
    fn begin(&mut self) {
        self.calls += 1;
        self.inputs.clear();
        self.midi_in.events.clear();
        self.carried.clear();
        let has_unplayed = &self.exchange.has_unplayed;
        if has_unplayed.load(Relaxed) && has_unplayed.swap(false, Acquire) {
            for index in 0..self.latest.len() {
                if let Some(normalized) = self.exchange.mailboxes[index].unplayed.peek() {
                    self.carried.push((index, normalized));
                    self.give(Value { id: self.exchange.ids[index], normalized }, Some(index), 0);
                }
            }
        }
    }

    /// Adds a parameter value to the call, at `frame`. `index` is the parameter's index in
    /// `exchange.ids`, if it is listed there.
    fn give(&mut self, value: Value, index: Option<usize>, frame: i32) {
        self.inputs.add(value.id, frame, value.normalized);
        if let Some(index) = index {
            self.latest[index] = Latest { value: value.normalized, call: self.calls };
            self.exchange.mailboxes[index].played.put(value.normalized);
        }
    }

    fn give_values(&mut self, values: &[Value]) {
        for (place, &Value { id, normalized }) in values.iter().take(Call::MAX_VALUES).enumerate() {
            let hint = self.hints[place];
            let is_right = self.exchange.ids.get(hint) == Some(&id);
            let index = if is_right { Some(hint) } else { self.exchange.index_of(id) };
            // An unknown ID is never sent, because some plugins use the ID as an index without
            // checking it.
            if let (Some(index), Some(normalized)) = (index, checked(normalized)) {
                self.hints[place] = index;
                self.give(Value { id, normalized }, Some(index), 0);
            }
        }
    }

    fn give_midi(&mut self, call: &Call<'_>, frames: usize) {
        let start = self.context.projectTimeMusic;
        if mem::take(&mut self.must_end_notes) {
            (0..16).for_each(|channel| self.midi_in.end_notes(channel, (0, start)));
        }
        let beats_per_frame = self.context.tempo / 60.0 / self.context.sampleRate;
        for message in call.midi.iter().take(Call::MAX_MIDI) {
            let frame = message.timing.min(frames.saturating_sub(1)) as i32;
            let beats = start + f64::from(frame) * beats_per_frame;
            if let Some(value) = self.midi_in.add(message.bytes, (frame, beats)) {
                self.give(value, self.exchange.index_of(value.id), frame);
            }
        }
    }

    /// Has the plugin process the call, and returns whether it did.
    fn run(&mut self, frames: usize, are_values_distinct: bool) -> bool {
        let (input_count, inputs) = self.buses.inputs.as_raw();
        let (output_count, outputs) = self.buses.outputs.as_raw();
        // The plugin gets a copy of the context, so that anything it writes there cannot affect the
        // next call.
        let mut context = self.context;
        let mut data = ProcessData {
            processMode: self.mode,
            symbolicSampleSize: SINGLE_PRECISION,
            numSamples: frames as i32,
            numInputs: input_count,
            numOutputs: output_count,
            inputs,
            outputs,
            inputParameterChanges: self.inputs.finish(are_values_distinct),
            outputParameterChanges: pointer(&self.outputs),
            inputEvents: pointer(&self.midi_in.events),
            outputEvents: pointer(&self.midi_sent.events),
            processContext: &mut context,
        };
        // SAFETY: the plugin is active, every channel has `frames` samples, and all that the data
        // points to outlives the call.
        is_accepted(unsafe { self.instance.processor.process(&mut data) })
    }

    /// Passes the values that the plugin reported in this call to the main thread, which shows them
    /// in the plugin's controller. A value that the plugin set by itself also goes in the `turned`
    /// mailbox. A value counts as only an echo if it is unchanged, or if Fermata set the same
    /// parameter in this call.
    fn report_changes(&mut self) {
        for Value { id, normalized } in self.outputs.drain() {
            let Some(index) = self.exchange.index_of(id) else { continue };
            let (latest, mailboxes) = (&mut self.latest[index], &self.exchange.mailboxes[index]);
            let is_echo = latest.call == self.calls || is_same(latest.value, normalized);
            if !is_echo {
                mailboxes.turned.put(normalized);
            }
            latest.value = normalized;
            mailboxes.played.put(normalized);
        }
    }
}

impl Processor for Active {
    fn ports(&self) -> Ports {
        self.buses.ports
    }

    fn latency(&self) -> usize {
        self.latency
    }

    fn process(&mut self, mut call: Call<'_>) -> bool {
        if self.instance.is_abandoned.load(Relaxed) {
            return false;
        }
        let frames = call.outputs[0].len();
        let channels = [&mut call.inputs, &mut call.sidechain, &mut call.outputs];
        let is_whole = |pair: &&mut [&mut [f32]; 2]| pair.iter().all(|one| one.len() == frames);
        if frames > self.max_frames || !channels.iter().all(is_whole) {
            return false;
        }
        self.buses
            .connect(channels.map(|pair| pair.each_mut().map(|one| one.as_mut_ptr())), frames);
        position::update(&mut self.context, &call.transport, &call.bars);
        self.begin();
        self.give_values(call.values);
        let without_midi = self.inputs.len();
        if self.buses.ports.takes_notes {
            self.give_midi(&call, frames);
        }
        let are_distinct = self.carried.is_empty() && self.inputs.len() == without_midi;
        let has_played = self.run(frames, are_distinct);
        self.context.continousTimeSamples += frames as i64;

        if has_played && frames > 0 {
            for &(index, value) in &self.carried {
                self.exchange.mailboxes[index].unplayed.remove(value);
            }
        } else if !self.carried.is_empty() {
            self.exchange.has_unplayed.store(true, Release);
        }
        self.report_changes();
        self.midi_sent.pass_on(frames, call.midi_out);
        has_played
    }

    fn reset(&mut self) {
        // SAFETY: the plugin is active, and VST3 allows these calls on the audio thread.
        unsafe {
            self.instance.processor.setProcessing(0);
            self.instance.processor.setProcessing(1);
        }
        // Send note-offs in the next call, because not every plugin ends its notes when its
        // processing stops.
        self.must_end_notes = true;
    }
}

impl Drop for Active {
    fn drop(&mut self) {
        // If the `Guest` was dropped first, this is the last reference to the plugin. The plugin
        // may only be destroyed on its main thread, so on any other thread it is leaked.
        if Arc::strong_count(&self.instance) == 1 && thread::current().id() != self.instance.thread
        {
            mem::forget(self.instance.clone());
        }
    }
}
