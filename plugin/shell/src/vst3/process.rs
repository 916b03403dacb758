//! Plays one of a VST3 host's blocks, with its automation, events, position and buffers.
//!
//! A VST3 host has two ways to set a parameter. It can put the value in a block, with an exact
//! frame, on the audio thread. It can also "show" the value to the controller, with no timing, on
//! the UI thread. During automation a host does both, and the controller's copy arrives late.
//! Playing that copy would put an old value at an arbitrary frame, and make every bounce different.
//! But the controller's values cannot simply be ignored, because some hosts send a value only
//! there.
//!
//! So a shown value is stored for the editor and the saved state, and [`Status`] decides whether it
//! is also played. While the host is processing, the decision waits for the next block, and the
//! value is played only if no block has automated that parameter. While the host is not processing,
//! the value is played at once, and the parameter stops counting as automated.

use std::ptr::NonNull;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fermata_dsp::{Cycle, LANES, Meter, Transport};
use nice_plug::prelude::AudioIOLayout;
use vst3::ComRef;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use super::buses::{Buses, INPUT, OUTPUT};
use super::midi_controllers::{Controller, ControllerValues};
use super::notes;
use crate::audio::Audio;
use crate::automation::Change;
use crate::bars::Bar;
use crate::midi::Outgoing;
use crate::parameters::{Changes, Parameter, Values};
use crate::player::Player;
use crate::plugins::Variant;
use crate::transport::Position;

const OFFLINE: i32 = ProcessModes_::kOffline as i32;

/// The state that decides whether the engine plays a parameter value that the host set on its UI
/// thread. While the host is processing, such a value is played only if no audio block has
/// automated that parameter. Otherwise it is always played.
///
/// It also holds the latest value of each MIDI controller, which both threads write.
pub struct Status {
    pub is_processing: AtomicBool,
    /// For each parameter, whether an audio block has carried automation for it. The flag is
    /// cleared when the host sets the parameter on its UI thread while it is not processing.
    is_automated: Box<[AtomicBool]>,
    /// The parameters that the host has set on its UI thread, with `setParamNormalized`, since the
    /// last block.
    shown: Changes,
    pub controllers: ControllerValues,
}

impl Status {
    pub fn new() -> Self {
        let count = Parameter::all().len();
        Self {
            is_processing: AtomicBool::new(false),
            is_automated: (0..count).map(|_| AtomicBool::new(false)).collect(),
            shown: Changes::new(count),
            controllers: ControllerValues::new(),
        }
    }

    /// Handles a value that the host set on its UI thread, which the caller has already stored. If
    /// the host is not processing, the value goes to the engine at once. Otherwise the next block
    /// passes it on, unless the parameter is automated.
    pub fn shown(&self, values: &Values, parameter: &Parameter) {
        if self.is_processing.load(Relaxed) {
            // The decision waits for the next block, which may bring the same value as automation,
            // with its exact frame.
            return self.shown.mark(parameter.index());
        }
        self.is_automated[parameter.index()].store(false, Relaxed);
        values.play(parameter);
    }

    fn play_shown(&self, values: &Values) {
        self.shown.drain(|index| {
            if !self.is_automated[index].load(Relaxed) {
                values.play(&Parameter::all()[index]);
            }
        });
    }
}

/// Reads a VST3 host's blocks, and passes them to [`Audio`] to be played.
pub struct Blocks {
    pub audio: Audio<Event>,
    sample_rate: f64,
    is_set_up_offline: bool,
}

impl Blocks {
    pub fn new(variant: &Variant) -> Self {
        Self { audio: Audio::new(variant), sample_rate: 48_000.0, is_set_up_offline: false }
    }

    pub fn activate(&mut self, layout: &AudioIOLayout, setup: &ProcessSetup) {
        (self.sample_rate, self.is_set_up_offline) =
            (setup.sampleRate, setup.processMode == OFFLINE);
        if let Some(rack) = &self.audio.player.processor.rack {
            rack.set_offline(self.is_set_up_offline);
        }
        self.audio.activate(layout, setup.sampleRate, setup.maxSamplesPerBlock.max(0) as usize);
    }

    /// Plays one of the host's blocks, with its automation, notes and song position.
    ///
    /// # Safety
    ///
    /// `data` is the block that the host passed to the current call, and its samples are 32-bit.
    pub unsafe fn process(
        &mut self,
        data: &ProcessData,
        buses: &Buses,
        status: &Status,
        values: &Values,
    ) {
        // A channel's samples, if the host has passed a buffer for it.
        let passed = |side: BusDirection, bus: usize, channel: usize| {
            let (all, count) = match side {
                INPUT => (data.inputs, data.numInputs),
                _ => (data.outputs, data.numOutputs),
            };
            // SAFETY: each array is read only within the count that the host gives for it.
            unsafe {
                let all = NonNull::new(all).filter(|_| (bus as i32) < count)?;
                let bus = all.add(bus).as_ref();
                let channels = NonNull::new(bus.__field0.channelBuffers32);
                NonNull::new(
                    channels.filter(|_| (channel as i32) < bus.numChannels)?.add(channel).read(),
                )
            }
        };
        let channel = |side: BusDirection, bus: usize, channel: usize| {
            (bus == 0 || buses.is_on(side, bus)).then(|| passed(side, bus, channel)).flatten()
        };
        // To send parameter changes without audio, some hosts pass no buffers, instead of setting
        // the number of samples to zero.
        let is_flush = buses.is_on(OUTPUT, 0) && channel(OUTPUT, 0, 0).is_none();
        let frames = if is_flush { 0 } else { data.numSamples.max(0) as usize };

        // SAFETY: the block's context and input lists are null or valid during the host's call.
        let read_events = |player: &mut Player<Event>| unsafe {
            values.begin_block();
            player.is_offline = self.is_set_up_offline || data.processMode == OFFLINE;
            let context = data.processContext.as_ref();
            player.begin(context.map(|all| position(all, self.sample_rate)).unwrap_or_default());
            let last = frames.saturating_sub(1) as i32;
            read_automation(player, data.inputParameterChanges, last, status);
            read_notes(player, data.inputEvents, last);
            status.play_shown(values);
        };
        // SAFETY: the block's output list is null or valid during the host's call.
        let sent = unsafe { ComRef::from_raw(data.outputEvents) };
        let send = |outgoing: Outgoing<Event>| {
            let event = match outgoing {
                Outgoing::Original(event) => Some(event),
                Outgoing::Midi(message) => notes::from_midi(message.timing, message.bytes),
            };
            // SAFETY: the list is valid during the host's call, and copies the event.
            event.is_none_or(|mut event| unsafe {
                sent.is_some_and(|list| list.addEvent(&mut event) == kResultOk)
            })
        };
        let output = |bus: usize, side: usize| {
            // SAFETY: `channel` returns samples only if `bus` is within the host's array of
            // outputs.
            channel(OUTPUT, bus, side)
                .inspect(|_| unsafe { (*data.outputs.add(bus)).silenceFlags = 0 })
        };
        let input = |bus: usize, side: usize| channel(INPUT, bus, side);
        // SAFETY: each channel that the host passes holds at least `frames` samples.
        unsafe { self.audio.process(frames, read_events, input, output, send) };

        // A CV output that the host has never switched on or off is off by default, so nothing was
        // written to it. The host may play its buffer all the same, so the buffer is cleared.
        for bus in buses.untouched_cv_that_is_off() {
            for samples in (0..2).filter_map(|side| passed(OUTPUT, bus, side)) {
                let mut in_use =
                    (0..=LANES).flat_map(|bus| [0, 1].map(|side| channel(OUTPUT, bus, side)));
                if !in_use.any(|other| other == Some(samples)) {
                    // SAFETY: each channel that the host passes holds at least `frames` samples.
                    unsafe { samples.write_bytes(0, frames) };
                }
            }
        }
    }
}

/// Gives `player` a block's automation, and marks those parameters as automated. Changes to the
/// parameters that stand for MIDI controllers become MIDI messages. `last` is the block's last
/// frame, and later points are moved back to it.
///
/// # Safety
///
/// `list` is null or a valid pointer from the host.
unsafe fn read_automation(
    player: &mut Player<Event>,
    list: *mut IParameterChanges,
    last: i32,
    status: &Status,
) {
    // SAFETY: `list` is null or valid during the host's call, and its queues and points are read
    // only within the counts that it gives.
    unsafe {
        let Some(list) = ComRef::from_raw(list) else { return };
        let listing = player.processor.parameters.values.listing;
        let queue = |place: i32| ComRef::from_raw(list.getParameterData(place));
        for queue in (0..list.getParameterCount()).filter_map(queue) {
            let id = queue.getParameterId();
            let (parameter, controller) = (listing.by_id(id), Controller::by_id(id));
            for place in 0..queue.getPointCount() {
                let (mut frame, mut value) = (0, 0.0);
                if queue.getPoint(place, &mut frame, &mut value) != kResultOk {
                    continue;
                }
                let frame = frame.clamp(0, last);
                if let Some(parameter) = parameter {
                    status.is_automated[parameter.index()].store(true, Relaxed);
                    player.automation.add(frame as u32, parameter, Change::Set(value as f32));
                } else if let Some(controller) = controller.filter(|_| value.is_finite()) {
                    status.controllers.set(controller, value);
                    notes::receive_midi(
                        &mut player.inbox,
                        frame as _,
                        controller.message(value as f32),
                    );
                }
            }
        }
    }
}

/// Reads a block's notes and other events. `last` is the block's last frame.
///
/// # Safety
///
/// `list` is null or a valid pointer from the host.
unsafe fn read_notes(player: &mut Player<Event>, list: *mut IEventList, last: i32) {
    // SAFETY: `list` is null or valid during the host's call, and all zeros is a valid `Event` for
    // it to fill in.
    unsafe {
        let Some(list) = ComRef::from_raw(list) else { return };
        for place in 0..list.getEventCount() {
            let mut event: Event = std::mem::zeroed();
            if list.getEvent(place, &mut event) == kResultOk {
                let timing = event.sampleOffset.clamp(0, last) as usize;
                notes::receive(&mut player.inbox, timing, event);
            }
        }
    }
}

/// Converts VST3's process context into Fermata's song position, tempo, loop and bar. A field that
/// the host did not give stays `None`, and is not derived from the others.
fn position(said: &ProcessContext, sample_rate: f64) -> Position {
    let has = |flag: ProcessContext_::StatesAndFlags| said.state & flag as u32 != 0;
    let (start_beats, end_beats) = (said.cycleStartMusic, said.cycleEndMusic);
    let cycle = Cycle { start_beats, end_beats, start_seconds: None };
    let start_beats = has(kBarPositionValid).then_some(said.barPositionMusic);
    Position {
        transport: Transport {
            playing: has(kPlaying),
            tempo: has(kTempoValid).then_some(said.tempo),
            beats: has(kProjectTimeMusicValid).then_some(said.projectTimeMusic),
            seconds: Some(said.projectTimeSamples as f64 / sample_rate),
            cycle: (has(kCycleActive) && has(kCycleValid)).then_some(cycle),
        },
        bar: Meter::new(said.timeSigNumerator.into(), said.timeSigDenominator.into())
            .filter(|_| has(kTimeSigValid))
            .map(|meter| Bar { meter, start_beats, number: None }),
    }
}
