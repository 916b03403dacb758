//! The checks on a host that both formats share.

use std::fmt::Display;
use std::io::{self, Write};
use std::process;
use std::sync::Mutex;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::SeqCst;

use crate::mark;

/// Ends the process, since a host could ignore any milder complaint.
pub fn abort(who: &str, what: impl Display) -> ! {
    _ = writeln!(io::stderr(), "{who}: THE HOST BROKE A RULE: {what}");
    process::abort()
}

/// The stages of a plugin's life, in order.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Stage {
    Uninitialised,
    Inactive,
    Active,
    Processing,
}

/// Follows the thread and the stage of one plugin object.
pub struct Rules {
    who: String,
    main_thread: usize,
    stage: AtomicU8,
    library: &'static Library,
}

impl Rules {
    /// The thread that calls this is the object's main thread.
    pub fn new(id: &str, library: &'static Library) -> Self {
        library.counts.lock().unwrap().objects += 1;
        mark::leave("created");
        let who = format!("{id} ({})", library.format);
        Self { who, main_thread: thread(), stage: 0.into(), library }
    }

    pub fn broken(&self, what: impl Display) -> ! {
        abort(&self.who, what)
    }

    pub fn require(&self, is_kept: bool, otherwise: impl Display) {
        if !is_kept {
            self.broken(otherwise);
        }
    }

    pub fn is_main_thread(&self) -> bool {
        thread() == self.main_thread
    }

    pub fn on_main_thread(&self, call: &str) {
        self.require(
            self.is_main_thread(),
            format_args!(
                "{call} was called on another thread than the one that created the plugin"
            ),
        );
    }

    /// Checks a call that belongs to the main thread of an initialised plugin.
    pub fn main_call(&self, call: &str) {
        self.on_main_thread(call);
        self.during(call, &[Stage::Inactive, Stage::Active, Stage::Processing]);
    }

    pub fn stage(&self) -> Stage {
        let stages = [Stage::Uninitialised, Stage::Inactive, Stage::Active, Stage::Processing];
        stages[usize::from(self.stage.load(SeqCst))]
    }

    pub fn is_active(&self) -> bool {
        self.stage() >= Stage::Active
    }

    pub fn during(&self, call: &str, allowed: &[Stage]) {
        let stage = self.stage();
        self.require(
            allowed.contains(&stage),
            format_args!("{call} was called while the plugin was {stage:?}, and not {allowed:?}"),
        );
    }

    pub fn enter(&self, stage: Stage) {
        self.stage.store(stage as u8, SeqCst);
    }

    /// Checks the time of an event against the block and against the event before it.
    pub fn event_time(&self, time: i64, previous: u32, frames: u32) -> u32 {
        // A block without frames carries its events at 0.
        self.require(
            (0..i64::from(frames.max(1))).contains(&time),
            format_args!("an event at sample {time} is outside a block of {frames}"),
        );
        self.require(
            time >= i64::from(previous),
            format_args!("an event at sample {time} came after one at {previous}"),
        );
        time as u32
    }
}

impl Drop for Rules {
    fn drop(&mut self) {
        self.library.counts.lock().unwrap().objects -= 1;
        mark::leave("destroyed");
    }
}

/// Follows one format's entry and exit, which a host may nest.
pub struct Library {
    format: &'static str,
    counts: Mutex<Counts>,
}

struct Counts {
    entries: usize,
    objects: usize,
}

impl Library {
    pub const fn new(format: &'static str) -> Self {
        Self { format, counts: Mutex::new(Counts { entries: 0, objects: 0 }) }
    }

    pub fn enter(&self) {
        self.counts.lock().unwrap().entries += 1;
    }

    pub fn require_entered(&self, call: &str) {
        if self.counts.lock().unwrap().entries == 0 {
            abort(
                self.format,
                format_args!("{call} was called on a library that is not initialised"),
            );
        }
    }

    pub fn exit(&self, call: &str) {
        self.require_entered(call);
        let mut counts = self.counts.lock().unwrap();
        counts.entries -= 1;
        if counts.entries == 0 && counts.objects > 0 {
            abort(self.format, format_args!("{call} was called while a plugin still existed"));
        }
    }
}

/// Identifies the current thread. `thread::current` is not used, because it may allocate.
fn thread() -> usize {
    #[cfg(unix)]
    unsafe extern "C" {
        #[link_name = "pthread_self"]
        safe fn current() -> std::ffi::c_ulong;
    }
    #[cfg(windows)]
    #[link(name = "kernel32")]
    unsafe extern "system" {
        #[link_name = "GetCurrentThreadId"]
        safe fn current() -> u32;
    }
    current() as usize
}
