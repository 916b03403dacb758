//! Plays an instrument's sound again, for the second engine that a plot or a CSV may need. Lanes
//! that react to the sound must hear the same in both engines, and a second copy of the instrument
//! might play differently.

use std::any::Any;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fermata_dsp::guest::Place;
use fermata_dsp::{Block, Engine, MidiEvent, MidiOut, Transport};
use fermata_guest::{Call, Player, Playing, Ports, Processor};

use crate::play::Process;

/// The samples of each channel that have been recorded and not yet played again.
#[derive(Clone, Default)]
struct Tape(Arc<Mutex<[VecDeque<f32>; 2]>>);

impl Tape {
    fn channels(&self) -> MutexGuard<'_, [VecDeque<f32>; 2]> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Returns a processor that plays `guest` and records it, and a [`Replay`] of the recording.
pub(super) fn record(guest: Box<dyn Processor>, sample_rate: f64) -> (Box<dyn Processor>, Replay) {
    let (tape, latency) = (Tape::default(), guest.latency());
    let playback = Playback { tape: tape.clone(), ports: guest.ports(), latency };
    let replay = Replay {
        player: Player::new(Place::Instrument, sample_rate, latency),
        playing: Playing::new(Box::new(playback)),
    };
    (Box::new(Recorder { guest, tape }), replay)
}

/// The guest's own processor, whether or not it was [recorded](record).
pub(super) fn unwrapped(processor: Box<dyn Processor>) -> Box<dyn Processor> {
    if !(&*processor as &dyn Any).is::<Recorder>() {
        return processor;
    }
    (processor as Box<dyn Any>).downcast::<Recorder>().expect("its type was just checked").guest
}

/// Plays the recording in the instrument's place. The instrument must already have played each
/// frame that this is asked for.
pub(crate) struct Replay {
    player: Player,
    playing: Playing,
}

impl Process for Replay {
    fn process(
        &mut self,
        engine: &mut Engine,
        transport: &Transport,
        mut block: Block<'_, '_>,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        let (guest, frames) = (Some(&mut self.playing), 0..block.frames());
        self.player.process_part(
            engine,
            guest,
            Some(transport),
            &mut block,
            frames,
            midi_in,
            midi_out,
        );
    }
}

struct Recorder {
    guest: Box<dyn Processor>,
    tape: Tape,
}

impl Processor for Recorder {
    fn ports(&self) -> Ports {
        self.guest.ports()
    }

    fn latency(&self) -> usize {
        self.guest.latency()
    }

    fn process(&mut self, call: Call<'_>) -> bool {
        let Call { inputs, sidechain, mut outputs, values, midi, transport, bars, midi_out } = call;
        let has_played = self.guest.process(Call {
            inputs: inputs.map(|side| &mut *side),
            sidechain: sidechain.map(|side| &mut *side),
            outputs: outputs.each_mut().map(|side| &mut **side),
            values,
            midi,
            transport,
            bars,
            midi_out: &mut *midi_out,
        });
        for (channel, output) in self.tape.channels().iter_mut().zip(outputs) {
            channel.extend(output.iter().map(|&sample| if has_played { sample } else { 0.0 }));
        }
        has_played
    }

    fn reset(&mut self) {
        self.guest.reset();
    }
}

struct Playback {
    tape: Tape,
    ports: Ports,
    latency: usize,
}

impl Processor for Playback {
    fn ports(&self) -> Ports {
        self.ports
    }

    fn latency(&self) -> usize {
        self.latency
    }

    fn process(&mut self, call: Call<'_>) -> bool {
        for (channel, output) in self.tape.channels().iter_mut().zip(call.outputs) {
            output.fill_with(|| channel.pop_front().unwrap_or(0.0));
        }
        true
    }

    fn reset(&mut self) {}
}
