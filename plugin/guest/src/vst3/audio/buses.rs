//! Negotiates a channel layout with a plugin, and gives every channel of every bus a buffer.

use std::ops::Range;
use std::ptr;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use crate::error::Error;
use crate::processor::{Ports, Setup};
use crate::vst3::instance::Instance;

const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;
const EVENT: MediaType = MediaTypes_::kEvent as MediaType;
const INPUT: BusDirection = BusDirections_::kInput as BusDirection;
const OUTPUT: BusDirection = BusDirections_::kOutput as BusDirection;

const MAX_BUSES: i32 = 256;
/// The most channels in a bus. A VST3 speaker arrangement is a 64-bit mask, with one bit for each.
const MAX_CHANNELS: i32 = 64;

pub struct Buses {
    pub ports: Ports,
    pub inputs: Side,
    pub outputs: Side,
    /// The indices of the main input and the sidechain.
    used_inputs: [Option<usize>; 2],
    main_output: Option<usize>,
}

impl Buses {
    /// Chooses the plugin's layout and switches its buses on or off. The plugin must be inactive.
    pub fn new(instance: &Instance, setup: Setup) -> Result<Self, Error> {
        let (inputs, outputs) = (describe(instance, INPUT)?, describe(instance, OUTPUT)?);
        let main_input = inputs.iter().position(|bus| bus.is_main);
        let sidechain = (0..inputs.len()).find(|index| Some(*index) != main_input);
        let main_output =
            (outputs.iter().position(|bus| bus.is_main)).or((!outputs.is_empty()).then_some(0));
        let used_inputs = [main_input, sidechain];

        let wanted = if setup.channels == 1 { SpeakerArr::kMono } else { SpeakerArr::kStereo };
        let asking = |buses: &[Bus], changed: &[Option<usize>]| -> Vec<_> {
            let choose = |(index, bus): (usize, &Bus)| {
                if changed.contains(&Some(index)) { wanted } else { bus.speakers }
            };
            buses.iter().enumerate().map(choose).collect()
        };
        // Ask for the track's channel count on the main buses. If the plugin refuses, ask for that
        // count on the sidechain too, because some plugins need the sidechain to match the main
        // input. If it refuses again, ask for the layout that it had to begin with.
        let ask = |changed_inputs: &[Option<usize>], changed_outputs: &[Option<usize>]| {
            arrange(instance, asking(&inputs, changed_inputs), asking(&outputs, changed_outputs))
        };
        _ = ask(&[main_input], &[main_output])
            || ask(&used_inputs, &[main_output])
            || ask(&[], &[]);

        // Read the layout again, because a plugin may change it whether or not it accepted a
        // request.
        let (inputs, outputs) = (describe(instance, INPUT)?, describe(instance, OUTPUT)?);
        switch(instance, AUDIO, INPUT, &used_inputs);
        switch(instance, AUDIO, OUTPUT, &[main_output]);
        let width = |buses: &[Bus], index: Option<usize>| {
            index.and_then(|index| buses.get(index)).map_or(0, |bus| bus.channels.min(2))
        };
        let ports = Ports {
            inputs: width(&inputs, main_input),
            sidechain: width(&inputs, sidechain),
            outputs: width(&outputs, main_output),
            takes_notes: switch(instance, EVENT, INPUT, &[Some(0)]) > 0,
            sends_notes: switch(instance, EVENT, OUTPUT, &[Some(0)]) > 0,
        };
        let mut inputs = Side::new(&inputs, &used_inputs, setup.max_frames);
        // Older versions of the DISTRHO Plugin Framework (DPF) read only the first bus, and would
        // miss the sidechain. So the sidechain is passed as extra channels of the first bus. That
        // suits newer versions too, because they number the channels consecutively across all
        // buses.
        if instance.is_dpf && used_inputs == [Some(0), Some(1)] {
            inputs.join_first_two();
        }
        Ok(Self {
            ports,
            inputs,
            outputs: Side::new(&outputs, &[main_output], setup.max_frames),
            used_inputs,
            main_output,
        })
    }

    /// Points the buses at one call's channels, which have `frames` samples each.
    pub fn connect(&mut self, [input, sidechain, output]: [[*mut f32; 2]; 3], frames: usize) {
        self.inputs.connect(self.used_inputs[0], input);
        self.inputs.connect(self.used_inputs[1], sidechain);
        self.outputs.connect(self.main_output, output);
        // Silence the unused inputs again, because the plugin may have written to them in the last
        // call.
        for spare in &self.inputs.spares {
            // SAFETY: a spare buffer has room for the longest call, and nothing else is using it.
            unsafe { spare.cast::<f32>().write_bytes(0, frames) };
        }
    }
}

/// The buffers of all the input buses, or of all the output buses.
pub struct Side {
    buses: Vec<AudioBusBuffers>,
    /// The address of each channel's samples, bus after bus.
    channels: Vec<*mut f32>,
    /// For each bus, its range of indices in `channels`.
    ranges: Vec<Range<usize>>,
    /// The buffers of the channels that Fermata does not use. This struct owns them, and frees them
    /// when it is dropped.
    spares: Vec<*mut [f32]>,
}

impl Side {
    fn new(buses: &[Bus], used: &[Option<usize>], max_frames: usize) -> Self {
        let (mut channels, mut ranges, mut spares) = (Vec::new(), Vec::new(), Vec::new());
        for (index, bus) in buses.iter().enumerate() {
            let range = channels.len()..channels.len() + bus.channels;
            let lent = if used.contains(&Some(index)) { bus.channels.min(2) } else { 0 };
            channels.resize(range.start + lent, ptr::null_mut());
            channels.resize_with(range.end, || {
                let spare = Box::into_raw(vec![0.0_f32; max_frames].into_boxed_slice());
                spares.push(spare);
                spare.cast()
            });
            ranges.push(range);
        }
        let first: *mut *mut f32 = channels.as_mut_ptr();
        let describe = |range: &Range<usize>| AudioBusBuffers {
            numChannels: range.len() as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: first.wrapping_add(range.start) },
        };
        Self { buses: ranges.iter().map(describe).collect(), channels, ranges, spares }
    }

    /// Presents the channels of the first two buses as a single bus.
    fn join_first_two(&mut self) {
        if let [first, second, ..] = &mut self.buses[..] {
            first.numChannels += second.numChannels;
            self.buses.truncate(1);
        }
    }

    fn connect(&mut self, bus: Option<usize>, samples: [*mut f32; 2]) {
        let Some(range) = bus.and_then(|index| self.ranges.get(index)) else { return };
        for (channel, samples) in range.clone().zip(samples) {
            // SAFETY: every range is within `channels`. The write goes through a raw pointer,
            // because borrowing `channels` as a slice would invalidate the buses' pointers into it.
            unsafe { self.channels.as_mut_ptr().add(channel).write(samples) };
        }
        if let Some(bus) = bus.and_then(|index| self.buses.get_mut(index)) {
            bus.silenceFlags = 0;
        }
    }

    /// The number of buses and their address, as a plugin is given them.
    pub fn as_raw(&mut self) -> (i32, *mut AudioBusBuffers) {
        match self.buses.len() {
            0 => (0, ptr::null_mut()),
            count => (count as i32, self.buses.as_mut_ptr()),
        }
    }
}

impl Drop for Side {
    fn drop(&mut self) {
        // SAFETY: each spare buffer came from `Box::into_raw`, and is freed only here.
        self.spares.iter().for_each(|spare| drop(unsafe { Box::from_raw(*spare) }));
    }
}

struct Bus {
    is_main: bool,
    channels: usize,
    speakers: SpeakerArrangement,
}

/// The audio buses in one direction.
fn describe(instance: &Instance, direction: BusDirection) -> Result<Vec<Bus>, Error> {
    let side = if direction == INPUT { "input" } else { "output" };
    let unplayable =
        |what| instance.failure(&format!("has a layout that cannot be played: {what}"));
    // SAFETY: the component is alive.
    let count = unsafe { instance.component.getBusCount(AUDIO, direction) };
    if !(0..=MAX_BUSES).contains(&count) {
        return Err(unplayable(format!("it has {count} {side}s")));
    }
    // SAFETY: the description is plain data, for which all zeros is valid. `info` and `speakers`
    // outlive the calls that write to them.
    let describe_one = |index| unsafe {
        let (mut info, mut speakers): (BusInfo, _) = (std::mem::zeroed(), 0);
        if instance.component.getBusInfo(AUDIO, direction, index, &mut info) != kResultOk {
            return Err(unplayable(format!("it does not describe its {side} {}", index + 1)));
        }
        let channels = info.channelCount;
        if !(0..=MAX_CHANNELS).contains(&channels) {
            return Err(unplayable(format!("its {side} {} has {channels} channels", index + 1)));
        }
        if instance.processor.getBusArrangement(direction, index, &mut speakers) != kResultOk {
            speakers = match channels {
                1 => SpeakerArr::kMono,
                _ => ((1_u128 << channels) - 1) as SpeakerArrangement,
            };
        }
        // The channel count and the speaker arrangement may disagree. Use the larger, so that the
        // plugin has enough buffers whichever it goes by.
        let channels = (channels as usize).max(speakers.count_ones() as usize);
        Ok(Bus { is_main: info.busType == BusTypes_::kMain as BusType, channels, speakers })
    };
    (0..count).map(describe_one).collect()
}

/// Asks for a layout, and returns whether the plugin agreed.
fn arrange(instance: &Instance, mut inputs: Vec<u64>, mut outputs: Vec<u64>) -> bool {
    let counts = (inputs.len() as i32, outputs.len() as i32);
    // Add an uncounted entry to each list, because some plugins read the first entry even when the
    // count is 0.
    inputs.push(0);
    outputs.push(0);
    let (inputs, outputs) = (inputs.as_mut_ptr(), outputs.as_mut_ptr());
    // SAFETY: both lists outlive the call, and the plugin is inactive.
    unsafe {
        instance.processor.setBusArrangements(inputs, counts.0, outputs, counts.1) == kResultOk
    }
}

/// Activates the buses in `used` and deactivates the others. Returns the total number of buses of
/// this media type and direction.
fn switch(
    instance: &Instance,
    media: MediaType,
    side: BusDirection,
    used: &[Option<usize>],
) -> i32 {
    // SAFETY: the component is alive and inactive, and each index is within its count.
    unsafe {
        let count = instance.component.getBusCount(media, side).min(MAX_BUSES);
        for index in 0..count {
            let is_used = used.contains(&Some(index as usize));
            instance.component.activateBus(media, side, index, is_used.into());
        }
        count
    }
}
