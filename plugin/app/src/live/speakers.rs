//! Keeps CV away from the speakers under JACK, whenever the main output is switched to it.
//!
//! The audio thread may not connect ports, so it asks another, and holds the CV back until that is
//! done. Each stage has one owner, which alone moves on to the next.

use std::sync::atomic::{AtomicU8, Ordering::SeqCst};

use anyhow::{Result, bail};
use jack::{Client, PortFlags};

/// The audio thread's: the main output feeds the speakers.
const CONNECTED: u8 = 0;
const TO_DISCONNECT: u8 = 1;
/// The audio thread's: it does not.
const DISCONNECTED: u8 = 2;
const TO_CONNECT: u8 = 3;

static STAGE: AtomicU8 = AtomicU8::new(DISCONNECTED);

/// JACK takes up a change of connections with its next cycle, which may be the one after this.
const GRAPH_CYCLES: usize = 2;
/// Well past the end of the engine's fade from CV to audio.
const FADE_SECONDS: f64 = 0.05;

/// The audio thread's side.
#[derive(Default)]
pub struct Guard {
    cycles_apart: usize,
    /// For how much longer there may be CV in the main output.
    cv_seconds: f64,
}

impl Guard {
    /// Takes in a cycle that has been played, and says whether the next may reach the speakers.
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

    /// For a start with or without CV. The speakers are then connected only for audio.
    pub fn new(carries_cv: bool) -> Self {
        STAGE.store(if carries_cv { DISCONNECTED } else { TO_CONNECT }, SeqCst);
        Self { cycles_apart: GRAPH_CYCLES, ..Self::default() }
    }
}

/// The other thread's side: its connections to the speakers. Any others are the user's.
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
                    // The user may have been quicker.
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
                // A patchbay may have been quicker.
                Ok(()) | Err(jack::Error::PortAlreadyConnected(..)) => {
                    self.0.push((output, speaker))
                }
                Err(_) => bail!("JACK cannot connect {output} to {speaker}"),
            }
        }
        Ok(())
    }
}

/// What the user is told.
pub const APART: &str = "The main output carries CV, so it is not connected to the speakers.";
