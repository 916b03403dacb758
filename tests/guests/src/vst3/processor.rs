//! What a component shares with its timer, and the playing of a block.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU8};

use vst3::Steinberg::Vst::ProcessModes_::kOffline;
use vst3::Steinberg::Vst::SymbolicSampleSizes_::kSample32;
use vst3::Steinberg::Vst::{AudioBusBuffers, ProcessData};

use super::classes::LIBRARY;
use super::events;
use super::link::{Link, Message};
use crate::block::{Block, Event, Port};
use crate::catalogue::{Guest, WAKE, port_name};
use crate::dialog;
use crate::instance::{Action, Instance};
use crate::rules::Stage;

#[derive(Clone, Copy)]
pub struct Bus {
    pub is_audio: bool,
    pub is_input: bool,
    pub index: usize,
}

impl Bus {
    fn bit(self) -> u8 {
        1 << (usize::from(self.is_audio) * 4 + usize::from(self.is_input) * 2 + self.index)
    }
}

pub struct Processor {
    pub instance: Instance,
    pub link: Link,
    pub has_timer: AtomicBool,
    pub is_offline: AtomicBool,
    active_buses: AtomicU8,
}

impl Processor {
    pub fn new(guest: &'static Guest) -> Self {
        Self {
            instance: Instance::new(guest, &LIBRARY),
            link: Link::default(),
            has_timer: false.into(),
            is_offline: false.into(),
            active_buses: 0.into(),
        }
    }

    pub fn activate_bus(&self, bus: Bus, is_active: bool) {
        if is_active {
            self.active_buses.fetch_or(bus.bit(), SeqCst);
        } else {
            self.active_buses.fetch_and(!bus.bit(), SeqCst);
        }
    }

    fn is_active(&self, bus: Bus) -> bool {
        self.active_buses.load(SeqCst) & bus.bit() != 0
    }

    /// Sends the controller what has been waiting for the main thread.
    pub fn poll(&self) {
        let Self { instance, link, .. } = self;
        if instance.should_ask_for_restart(false) {
            link.send(&instance.rules, Message::Latency);
        }
        for action in instance.actions.take() {
            if action == Action::ShowDialog {
                dialog::show();
            }
            if matches!(action, Action::Edit | Action::ShowDialog) {
                instance.values.edit();
            }
            link.send(&instance.rules, Message::Act(action));
        }
    }

    /// # Safety
    /// All that the block points to is valid.
    pub unsafe fn process(&self, data: &ProcessData) {
        let (instance, rules) = (&self.instance, &self.instance.rules);
        let frames = u32::try_from(data.numSamples)
            .unwrap_or_else(|_| rules.broken("a block has fewer than no frames"));
        let mut block =
            Block { frames, is_offline: data.processMode == kOffline as i32, ..Block::default() };
        // A block without frames only flushes values, which hosts also do while not processing.
        if frames > 0 {
            rules.during("process", &[Stage::Processing]);
            rules.require(data.symbolicSampleSize == kSample32 as i32, "a block is not 32-bit");
            rules.require(
                block.is_offline == self.is_offline.load(SeqCst),
                "the mode changed to or from offline without setupProcessing",
            );
            // SAFETY: The caller vouches for the block.
            unsafe {
                block.inputs = self.ports(true, data.inputs, data.numInputs, frames);
                block.outputs = self.ports(false, data.outputs, data.numOutputs, frames);
                block.transport =
                    data.processContext.as_ref().map(events::transport).unwrap_or_default();
            }
        }
        let notes = |is_input| self.is_active(Bus { is_audio: false, is_input, index: 0 });
        let send = |time, event| {
            if notes(false) || !matches!(event, Event::Note(_)) {
                // SAFETY: The caller vouches for the block.
                unsafe { events::send(instance.guest, data, time, event) };
            }
        };
        // SAFETY: The caller vouches for the block.
        instance.process(&block, unsafe { events::receive(instance, data, notes(true)) }, send);

        if !instance.actions.is_empty() && !self.has_timer.load(SeqCst) {
            // The value differs each time, since a host need not pass on one that it has seen.
            let value = (instance.values.get(&WAKE) + 1.0 / 65536.0).fract();
            instance.values.set(WAKE.id, value);
            send(0, Event::Value(WAKE.id, value));
        }
    }

    /// A bus that is not active may be left out, or have no buffers.
    ///
    /// # Safety
    /// `buses` is null or points to `count` buses of `frames` frames, which outlive the result.
    unsafe fn ports<'a>(
        &self,
        is_input: bool,
        buses: *mut AudioBusBuffers,
        count: i32,
        frames: u32,
    ) -> [Port<'a>; 2] {
        let mut ports = [Port::default(); 2];
        for (index, &channels) in self.instance.guest.audio_ports(is_input).iter().enumerate() {
            let is_given = !buses.is_null() && (index as i32) < count;
            // SAFETY: The caller vouches for the buses, and the block is of 32-bit samples.
            let port = unsafe {
                let bus = is_given.then(|| *buses.add(index));
                let bus = bus.filter(|bus| bus.numChannels == channels as i32);
                bus.and_then(|bus| Port::new(bus.__field0.channelBuffers32, channels, frames))
            };
            let is_active = self.is_active(Bus { is_audio: true, is_input, index });
            self.instance.rules.require(
                port.is_some() || !is_active,
                format_args!(
                    "{} has no buffers for {channels} channels",
                    port_name(is_input, index)
                ),
            );
            ports[index] = port.filter(|_| is_active || !is_input).unwrap_or_default();
        }
        ports
    }
}
