//! Under JACK, disconnects the speakers before the main output carries CV, whose DC could harm
//! them, and reconnects them when it carries audio again.
//!
//! The audio thread knows when the setting changes, but may not connect ports. So it asks a
//! background thread to do that, through a state machine in one atomic. The four stages form a
//! cycle, and only one thread may move on from each stage, so no lock is needed:
//!
//! - `CONNECTED`: the audio thread moves on when the settings ask for CV.
//! - `TO_DISCONNECT`: the background thread disconnects the speakers, and then moves on.
//! - `DISCONNECTED`: the audio thread moves on once CV is switched off and has faded out.
//! - `TO_CONNECT`: the background thread moves on, and then connects the speakers.
//!
//! The main output may carry CV only in `DISCONNECTED`, and only after JACK has had time to apply
//! the disconnection. At all other times it carries audio, whatever the settings ask for.

use std::sync::atomic::{AtomicU8, Ordering::SeqCst};

use anyhow::{Result, bail};
use jack::{Client, PortFlags};

/// The main output feeds the speakers.
const CONNECTED: u8 = 0;
/// The audio thread has asked for the speakers to be disconnected.
const TO_DISCONNECT: u8 = 1;
/// The main output does not feed the speakers.
const DISCONNECTED: u8 = 2;
/// The audio thread has asked for the speakers to be connected.
const TO_CONNECT: u8 = 3;

static STAGE: AtomicU8 = AtomicU8::new(DISCONNECTED);

/// How many cycles to wait after disconnecting. JACK applies a change of connections at the start
/// of a cycle, and the next cycle may already have begun.
const GRAPH_CYCLES: usize = 2;
/// How long to wait before reconnecting: well past the end of the engine's fade from CV to audio.
const FADE_SECONDS: f64 = 0.05;

/// The audio thread's side of the state machine.
#[derive(Default)]
pub struct Guard {
    /// For how many cycles in a row the speakers have been disconnected.
    cycles_apart: usize,
    /// For how many more seconds the main output may carry CV, counting the fade back to audio.
    cv_seconds: f64,
}

impl Guard {
    /// Call this after each cycle. Returns whether the next cycle may reach the speakers, in which
    /// case it must not carry CV.
    pub fn feeds_speakers(&mut self, wants_cv: bool, cycle_seconds: f64) -> bool {
        let stage = STAGE.load(SeqCst);
        self.cycles_apart = if stage == DISCONNECTED { self.cycles_apart + 1 } else { 0 };
        let is_apart = self.cycles_apart > GRAPH_CYCLES;
        self.cv_seconds = if wants_cv { FADE_SECONDS } else { self.cv_seconds - cycle_seconds };
        match stage {
            CONNECTED if wants_cv => STAGE.store(TO_DISCONNECT, SeqCst),
            DISCONNECTED if self.cv_seconds < 0.0 => {
                STAGE.store(TO_CONNECT, SeqCst);
                return true;
            }
            _ => {}
        }
        !is_apart
    }

    /// Starts the state machine. The speakers are connected only if the main output starts with
    /// audio rather than CV.
    pub fn new(carries_cv: bool) -> Self {
        STAGE.store(if carries_cv { DISCONNECTED } else { TO_CONNECT }, SeqCst);
        Self { cycles_apart: GRAPH_CYCLES, ..Self::default() }
    }
}

/// The background thread's side of the state machine. It holds the connections from the main output
/// to the first two speakers, which it made or found already made. It leaves any other connections
/// alone, because they are the user's.
#[derive(Default)]
pub struct Wiring(Vec<(String, String)>);

impl Wiring {
    /// Does what the audio thread has asked for, if anything.
    pub fn follow(&mut self, client: &Client) -> Result<()> {
        match STAGE.load(SeqCst) {
            TO_CONNECT => {
                STAGE.store(CONNECTED, SeqCst);
                self.connect(client)?;
            }
            TO_DISCONNECT => {
                for (output, speaker) in self.0.drain(..) {
                    // The user may already have disconnected these ports.
                    _ = client.disconnect_ports_by_name(&output, &speaker);
                }
                eprintln!("{APART}");
                STAGE.store(DISCONNECTED, SeqCst);
            }
            _ => {}
        }
        Ok(())
    }

    fn connect(&mut self, client: &Client) -> Result<()> {
        let playback = PortFlags::IS_PHYSICAL | PortFlags::IS_INPUT;
        for (number, speaker) in (1..=2).zip(client.ports(None, Some("audio"), playback)) {
            let output = format!("{}:output_{number}", client.name());
            match client.connect_ports_by_name(&output, &speaker) {
                // A patchbay may already have made the connection.
                Ok(()) | Err(jack::Error::PortAlreadyConnected(..)) => {
                    self.0.push((output, speaker))
                }
                Err(_) => bail!("JACK cannot connect {output} to {speaker}"),
            }
        }
        Ok(())
    }
}

/// The message that tells the user why the speakers are not connected.
pub const APART: &str = "The main output carries CV, so it is not connected to the speakers.";
