//! The standalone's JACK ports, and what it does with them in each cycle.

use std::sync::atomic::{AtomicBool, Ordering};

use fermata_dsp::{Block, CvOut, LANES, MidiEvent};
use jack::{
    AudioIn, AudioOut, Client, Control, MidiIn, MidiOut, Port, PortSpec, ProcessHandler,
    ProcessScope, Property, RawMidi, Unowned,
};
use nice_assert_no_alloc::assert_no_alloc;

use super::jack_transport::JackTransport;
use super::rate::SharedProcessor;
use super::sound_player::SoundPlayer;
use super::speakers::Guard;
use super::{latency, midi, stop};

/// Whether JACK is running as fast as it can instead of in real time, as it does while a DAW
/// exports a song.
pub static IS_FREEWHEELING: AtomicBool = AtomicBool::new(false);

pub struct Cycle {
    processor: SharedProcessor,
    transport: JackTransport,
    sounds: SoundPlayer,
    speakers: Guard,
    messages: Vec<MidiEvent>,
    inputs: [Port<AudioIn>; 2],
    sidechain: [Port<AudioIn>; 2],
    outputs: [Port<AudioOut>; 2],
    values: [Port<AudioOut>; LANES],
    gates: [Port<AudioOut>; LANES],
    midi_input: Port<MidiIn>,
    midi_output: Port<MidiOut>,
}

impl Cycle {
    /// `carries_cv` says whether the patch starts with CV on the main output.
    pub fn new(
        client: &Client,
        processor: SharedProcessor,
        carries_cv: bool,
        transport: JackTransport,
        sounds: SoundPlayer,
    ) -> Result<Self, jack::Error> {
        let cycle = Self {
            processor,
            transport,
            sounds,
            speakers: Guard::new(carries_cv),
            messages: Vec::with_capacity(midi::CAPACITY),
            inputs: numbered(client, "input")?,
            sidechain: numbered(client, "sidechain")?,
            outputs: numbered(client, "output")?,
            values: numbered(client, "cv")?,
            gates: numbered(client, "gate")?,
            midi_input: client.register_port("midi_input", MidiIn::default())?,
            midi_output: client.register_port("midi_output", MidiOut::default())?,
        };
        cycle.values.iter().chain(&cycle.gates).for_each(|port| mark_as_cv(client, port));
        Ok(cycle)
    }

    /// Extra handles to the two audio inputs.
    pub fn inputs(&self) -> [Port<Unowned>; 2] {
        self.inputs.each_ref().map(Port::clone_unowned)
    }

    /// Extra handles to the ports, through which a guest's latency is reported to JACK.
    pub fn latency_ports(&self) -> latency::Ports {
        let inputs = self.inputs.iter().chain(&self.sidechain).map(Port::clone_unowned);
        let outputs = self.outputs.iter().map(Port::clone_unowned);
        latency::Ports {
            inputs: inputs.chain([self.midi_input.clone_unowned()]).collect(),
            late_outputs: outputs.chain([self.midi_output.clone_unowned()]).collect(),
            prompt_outputs: self
                .values
                .iter()
                .chain(&self.gates)
                .map(Port::clone_unowned)
                .collect(),
        }
    }
}

impl ProcessHandler for Cycle {
    fn process(&mut self, client: &Client, scope: &ProcessScope) -> Control {
        let mut writer = self.midi_output.writer(scope);
        let mut send = |message: MidiEvent| {
            let (time, bytes) = (message.timing as u32, midi::unpadded(&message.bytes));
            writer.write(&RawMidi { time, bytes }).is_ok()
        };
        let sample_rate = client.sample_rate();
        let playing = self.processor.ready_at(sample_rate).and_then(|mut ready| {
            stop::may_play(|| ready.processor.end_notes(&mut send)).then_some(ready)
        });
        let Some(mut playing) = playing else {
            let outputs = self.outputs.iter_mut().chain(&mut self.values).chain(&mut self.gates);
            outputs.for_each(|port| port.as_mut_slice(scope).fill(0.0));
            return Control::Continue;
        };
        let processor = &mut playing.processor;

        let (frames, sample_rate) = (scope.n_frames() as usize, sample_rate.into());
        processor.begin_block(frames, IS_FREEWHEELING.load(Ordering::Relaxed));
        let transport = self.transport.advance(&client.transport(), frames, sample_rate);
        if let Some(bars) = self.transport.bars() {
            processor.set_bars(bars);
        }

        let incoming = self.midi_input.iter(scope).filter_map(|raw| {
            Some(MidiEvent { timing: raw.time as usize, bytes: midi::padded(raw.bytes)? })
        });
        self.messages.clear();
        self.messages.extend(incoming.take(midi::CAPACITY));

        let mut main = self.outputs.each_mut().map(|port| port.as_mut_slice(scope));
        for (output, input) in main.iter_mut().zip(&self.inputs) {
            output.copy_from_slice(input.as_slice(scope));
        }
        assert_no_alloc(|| self.sounds.play(&transport, sample_rate, &mut main));
        let mut block = Block::new(&mut main);
        block.sidechain = self.sidechain.each_ref().map(|port| port.as_slice(scope));
        for ((cv, value), gate) in block.cv.iter_mut().zip(&mut self.values).zip(&mut self.gates) {
            *cv = CvOut { value: value.as_mut_slice(scope), gate: gate.as_mut_slice(scope) };
        }
        processor.process(&transport, None, block, &self.messages, &mut send);

        let (wants_cv, seconds) = (processor.wants_cv_on_main(), frames as f64 / sample_rate);
        processor.set_feeds_speakers(self.speakers.feeds_speakers(wants_cv, seconds));
        Control::Continue
    }
}

/// Tells patchbays and DAWs that a port carries a control voltage, so that they keep it from
/// speakers.
fn mark_as_cv(client: &Client, port: &Port<AudioOut>) {
    const SIGNAL_TYPE: &str = "http://jackaudio.org/metadata/signal-type";
    // SAFETY: the port is registered with a client that is open.
    let port_id = unsafe { jack::jack_sys::jack_port_uuid(port.raw()) };
    // A server that was built without metadata refuses this, and the port works all the same.
    _ = client.property_set(port_id, SIGNAL_TYPE, &Property::new("CV", Some("text/plain".into())));
}

/// Registers `name_1`, `name_2` and so on.
fn numbered<S: PortSpec + Default, const N: usize>(
    client: &Client,
    name: &str,
) -> Result<[Port<S>; N], jack::Error> {
    let register = |number| client.register_port(&format!("{name}_{number}"), S::default());
    let ports: Vec<_> = (1..=N).map(register).collect::<Result<_, _>>()?;
    Ok(ports.try_into().unwrap_or_else(|_| unreachable!("N ports were registered")))
}
