//! A plugin's buses: the layout that the host has chosen, and which buses are switched on.
//!
//! The CV outputs carry DC, which can harm speakers. So they are off until the host switches them
//! on, and all other buses are on until the host switches them off. The exception is a song begun
//! with Fermata 0.2.0 or earlier, whose CV outputs are on by default.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use nice_plug::prelude::AudioIOLayout;
use vst3::Steinberg::Vst::*;

use super::info::wide;
use crate::parameters::Parameters;

pub const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;
pub const EVENTS: MediaType = MediaTypes_::kEvent as MediaType;
pub const INPUT: BusDirection = BusDirections_::kInput as BusDirection;
pub const OUTPUT: BusDirection = BusDirections_::kOutput as BusDirection;

pub struct Buses {
    layouts: &'static [AudioIOLayout],
    chosen: AtomicUsize,
    /// A bit for each audio bus that the host has switched on. The first mask is for the inputs,
    /// and the second for the outputs.
    switched_on: [AtomicU32; 2],
    /// A bit for each audio bus that the host has switched off. A bus whose bit is set neither here
    /// nor in `switched_on` is in its default state.
    switched_off: [AtomicU32; 2],
    parameters: Arc<Parameters>,
}

impl Buses {
    pub fn new(layouts: &'static [AudioIOLayout], parameters: Arc<Parameters>) -> Self {
        let (chosen, switched_on, switched_off) = Default::default();
        Self { layouts, chosen, switched_on, switched_off, parameters }
    }

    pub fn layout(&self) -> &'static AudioIOLayout {
        &self.layouts[self.chosen.load(Relaxed)]
    }

    /// Selects the layout whose buses have as many channels as the host asks for in `inputs` and
    /// `outputs`. Which speakers the channels are meant for is ignored. Returns whether there is
    /// such a layout.
    pub fn choose(&self, inputs: &[SpeakerArrangement], outputs: &[SpeakerArrangement]) -> bool {
        let fits = |layout: &AudioIOLayout| {
            [(INPUT, inputs), (OUTPUT, outputs)].into_iter().all(|(side, buses)| {
                widths(layout, side).eq(buses.iter().map(|speakers| speakers.count_ones()))
            })
        };
        let found = self.layouts.iter().position(fits);
        found.map(|place| self.chosen.store(place, Relaxed)).is_some()
    }

    pub fn count(&self, media: MediaType, side: BusDirection) -> i32 {
        match (media, side) {
            (AUDIO, INPUT | OUTPUT) => widths(self.layout(), side).count() as i32,
            (EVENTS, INPUT | OUTPUT) => 1,
            _ => 0,
        }
    }

    pub fn info(&self, media: MediaType, side: BusDirection, bus: i32) -> Option<BusInfo> {
        let bus = (0..self.count(media, side)).contains(&bus).then_some(bus as usize)?;
        let layout = self.layout();
        let name = match (media, side, bus) {
            (EVENTS, INPUT, _) => "Note Input",
            (EVENTS, _, _) => "Note Output",
            (_, INPUT, 0) => "Input",
            (_, _, 0) => "Output",
            (_, INPUT, _) => layout.names.aux_inputs[bus - 1],
            (_, _, _) => layout.names.aux_outputs[bus - 1],
        };
        let is_on_by_default = self.is_on_by_default(side, bus);
        Some(BusInfo {
            mediaType: media,
            direction: side,
            channelCount: if media == EVENTS { 16 } else { widths(layout, side).nth(bus)? as i32 },
            name: wide(name),
            busType: if bus == 0 { BusTypes_::kMain } else { BusTypes_::kAux } as BusType,
            flags: if is_on_by_default { BusInfo_::BusFlags_::kDefaultActive as u32 } else { 0 },
        })
    }

    pub fn speakers(&self, side: BusDirection, bus: i32) -> Option<SpeakerArrangement> {
        let is_mono = self.info(AUDIO, side, bus)?.channelCount == 1;
        Some(if is_mono { SpeakerArr::kMono } else { SpeakerArr::kStereo })
    }

    /// Switches a bus on or off, and returns whether there is such a bus. Only an audio bus's state
    /// is stored, because a host simply sends nothing on an event bus that is off.
    pub fn switch(&self, media: MediaType, side: BusDirection, bus: i32, is_on: bool) -> bool {
        let exists = (0..self.count(media, side)).contains(&bus);
        if exists && media == AUDIO {
            let (on, off) = (&self.switched_on[side as usize], &self.switched_off[side as usize]);
            let (set, cleared) = if is_on { (on, off) } else { (off, on) };
            set.fetch_or(1 << bus, Relaxed);
            cleared.fetch_and(!(1 << bus), Relaxed);
        }
        exists
    }

    pub fn is_on(&self, side: BusDirection, bus: usize) -> bool {
        let has_bit = |bits: &[AtomicU32; 2]| bits[side as usize].load(Relaxed) & (1 << bus) != 0;
        has_bit(&self.switched_on)
            || !has_bit(&self.switched_off) && self.is_on_by_default(side, bus)
    }

    /// The bus numbers of the CV outputs that are off by default, and that the host has never
    /// switched on or off.
    pub fn untouched_cv_that_is_off(&self) -> impl Iterator<Item = usize> {
        let switched_off = self.switched_off[OUTPUT as usize].load(Relaxed);
        let buses = 1..=self.layout().aux_output_ports.len();
        buses.filter(move |&bus| switched_off & (1 << bus) == 0 && !self.is_on(OUTPUT, bus))
    }

    /// Whether there are CV outputs, and the host has switched none of them on.
    pub fn has_unclaimed_cv(&self) -> bool {
        let claimed = self.switched_on[OUTPUT as usize].load(Relaxed) >> 1;
        self.count(AUDIO, OUTPUT) > 1 && claimed == 0
    }

    fn is_on_by_default(&self, side: BusDirection, bus: usize) -> bool {
        let is_cv = side == OUTPUT && bus > 0;
        !is_cv || self.parameters.has_cv_on_by_default.load(Relaxed)
    }
}

/// The number of channels in each audio bus.
fn widths(layout: &AudioIOLayout, side: BusDirection) -> impl Iterator<Item = u32> {
    let (main, others) = match side {
        INPUT => (layout.main_input_channels, layout.aux_input_ports),
        _ => (layout.main_output_channels, layout.aux_output_ports),
    };
    main.into_iter().chain(others.iter().copied()).map(u32::from)
}
