//! Ending without a hanging note: any thread asks, and the audio thread answers over three blocks.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use std::time::{Duration, Instant};
use std::{process, thread};

use super::SESSION;

const STARTING: u8 = 0;
const PLAYING: u8 = 1;
const ASKED: u8 = 2;
const NOTES_ENDED: u8 = 3;
const RESTED: u8 = 4;
const ENDED: u8 = 5;

/// How long the audio thread gets to answer before we leave without it.
const PATIENCE: Duration = Duration::from_secs(5);
/// The audio thread may not wake another, so the others look this often.
const POLL: Duration = Duration::from_millis(10);

static STAGE: AtomicU8 = AtomicU8::new(STARTING);
static IS_LOST: AtomicBool = AtomicBool::new(false);

/// What the audio thread should do with a block.
pub enum Cue {
    Play,
    EndNotes,
    /// An empty block, in which the note-offs reach whoever listens.
    Rest,
    Leave,
}

pub fn next_cue() -> Cue {
    let (cue, next) = match STAGE.load(SeqCst) {
        STARTING | PLAYING => (Cue::Play, PLAYING),
        ASKED => (Cue::EndNotes, NOTES_ENDED),
        NOTES_ENDED => (Cue::Rest, RESTED),
        _ => (Cue::Leave, ENDED),
    };
    // Stages only rise, so another thread's request is never overwritten.
    STAGE.fetch_max(next, SeqCst);
    cue
}

/// Waits for the audio to start, and says whether it did.
pub fn await_first_block() -> bool {
    while STAGE.load(SeqCst) == STARTING {
        thread::sleep(POLL);
    }
    STAGE.load(SeqCst) == PLAYING
}

/// Asks the audio thread to end, and waits a while for it.
fn end_audio() {
    STAGE.fetch_max(ASKED, SeqCst);
    let asked = Instant::now();
    while !has_ended() && asked.elapsed() < PATIENCE {
        thread::sleep(POLL);
    }
}

/// Records that the framework has returned, so that nobody waits for it.
pub fn give_up() {
    STAGE.store(ENDED, SeqCst);
}

pub fn is_ending() -> bool {
    STAGE.load(SeqCst) >= ASKED
}

fn has_ended() -> bool {
    STAGE.load(SeqCst) == ENDED
}

/// Ends the audio, then the process, with an error.
pub fn fail(reason: &str) -> ! {
    end_audio();
    eprintln!("error: {reason}");
    process::exit(1);
}

/// The audio has stopped by itself. An open window stays, so that its patch can still be saved.
pub fn lose_audio(reason: &str) {
    if is_ending() || IS_LOST.swap(true, SeqCst) {
        return;
    }
    give_up();
    eprintln!("error: {reason}");
    if !SESSION.get().is_some_and(|session| session.has_window) {
        // Not on this thread, which may be one that the audio library joins on exit.
        thread::spawn(|| process::exit(1));
    }
}

/// Ends the audio and the process, whatever the main thread is waiting for.
pub fn exit() -> ! {
    end_audio();
    // Time for the backend to flush its MIDI and leave the server.
    thread::sleep(10 * POLL);
    process::exit(IS_LOST.load(SeqCst).into())
}
