//! The audio thread's side of a plugin.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::{mem, ptr};

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_ as Flag;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

use super::data::{Changes, Events, Queue, as_midi};
use super::handler::Handler;
use crate::clap::Sent;

/// A point of automation: a parameter, a frame of the block, and a value from 0 to 1.
pub type Point = (ParamID, usize, f64);

/// What the host hands over in one call, beside audio.
#[derive(Clone, Default)]
pub struct Block {
    /// Its length.
    pub frames: usize,
    /// The transport at its first frame, as a [`Song`](crate::clap::Song) reports it.
    pub transport: Option<TransportEvent>,
    /// Automation and MIDI controllers, each parameter's in time order.
    pub automation: Vec<Point>,
    /// Notes.
    pub events: Vec<Event>,
}

/// The ways in which a host may leave out the buffers of a bus that is switched off.
#[derive(Clone, Copy, Debug)]
pub enum Absent {
    /// Each channel's pointer is null.
    NullChannels,
    /// The bus has no array of channels.
    NullArray,
    /// As `NullArray`, and the buses after the last active one are not passed at all.
    Unlisted,
}

impl Absent {
    /// Each of them.
    pub const ALL: [Self; 3] = [Self::NullChannels, Self::NullArray, Self::Unlisted];
}

/// A bus's width, and whether it is switched on.
pub(super) type Bus = (usize, bool);

/// An active plugin with its buffers.
pub struct Audio {
    /// Every input channel, bus after bus: fill these before a block.
    pub inputs: Vec<Vec<f32>>,
    /// Every output channel, bus after bus. Those of a bus that is off are left at 0.
    pub outputs: Vec<Vec<f32>>,
    /// The events of the last block.
    pub events: Vec<Event>,
    /// Whether each input shares its buffer with the output in the same place.
    pub in_place: bool,
    /// How buses that are off are passed.
    pub absent: Absent,
    processor: ComPtr<IAudioProcessor>,
    handler: ComWrapper<Handler>,
    setup: ProcessSetup,
    buses: [Vec<Bus>; 2],
}

impl Audio {
    pub(super) fn new(
        processor: ComPtr<IAudioProcessor>,
        handler: ComWrapper<Handler>,
        setup: ProcessSetup,
        buses: [Vec<Bus>; 2],
    ) -> Self {
        let [inputs, outputs] = buses.each_ref().map(|buses| {
            let channels = buses.iter().map(|(width, _)| width).sum();
            vec![vec![0.0; setup.maxSamplesPerBlock as usize]; channels]
        });
        let (events, in_place, absent) = (Vec::new(), false, Absent::NullChannels);
        Self { inputs, outputs, events, in_place, absent, processor, handler, setup, buses }
    }

    /// Tells the plugin that blocks will follow, or that they will not.
    pub fn set_processing(&mut self, is_on: bool) {
        // SAFETY: the plugin is active.
        assert_eq!(unsafe { self.processor.setProcessing(is_on.into()) }, kResultOk);
    }

    /// Processes the first `block.frames` of [`Self::inputs`] into [`Self::outputs`], along with
    /// the edits that the plugin has reported since the last block.
    pub fn process(&mut self, block: &Block) {
        assert!(!self.handler.faults.is_ui_thread(), "audio has a thread of its own");
        let changes = ComWrapper::new(self.changes(block));
        let [received, sent] = [block.events.clone(), Vec::new()]
            .map(|events| ComWrapper::new(Events(RefCell::new(events))));
        let mut context = block.transport.map(|report| context(&report, self.setup.sampleRate));

        let mut outputs: Vec<_> = self.outputs.iter_mut().map(|all| all.as_mut_ptr()).collect();
        let mut inputs: Vec<_> = self.inputs.iter_mut().map(|all| all.as_mut_ptr()).collect();
        for (input, &output) in inputs.iter_mut().zip(&outputs).filter(|_| self.in_place) {
            // SAFETY: they are two buffers of one length.
            unsafe { mem::replace(input, output).copy_to(output, block.frames) };
        }
        let mut input_buses = buffers(&self.buses[0], &mut inputs, self.absent);
        let mut output_buses = buffers(&self.buses[1], &mut outputs, self.absent);
        let array = |buses: &mut Vec<AudioBusBuffers>| {
            if buses.is_empty() { ptr::null_mut() } else { buses.as_mut_ptr() }
        };
        let mut data = ProcessData {
            processMode: self.setup.processMode,
            symbolicSampleSize: self.setup.symbolicSampleSize,
            numSamples: block.frames as i32,
            numInputs: input_buses.len() as i32,
            numOutputs: output_buses.len() as i32,
            inputs: array(&mut input_buses),
            outputs: array(&mut output_buses),
            inputParameterChanges: changes.as_com_ref().unwrap().as_ptr(),
            outputParameterChanges: ptr::null_mut(),
            inputEvents: received.as_com_ref().unwrap().as_ptr(),
            outputEvents: sent.as_com_ref().unwrap().as_ptr(),
            processContext: context.as_mut().map_or(ptr::null_mut(), ptr::from_mut),
        };
        // SAFETY: all that the data points to outlives the call.
        assert_eq!(unsafe { self.processor.process(&mut data) }, kResultOk);

        let channels_on = self.buses[1].iter().flat_map(|&(width, is_on)| vec![is_on; width]);
        for (output, _) in self.outputs.iter_mut().zip(channels_on).filter(|(_, is_on)| !is_on) {
            output[..block.frames].fill(0.0);
        }
        self.events = sent.0.take();
        let frames: Vec<_> = self.events.iter().map(|event| event.sampleOffset).collect();
        let is_inside = |frame| (0..block.frames.max(1) as i32).contains(frame);
        assert!(frames.is_sorted() && frames.iter().all(is_inside), "events at {frames:?}");
    }

    /// Those of the last block's events that are MIDI.
    pub fn midi(&self) -> impl Iterator<Item = Sent> {
        self.events.iter().filter_map(|event| {
            Some(Sent { frame: event.sampleOffset as usize, bytes: as_midi(event)? })
        })
    }

    fn changes(&self, block: &Block) -> Changes {
        let mut account = self.handler.account();
        let owed = mem::take(&mut account.for_processor).into_iter();
        let mut queues: BTreeMap<_, _> = owed.map(|(id, value)| (id, vec![(0, value)])).collect();
        for &(id, frame, value) in &block.automation {
            queues.entry(id).or_default().push((frame, value));
            account.values.insert(id, value);
            account.for_controller.insert(id);
        }
        Changes(queues.into_iter().map(|(id, all)| ComWrapper::new(Queue(id, all))).collect())
    }
}

fn buffers(buses: &[Bus], mut channels: &mut [*mut f32], absent: Absent) -> Vec<AudioBusBuffers> {
    let listed = match absent {
        Absent::Unlisted => buses.iter().rposition(|(_, is_on)| *is_on).map_or(0, |last| last + 1),
        _ => buses.len(),
    };
    let describe = |&(width, is_on): &Bus| {
        let own = channels.split_off_mut(..width).unwrap();
        if !is_on {
            own.fill(ptr::null_mut());
        }
        let has_array = is_on || matches!(absent, Absent::NullChannels);
        let array = if has_array { own.as_mut_ptr() } else { ptr::null_mut() };
        AudioBusBuffers {
            numChannels: width as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: array },
        }
    };
    buses[..listed].iter().map(describe).collect()
}

fn context(report: &TransportEvent, sample_rate: f64) -> ProcessContext {
    let flags = [
        (TransportFlags::IS_PLAYING, Flag::kPlaying),
        (TransportFlags::HAS_TEMPO, Flag::kTempoValid),
        (TransportFlags::HAS_TIME_SIGNATURE, Flag::kTimeSigValid),
        (TransportFlags::IS_LOOP_ACTIVE, Flag::kCycleActive | Flag::kCycleValid),
        (
            TransportFlags::HAS_BEATS_TIMELINE,
            Flag::kProjectTimeMusicValid | Flag::kBarPositionValid,
        ),
    ];
    let given = flags.into_iter().filter(|(clap, _)| report.flags.contains(*clap));
    ProcessContext {
        state: given.fold(0, |state, (_, flag)| state | flag as u32),
        sampleRate: sample_rate,
        projectTimeSamples: (report.song_pos_seconds.to_float() * sample_rate).round() as i64,
        projectTimeMusic: report.song_pos_beats.to_float(),
        barPositionMusic: report.bar_start.to_float(),
        cycleStartMusic: report.loop_start_beats.to_float(),
        cycleEndMusic: report.loop_end_beats.to_float(),
        tempo: report.tempo,
        timeSigNumerator: report.time_signature_numerator.into(),
        timeSigDenominator: report.time_signature_denominator.into(),
        // SAFETY: the rest is plain numbers.
        ..unsafe { mem::zeroed() }
    }
}
