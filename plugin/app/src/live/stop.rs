//! Ending without a hanging note: any thread asks, and the audio thread answers.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use std::time::{Duration, Instant};
use std::{process, thread};

// The stages, which only ever rise.
const STARTING: u8 = 0;
const PLAYING: u8 = 1;
const ASKED: u8 = 2;
const NOTES_ENDED: u8 = 3;
/// A further block has begun, so the note-offs have been handed on.
const SILENT: u8 = 4;

/// How long the audio thread gets to answer before we leave without it.
const PATIENCE: Duration = Duration::from_secs(5);
/// The audio thread may not wake another, so the others look this often.
const POLL: Duration = Duration::from_millis(10);
/// Without JACK, MIDI leaves by a thread of the framework's that we cannot ask.
const MIDI_FLUSH: Duration = Duration::from_millis(50);

static STAGE: AtomicU8 = AtomicU8::new(STARTING);
static HAS_FAILED: AtomicBool = AtomicBool::new(false);
static HAS_WINDOW: AtomicBool = AtomicBool::new(false);
static LAST_TO_GO: Mutex<Option<Box<dyn FnMut() + Send>>> = Mutex::new(None);

/// The audio thread asks this for each block. In the first that it may not play, `end_notes` runs.
pub fn may_play(end_notes: impl FnOnce()) -> bool {
    let next = match STAGE.load(SeqCst) {
        STARTING | PLAYING => PLAYING,
        ASKED => {
            end_notes();
            NOTES_ENDED
        }
        _ => SILENT,
    };
    STAGE.fetch_max(next, SeqCst);
    next == PLAYING
}

pub fn await_first_block() {
    while STAGE.load(SeqCst) == STARTING {
        thread::sleep(POLL);
    }
}

/// Does a chore now and then while the audio plays. What it owns lasts until the audio is silent,
/// and is dropped before the process ends.
pub fn tend_until_exit(chore: impl FnMut() + Send + 'static) {
    *LAST_TO_GO.lock().unwrap() = Some(Box::new(chore));
    thread::spawn(|| {
        while STAGE.load(SeqCst) < ASKED {
            if let Some(chore) = LAST_TO_GO.lock().unwrap().as_mut() {
                chore();
            }
            thread::sleep(POLL);
        }
    });
}

/// From now on the process outlives its audio, so that the patch can still be saved.
pub fn stay_for_the_window() {
    HAS_WINDOW.store(true, SeqCst);
}

/// Ends the notes, the audio and the process, whatever the main thread is waiting for.
pub fn exit() -> ! {
    let has_played = STAGE.fetch_max(ASKED, SeqCst) != STARTING;
    let asked = Instant::now();
    while has_played && STAGE.load(SeqCst) < SILENT && asked.elapsed() < PATIENCE {
        thread::sleep(POLL);
    }
    match LAST_TO_GO.lock().unwrap().take() {
        Some(value) => drop(value),
        None => thread::sleep(MIDI_FLUSH),
    }
    process::exit(HAS_FAILED.load(SeqCst).into())
}

/// The same, with an error.
pub fn fail(reason: &str) -> ! {
    HAS_FAILED.store(true, SeqCst);
    eprintln!("error: {reason}");
    exit()
}

/// The audio has stopped by itself.
pub fn lose_audio(reason: &str) {
    if STAGE.swap(SILENT, SeqCst) >= ASKED {
        return;
    }
    HAS_FAILED.store(true, SeqCst);
    eprintln!("error: {reason}");
    if !HAS_WINDOW.load(SeqCst) {
        // Not on this thread, which belongs to the audio library.
        thread::spawn(|| exit());
    }
}
