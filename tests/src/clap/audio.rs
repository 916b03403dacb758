//! The audio thread's side of a plugin.

use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::event_types::TransportEvent;
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{Match, UnknownEvent};
use clack_host::prelude::*;
use clack_host::process::{StartedPluginAudioProcessor, StoppedPluginAudioProcessor};

use super::callbacks::{Host, as_audio_thread};

/// What the host hands over in one call, beside audio.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// Its length.
    pub frames: usize,
    /// The transport at its first frame, if the host has one.
    pub transport: Option<TransportEvent>,
    /// Automation, notes and changes of transport, in time order.
    pub events: Option<&'a EventBuffer>,
    /// How many events the host's output queue takes before it is full.
    pub room: usize,
}

impl<'a> Block<'a> {
    /// A block without events.
    #[inline]
    pub fn new(frames: usize, transport: impl Into<Option<TransportEvent>>) -> Self {
        Self { frames, transport: transport.into(), events: None, room: usize::MAX }
    }

    /// The same block with events.
    pub fn with(mut self, events: &'a EventBuffer) -> Self {
        self.events = Some(events);
        self
    }
}

/// A MIDI message from the plugin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sent {
    /// When it was sent.
    pub frame: usize,
    /// Its status and data.
    pub bytes: [u8; 3],
}

/// An active plugin with its buffers.
pub struct Audio {
    /// Every input channel, port after port: fill these before a block.
    pub inputs: Vec<Vec<f32>>,
    /// Every output channel, port after port: main, then each lane's value and gate.
    pub outputs: Vec<Vec<f32>>,
    /// The events of the last block.
    pub events: EventBuffer,
    processor: StartedPluginAudioProcessor<Host>,
    input_ports: Ports,
    output_ports: Ports,
}

/// The ports of one direction.
struct Ports {
    pointers: AudioPorts,
    widths: Vec<usize>,
}

impl Ports {
    fn new(widths: &[usize], frames: usize) -> (Self, Vec<Vec<f32>>) {
        let channels = widths.iter().sum();
        let pointers = AudioPorts::with_capacity(channels, widths.len());
        (Self { pointers, widths: widths.to_vec() }, vec![vec![0.0; frames]; channels])
    }
}

/// The channels of each port in turn.
#[inline]
fn by_port<'a>(
    widths: &[usize],
    mut channels: &'a mut [Vec<f32>],
) -> impl ExactSizeIterator<Item = &'a mut [Vec<f32>]> {
    widths.iter().map(move |width| channels.split_off_mut(..*width).unwrap())
}

impl Audio {
    pub(super) fn start(
        processor: StoppedPluginAudioProcessor<Host>,
        input_widths: Vec<usize>,
        output_widths: Vec<usize>,
        max_frames: usize,
    ) -> Self {
        let (input_ports, inputs) = Ports::new(&input_widths, max_frames);
        let (output_ports, outputs) = Ports::new(&output_widths, max_frames);
        Self {
            inputs,
            outputs,
            events: EventBuffer::with_capacity(256),
            processor: as_audio_thread(|| processor.start_processing()).expect("it starts"),
            input_ports,
            output_ports,
        }
    }

    pub(super) fn stop(self) -> StoppedPluginAudioProcessor<Host> {
        as_audio_thread(|| self.processor.stop_processing())
    }

    /// Asks the plugin to forget what it has heard.
    pub fn reset(&mut self) {
        as_audio_thread(|| self.processor.reset());
    }

    /// How long it says that it sounds on after its input ends.
    pub fn tail(&mut self, extension: PluginTail) -> TailLength {
        as_audio_thread(|| extension.get(&self.processor.plugin_handle()))
    }

    /// Processes the first `block.frames` of [`Self::inputs`] into [`Self::outputs`].
    #[inline]
    pub fn process(&mut self, block: &Block) -> ProcessStatus {
        let frames = block.frames;
        let inputs = by_port(&self.input_ports.widths, &mut self.inputs).map(|port| {
            let channels = port.iter_mut().map(|channel| &mut channel[..frames]);
            AudioPortBuffer {
                channels: AudioPortBufferType::f32_input_only(channels.map(InputChannel::variable)),
                latency: 0,
            }
        });
        let outputs = by_port(&self.output_ports.widths, &mut self.outputs).map(|port| {
            let channels = port.iter_mut().map(|channel| &mut channel[..frames]);
            AudioPortBuffer { channels: AudioPortBufferType::f32_output_only(channels), latency: 0 }
        });
        let inputs = self.input_ports.pointers.with_input_buffers(inputs);
        let mut outputs = self.output_ports.pointers.with_output_buffers(outputs);

        self.events.clear();
        let mut queue = Queue { events: &mut self.events, room: block.room };
        let status = as_audio_thread(|| {
            self.processor.process(
                &inputs,
                &mut outputs,
                &(block.events).map_or(InputEvents::empty(), InputEvents::from_buffer),
                &mut OutputEvents::from_buffer(&mut queue),
                None,
                block.transport.as_ref(),
            )
        });
        status.expect("the plugin processes the block")
    }

    /// Those of the last block's events that are notes or MIDI, as MIDI.
    pub fn midi(&self) -> impl Iterator<Item = Sent> {
        let note = |status: u8, pckn: Pckn, velocity: f64| match (pckn.channel, pckn.key) {
            (Match::Specific(channel), Match::Specific(key)) => {
                [status | channel as u8, key as u8, (velocity * 127.0).round() as u8]
            }
            _ => panic!("the plugin sent a note without a channel and a key"),
        };
        self.events.iter().filter_map(move |event| {
            let bytes = match event.as_core_event()? {
                CoreEventSpace::NoteOn(on) => note(0x90, on.pckn(), on.velocity()),
                CoreEventSpace::NoteOff(off) => note(0x80, off.pckn(), off.velocity()),
                CoreEventSpace::Midi(midi) => midi.data(),
                _ => return None,
            };
            let frame = event.header().time() as usize;
            Some(Sent { frame, bytes })
        })
    }
}

struct Queue<'a> {
    events: &'a mut EventBuffer,
    room: usize,
}

impl OutputEventBuffer for Queue<'_> {
    fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
        self.room = self.room.checked_sub(1).ok_or(TryPushError::new())?;
        self.events.push(event);
        Ok(())
    }
}
