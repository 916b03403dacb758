//! JACK clients that feed the standalone, record it, and lead its bars and beats.

use std::any::Any;
use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::{Arc, Mutex};

use fermata_tests::clap::Sent;
use jack::contrib::ClosureProcessHandler;
use jack::jack_sys as sys;
use jack::{AudioIn, AudioOut, Client, Control, MidiIn, ProcessScope, Transport, TransportState};

use super::live::{JACK_RATE, Server};
use crate::support::{Take, saws, wait_for};

/// In the order of a [`Take`]'s channels.
const PORTS: [&str; 10] = [
    "output_1", "output_2", "cv_1", "gate_1", "cv_2", "gate_2", "cv_3", "gate_3", "cv_4", "gate_4",
];

/// All that was heard, with the transport's frame for each cycle in which it rolled.
#[derive(Default)]
pub struct Tape {
    pub take: Take,
    /// The length in bytes of each MIDI message.
    pub lengths: Vec<usize>,
    /// The main output's largest sample in any cycle in which it fed a speaker.
    pub loudest_at_the_speakers: f32,
    /// Each stretch of unbroken playing: its song position, its place in the take, its length.
    stretches: Vec<(usize, usize, usize)>,
}

pub struct Recorder {
    pub transport: Transport,
    pub tape: Arc<Mutex<Tape>>,
    _clients: [Box<dyn Any>; 2],
}

impl Recorder {
    /// Connects to a running standalone, whose input becomes the saws by song position.
    pub fn connect(server: &Server) -> Self {
        let feeder = feed(server.client("feeder"));
        let client = server.client("recorder");
        let transport = client.transport();
        let audio = PORTS.map(|name| client.register_port(name, AudioIn::default()).unwrap());
        let midi = client.register_port("midi_output", MidiIn::default()).unwrap();

        let speaker = client.port_by_name("system:playback_1").unwrap();

        let tape = Arc::new(Mutex::new(Tape::default()));
        let shared = tape.clone();
        let record = move |client: &Client, cycle: &ProcessScope| {
            let tape = &mut *shared.lock().unwrap();
            let (at, frames) = (tape.take.frames(), cycle.n_frames() as usize);
            tape.take.channels.resize(PORTS.len(), Vec::new());
            for (channel, port) in tape.take.channels.iter_mut().zip(&audio) {
                channel.extend_from_slice(port.as_slice(cycle));
            }
            if speaker.connected_count().unwrap() > 0 {
                let samples = audio[0].as_slice(cycle).iter().map(|sample| sample.abs());
                tape.loudest_at_the_speakers = samples.fold(tape.loudest_at_the_speakers, f32::max);
            }
            for message in midi.iter(cycle) {
                let bytes = [0, 1, 2].map(|index| *message.bytes.get(index).unwrap_or(&0));
                let frame = at + message.time as usize;
                tape.take.midi.push(Sent { frame, bytes });
                tape.lengths.push(message.bytes.len());
            }
            let now = client.transport().query().unwrap();
            let position = now.pos.frame() as usize;
            match tape.stretches.last_mut() {
                _ if now.state != TransportState::Rolling => {}
                Some((start, _, length)) if *start + *length == position => *length += frames,
                _ => tape.stretches.push((position, at, frames)),
            }
            Control::Continue
        };
        let active = client.activate_async((), ClosureProcessHandler::new(record)).unwrap();
        for port in PORTS.iter().chain(&["midi_output"]) {
            let (from, to) = (format!("fermata:{port}"), format!("recorder:{port}"));
            active.as_client().connect_ports_by_name(&from, &to).unwrap();
        }

        let recorder = Self { transport, tape, _clients: [feeder, Box::new(active)] };
        // Connections take effect at the start of a later cycle.
        let frames = || recorder.tape.lock().unwrap().take.frames();
        let connected = frames() + 4096;
        wait_for("a few cycles", || (frames() > connected).then_some(()));
        recorder
    }

    /// Waits until the transport has played so many frames from a position, and returns them.
    pub fn heard_from(&self, position: usize, frames: usize) -> Take {
        wait_for("the transport to roll", || {
            let tape = self.tape.lock().unwrap();
            let mut stretches = tape.stretches.iter();
            let (_, at, _) = stretches.find(|one| one.0 == position && one.2 >= frames)?;
            let span = *at..at + frames;
            let channels = tape.take.channels.iter();
            let midi = tape.take.midi.iter().filter(|sent| span.contains(&sent.frame));
            let rebased = |sent: &Sent| Sent { frame: sent.frame - at, ..*sent };
            Some(Take {
                channels: channels.map(|all| all[span.clone()].to_vec()).collect(),
                midi: midi.map(rebased).collect(),
            })
        })
    }
}

fn feed(client: Client) -> Box<dyn Any> {
    let names = ["input_1", "input_2"];
    let mut ports = names.map(|name| client.register_port(name, AudioOut::default()).unwrap());
    let play = move |client: &Client, cycle: &ProcessScope| {
        let position = client.transport().query().unwrap().pos.frame() as usize;
        for (channel, port) in ports.iter_mut().enumerate() {
            for (frame, sample) in (position..).zip(port.as_mut_slice(cycle)) {
                *sample = saws(channel, frame);
            }
        }
        Control::Continue
    };
    let active = client.activate_async((), ClosureProcessHandler::new(play)).unwrap();
    for port in names {
        let (from, to) = (format!("feeder:{port}"), format!("fermata:{port}"));
        active.as_client().connect_ports_by_name(&from, &to).unwrap();
    }
    Box::new(active)
}

/// A song at 100 quarter notes a minute, as a timebase master tells it.
pub struct Master {
    /// What it gives as its beats a minute.
    pub bpm: f64,
    /// The meter of the first two bars, and of all after them.
    pub meters: [(f64, f64); 2],
    pub gives_bar_starts: bool,
}

impl Master {
    /// Makes a client the timebase master.
    pub fn lead(&'static self, client: Client) -> impl Any {
        unsafe extern "C" fn fill(
            _: sys::jack_transport_state_t,
            _: sys::jack_nframes_t,
            position: *mut sys::jack_position_t,
            _: c_int,
            master: *mut c_void,
        ) {
            // SAFETY: JACK lends the position for the call, and passes on our own argument.
            unsafe { (*master.cast::<Master>()).fill(&mut *position) }
        }

        let master = ptr::from_ref(self).cast_mut().cast();
        // SAFETY: the client is open, and the argument lasts for ever.
        let refused =
            unsafe { sys::jack_set_timebase_callback(client.raw(), 0, Some(fill), master) };
        assert_eq!(refused, 0);
        client.activate_async((), ()).unwrap()
    }

    fn fill(&self, position: &mut sys::jack_position_t) {
        let quarters = f64::from(position.frame) / JACK_RATE * 100.0 / 60.0;
        let change = 2.0 * 4.0 * self.meters[0].0 / self.meters[0].1;
        let (bars_before, start, (count, unit)) =
            if quarters < change { (0, 0.0, self.meters[0]) } else { (2, change, self.meters[1]) };
        let beats = (quarters - start) * unit / 4.0;
        position.valid = sys::JackPositionBBT;
        position.bar = bars_before + (beats / count) as i32 + 1;
        position.beat = (beats % count) as i32 + 1;
        position.tick = (beats.fract() * 960.0) as i32;
        (position.beats_per_bar, position.beat_type) = (count as f32, unit as f32);
        (position.ticks_per_beat, position.beats_per_minute) = (960.0, self.bpm);
        let bar_start = start * unit / 4.0 + (beats / count).floor() * count;
        position.bar_start_tick = if self.gives_bar_starts { bar_start * 960.0 } else { 0.0 };
    }
}
