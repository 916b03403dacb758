//! Shuts the standalone down without leaving a note hanging.
//!
//! Any thread may want to exit, but only the audio thread can send note-offs, and it may not wait
//! for or wake another thread. So the threads share a stage, in one atomic that only ever rises:
//!
//! - `STARTING` becomes `PLAYING` with the first block.
//! - [`exit`] sets `ASKED`, and polls the stage.
//! - The audio thread sends the note-offs in its next block, and sets `NOTES_ENDED`.
//! - When a further block begins, those note-offs have been delivered. The audio thread sets
//!   `SILENT`, and [`exit`] unloads any guest and ends the process.
//!
//! [`exit`] does not wait if the audio never started, and gives up after [`PATIENCE`]. If the audio
//! stops by itself, [`lose_audio`] goes straight to `SILENT`.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use fermata_plugin::StandaloneRack;

// The stages, which only ever rise.
const STARTING: u8 = 0;
const PLAYING: u8 = 1;
const ASKED: u8 = 2;
const NOTES_ENDED: u8 = 3;
/// A further block has begun, so the note-offs have been handed on.
const SILENT: u8 = 4;

/// How long [`exit`] waits for the audio thread before it ends the process anyway.
const PATIENCE: Duration = Duration::from_secs(5);
/// How long [`exit`] waits for a guest to unload. This wait begins after the wait for the audio
/// thread.
const GUEST_PATIENCE: Duration = Duration::from_secs(20);
/// How often the other threads check the stage, since the audio thread may not wake them.
const POLL: Duration = Duration::from_millis(10);
/// How long to wait for the last MIDI to be sent. Without JACK, nice-plug sends it from its own
/// thread, and offers no way to ask whether that has finished.
const MIDI_FLUSH: Duration = Duration::from_millis(50);

static STAGE: AtomicU8 = AtomicU8::new(STARTING);
static HAS_FAILED: AtomicBool = AtomicBool::new(false);
static HAS_WINDOW: AtomicBool = AtomicBool::new(false);
/// The closure that [`tend_until_exit`] runs. [`exit`] drops it once the audio is silent, which
/// closes the JACK client that it owns.
static LAST_TO_GO: Mutex<Option<Box<dyn FnMut() + Send>>> = Mutex::new(None);
/// The closure that [`before_exit`] was given.
static LAST_WORK: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);
static GUEST: Mutex<Option<StandaloneRack>> = Mutex::new(None);

/// Returns whether the audio thread may play this block. In the first block after an exit was
/// requested, it runs `end_notes`.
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

/// Runs `chore` repeatedly on a background thread while the audio plays. Whatever the closure owns
/// is kept until the audio is silent, and is dropped before the process ends.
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

/// Has [`exit`] run `work` once the audio is silent, while any guest is still loaded.
pub fn before_exit(work: impl FnOnce() + Send + 'static) {
    *LAST_WORK.lock().unwrap() = Some(Box::new(work));
}

/// Stores the Rack for [`exit`] to unload its guest, so that the guest can finish its files and end
/// its threads.
pub fn keep_guest(rack: StandaloneRack) {
    *GUEST.lock().unwrap() = Some(rack);
}

/// Deactivates and destroys the guest, if there is one.
pub fn unload_guest() {
    // The lock is held throughout, so that a second caller cannot end the process before the guest
    // has been unloaded.
    GUEST.lock().unwrap_or_else(PoisonError::into_inner).iter().for_each(StandaloneRack::stop);
}

/// If there is a guest, starts a thread that ends the process after [`GUEST_PATIENCE`]. A guest
/// that hangs would otherwise keep the process running for ever.
fn limit_the_wait_for_a_guest() {
    if GUEST.try_lock().is_ok_and(|guest| guest.is_none()) {
        return;
    }
    thread::spawn(|| {
        thread::sleep(GUEST_PATIENCE);
        eprintln!("error: the guest does not answer, so it was not unloaded");
        process::exit(1)
    });
}

/// Records that a window is open. If the audio is then lost, the process keeps running, so that the
/// user can still save the patch.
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
    limit_the_wait_for_a_guest();
    // The lock is held throughout, so that a second caller cannot end the process in the middle.
    let mut last_work = LAST_WORK.lock().unwrap_or_else(PoisonError::into_inner);
    last_work.take().into_iter().for_each(|work| work());
    drop(last_work);
    // A poisoned lock is ignored, because the program must end even if the closure of
    // `tend_until_exit` has panicked.
    match LAST_TO_GO.lock().unwrap_or_else(PoisonError::into_inner).take() {
        Some(value) => drop(value),
        None => thread::sleep(MIDI_FLUSH),
    }
    unload_guest();
    process::exit(HAS_FAILED.load(SeqCst).into())
}

/// Prints an error, and exits as [`exit`] does but with a failure status.
pub fn fail(reason: &str) -> ! {
    HAS_FAILED.store(true, SeqCst);
    eprintln!("error: {reason}");
    exit()
}

/// Call this when the audio has stopped by itself. It prints the error, and exits unless a window
/// is open. If the program is already exiting, it only ends the wait for the audio thread.
pub fn lose_audio(reason: &str) {
    if STAGE.swap(SILENT, SeqCst) >= ASKED {
        return;
    }
    HAS_FAILED.store(true, SeqCst);
    eprintln!("error: {reason}");
    if !HAS_WINDOW.load(SeqCst) {
        // Exit from a new thread, because this one belongs to the audio library.
        thread::spawn(|| exit());
    }
}
