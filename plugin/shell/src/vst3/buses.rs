//! A plugin's buses: the layout that the host has chosen, and which of them it has switched off.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use nice_plug::prelude::AudioIOLayout;
use vst3::Steinberg::Vst::*;

use super::info::wide;

pub const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;
pub const EVENTS: MediaType = MediaTypes_::kEvent as MediaType;
pub const INPUT: BusDirection = BusDirections_::kInput as BusDirection;
pub const OUTPUT: BusDirection = BusDirections_::kOutput as BusDirection;

pub struct Buses {
    layouts: &'static [AudioIOLayout],
    chosen: AtomicUsize,
    /// A bit for each audio bus that is off: inputs, then outputs.
    switched_off: [AtomicU32; 2],
}

impl Buses {
    pub fn new(layouts: &'static [AudioIOLayout]) -> Self {
        Self { layouts, chosen: AtomicUsize::new(0), switched_off: Default::default() }
    }

    pub fn layout(&self) -> &'static AudioIOLayout {
        &self.layouts[self.chosen.load(Relaxed)]
    }

    /// Takes the layout with these speakers, going by their number alone, if there is one.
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
        Some(BusInfo {
            mediaType: media,
            direction: side,
            channelCount: if media == EVENTS { 16 } else { widths(layout, side).nth(bus)? as i32 },
            name: wide(name),
            busType: if bus == 0 { BusTypes_::kMain } else { BusTypes_::kAux } as BusType,
            flags: BusInfo_::BusFlags_::kDefaultActive as u32,
        })
    }

    pub fn speakers(&self, side: BusDirection, bus: i32) -> Option<SpeakerArrangement> {
        let is_mono = self.info(AUDIO, side, bus)?.channelCount == 1;
        Some(if is_mono { SpeakerArr::kMono } else { SpeakerArr::kStereo })
    }

    /// Says whether there is such a bus. One for events needs no record: it just brings none.
    pub fn switch(&self, media: MediaType, side: BusDirection, bus: i32, is_on: bool) -> bool {
        let exists = (0..self.count(media, side)).contains(&bus);
        match (exists && media == AUDIO, is_on) {
            (true, true) => _ = self.switched_off[side as usize].fetch_and(!(1 << bus), Relaxed),
            (true, false) => _ = self.switched_off[side as usize].fetch_or(1 << bus, Relaxed),
            (false, _) => {}
        }
        exists
    }

    pub fn is_on(&self, side: BusDirection, bus: usize) -> bool {
        self.switched_off[side as usize].load(Relaxed) & (1 << bus) == 0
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
