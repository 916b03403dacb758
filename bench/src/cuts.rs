//! Records where a Rack cuts its guest's blocks and which values it sends there, and plays the same
//! to a guest that is hosted directly.

use std::sync::mpsc::{self, Sender};

use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::{ClapId, EventBuffer, Pckn};
use fermata_dsp::guest::Place;
use fermata_dsp::{Block, Engine, Settings};
use fermata_guest::{Call, Parameter, Player, Playing, Ports, Processor, Target, Value};

use crate::effects::Playhead;
use crate::hosted::Hosted;
use crate::measure::PASSAGE;
use crate::{BLOCK, RATE, noise};

/// A guest that is given, call for call, what a Rack would give it over the passage.
pub struct Replay {
    pub guest: Hosted,
    /// The length of each call, and how many of the `values` it begins with.
    calls: Vec<(usize, usize)>,
    /// Each parameter's ID, and its value in the guest's own unit.
    pub values: Vec<(u32, f64)>,
    /// How many calls and how many values have been played.
    played: (usize, usize),
    events: EventBuffer,
    input: [f32; BLOCK],
    /// The left channel of the latest block.
    pub output: [f32; BLOCK],
}

impl Replay {
    /// The slots of `settings` turn the `parameters`, in order.
    pub fn new(guest: Hosted, settings: &Settings, parameters: &[Parameter]) -> Self {
        let (mut calls, mut values) = (Vec::new(), Vec::new());
        for (frames, sent) in record(settings, parameters) {
            calls.push((frames, sent.len()));
            values.extend(sent.iter().map(|value| {
                let parameter = parameters.iter().find(|one| one.id == value.id);
                (value.id, parameter.expect("a slot turns it").plain(value.normalized))
            }));
        }
        let events = EventBuffer::with_capacity(parameters.len());
        Self { guest, calls, values, played: (0, 0), events, input: noise(), output: [0.0; BLOCK] }
    }

    /// The mean length of a call, in frames.
    pub fn mean_frames(&self) -> f64 {
        PASSAGE as f64 / self.calls.len() as f64
    }

    /// Plays the calls of the next block, and goes back to the start when the passage is over.
    pub fn play_block(&mut self) {
        let mut start = 0;
        while start < BLOCK {
            if self.played.0 == self.calls.len() {
                self.played = (0, 0);
            }
            let (call, first) = self.played;
            let (frames, count) = self.calls[call];
            self.events.clear();
            for &(id, plain) in &self.values[first..first + count] {
                let event = ParamValueEvent::new(0, ClapId::new(id), Pckn::match_all(), plain);
                self.events.push(&event);
            }
            for input in &mut self.guest.audio().inputs {
                input[..frames].copy_from_slice(&self.input[start..start + frames]);
            }
            self.guest.play_passage(frames, Some(&self.events));
            let output = &self.guest.audio().outputs[0][..frames];
            self.output[start..start + frames].copy_from_slice(output);
            (self.played, start) = ((call + 1, first + count), start + frames);
        }
    }
}

/// Plays the passage through the Rack's own player, and returns each call's length and values.
fn record(settings: &Settings, parameters: &[Parameter]) -> Vec<(usize, Vec<Value>)> {
    let (calls, recorded) = mpsc::channel();
    let mut recorder = Playing::new(Box::new(Recorder(calls)));
    let (mut engine, mut playhead) = (Engine::new(RATE, settings), Playhead::default());
    let mut player = Player::new(Place::Effect, RATE, 0);
    player.set_targets(&std::array::from_fn(|slot| parameters.get(slot).map(Target::from)));
    for _ in 0..PASSAGE / BLOCK {
        let (mut left, mut right) = (noise(), noise());
        let audio = &mut [&mut left[..], &mut right[..]];
        let (guest, transport) = (Some(&mut recorder), Some(playhead.advance(BLOCK)));
        let (block, no_midi) = (&mut Block::new(audio), &mut |_| true);
        player.process_part(&mut engine, guest, transport, block, 0..BLOCK, &[], no_midi);
    }
    recorded.try_iter().collect()
}

/// Stands in for the guest, and notes each call.
struct Recorder(Sender<(usize, Vec<Value>)>);

impl Processor for Recorder {
    fn ports(&self) -> Ports {
        Ports { inputs: 2, outputs: 2, ..Ports::default() }
    }

    fn latency(&self) -> usize {
        0
    }

    fn process(&mut self, call: Call<'_>) -> bool {
        self.0.send((call.outputs[0].len(), call.values.to_vec())).is_ok()
    }

    fn reset(&mut self) {}
}
